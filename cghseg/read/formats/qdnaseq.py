"""QDNAseq's tsv export: 1-based bins, then a column for each sample."""

from cghseg.read.columns.format import Format, Reading, Request
from cghseg.read.columns.layout import Layout, read_columns
from cghseg.read.containers.table import Table


def recognises(table: Table) -> bool:
    return table.opens_with("feature", "chromosome", "start", "end")


def read(table: Table, request: Request) -> Reading:
    return read_columns(table, request, Layout("QDNAseq table"))


FORMAT = Format(recognises, read)
