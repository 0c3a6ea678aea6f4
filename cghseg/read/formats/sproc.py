"""UCSF Sproc's tables: one BAC array. `Position` counts clones, and `KB_POSITION` locates them."""

from cghseg.read.columns.layout import Layout
from cghseg.read.containers.table import Table


def recognises(table: Table) -> bool:
    return table.has("clone", "log2rat", "kbposition")


def layout(table: Table) -> Layout:
    position = table.matching("kbposition")[0]
    return Layout("Sproc table", values=table.matching("log2rat"), position=position, scale="log2")
