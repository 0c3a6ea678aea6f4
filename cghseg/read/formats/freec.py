"""Control-FREEC's ratio.txt: one sample, 1-based. `Ratio` is linear, and -1 is missing."""

from cghseg.read.columns.layout import Layout
from cghseg.read.containers.table import Table


def recognises(table: Table) -> bool:
    return table.has("start", "ratio", "medianratio")


def layout(table: Table) -> Layout:
    return Layout("Control-FREEC ratios", values=table.matching("ratio"), scale="ratio")
