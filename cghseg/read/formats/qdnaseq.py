"""QDNAseq's tsv export: 1-based bins, then a column for each sample."""

from cghseg.read.columns.layout import Layout
from cghseg.read.containers.table import Table


def recognises(table: Table) -> bool:
    return table.opens_with("feature", "chromosome", "start", "end")


def layout(table: Table) -> Layout:
    return Layout("QDNAseq table")
