"""The one place that strings the stages together: model, segments, findings, files."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cghseg.analysis.copies import whole_copies
from cghseg.analysis.findings import Findings
from cghseg.analysis.ploidy import estimate, with_runners_up
from cghseg.analysis.warnings import comparison_warnings, give_warnings
from cghseg.cohort import Cohort, as_normals, as_ratios
from cghseg.core.context import setting
from cghseg.core.parallel import WORTH_A_THREAD, choose_jobs, threads
from cghseg.core.progress import LISTENER
from cghseg.data.groups import numbers
from cghseg.data.ratios import Ratios
from cghseg.data.run_record import ComparisonOptions
from cghseg.errors import InputError, warn
from cghseg.options import Inputs, Output, Samples, Settings
from cghseg.options.commands import ExportOptions, PloidyOptions
from cghseg.options.declaration import as_list, documented
from cghseg.parameters import Parameters
from cghseg.read.annotation import read_annotation
from cghseg.read.annotation_checks import check_markers
from cghseg.read.containers.source import Input
from cghseg.read.later_sheet import with_columns
from cghseg.read.normals import beside
from cghseg.read.onto_reference import on_reference
from cghseg.references import Reference, read_reference
from cghseg.result import Result, read_result
from cghseg.segmentation.chromosomes import SEGMENTING
from cghseg.segmentation.cohorts import learn_model, pools_of, segment_ratios
from cghseg.segmentation.correction import corrected
from cghseg.segmentation.gc_sources import GcSources
from cghseg.segmentation.merging import merge_parts
from cghseg.segmentation.methods import with_method_defaults
from cghseg.segmentation.request import Request
from cghseg.segmentation.sex import with_sex_column
from cghseg.write.exports import write_export
from cghseg.write.prepared import Prepared, open_prepared


@documented(Settings, Inputs)
def segment(
    cohort: Cohort,
    group_by: str | None = None,
    *,
    method: str | None = None,
    n_breakpoints: int | None = None,
    sensitivity: float | str = 1.0,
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
    gc: Input | None = None,
    no_gc: bool = False,
) -> Result:
    """Segment a cohort jointly, and call its gains and losses.

    A table may be a path, an open file or a DataFrame. `normals` may also be a `Cohort`; they help
    to estimate the noise, and are no part of the result. `reference` is a `Reference` or its
    folder. A run on some `chroms` gives the rows that a full run would.

    Parameters
    ----------
    cohort : Cohort
        The log2 ratios.
    progress : callable, optional
        It is called with the work done and the work in all.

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

    with setting(LISTENER, report):
        result = segment_with(cohort, settings, inputs)
    give_warnings(result.findings)
    return result


def segment_with(
    cohort: Cohort, settings: Settings, inputs: Inputs, params: Parameters | None = None
) -> Result:
    """`segment` for the package's own use, with any parameters.

    It runs no analysis, so the caller gives the warnings that rest on one.
    """
    if not isinstance(cohort, Cohort):
        raise InputError("segment takes a Cohort. Make one with read_cohort or Cohort.from_frame.")
    ratios, request = ready_to_fit(cohort, settings, inputs, params or Parameters())
    return Result(Findings(segment_ratios(ratios, request), {}, inputs.jobs, request.params))


def ready_to_fit(
    cohort: Cohort, settings: Settings, inputs: Inputs, params: Parameters
) -> tuple[Ratios, Request]:
    """The cohort with its controls and annotation, corrected for GC content if that is known."""
    settings = with_sex_column(with_method_defaults(settings), cohort.samples)
    ratios = _with_controls(cohort, inputs, params)
    annotation = read_annotation(ratios.probes.last_positions, ratios.build, inputs)
    check_markers(ratios.sources, annotation.build)
    request = Request(settings, inputs, annotation, params)
    ratios = corrected(ratios, GcSources.of(ratios, request), request)
    return replace(ratios, sources=ratios.sources + annotation.sources), request


def prepare(cohort: Cohort, settings: Settings, inputs: Inputs) -> Prepared:
    """Learn from the whole genome once, for one job per chromosome."""
    ratios, request = ready_to_fit(cohort, settings, inputs, Parameters())
    kept = {field.name: getattr(settings, field.name) for field in Settings.of_command("prepare")}
    last, model = ratios.probes.last_positions, learn_model(ratios, request)
    return Prepared(ratios, last, model, kept, request.annotation)


