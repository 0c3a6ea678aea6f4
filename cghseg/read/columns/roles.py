"""What the columns of a probe table are for, as far as their names tell."""

import re
from dataclasses import dataclass

from cghseg.data.names import squash
from cghseg.errors import InputError, listing
from cghseg.read.containers.table import Table
from cghseg.read.options import ReadOptions

_BUILD = r"(hg\d\d|grch\d\d|mm\d+|b\d\d|build\d+)?"
_UNIT = r"(in)?(bp|kb|kbp|mb|mbp|mbases|kbases)?"


def _patterns(*names: str) -> list[re.Pattern[str]]:
    return [re.compile(name) for name in names]


# Each role's names, as `squash` leaves them, from the most telling to the least.
CHROM = _patterns(
    _BUILD + "(chr|chrom|chromo|chromosome|chromosom|chromosomes)(name|id|no|num|number)?" + _BUILD,
    "seqnames?|contig|seqid",
)
POSITION = _patterns(
    *(
        f"{_BUILD}{_UNIT}({name}){_UNIT}{_BUILD}{_UNIT}"
        for name in (
            "(physical|genomic|chr|chrom|chromosome|probe|map)?(pos|position)",
            "maploc|mapinfo|location|loc|coordinate|coord",
            "(chr|chrom|probe|loc|pos|position|bin)?(start|begin)(pos|position)?",
            "(mid|midpoint|middle|centre|center)(pos|position)?|bp|kb|mb",
        )
    )
)
PROBE = _patterns(
    "(probe|probeset|clone|bac|bacclone|snp|marker|reporter|feature|oligo)s?(id|name)?",
    "rsid|idref|name|id",
)
SAMPLE = _patterns("(sample|array|tumou?r|specimen)(id|name)?", "(patient|case|subject)(id|name)?")
VALUE = re.compile(
    r"(log(2|10)?r?(ratio|r|fc)?s?|l2r|lrr|ratio|values?|signal|cn|copynumber|copies|m)(values?)?"
)
ANNOTATION = re.compile(
    f"{_BUILD}{_UNIT}((chr|chrom|probe|loc|pos|position|bin)?(end|stop)(pos|position)?"
    "|(pct|percent|probe)?gc(content|percent|pct|fraction|frac|perc|ratio)?"
    "|(probe|row|clone|feature|spot)?(index|idx|order|num|number|no|length|size|width)"
    "|(cum|cumulative|abs|absolute|genome|global)(pos|position|start)|pos(ition)?(2|order)"
    "|row|col|column|block|spot|weight|depth|coverage|spread|rmask|mappability|bases|blacklist|use"
    "|gene(s|id|name|symbol)?|symbol|(cyto)?band|arm|strand|flag|tm|quality|score|description"
    f"|notes?|comments?|remarks?|baf|ballelefreq|pvalue){_UNIT}{_BUILD}"
)
SEGMENT_COLUMNS = {
    "segmean",
    "segmentmean",
    "nummark",
    "numprobes",
    "nummarkers",
    "nprobes",
    "segcn",
}
DATA_SUFFIX = re.compile(r"(.+?)([_. ])(log2[_. ]?ratio|log ?r ?ratio|log2|lrr)", re.IGNORECASE)


@dataclass(frozen=True)
class Roles:
    chrom: int
    position: int
    probe: int | None
    sample: int | None  # the column of names, in a long table
    others: list[int]


def is_probe_header(names: list[str], options: ReadOptions) -> bool:
    if not (options.chrom_column or re.search("chr|seq|contig", "".join(names), re.IGNORECASE)):
        return False
    chrom = _find(names, options.chrom_column, CHROM)
    position = _find(names, options.position_column, POSITION)
    return bool(chrom and position and chrom != position)


def find_roles(table: Table, options: ReadOptions) -> Roles:
    if not (names := table.header):
        raise _no_header(table)
    squashed = set(map(squash, names))
    if squashed & SEGMENT_COLUMNS or {"probes", "log2", "gene"} <= squashed:
        raise InputError(
            f"{table.name}: this is a segment file, not probe data. Give the table of log-ratios, "
            "with one row for each probe, from which it was made."
        )
    found: list[int | None] = []
    for patterns, given, option in (
        (CHROM, options.chrom_column, "--chrom-column"),
        (POSITION, options.position_column, "--position-column"),
        (PROBE, options.probe_column, "--probe-column"),
        (SAMPLE, options.sample_column, "--sample-column"),
    ):
        named = (*options.ignore_columns, *options.value_columns)
        free = ["" if i in found or name in named else name for i, name in enumerate(names)]
        hits = _find(free, given, patterns)
        if not hits and (given or len(found) < 2):
            raise _no_header(table, option)
        if len(hits) > 1 and len(found) < 2 and not table.text(hits[0]).equals(table.text(hits[1])):
            raise InputError(
                f"{table.name}: columns {listing(names[i] for i in hits)} could each be meant. "
                f"Name one with {option}."
            )
        found.append(hits[0] if hits else None)
    chrom, position, probe, sample = found
    assert chrom is not None and position is not None
    return Roles(chrom, position, probe, sample, [i for i in range(table.width) if i not in found])


def _no_header(table: Table, option: str = "--chrom-column and --position-column") -> InputError:
    first = table.header or []
    if table.rows and not first:
        first = [table.text(i)[0].as_py() for i in range(table.width)]
    return InputError(
        f"{table.name}: cannot find the header's column for {option}. The first row has "
        f"{listing(first) or 'nothing'}. Give that option with a name from the header."
    )


def is_annotation(name: str) -> bool:
    name = squash(name)
    return any(pattern.fullmatch(name) for pattern in (ANNOTATION, *CHROM, *POSITION, *PROBE))


def unit_in(name: str) -> str:
    """bp, kb or mb, as a position column's name says."""
    unit = re.search("kb|mb", squash(name))
    return unit[0] if unit else "bp"


def suffixed_samples(names: list[str]) -> tuple[dict[str, str], set[str]]:
    """Where each sample has several columns: its log-ratio's column and name, and the rest."""
    samples = {name: match for name in names if (match := DATA_SUFFIX.fullmatch(name))}
    prefixes = {match[1] + match[2] for match in samples.values()}
    siblings = {
        name
        for name in (set(names) - set(samples) if samples else ())
        if any(name[: mark.end()] in prefixes for mark in re.finditer("[_. ]", name))
    }
    return {name: match[1] for name, match in samples.items() if siblings}, siblings


def _find(names: list[str], given: str | None, patterns: list[re.Pattern[str]]) -> list[int]:
    if given and given in names:
        return [names.index(given)]
    squashed = list(map(squash, names))
    for pattern in [re.compile(re.escape(squash(given)))] if given else patterns:
        if hits := [i for i, name in enumerate(squashed) if name and pattern.fullmatch(name)]:
            return hits
    return []
