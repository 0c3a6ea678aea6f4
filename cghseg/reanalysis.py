"""The public face of segments that were fitted elsewhere: reading them, and analysing them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

import pandas as pd

from cghseg.analysis.findings import Findings
from cghseg.analysis.warnings import give_warnings
from cghseg.cohort import as_list
from cghseg.data.groups import chosen_samples
from cghseg.data.ratios import Source
from cghseg.errors import counted, warn
from cghseg.options import COPY_THRESHOLDS, GIVEN, Inputs, ReadOptions, Samples, Settings
from cghseg.options.declaration import documented
from cghseg.read.annotation import Annotation, build_of, read_annotation
from cghseg.read.columns.callers import COPIES
from cghseg.read.containers.source import Input
from cghseg.read.segment_checks import without_overhang
from cghseg.read.segment_files import read_segment_files
from cghseg.read.sheet import Sheet
from cghseg.result import Result, read_result
from cghseg.segmentation.cohorts import Request, Selection
from cghseg.segmentation.from_segments import from_segments, last_positions
from cghseg.segmentation.revision import revised
from cghseg.segmentation.sex import with_sex_column


@dataclass(frozen=True, eq=False, repr=False)
class Segments:
    """Segments of some samples. Make them with `read_segments`.

    Attributes
    ----------
    table : DataFrame
        `sample`, `chrom`, `start` and `end` (1-based, inclusive), `n_probes` and `log2`.
    samples : DataFrame
        `sample`, then the sample sheet's other columns, as text.
    notes : tuple of str
        What was dropped, converted or assumed in reading.
    """

    table: pd.DataFrame
    samples: pd.DataFrame
    notes: tuple[str, ...] = ()
    sources: tuple[Source, ...] = ()  # for the package's own use

    def __repr__(self) -> str:
        return f"<{counted(len(self.table), 'segment')} of {counted(len(self.samples), 'sample')}>"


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
    read = read_segment_files(files, options)
    sheet = pd.DataFrame({"sample": read.table["sample"].unique()})
    sheet, notes, sources = _with_sheet(sheet, samples, options)
    table = read.table[read.table["sample"].isin(sheet["sample"])].reset_index(drop=True)
    return Segments(table, sheet, read.notes + notes, read.sources + sources)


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
        sheet, notes, sources = old.sheet, old.run.notes, old.run.inputs + old.sources
        if settings.within_groups and settings.group_by not in (None, group_by):
            warn(f"These segments were fitted within each {settings.group_by} group, and stay so.")
    else:
        sheet, notes, sources = segments.samples, segments.notes, segments.sources
        are_copies = {source.scale for source in sources if source.scale} == {COPIES}
        settings = Settings(method=GIVEN, thresholds=COPY_THRESHOLDS if are_copies else None)
        stored = Annotation(build=next(filter(None, (source.build for source in sources)), None))
        if build := build_of(genome) or stored.build:
            table, said = without_overhang(segments.table, build)
            segments, notes = replace(segments, table=table), (*notes, *said)
        last = last_positions(segments.table)
    annotation = stored.under(read_annotation(last, stored.build, Inputs.among(asked)), genome)
    settings = Settings.among(vars(settings) | asked | {"group_by": group_by})
    sheet, more_notes, more_sources = _with_sheet(sheet, samples, ReadOptions())
    sheet = sheet.iloc[chosen_samples(sheet["sample"].tolist(), None, as_list(exclude))]
    sheet = sheet.reset_index(drop=True)
    selection = Selection(groups=as_list(groups), chroms=[])
    request = Request(with_sex_column(settings, sheet), selection, annotation)
    notes, sources = notes + more_notes, sources + more_sources + annotation.sources
    if isinstance(segments, Result):
        old = replace(old, sources=sources, run=replace(old.run, notes=notes))
        segmented = revised(old, sheet, request)
    else:
        table = segments.table[segments.table["sample"].isin(sheet["sample"])]
        segmented = from_segments(table, sheet, sources, notes, request)
    findings = Findings(segmented, jobs=jobs)
    give_warnings(findings)
    return Result(findings)


def _with_sheet(
    old: pd.DataFrame, given: Input | None, options: ReadOptions
) -> tuple[pd.DataFrame, tuple[str, ...], tuple[Source, ...]]:
    """The samples that a new sheet lists, with its columns and then the old one's others."""
    if given is None:
        return old, (), ()
    new, source, notes = Sheet.read(given, options).match(old["sample"].tolist(), may_pick=True)
    others = old[["sample", *(name for name in old if name not in new)]]
    return new.merge(others, "left", "sample"), tuple(notes), (source,)
