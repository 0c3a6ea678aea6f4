"""The one place that strings the stages together: model, segments, findings, files."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cghseg.analysis.copies import whole_copies
from cghseg.analysis.findings import Findings
from cghseg.analysis.ploidy import estimate
from cghseg.analysis.warnings import comparison_warnings, give_warnings
from cghseg.cohort import Cohort, as_cohort, as_list, as_ratios, read_cohort
from cghseg.core.parallel import WORTH_A_THREAD, choose_jobs, threads
from cghseg.core.progress import Progress
from cghseg.data.groups import labels, numbers, sets_of, split
from cghseg.data.platform import Platform
from cghseg.data.ratios import Ratios
from cghseg.data.run_record import ComparisonOptions
from cghseg.errors import InputError, warn
from cghseg.options import Inputs, Settings
from cghseg.parameters import Parameters
from cghseg.read.annotation import Annotation, read_annotation
from cghseg.read.containers.source import Input
from cghseg.read.normals import beside
from cghseg.read.onto_reference import on_reference
from cghseg.references import Reference, read_reference
from cghseg.result import Result, read_result
from cghseg.segmentation.chromosomes import SEGMENTING
from cghseg.segmentation.cohorts import Request, Selection, Whole, pools_of, segment_ratios
from cghseg.segmentation.merging import merge_parts
from cghseg.segmentation.methods import method_of, with_method_defaults
from cghseg.segmentation.model import fit_model
from cghseg.write.exports import write_export
from cghseg.write.prepared import Prepared, open_prepared, write_prepared


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PreparedCohort(Cohort):
    """Some chromosomes of a prepared folder, with what was learnt from them all."""

    whole: Whole
    settings: dict[str, Any]  # those that it was prepared with
    annotation: Annotation
    normals: Ratios | None
    reference: Platform | None


def segment(
    cohort: Cohort,
    group_by: str | None = None,
    *,
    method: str | None = None,
    n_breakpoints: int | None = None,
    sensitivity: float = 1.0,
    within_groups: bool = False,
    groups: Sequence[str] | None = None,
    chroms: Sequence[str] | None = None,
    exact: bool | None = None,
    max_breakpoints: int = 20,
    alpha: float = 0.05,
    thresholds: Sequence[float] | None = None,
    recentre: bool = False,
    genome: str | PathLike[str] | None = None,
    cytobands: Input | None = None,
    by_arm: bool = False,
    genes: Input | None = None,
    patient: str | None = None,
    sex: str | None = None,
    mask: Input | None = None,
    sex_chromosomes: bool = False,
    seed: int = 0,
    jobs: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    normals: Cohort | Input | Sequence[Input] | None = None,
    baseline: str | None = None,
    min_probes: int = 1,
    contigs: bool = False,
    reference: Reference | str | PathLike[str] | None = None,
    joint_by: str | None = None,
    known_genes: Input | None = None,
    constitutional: bool = False,
) -> Result:
    """Segment a cohort jointly, and call its gains and losses.

    Parameters
    ----------
    cohort : Cohort
        The log2 ratios.
    method : {"refined", "joint", "paper"}, optional
        The default is "refined", or "joint" if `n_breakpoints` is given.
    n_breakpoints : int, optional
        A fixed number of breakpoints for every chromosome.
    sensitivity : float, default 1
        The weight of the evidence. Above 1 gives more breakpoints, and below 1 fewer.
    within_groups : bool, default False
        Fit each group alone, as "joint" and "paper" always do. Otherwise no segment depends on the
        groups.
    chroms : list of str, optional
        Segment only these chromosomes. Their rows are those that a full run gives.
    exact : bool, optional
        Whether dynMKW's search is exact on long chromosomes. By default it is for "paper" only.
    max_breakpoints : int, default 20
        The most that "paper" tries.
    alpha : float, default 0.05
        The level of the test that "paper" makes for any change.
    recentre : bool, default False
        Subtract each sample's neutral level from its levels.
    by_arm : bool, default False
        Keep segments from crossing a centromere. It needs `genome` or `cytobands`.
    normals : Cohort, or what `read_cohort` takes, optional
        Healthy tissue from the same platform, from which the probes' offsets, weights and shared
        noise are estimated too. It is no part of the result.
    joint_by : str, optional
        A column of the sample sheet. Samples with the same value, such as the biopsies of one
        patient, are segmented on one set of breakpoints.
    reference : Reference or path, optional
        A stored reference, or its folder. Each sample is then fitted alone against it, so that its
        segments and calls do not depend on the other samples.
    progress : callable, optional
        It is called with the work done and the work in all.
    group_by : str, optional
        A column of the sample sheet, such as the stage. Without it, the one group is named "all".
    groups : list of str, optional
        Use only these groups.
    genome : str or path, optional
        A build, such as "hg19", which gives arms, bands and genes; a folder from `cghseg fetch`; or
        a file of chromosome sizes. By default, the build that the input states, if any.
    cytobands, genes : path, file or DataFrame, optional
        UCSC's cytoBand table and a BED file of genes, in place of the build's.
    known_genes : path, file or DataFrame, optional
        Cancer genes and their roles, in place of the list by which peaks are named.
    constitutional : bool, default False
        Whether every cell has the changes, so that `alterations` gives whole copies.
    mask : path, file or DataFrame, optional
        A BED file of germline variants and bad regions, which the tests leave out.
    patient : str, optional
        A column of the sample sheet. Tests then count one tumour for each patient.
    sex : str, optional
        A column of the sample sheet. Without it, sex is inferred where X and Y show it.
    baseline : str, optional
        A column of the sample sheet, with the level that is normal in some samples.
    thresholds : four floats, optional
        Fixed log2 ratios beyond which a level is a deep loss, a loss, a gain and an amplification.
        By default each sample is called on its own scale, except by "paper".
    min_probes : int, default 1
        A segment with fewer observed probes is called neutral.
    sex_chromosomes, contigs : bool, default False
        Include X and Y, or unplaced and alternate contigs, in the tests.
    seed : int, default 0
        The seed of the permutation tests.
    jobs : int, optional
        The number of threads. By default, the processors that this process may use.

    Returns
    -------
    Result

    Raises
    ------
    InputError
        If the input or an argument cannot be used. The message says how to correct it.

    Examples
    --------
    >>> list(cghseg.segment(cohort, group_by="stage").groups)
    ['Ta', 'T1', 'T2+']
    """
    settings, inputs = Settings.among(locals()), Inputs.among(locals())

    def report(stage: str, done: float, total: float) -> None:
        if progress and stage == SEGMENTING and done:
            progress(int(done), int(total))

    result = segment_with(cohort, settings, inputs, report)
    give_warnings(result.findings)
    return result


def segment_with(
    cohort: Cohort,
    settings: Settings,
    inputs: Inputs,
    progress: Progress | None = None,
    params: Parameters | None = None,
) -> Result:
    """`segment` for the package's own use, with any parameters and the progress of every stage.

    It runs no analysis, so the caller gives the warnings that rest on one.
    """
    if not isinstance(cohort, Cohort):
        raise InputError("segment takes a Cohort. Make one with read_cohort or Cohort.from_frame.")
    settings, params = with_method_defaults(settings), params or Parameters()
    ratios = _with_controls(cohort, inputs, params)
    whole = Whole(ratios.probes.last_positions, model=None, read=lambda: ratios)
    annotation = Annotation(build=ratios.build)
    if isinstance(cohort, PreparedCohort):
        whole, annotation = cohort.whole, cohort.annotation
        ratios = replace(ratios, normals=cohort.normals, reference=cohort.reference)
    if ratios.reference and method_of(settings).is_joint:
        raise InputError(
            f"The {settings.method} method makes samples depend on each other, so it cannot go "
            "with --reference. Leave out one of the two."
        )
    annotation = annotation.under(
        read_annotation(whole.last, annotation.build, inputs), inputs.genome
    )
    ratios = replace(ratios, sources=ratios.sources + annotation.sources)
    selection = Selection(groups=as_list(inputs.groups), chroms=as_list(inputs.chroms))
    if ratios.reference and not selection.chroms:  # Chromosomes that no sample has are left out.
        spans = ratios.probes.spans.items()
        selection = replace(
            selection, chroms=[c for c, own in spans if np.isfinite(ratios.values[:, own]).any()]
        )
    request = Request(settings, selection, annotation, inputs.jobs, progress, params)
    return Result(Findings(segment_ratios(ratios, whole, request), {}, inputs.jobs, request.params))


def _with_controls(cohort: Cohort, inputs: Inputs, params: Parameters) -> Ratios:
    """The cohort's ratios with its normals or its reference, if it has either."""
    normals, stored = inputs.normals, inputs.reference
    if normals is not None and stored is not None:
        raise InputError("Give the normals to `cghseg reference`, and only --reference here.")
    if stored is not None:
        stored = stored if isinstance(stored, Reference) else read_reference(stored)
        return on_reference(as_ratios(cohort), stored.platform, params.reference)
    if normals is None:
        return as_ratios(cohort)
    healthy = normals if isinstance(normals, Cohort) else read_cohort(normals)
    return beside(as_ratios(cohort), as_ratios(healthy))


