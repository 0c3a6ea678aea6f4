"""Chromosomes and positions, from their cells."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cghseg.core.arrays import Ints
from cghseg.data.genome import in_genome_order, plain_name
from cghseg.data.names import MISSING, tidy
from cghseg.options import UNITS
from cghseg.read.blocks import FURTHEST
from cghseg.read.containers.table import Table

LOCUS = r"^(?P<chrom>[^:\s]+):(?P<start>[0-9]{1,10})(?:[-–](?P<end>[0-9]{1,10}))?(?::[-+*])?$"
UNMAPPED = {"0", "-1", "UNMAPPED", "UNKNOWN", "UNPLACED", *(word.upper() for word in MISSING)}


class Loci(NamedTuple):
    """Of a table's rows."""

    chroms: list[str]  # in genome order
    chrom: Ints  # an index into those, or -1
    pos: Ints  # or -1


def read_loci(table: Table, chrom: int, position: int, unit: str) -> Loci:
    """From two columns, or from one that holds chr:start-end."""
    if chrom == position and unit != "bp":
        name = table.label(chrom)
        raise table.error(f"the loci in {name!r} are in bases. Drop --position-unit.")
    if chrom == position:
        return read_locus_column(table, chrom)
    chroms, codes = read_chromosomes(table.text(chrom))
    return Loci(chroms, codes, read_positions(table, position, unit, codes))


def read_locus_column(table: Table, column: int) -> Loci:
    """The start of each interval. One on the reverse strand may be written end first."""
    text = table.text(column)
    parts = pc.extract_regex(pc.replace_substring(text, ",", ""), LOCUS)
    unread = pc.and_(pc.is_null(parts), pc.match_substring_regex(text, r"^(?i)(chr)?\w{1,2}:"))
    table.check(unread.to_numpy(), column, "is not written as chr1:100-200. Correct it.")
    chroms, chrom = read_chromosomes(pc.struct_field(parts, "chrom").fill_null(""))
    start, end = (pc.struct_field(parts, name).fill_null("-1") for name in ("start", "end"))
    end = pc.if_else(pc.equal(end, ""), start, end)
    return Loci(chroms, chrom, np.minimum(*(at.cast(pa.int64()).to_numpy() for at in (start, end))))


def read_chromosomes(cells: pa.ChunkedArray) -> tuple[list[str], Ints]:
    """The names in genome order, each in its commonest spelling, and each row's index or -1."""
    encoded = cells.combine_chunks().dictionary_encode()
    codes, spellings = encoded.indices.to_numpy(), list(map(tidy, encoded.dictionary.to_pylist()))
    plain = list(map(plain_name, spellings))
    commonest: dict[str, str] = {}
    for _, spelling, key in sorted(zip(-np.bincount(codes), spellings, plain)):
        if key not in UNMAPPED and spelling.upper() not in UNMAPPED:
            commonest.setdefault(key, key if key.isdigit() and spelling[0].isdigit() else spelling)
    chroms = in_genome_order(commonest.values())
    index = {plain_name(name): i for i, name in enumerate(chroms)}
    return chroms, np.array([index.get(key, -1) for key in plain], np.int64)[codes]


def read_positions(table: Table, column: int, unit: str, mapped: Ints) -> Ints:
    """Whole base pairs, or -1 where there is no position. Unmapped rows may hold anything."""
    numbers = table.numbers(column, whole=unit == "bp" or _commas_part_thousands(table, column))
    positions = numbers.values.clip(-1, FURTHEST) * UNITS[unit]
    is_bad = (numbers.words | (positions >= FURTHEST)) & (mapped >= 0)
    table.check(is_bad, column, "is not a position. Correct it, or write NA.")
    positions = np.where((positions >= 0) & (mapped >= 0), positions, -1)
    if unit == "bp":
        # Half a base is a midpoint. Another fraction means another unit, or a point for thousands.
        fractional = np.abs(2 * positions - np.round(2 * positions)) > 1e-3
        cure = (
            "Give --position-unit kb or mb (kb also reads 1.234 as 1,234), or write plain integers"
        )
        table.check(fractional, column, f"is not a whole number of bases. {cure}.")
    return np.floor(positions + 0.5).astype(np.int64)


def _commas_part_thousands(table: Table, column: int) -> bool:
    """As in 500 beside 1,500. With decimals, either 500 would have them or 1,500 would be 1,5."""
    cells = table.text(column)

    def some(pattern: str) -> bool:
        return bool(pc.any(pc.match_substring_regex(cells, pattern)).as_py())

    return some(r"^[1-9]\d*$") and some(r",\d\d0$") and not some(r",(\d{0,2}|\d{4,})$")
