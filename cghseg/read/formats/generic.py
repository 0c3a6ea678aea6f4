"""Any other table: a column for each sample, or a row for each sample and probe."""

from cghseg.read.columns.format import Format, Reading, Request
from cghseg.read.columns.layout import Layout, read_columns
from cghseg.read.containers.table import Table


def read(table: Table, request: Request) -> Reading:
    return read_columns(table, request, Layout("wide table", long_name="long table"))


FORMAT = Format(lambda table: True, read)
