"""WisecondorX's bins.bed: one sample, 1-based despite its name, with log2 in `ratio`."""

from cghseg.read.columns.layout import Layout
from cghseg.read.columns.not_ratios import segment_file
from cghseg.read.containers.table import Table


def recognises(table: Table) -> bool:
    return table.has("chr", "start", "end", "ratio", "zscore")


def layout(table: Table) -> Layout:
    if not table.has("id"):  # Its segments.bed and aberrations.bed have none.
        raise segment_file(table)
    return Layout("WisecondorX bins", values=table.matching("ratio"), scale="log2")
