"""The public face of segments that were fitted elsewhere: reading them, and analysing them."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

from cghseg.analysis.findings import Findings
from cghseg.analysis.warnings import give_warnings
from cghseg.data.groups import chosen_samples
from cghseg.errors import warn
from cghseg.options import COPY_THRESHOLDS, GIVEN, Inputs, ReadOptions, Samples, Settings
from cghseg.options.declaration import as_list, documented
from cghseg.read.annotation import Annotation, build_of
from cghseg.read.columns.callers import COPIES
from cghseg.read.containers.source import Input
from cghseg.read.segment_checks import without_overhang
from cghseg.read.segment_files import Segments, read_segment_files
from cghseg.read.sheet import Sheet
from cghseg.result import Result, read_result
from cghseg.segmentation.from_segments import from_segments, last_positions
from cghseg.segmentation.request import Request
from cghseg.segmentation.revision import revised
from cghseg.segmentation.sex import with_sex_column


@documented(Samples, ReadOptions)
def read_segments(
    segments: Input | Sequence[Input],
    samples: Input | None = None,
    *,
    chrom_column: str | None = None,
    position_column: str | None = None,
    sample_column: str | None = None,
    value_column: str | None = None,
    scale: str | None = None,
    position_unit: str | None = None,
    encoding: str | None = None,
    worksheet: str | None = None,
) -> Segments:
    """Read the segments that another tool has fitted, or a result's segments.tsv.

    Samples that the sheet does not list are left out.

    Parameters
    ----------
    segments : path, file or DataFrame, or a list of them
        .seg files, the segments of a common caller, or another table of segments.
    value_column : str, optional
        The column of levels, where its name is unusual.

    Returns
    -------
    Segments

    Raises
    ------
    InputError
        If the input or an argument cannot be used. The message says how to correct it.

    Examples
    --------
    >>> len(cghseg.read_segments(result.segments).samples)
    12
    """
    options = ReadOptions.among(locals() | {"value_columns": value_column})
    files = segments if isinstance(segments, list | tuple) else [segments]
    return _with_sheet(read_segment_files(files, options), samples, options)


@documented(Samples, Settings, Inputs)
def analyse(
    segments: Segments | Result | Input | Sequence[Input],
    group_by: str | None = None,
    *,
    samples: Input | None = None,
    groups: Sequence[str] | None = None,
    exclude: Sequence[str] | None = None,
    genome: str | PathLike[str] | None = None,
    cytobands: Input | None = None,
    genes: Input | None = None,
    mask: Input | None = None,
    patient: str | None = None,
    sex: str | None = None,
    baseline: str | None = None,
    thresholds: Sequence[float] | None = None,
    min_probes: int | None = None,
    sex_chromosomes: bool | None = None,
    contigs: bool | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    known_genes: Input | None = None,
    constitutional: bool | None = None,
) -> Result:
    """Call segments and find what recurs in them, with no new fit.

    Samples that a new sheet does not list are left out. A table may be a path, an open file or a
    DataFrame.

    Parameters
    ----------
    segments : Segments, Result, or what `read_segments` or `read_result` takes
        A result keeps its genome, its sheet and every option but the groups, unless they are given
        here. Its samples keep their calls, unless their baseline, sex or thresholds change.

    Returns
    -------
    Result

    Raises
    ------
    InputError
        If the input or an argument cannot be used. The message says how to correct it.

    Examples
    --------
    >>> list(cghseg.analyse(result.segments, "stage", samples="samples.tsv").groups)
    ['Ta', 'T1', 'T2+']
    """
    asked = {name: value for name, value in locals().items() if value is not None}
    if isinstance(segments, str | PathLike) and Path(segments).expanduser().is_dir():
        segments = read_result(segments)
    if not isinstance(segments, Segments | Result):
        segments = read_segments(segments)
    if isinstance(segments, Result):
        old = segments.segmented
        settings, last, stored = old.settings, old.last_positions, Annotation.of(old)
        sources = old.run.inputs + old.sources
        read = Segments(old.tables["segments"], old.sheet, old.run.notes, sources)
        if settings.within_groups and settings.group_by not in (None, group_by):
            warn(f"These segments were fitted within each {settings.group_by} group, and stay so.")
    else:
        read, builds = segments, (source.build for source in segments.sources)
        are_copies = {source.scale for source in read.sources if source.scale} == {COPIES}
        settings = Settings(method=GIVEN, thresholds=COPY_THRESHOLDS if are_copies else None)
        stored = Annotation(build=next(filter(None, builds), None))
        if build := build_of(genome) or stored.build:
            table, said = without_overhang(read.table, build)
            read = replace(read, table=table, notes=(*read.notes, *said))
        last = last_positions(read.table)
    inputs = Inputs.among(asked)
    settings = Settings.among(vars(settings) | asked | {"group_by": group_by})
    annotation = stored.under(last, inputs)
    read = _with_sheet(read, samples, ReadOptions(), as_list(exclude))
    read = replace(read, sources=read.sources + annotation.sources)
    request = Request(with_sex_column(settings, read.samples), inputs, annotation)
    if isinstance(segments, Result):
        old = replace(old, sources=read.sources, run=replace(old.run, notes=read.notes))
        findings = Findings(revised(old, read.samples, request), jobs=jobs)
    else:
        findings = Findings(from_segments(read, request), jobs=jobs)
    give_warnings(findings)
    return Result(findings)


def _with_sheet(
    read: Segments, given: Input | None, options: ReadOptions, exclude: Sequence[str] = ()
) -> Segments:
    """The samples that a new sheet lists, with its columns and then the old one's others."""
    if given is not None:
        old = read.samples
        new, source, notes = Sheet.read(given, options).match(old["sample"].tolist(), may_pick=True)
        new = new.merge(old.drop(columns=new.columns[1:], errors="ignore"), "left", "sample")
        read = Segments(read.table, new, (*read.notes, *notes), (*read.sources, source))
    rows = chosen_samples(read.samples["sample"].tolist(), None, exclude)
    sheet = read.samples.iloc[rows].reset_index(drop=True)
    table = read.table[read.table["sample"].isin(sheet["sample"])].reset_index(drop=True)
    return replace(read, table=table, samples=sheet)
