"""Which columns of a table say where a probe is, which probe it is, and whose value."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow.compute as pc

from cghseg.data.names import squash
from cghseg.errors import InputError, listing
from cghseg.options import UNITS, ReadOptions
from cghseg.read.columns import names as usual
from cghseg.read.columns.names import CHROM, POSITION, find_named, measure_in, unit_in
from cghseg.read.containers.table import Table

ANNOTATED = 30  # The columns that say where a probe is are among so many at either end.
INTERVAL = r"^[\w.]+:[0-9,]+[-–][0-9,]+(:[-+*])?$"
POINT = r"^[\w.]+:[0-9,]+([-–][0-9,]+(:[-+*])?)?$"
SHORTEST_CHROMOSOME = 10_000  # Positions that are found by their values alone reach this far.


@dataclass(frozen=True)
class Roles:
    """`chrom` and `position` are one column if it holds both, and None if the table has neither."""

    chrom: int | None
    position: int | None
    probe: int | None
    sample: int | None  # the column of names, in a long table

    def others(self, table: Table) -> list[int]:
        return [i for i in range(table.width) if i not in vars(self).values()]


def is_probe_header(names: list[str], options: ReadOptions) -> bool:
    if not (options.chrom_column or re.search("chr|seq|contig", "".join(names), re.IGNORECASE)):
        return False
    chrom = find_named(names, options.chrom_column, CHROM)
    position = find_named(names, options.position_column, POSITION)
    return bool(chrom and position and chrom != position)


def find_roles(table: Table, options: ReadOptions) -> Roles:
    """By their names; and where those are unknown or mislead, by their values."""
    if not table.header:
        raise no_loci(table, Roles(None, None, None, None))
    roles = _by_name(table, options)
    if roles.chrom is None and roles.position is None:
        roles = replace(roles, chrom=(locus := _locus(table, roles)), position=locus)
    elif roles.chrom is None and _share(table, roles.position or 0, POINT) > 0.5:
        roles = replace(roles, chrom=roles.position)
    if table.rows and roles.chrom is None:
        roles = replace(roles, chrom=_chromosomes(table, roles))
    if table.rows and roles.chrom not in (None, roles.position) and not options.position_column:
        roles = replace(roles, position=_position(table, roles, options))
    if roles.position is None and (locus := _locus(table, roles)) is not None:
        roles = replace(roles, chrom=locus, position=locus)
    return _with_names(table, roles, options)


def no_loci(table: Table, roles: Roles) -> InputError:
    first = table.header or table.first_row()
    options = "--chrom-column and --position-column"
    if (roles.chrom is None) != (roles.position is None):
        options = "--chrom-column" if roles.chrom is None else "--position-column"
    elif roles.probe is not None:
        return table.error(
            f"it names its probes in {table.label(roles.probe)!r}, but does not say "
            "where they lie. Give the array's manifest, a BED file or its GEO platform table with "
            "--positions FILE."
        )
    return table.error(
        f"cannot find the header's column for {options}. The first row has "
        f"{listing(first) or 'nothing'}. Give that option with a name from the header, or "
        "--positions FILE if the positions are in another file."
    )


def _by_name(table: Table, options: ReadOptions) -> Roles:
    names, columns = table.header or [], list[int | None]()
    named = (*options.ignore_columns, *options.value_columns)
    for patterns, given, option in (
        (CHROM, options.chrom_column, "--chrom-column"),
        (POSITION, options.position_column, "--position-column"),
        (usual.PROBE, options.probe_column, "--probe-column"),
        (usual.SAMPLE, options.sample_column, "--sample-column"),
    ):
        free = ["" if i in columns or name in named else name for i, name in enumerate(names)]
        hits = find_named(free, given, patterns)
        if given and not hits:
            raise table.error(f"no column {given!r} for {option}. It has {listing(names)}.")
        is_locus = len(columns) < 2
        if is_locus and len(hits) > 1 and not table.text(hits[0]).equals(table.text(hits[1])):
            hits = _not_indices(table, hits) if columns else hits
            if len(hits) > 1:
                raise _either(table, hits, option)
        columns.append(hits[0] if hits else None)
    return Roles(*columns)


def _either(table: Table, columns: list[int], option: str) -> InputError:
    names = listing(map(table.label, columns))
    return table.error(f"columns {names} could each be meant. Name one with {option}.")


def _outer(table: Table, columns: list[int]) -> list[int]:
    return [i for i in columns if min(i, table.width - i) < ANNOTATED]


def _share(table: Table, column: int, pattern: str) -> float:
    """Of the column's filled cells, those that match."""
    some = table.glimpse(column)
    filled = np.count_nonzero(~some.blank(0))
    return pc.match_substring_regex(some.text(0), pattern).to_numpy().sum() / max(filled, 1)


def _locus(table: Table, roles: Roles) -> int | None:
    """A column of chr:start-end. A name such as 1:1000 need not be a locus, so is not one."""
    free = [i for i in range(table.width) if i != roles.sample] if table.rows else []
    for i in _outer(table, free):
        is_named = usual.LOCUS.fullmatch(squash(table.label(i)))
        if _share(table, i, POINT if is_named else INTERVAL) > 0.5:
            return i
    return None


