"""What a table says of its bins: their ends, their GC content and their mappability."""

import re
from collections.abc import Collection

import numpy as np

from cghseg.core.arrays import Floats
from cghseg.data.names import squash
from cghseg.options import UNITS
from cghseg.read.columns.names import END
from cghseg.read.containers.table import Table

BIN_COLUMNS = {
    "end": END,
    "gc": re.compile(r"\d*(pct|percent|probe)?gc(content|percent|pct|fraction|frac|perc)?"),
    "mappability": re.compile("mapp?ability"),
}
DESCRIPTIONS = {"end": "end", "gc": "GC content", "mappability": "mappability"}
READ_LENGTH = 100  # bases, by which depths become numbers of reads; only the weights depend on it


def find_bin_columns(table: Table, free: Collection[int]) -> dict[str, int]:
    """Among the `free` columns, the first that is named as each of the BIN_COLUMNS."""
    return {
        kind: column
        for column in sorted(free, reverse=True)
        for kind, pattern in BIN_COLUMNS.items()
        if pattern.fullmatch(squash(table.label(column)))
    }


def read_bins(table: Table, columns: dict[str, int], unit: str) -> Floats:
    """3 x n, in the order of BIN_COLUMNS. Words and negative codes stand for unknown."""
    bins = np.full((len(BIN_COLUMNS), table.rows), np.nan)
    for row, kind in zip(bins, BIN_COLUMNS):
        if kind in columns:
            numbers = table.numbers(columns[kind], whole=kind == "end" and unit == "bp").values
            row[:] = np.where((numbers >= 0) & (numbers < 1e12), numbers, np.nan)
    bins[0] *= UNITS[unit]
    return bins


def depths_to_reads(table: Table, depths: Floats, widths: Floats) -> list[str]:
    """Convert L x n mean depths in place, where the bins' widths are known, and say so."""
    depths *= np.nan_to_num(widths / READ_LENGTH, nan=1)
    return [f"{table.name}: the values were taken for mean depths, and not for numbers of reads."]
