"""UCSF Sproc's tables: one BAC array. `Position` counts clones, and `KB_POSITION` locates them."""

from cghseg.read.columns.format import Format, Reading, Request
from cghseg.read.columns.layout import Layout, read_columns
from cghseg.read.containers.table import Table


def recognises(table: Table) -> bool:
    return table.has("clone", "log2rat", "kbposition")


def read(table: Table, request: Request) -> Reading:
    position = table.matching("kbposition")[0]
    layout = Layout(
        "Sproc table", values=table.matching("log2rat"), position=position, scale="log2"
    )
    return read_columns(table, request, layout)


FORMAT = Format(recognises, read)