def prepare(
    cohort: Cohort,
    settings: Settings,
    inputs: Inputs,
    folder: Path,
    force: bool,
    progress: Progress,
) -> None:
    """Learn from the whole genome once, and write a folder for one job per chromosome."""
    ratios = _with_controls(cohort, inputs, Parameters())
    last, (groups, _) = ratios.probes.last_positions, split(ratios.sheet, settings.group_by)
    annotation = read_annotation(last, ratios.build, inputs)
    ratios = replace(ratios, sources=ratios.sources + annotation.sources)
    if settings.sex:
        labels(ratios.sheet, settings.sex)  # so that a wrong name is refused before any work
    pools = pools_of(ratios, groups, settings)
    with threads(choose_jobs(inputs.jobs, ratios.values.size // len(last))) as each:
        sets = list(sets_of(ratios.sheet, settings.joint_by).values())
        model = fit_model(ratios, pools, Parameters(), each, progress, sets)
    kept = {own.name: getattr(settings, own.name) for own in Settings.of_command("prepare")}
    write_prepared(folder, Prepared(ratios, last, model, kept, annotation), force)


def read_prepared(folder: Path, chroms: Sequence[str]) -> PreparedCohort:
    """A prepared folder's cohort on these chromosomes, or on all if none is named."""
    prepared = open_prepared(folder, chroms)
    return PreparedCohort(
        **vars(as_cohort(prepared.ratios)),
        whole=Whole(prepared.last, prepared.model, lambda: open_prepared(folder, []).ratios),
        settings=prepared.settings,
        annotation=prepared.annotation,
        normals=prepared.ratios.normals,
        reference=prepared.ratios.reference,
    )


def merge(parts: Sequence[Result | str | PathLike[str]]) -> Result:
    """Merge the results of runs on different chromosomes or groups of one input.

    Parameters
    ----------
    parts : list of Result or of paths
        The results, or their folders.

    Returns
    -------
    Result
        The result that a single run would have given.

    Raises
    ------
    InputError
        If the parts overlap, or come from different inputs or parameters.

    Examples
    --------
    >>> parts = [cghseg.segment(cohort, "stage", chroms=own) for own in (["1"], ["2", "3", "4"])]
    >>> cghseg.merge(parts).segments.equals(result.segments)
    True
    """
    if isinstance(parts, str | PathLike) or not parts:
        raise InputError("merge takes a list of results or of their folders.")
    names, found = [], []
    for number, part in enumerate(parts, 1):
        if isinstance(part, Result):
            names.append(f"part {number}")
            found.append(part.segmented)
        else:
            names.append(str(part))
            found.append(read_result(part).segmented)
    findings = Findings(merge_parts(found, names))
    give_warnings(findings)
    return Result(findings)


def compare(
    result: Result,
    groups: Sequence[str] | None = None,
    *,
    patient: str | None = None,
    sex_chromosomes: bool | None = None,
    pairs: bool = False,
) -> pd.DataFrame:
    """Test for differences between groups, in each region between their breakpoints.

    Parameters
    ----------
    result : Result
        A segmented cohort.
    groups : list of str, optional
        The groups to compare. By default, all but the samples that have no group.
    patient : str, optional
        A column of the sample sheet. One tumour counts for each patient. The default is the run's.
    sex_chromosomes : bool, optional
        Whether to test X and Y. The default is the run's.
    pairs : bool, default False
        Test each pair of groups apart, with the columns of comparison_pairs.tsv.

    Returns
    -------
    DataFrame
        `p` is that of the Kruskal-Wallis test on the samples' mean log2 ratios, and `q` is its
        Benjamini-Hochberg adjustment. Fisher's test does the same for gains and for losses.

    Raises
    ------
    InputError
        If there are not two groups.

    Examples
    --------
    >>> list(cghseg.compare(result, ["Ta", "T2+"]))[:5]
    ['chrom', 'start', 'end', 'p', 'q']
    """
    asked = ComparisonOptions(as_list(groups), patient, sex_chromosomes)
    if not pairs:
        for message in comparison_warnings(result.findings, result.findings.compared(asked)):
            warn(message)
    return result.findings.compare(asked, pairs)


def ploidy(
    result: Result,
    *,
    purity: str | None = None,
    ploidy: str | None = None,
    compression: float | None = None,
    jobs: int | None = None,
) -> Result:
    """Estimate each tumour's purity and ploidy, and the whole copies of its segments.

    Parameters
    ----------
    result : Result
        A segmented cohort.
    purity, ploidy : str, optional
        Columns of the sample sheet with the values that are known.
    compression : float, optional
        The platform's log2 ratio over the true one. By default, it is estimated from the cohort as
        far as that can be done.
    jobs : int, optional
        The number of threads.

    Returns
    -------
    Result
        The result with two more tables, `ploidy` and `copies`.

    Raises
    ------
    InputError
        If the input or an argument cannot be used. The message says how to correct it.

    Examples
    --------
    >>> list(cghseg.ploidy(result, compression=0.9).ploidy)[:4]
    ['sample', 'purity', 'ploidy', 'confidence']
    """
    if compression is not None and not 0.2 <= compression <= 1.5:
        raise InputError(f"--compression must be from 0.2 to 1.5; got {compression!r}.")
    segmented, findings = result.segmented, result.findings
    known = segmented.sheet[["sample"]].assign(
        purity=numbers(segmented.sheet, purity, "a purity", (0.01, 1)),
        ploidy=numbers(segmented.sheet, ploidy, "a ploidy", (0.5, 12)),
    )
    with threads(choose_jobs(jobs, WORTH_A_THREAD)) as each:
        table = estimate(segmented.autosomal, known, compression, findings.params.ploidy, each)
    added = {
        "ploidy": table,
        "copies": whole_copies(segmented, table, findings.params.ploidy),
    }
    stored = {name: own for name, own in findings.stored.items() if name != "alterations"}
    return Result(replace(findings, stored=stored | added))


def export(
    result: Result,
    to: str,
    folder: str | PathLike[str],
    *,
    study: str = "cghseg",
    genome_build: str | None = None,
    force: bool = False,
) -> list[Path]:
    """Write the segments for another tool.

    Parameters
    ----------
    result : Result
        A segmented cohort.
    to : {"igv", "cbioportal", "gistic", "bed", "vcf", "medicc2"}
        The tool or format.
    folder : path
        The folder to write into.
    study, genome_build : str, optional
        The study's identifier and the build, for cBioPortal's meta file.
    force : bool, default False
        Replace an earlier export in the folder.

    Returns
    -------
    list of Path
        The files that were written.

    Examples
    --------
    >>> [path.name for path in cghseg.export(result, "igv", "exported")]
    ['igv.seg']
    """
    return write_export(
        result.findings, to, Path(folder), identifier=study, build=genome_build, force=force
    )
