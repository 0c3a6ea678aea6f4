"""The one place that strings the stages together: model, segments, findings, files."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from cghseg.analysis.copies import whole_copies
from cghseg.analysis.findings import Findings
from cghseg.analysis.ploidy import estimate
from cghseg.cohort import Cohort, as_cohort, as_list, as_ratios, read_cohort
from cghseg.core.parallel import WORTH_A_THREAD, choose_jobs, threads
from cghseg.core.progress import Progress
from cghseg.data.groups import labels, numbers, split
from cghseg.data.ratios import Ratios
from cghseg.errors import InputError, warn
from cghseg.options import Inputs, Settings
from cghseg.parameters import Parameters
from cghseg.read.annotation import Annotation, read_annotation
from cghseg.read.containers.source import Input
from cghseg.read.normals import beside
from cghseg.result import Result, read_result
from cghseg.segmentation.chromosomes import SEGMENTING
from cghseg.segmentation.cohorts import Request, Selection, Whole, pools_of, segment_ratios
from cghseg.segmentation.merging import merge_parts
from cghseg.segmentation.methods import with_method_defaults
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
) -> Result:
    """Segment a cohort jointly, chromosome by chromosome, and give the tables of each group.

    Args:
        group_by: A column of the sample sheet. Without it, the one group is named "all".
        method: "refined", "joint" or "paper". The default is "refined", or "joint" if
            `n_breakpoints` is given.
        n_breakpoints: A fixed number for every chromosome.
        sensitivity: Weighs the evidence. Above 1 gives more breakpoints, and below 1 fewer.
        within_groups: Fit each group alone, as "joint" and "paper" always do. Otherwise no
            segment depends on the groups.
        groups, chroms: Segment these alone. Their rows are those that a full run gives.
        exact: Whether dynMKW's search is exact on long chromosomes, under "joint" or "paper".
            By default it is under "paper" alone.
        max_breakpoints, alpha: For "paper"; see `dynmkw`.
        thresholds: Fixed log2 ratios beyond which a level is a deep loss, a loss, a gain and an
            amplification. By default each sample is called on its own scale, except by "paper".
        recentre: Subtract each sample's neutral level from its levels.
        genome: A build, such as "hg19", which gives arms, bands and genes; a folder from
            `cghseg fetch`; or a file of chromosome sizes. By default, the build that the input
            states, if any.
        cytobands: UCSC's cytoBand table. Tables then gain `arm` and `band`.
        by_arm: Keep segments from crossing a centromere. Needs `genome` or `cytobands`.
        genes: A BED file. Recurrent peaks then list their genes.
        patient: A column of the sample sheet. Tests then count one tumour for each patient.
        sex: A column of the sample sheet. Without it, sex is inferred where X and Y show it.
        mask: A BED file of germline variants and bad regions, which the tests leave out.
        sex_chromosomes: Include X and Y in the tests of recurrence and between groups.
        seed: For those tests.
        jobs: The number of threads. By default, the processors that this process may use.
        progress: Called with the work done and the work in all.
        normals: Healthy tissue from the same platform: a cohort, or what `read_cohort` takes. It
            teaches the probes' offsets, weights and shared noise, and is no part of the result.
        baseline: A column of the sample sheet, with the level that is normal in some samples.
        min_probes: A segment with fewer observed probes is called neutral.
        contigs: Include unplaced and alternate contigs in the findings.

    Raises:
        InputError: If an argument cannot be used.
    """
    settings, inputs = Settings.among(locals()), Inputs.among(locals())

    def report(stage: str, done: float, total: float) -> None:
        if progress and stage == SEGMENTING and done:
            progress(int(done), int(total))

    return segment_with(cohort, settings, inputs, report)


def segment_with(
    cohort: Cohort,
    settings: Settings,
    inputs: Inputs,
    progress: Progress | None = None,
    params: Parameters | None = None,
) -> Result:
    """`segment` for the package's own use, with any parameters and the progress of every stage."""
    if not isinstance(cohort, Cohort):
        raise InputError("segment takes a Cohort. Make one with read_cohort or Cohort.from_frame.")
    settings, ratios = with_method_defaults(settings), _with_normals(cohort, inputs.normals)
    whole = Whole(ratios.probes.last_positions, model=None, read=lambda: ratios)
    annotation = Annotation(build=ratios.build)
    if isinstance(cohort, PreparedCohort):
        whole, annotation = cohort.whole, cohort.annotation
        ratios = replace(ratios, normals=cohort.normals)
    annotation = annotation.under(
        read_annotation(whole.last, annotation.build, inputs), inputs.genome
    )
    ratios = replace(ratios, sources=ratios.sources + annotation.sources)
    selection = Selection(groups=as_list(inputs.groups), chroms=as_list(inputs.chroms))
    request = Request(
        settings, selection, annotation, inputs.jobs, progress, params or Parameters()
    )
    return Result(Findings(segment_ratios(ratios, whole, request), {}, inputs.jobs, request.params))


