"""A user's list of cancer genes: a symbol on each line, and perhaps its role."""

import re

import pandas as pd

from cghseg.data.names import squash, tidy
from cghseg.data.ratios import Source
from cghseg.options import ReadOptions
from cghseg.read.containers.source import Input, open_table

SYMBOL = "(hugo|hgnc|gene)?(gene|symbol|name)s?"
ROLE = "role(incancer)?|(gene)?type"


def read_known_genes(given: Input) -> tuple[pd.DataFrame, Source]:
    """`gene` and `role`. COSMIC's and OncoKB's words for the roles are understood too."""
    table, source = open_table(given, _is_header, ReadOptions(), ragged=True)
    gene = table.find(SYMBOL) if table.has(SYMBOL) else 0
    role = table.find(ROLE) if table.has(ROLE) else 1 if table.width == 2 else None
    genes = [tidy(cell) for cell in table.text(gene).to_pylist()] if table.width else []
    roles = [""] * len(genes) if role is None else table.text(role).to_pylist()
    rows = [(name, _role(cell)) for name, cell in zip(genes, roles) if name]
    if not any(name[0].isalpha() and not name.lower().startswith("chr") for name, _ in rows):
        raise table.error("it lists no gene. Write one symbol on each line.")
    return pd.DataFrame(rows, columns=["gene", "role"]), source


def _is_header(names: list[str]) -> bool:
    return any(re.fullmatch(SYMBOL, squash(name)) for name in names)


def _role(cell: str) -> str:
    cell = cell.casefold()
    gains, losses = "onco" in cell or cell == "og", "suppressor" in cell or "tsg" in cell
    if gains != losses:
        return "oncogene" if gains else "suppressor"
    return "fusion" if "fusion" in cell else "unknown"
