"""ichorCNA's correctedDepth.txt, and its cna.seg, which holds bins despite its name."""

from cghseg.read.columns.layout import Layout, sample_named_by
from cghseg.read.containers.table import Table

DEPTH = "log2tnratiocorrected"


def recognises(table: Table) -> bool:
    return table.has(DEPTH) or table.has(".+logr", ".+event", ".+copynumber")


def layout(table: Table) -> Layout:
    if table.has(DEPTH):
        values, sample = table.matching(DEPTH), sample_named_by(table.name)
        return Layout("ichorCNA depths", values=values, sample=sample, scale="log2")
    values = [name for name in table.header or [] if name.lower().endswith(".logr")]
    return Layout("ichorCNA bins", values=values, scale="log2")
