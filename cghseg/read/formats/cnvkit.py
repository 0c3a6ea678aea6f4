"""CNVkit's .cnr: one sample's bins, 0-based, with the ratio in `log2`."""

from cghseg.read.columns.format import Format, Reading, Request
from cghseg.read.columns.layout import Layout, read_columns
from cghseg.read.containers.table import Table


def recognises(table: Table) -> bool:
    return table.has("chromosome", "start", "end", "gene", "log2")


def read(table: Table, request: Request) -> Reading:
    layout = Layout("CNVkit .cnr", values=table.matching("log2"), zero_based=True)
    return read_columns(table, request, layout)


FORMAT = Format(recognises, read)