def _with_normals(cohort: Cohort, normals: Cohort | Input | Sequence[Input] | None) -> Ratios:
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
    ratios = _with_normals(cohort, inputs.normals)
    last, (groups, _) = ratios.probes.last_positions, split(ratios.sheet, settings.group_by)
    annotation = read_annotation(last, ratios.build, inputs)
    ratios = replace(ratios, sources=ratios.sources + annotation.sources)
    if settings.sex:
        labels(ratios.sheet, settings.sex)  # so that a wrong name is refused before any work
    pools = pools_of(len(ratios.samples), groups, settings.within_groups)
    with threads(choose_jobs(inputs.jobs, ratios.values.size // len(last))) as each:
        model = fit_model(ratios, pools, Parameters(), each, progress)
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
    )


def merge(parts: Sequence[Result | str | PathLike[str]]) -> Result:
    """Merge results, or result folders, into the one that a single run would have given.

    Raises:
        InputError: If the parts overlap, or come from different inputs or parameters.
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
    return Result(Findings(merge_parts(found, names)))


def compare(
    result: Result,
    groups: Sequence[str] | None = None,
    *,
    patient: str | None = None,
    sex_chromosomes: bool | None = None,
) -> pd.DataFrame:
    """Test for differences between groups on the regions between all their breakpoints.

    `p` is that of the Kruskal-Wallis test on the samples' mean log2 ratios, and `q` is its
    Benjamini-Hochberg adjustment. Fisher's test does the same for gains and for losses.

    Args:
        groups: Those to compare. By default, all but the samples that have no group.
        patient: A column of the sample sheet; one tumour counts for each patient.
        sex_chromosomes: Whether to test X and Y. This and `patient` default to the run's.

    Raises:
        InputError: If there are not two groups.
    """
    table, warnings = result.findings.compare(groups, patient, sex_chromosomes)
    for message in warnings:
        warn(message)
    return table


def ploidy(
    result: Result,
    *,
    purity: str | None = None,
    ploidy: str | None = None,
    compression: float | None = None,
    jobs: int | None = None,
) -> Result:
    """The result with two more tables: each tumour's `ploidy`, and its segments' whole `copies`.

    Args:
        purity, ploidy: Columns of the sample sheet with the values that are known.
        compression: The platform's log2 ratio over the true one. By default, it is learnt from
            the cohort as far as that can be done.

    Raises:
        InputError: If an argument cannot be used.
    """
    if compression is not None and not 0.2 <= compression <= 1.5:
        raise InputError(f"--compression must be from 0.2 to 1.5; got {compression!r}.")
    segmented, findings = result.segmented, result.findings
    known = segmented.sheet[["sample"]].assign(
        purity=numbers(segmented.sheet, purity, "a purity", (0.01, 1)),
        ploidy=numbers(segmented.sheet, ploidy, "a ploidy", (0.5, 12)),
    )
    with threads(choose_jobs(jobs, WORTH_A_THREAD)) as each:
        table = estimate(
            segmented.autosomal, known, compression, findings.params.ploidy, each
        ).table
    added = {
        "ploidy": table,
        "copies": whole_copies(segmented, table, findings.params.ploidy).table,
    }
    return Result(replace(findings, stored={**findings.stored, **added}))


def export(
    result: Result,
    to: str,
    folder: str | PathLike[str],
    *,
    study: str = "cghseg",
    genome_build: str | None = None,
    force: bool = False,
) -> list[Path]:
    """Write the segments for another tool, and return the files' paths.

    Args:
        to: "igv", "cbioportal", "gistic", "bed" or "vcf".
        study, genome_build: For cBioPortal's meta file.
        force: Replace an earlier export in the folder.
    """
    return write_export(
        result.segmented, to, Path(folder), identifier=study, build=genome_build, force=force
    )
