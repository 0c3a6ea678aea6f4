"""Institut Curie's tables: a ratio, a call (GNL) and an outlier mark for each tumour."""

from cghseg.read.columns.chromosome_codes import USUAL
from cghseg.read.columns.layout import Layout
from cghseg.read.containers.table import Table


def recognises(table: Table) -> bool:
    return bool(table.matching(".*log2ratio") and table.matching(".*gnl.*"))


def layout(table: Table) -> Layout:
    return Layout("Institut Curie table", codes=USUAL)
