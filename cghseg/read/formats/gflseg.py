"""GFLseg's tables: no header; chromosome, start, end, then the samples."""

import numpy as np

from cghseg.read.columns.layout import Layout
from cghseg.read.containers.table import Table


def recognises(table: Table) -> bool:
    if table.header or table.width < 4 or not table.rows:
        return False
    start, end = (table.numbers(column, whole=True).values[0] for column in (1, 2))
    return bool(start >= 0 and end >= max(start, 1) and end == np.floor(end))


def layout(table: Table) -> Layout:
    table.header = ["chrom", "start", "end", *(f"sample{i}" for i in range(1, table.width - 2))]
    return Layout("GFLseg table")
