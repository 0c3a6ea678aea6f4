"""Control-FREEC's ratio.txt: one sample, 1-based. `Ratio` is linear, and -1 is missing."""

from cghseg.read.columns.format import Format, Reading, Request
from cghseg.read.columns.layout import Layout, read_columns
from cghseg.read.containers.table import Table


def recognises(table: Table) -> bool:
    return table.has("start", "ratio", "medianratio")


def read(table: Table, request: Request) -> Reading:
    layout = Layout("Control-FREEC ratios", values=table.matching("ratio"), scale="ratio")
    return read_columns(table, request, layout)


FORMAT = Format(recognises, read)
