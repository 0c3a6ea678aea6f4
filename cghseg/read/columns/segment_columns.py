"""Which columns of a file of segments are which."""

import re
from dataclasses import dataclass

from cghseg.data.names import squash
from cghseg.errors import listing
from cghseg.options import ReadOptions
from cghseg.read.columns.callers import Caller, find_caller, is_multipcf
from cghseg.read.columns.names import (
    CHROM,
    END,
    POSITION,
    SAMPLE,
    find_named,
    measure_in,
    patterns,
    unit_in,
)
from cghseg.read.containers.table import Table, is_number

START = [*patterns(".*(start|begin)", ".*(start|begin).*"), *POSITION]
COUNT = re.compile(
    "(n|num|nbrof|number(of)?)(mark|markers?|probes|loci|snps?|bins|targets|points(copyratio)?)"
    "|probes|markers|bins|marks"
)
# From the most telling name of the level to the least
LEVELS = patterns(
    "log2copyratioposterior50|meanlog2copyratio|log2",
    "seg(ment)?(mean|log2|logr|value).*|cnlrmedian|(mean|median)(logr|log2).*",
    "seg(ment)?median.*|log2?r?(ratio)?|lrr|mean|value|level",
    "seg(ment)?cn|(total)?(cn|copynumber|copies)|tcn",
)
IGV_TYPE = "#type=COPY_NUMBER"  # IGV takes such a file to be 0-based.
SAMPLES = [*SAMPLE, re.compile("id|name|gdcaliquot(id)?|trackname|tumorsamplebarcode")]


@dataclass(frozen=True)
class SegmentColumns:
    sample: int | None
    chrom: int
    start: int
    end: int
    count: int | None
    levels: tuple[int, ...]  # added up; or one for each sample, if `is_wide`
    error: int | None = None
    unit: str = "bp"
    zero_based: bool = False
    caller: Caller | None = None  # if it is known, and its own column of levels is used
    is_wide: bool = False


def find_columns(table: Table, options: ReadOptions) -> SegmentColumns:
    """By their names, or by the order of a .seg file: sample, locus, perhaps a count, level."""
    caller, names = find_caller(table), table.header or []
    if len(options.value_columns) > 1:
        raise table.error("segments have one level. Give --value-column once.")
    given = {
        "--sample-column": (options.sample_column, SAMPLES),
        "--chrom-column": (options.chrom_column, CHROM),
        "--position-column": (options.position_column, START),
        "--value-column": (next(iter(options.value_columns), None), LEVELS),
    }
    named = []
    for option, (name, usual) in given.items():
        hits = find_named(names, name, usual)
        if name and not hits:
            raise table.error(f"no column {name!r} for {option}. It has {listing(names)}.")
        named.append(hits[0] if hits else None)
    sample, chrom, start, level = named
    end, count = (next(iter(find_named(names, None, [kind])), None) for kind in (END, COUNT))
    if chrom is None or start is None:
        return _by_order(table, options)
    if end is None or (count is None and table.has("gene", "log2")):
        raise table.error(
            "these are probes or bins, not segments with a start and an end. Give "
            "the file to `cghseg run`."
        )
    if sample is None and chrom == 1 and names[0] and squash(names[0]) not in ("feature", "number"):
        sample = 0
    if caller and caller.probes and table.has(caller.probes):
        count = table.find(caller.probes)
    levels = tuple(map(table.find, caller.levels.split() if caller else ()))
    if options.value_columns and levels != (level,):
        caller, levels = None, ()
    if is_wide := is_multipcf(table) and not options.value_columns:
        levels, sample = tuple(range((count or 0) + 1, table.width)), None
    level, last = levels[0] if levels else level, table.width - 1
    if level is None and sample is not None and last > max(end, count or 0) and last <= 6:
        level = None if measure_in(names[last]) else last
    if level is None:
        raise table.error(
            f"no column of levels among {listing(names, 12)}. Name it with "
            "--value-column, or if these are probes, give the file to `cghseg run`."
        )
    return SegmentColumns(
        sample=sample,
        chrom=chrom,
        start=start,
        end=end,
        count=count,
        levels=levels or (level,),
        error=next(iter(find_named(names, "log2_se", [])), None),
        unit=options.position_unit or unit_in(names[start]),
        zero_based=table.has("chromosome", "gene", "log2") or table.preamble[:1] == [IGV_TYPE],
        caller=caller,
        is_wide=is_wide,
    )


def _by_order(table: Table, options: ReadOptions) -> SegmentColumns:
    first = table.first_row()
    has_locus = len(first) in (5, 6) and all(cell.isdigit() for cell in first[2:4])
    if not has_locus or not is_number(first[-1]):
        raise table.error(
            f"cannot find the columns of segments. The first row has "
            f"{listing(table.header or first) or 'nothing'}. Give sample, chromosome, start, end "
            "and level, or name them with --chrom-column, --position-column and --value-column."
        )
    count = 4 if table.width == 6 else None
    return SegmentColumns(0, 1, 2, 3, count, (table.width - 1,), unit=options.position_unit or "bp")
