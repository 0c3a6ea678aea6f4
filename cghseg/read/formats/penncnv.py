"""PennCNV's signal files and GenomeStudio's full table: `<sample>.Log R Ratio` among others."""

from cghseg.data.names import squash
from cghseg.read.columns.layout import Layout
from cghseg.read.containers.table import Table


def is_header(names: list[str]) -> bool:
    has_probes = "name" in map(squash, names[:4])
    return has_probes and any(squash(name).endswith("logrratio") for name in names)


def recognises(table: Table) -> bool:
    return is_header(table.header or [])


def layout(table: Table) -> Layout:
    return Layout("PennCNV signal file", values=table.matching(".*logrratio"), scale="log2")
