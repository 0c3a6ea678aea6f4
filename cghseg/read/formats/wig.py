"""WIG, as HMMcopy's readCounter writes it: one sample, named by its track line or by its file."""

from cghseg.read.columns.layout import Layout
from cghseg.read.containers.table import Table
from cghseg.read.containers.wig import FORMAT
from cghseg.read.formats.bedgraph import track_name


def recognises(table: Table) -> bool:
    return table.format.endswith(FORMAT)


def layout(table: Table) -> Layout:
    return Layout("WIG", values=["value"], sample=track_name(table))