def _chromosomes(table: Table, roles: Roles) -> int | None:
    fitting = [
        i
        for i in _outer(table, roles.others(table))
        if _share(table, i, "(?i)^(chr)?([0-9]{1,2}|X|Y|MT?)$") > 0.95
        and _share(table, i, "(?i)^(chr|X$)") > 0
    ]
    return fitting[0] if len(fitting) == 1 else None


def _position(table: Table, roles: Roles, options: ReadOptions) -> int | None:
    """The column that is named so, unless that counts rows and another holds true positions."""
    if roles.position is not None and not _is_index(table, roles.position):
        return roles.position
    named = (*options.ignore_columns, *options.value_columns)
    free = [i for i in _outer(table, roles.others(table)) if table.label(i) not in named]
    fitting = [i for i in free if _could_be_positions(table, i, roles)]
    if len(fitting) == 2:  # a start and an end
        start, end = (table.some_numbers(i, whole=True) for i in fitting)
        if not (end < start).any() and np.nanmedian(end - start) < np.nanmax(start) / 20:
            return fitting[0]
    if len(fitting) > 1:
        raise _either(table, fitting, "--position-column")
    return fitting[0] if fitting else roles.position


def _not_indices(table: Table, columns: list[int]) -> list[int]:
    return [i for i in columns if not _is_index(table, i)] or columns


def _is_index(table: Table, column: int) -> bool:
    if not table.rows or unit_in(table.label(column)) != "bp":
        return False
    values = table.some_numbers(column, whole=True)
    return bool(np.isfinite(values).any() and np.nanmax(values) <= 4 * table.rows)


def _could_be_positions(table: Table, column: int, roles: Roles) -> bool:
    """Large whole numbers, nearly all different, that start again on each chromosome."""
    name = table.label(column)
    if usual.END.fullmatch(squash(name)) or measure_in(name) or _is_index(table, column):
        return False
    values = table.some_numbers(column, whole=unit_in(name) == "bp")
    seen = np.isfinite(values)
    values = values[seen].clip(-1, 1e12) * UNITS[unit_in(name)]
    if seen.mean() < 0.5 or values.min() < 0 or values.max() < SHORTEST_CHROMOSOME:
        return False
    if np.abs(values - values.round()).max() > 1e-3 or len(np.unique(values)) < 0.2 * len(values):
        return False
    chrom = table.glimpse(roles.chrom or 0).text(0).to_numpy()[seen]
    rises = np.diff(values)[chrom[1:] == chrom[:-1]] >= 0
    # In a table that is in genome order, depths and intensities give themselves away.
    return bool(len(rises) < len(values) * 0.7 or rises.mean() > 0.9) and values.max() < 1e9


def _with_names(table: Table, roles: Roles, options: ReadOptions) -> Roles:
    """Settle what a header cannot: whether a column names probes, names samples, or is one."""
    probe, sample = roles.probe, roles.sample
    if probe is not None and not options.probe_column and _holds_ratios(table, probe):
        probe = None
    if sample is not None and not options.sample_column:
        has_values = _holds_ratios(table, sample) or _holds_counts(table, sample, roles)
        sample = None if has_values or _names_parts(table, sample, roles) else sample
    is_vague = probe is not None and squash(table.label(probe)) in ("id", "name")
    if sample is None and probe is not None and is_vague and roles.position is not None:
        count = pc.count_distinct(table.text(probe)).as_py()
        loci = pc.count_distinct(table.text(roles.position)).as_py()
        if count <= table.rows / 4 and loci <= table.rows * 0.75:
            probe, sample = None, probe
    roles = replace(roles, probe=probe, sample=sample)
    others = roles.others(table)
    # Row names have no heading. In a table with no loci, the first words are the probes' names.
    first = [i for i in others if roles.position is None or not (table.header or [])[i]][:1]
    if probe is None and first and table.numbers(first[0]).words.any():
        return replace(roles, probe=first[0])
    return roles


def _names_parts(table: Table, column: int, roles: Roles) -> bool:
    """One sample's probes may be spread over several arrays, which then share few of them."""
    if squash(table.label(column)) != "array" or roles.position is None:
        return False
    return pc.count_distinct(table.text(roles.position)).as_py() > 0.75 * table.rows


def _holds_counts(table: Table, column: int, roles: Roles) -> bool:
    """Many different numbers under a name such as tumour, in a table whose loci do not repeat."""
    numbers = table.some_numbers(column)
    if roles.chrom is None or roles.position is None or len(np.unique(numbers)) <= 3:
        return False
    loci = pc.binary_join_element_wise(table.text(roles.chrom), table.text(roles.position), ":")
    return pc.count_distinct(loci).as_py() > 0.75 * table.rows


def _holds_ratios(table: Table, column: int) -> bool:
    some = table.glimpse(column, 20_000)
    values = some.numbers(0).values
    values = values[np.isfinite(values)]
    are_signed = bool((values != values.round()).any() and values.min() < 0)
    return len(values) > some.rows / 4 and are_signed
