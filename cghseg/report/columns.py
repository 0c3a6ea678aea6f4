"""The glossary in columns.tsv: the heading and the definition of each column of a table.

A column with no heading is left out of the report. The workbook has its own definition where the
report shows the column in another form. In a name that ends in {}, that stands for a group.
"""

from functools import cache
from pathlib import Path
from typing import NamedTuple


class Column(NamedTuple):
    heading: str = ""
    kind: str = ""  # plain, share, p, level, length, list or sample
    meaning: str = ""
    in_workbook: str = ""


@cache
def glossary() -> dict[str, Column]:
    _, *lines = Path(__file__).with_name("columns.tsv").read_text("utf-8").splitlines()
    return {name: Column(*cells) for name, *cells in (line.split("\t") for line in lines)}


def column_of(name: str) -> Column:
    for pattern, column in glossary().items() if name not in glossary() else ():
        if pattern.endswith("{}") and (group := name.removeprefix(pattern[:-2])) != name:
            return Column(*(text.format(group) for text in column))
    return glossary().get(name, Column())
