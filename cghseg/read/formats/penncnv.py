"""PennCNV's signal files and GenomeStudio's full table: `<sample>.Log R Ratio` among others."""

from cghseg.data.names import squash
from cghseg.read.columns.format import Format, Reading, Request
from cghseg.read.columns.layout import Layout, read_columns
from cghseg.read.containers.table import Table


def is_header(names: list[str]) -> bool:
    squashed = list(map(squash, names))
    return "name" in squashed[:4] and any(name.endswith("logrratio") for name in squashed)


def read(table: Table, request: Request) -> Reading:
    layout = Layout("PennCNV signal file", values=table.matching(".*logrratio"), scale="log2")
    return read_columns(table, request, layout)


FORMAT = Format(lambda table: is_header(table.header or []), read, is_header)