def segment_prepared(folder: Path, prepared: Prepared, given: dict[str, Any]) -> Result:
    """If the run needs another correction or another model, it reads the folder's whole genome."""
    ratios, model, inputs = prepared.ratios, prepared.model, Inputs.among(given)
    settings = with_method_defaults(Settings.among(prepared.settings | given))
    annotation = prepared.annotation.under(prepared.last, inputs)
    request = Request(with_sex_column(settings, ratios.sheet), inputs, annotation)
    # A table of GC content that `prepare` was given serves every job.
    is_corrected = inputs.gc is None and (
        (ratios.correction.is_given and not settings.no_gc)
        or ratios.correction.identity == GcSources.of(ratios, request).identity
    )
    if not (is_corrected and model and all(map(model.knows, pools_of(ratios, request)))):
        ratios, model = open_prepared(folder, []).ratios, None
    if not is_corrected:
        ratios = corrected(ratios.as_read(), GcSources.of(ratios.as_read(), request), request)
    ratios = replace(ratios, sources=ratios.sources + annotation.sources)
    return Result(Findings(segment_ratios(ratios, request, model), jobs=inputs.jobs))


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
    return beside(as_ratios(cohort), as_ratios(as_normals(normals, cohort)))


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
    >>> parts = [cghseg.segment(cohort, "stage", chroms=list(some)) for some in ("1", "234")]
    >>> cghseg.merge(parts).segments.equals(result.segments)
    True
    """
    if isinstance(parts, str | PathLike) or not parts:
        raise InputError("merge takes a list of results or of their folders.")
    names = [f"part {k}" if isinstance(p, Result) else str(p) for k, p in enumerate(parts, 1)]
    results = [part if isinstance(part, Result) else read_result(part) for part in parts]
    findings = Findings(merge_parts([result.segmented for result in results], names))
    give_warnings(findings)
    return Result(findings)


@documented(Settings, Inputs)
def compare(
    result: Result,
    groups: Sequence[str] | None = None,
    *,
    patient: str | None = None,
    sex_chromosomes: bool | None = None,
    pairs: bool = False,
) -> pd.DataFrame:
    """Test for differences between groups, in each region between their breakpoints.

    By default, all the groups are compared but the samples that have none, and `patient` and
    `sex_chromosomes` are the run's.

    Parameters
    ----------
    result : Result
        A segmented cohort.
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


@documented(Samples, PloidyOptions, Inputs)
def ploidy(
    result: Result,
    *,
    purity: str | None = None,
    ploidy: str | None = None,
    compression: float | None = None,
    jobs: int | None = None,
    samples: Input | None = None,
    runner_up: Sequence[str] | None = None,
) -> Result:
    """Estimate each tumour's purity and ploidy, and the whole copies of its segments.

    Known values for a few samples, or their runners-up, change no other sample's estimate.

    Parameters
    ----------
    result : Result
        A segmented cohort.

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
    sheet, _ = with_columns(result.segmented, samples, None)
    segmented = result.segmented.with_sheet(sheet)
    findings = replace(result.findings, segmented=segmented)
    purities = numbers(sheet, purity, "a purity", (0.01, 1))
    known = np.c_[purities, numbers(sheet, ploidy, "a ploidy", (0.5, 12))]
    with threads(choose_jobs(jobs, WORTH_A_THREAD)) as each:
        table = estimate(segmented, known, compression, findings.params.ploidy, each)
    if names := as_list(runner_up):
        table = with_runners_up(table, names)
    copies = whole_copies(segmented, table, findings.params.ploidy)
    stored = {**findings.stored, "ploidy": table, "copies": copies}
    stored.pop("alterations", None)  # Its ISCN depends on the copies.
    return Result(replace(findings, stored=stored))


@documented(ExportOptions, Output)
def export(
    result: Result,
    to: str,
    folder: str | PathLike[str],
    *,
    study: str = "cghseg",
    genome_build: str | None = None,
    force: bool = False,
) -> list[Path]:
    """Write the segments for another tool, or the main tables as a workbook.

    Parameters
    ----------
    result : Result
        A segmented cohort.
    to : {"igv", "cbioportal", "gistic", "bed", "vcf", "medicc2", "xlsx"}
        The tool or format.
    folder : path
        The folder to write into.

    Returns
    -------
    list of Path
        The files that were written.

    Examples
    --------
    >>> [path.name for path in cghseg.export(result, "igv", "exported")]
    ['igv.seg']
    """
    return write_export(result.findings, to, Path(folder), study, genome_build, force)
