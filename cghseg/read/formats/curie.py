"""Institut Curie's tables: a ratio, a call (GNL) and an outlier mark for each tumour."""

from cghseg.read.columns.chromosome_codes import USUAL
from cghseg.read.columns.format import Format, Reading, Request
from cghseg.read.columns.layout import Layout, read_columns
from cghseg.read.containers.table import Table


def recognises(table: Table) -> bool:
    return bool(table.matching(".*log2ratio") and table.matching(".*gnl.*"))


def read(table: Table, request: Request) -> Reading:
    layout = Layout("Institut Curie table", codes=USUAL)
    return read_columns(table, request, layout)


FORMAT = Format(recognises, read)
