"""Turning a DataFrame into the rows of an HTML table.

The markup is made here, a column at a time, because a template is too slow for 100,000 cells.
"""

from collections.abc import Callable, Sequence
from html import escape
from typing import Any, NamedTuple

import pandas as pd
from markupsafe import Markup

from cghseg.analysis.peak_names import names_in
from cghseg.report.columns import Column, column_of
from cghseg.report.wording import length_name, link, sample_link

MOST_ROWS = 1000  # of a table; the rest are in its TSV file
UNFOLDED = 3  # names of a list
WRAPPED = "flag", "batches", "reason", "up", "down"  # columns whose cells may take several lines
NUMBERS: dict[str, Callable[[float], str]] = {
    "share": lambda x: "<1%" if 0 < x < 0.005 else f"{x:.0%}",
    "p": lambda x: f"{x:.0e}" if x < 1e-3 else f"{x:.2g}",
    "level": lambda x: f"{x:+.2f}".replace("-", "−"),
    "length": length_name,
    "plain": lambda x: f"{x:,.0f}" if x % 1 == 0 or abs(x) >= 100 else f"{x:.3g}",
}
# A row's script takes these from columns that start with a point.
ATTRIBUTES = "place", "carriers", "sample"


class Heading(NamedTuple):
    name: str  # as in the TSV file
    column: Column
    classes: str  # "n" for numbers, "text" for sentences, and "more" if shown on request


class Table(NamedTuple):
    name: str  # its id in the page
    file: str  # where all of it is
    headings: list[Heading]
    rows: list[Markup]
    total: int


def row_id(table: str, index: object) -> str:
    return f"{table}-{index}"


def html_table(
    name: str, frame: pd.DataFrame, leading: Sequence[str], file: str = "", most: int = MOST_ROWS
) -> Table:
    """The `leading` columns are always in sight, and the others on request."""
    shown, headings = frame[:most], []
    for key in dict.fromkeys([*leading, *frame]):
        if key in frame and (column := column_of(key)).heading:
            classes = ["n"] * (frame[key].dtype.kind in "iuf") + ["more"] * (key not in leading)
            classes = ["text"] * (key in WRAPPED) + classes
            headings.append(Heading(key, column, " ".join(classes)))
    ids = [row_id(name, index) for index in shown.index]
    columns = [_cells(shown[heading.name], heading) for heading in headings]
    if ".place" in shown:  # The first cell leads to the explorer, for those who use a keyboard.
        firsts = zip(shown[headings[0].name].tolist(), ids, shown[".place"], columns[0])
        columns[0] = [f"<td>{link(text, row)}" if at else cell for text, row, at, cell in firsts]
    given = {key: shown[f".{key}"].tolist() for key in ATTRIBUTES if f".{key}" in shown}
    attributes = [[f' data-{key}="{escape(str(cell))}"' for cell in given[key]] for key in given]
    openings = [f'<tr id="{row}"{"".join(rest)}>' for row, *rest in zip(ids, *attributes)]
    rows = [Markup("".join(parts)) for parts in zip(openings, *columns)]
    return Table(name, file or f"{name}.tsv", headings, rows, len(frame))


def _cells(values: pd.Series, heading: Heading) -> list[str]:
    """A number keeps its exact value for sorting and filtering. Equal values are written once."""
    kind = heading.column.kind
    opening = f'<td class="{heading.classes}"' if heading.classes else "<td"

    def cell(value: Any) -> str:
        if not isinstance(value, str):
            return f'{opening} data-key="{value:.7g}">{escape(NUMBERS[kind](value))}'
        write = {"list": _folded, "sample": sample_link}.get(kind, escape)
        return f"{opening}>{write(value)}"

    codes, distinct = pd.factorize(values)
    texts = [*map(cell, distinct.tolist()), f"{opening}>"]  # The code of a missing value is -1.
    return [texts[code] for code in codes.tolist()]


def _folded(cell: str) -> str:
    """A long list shows its first names. The rest are there to open, and for the filter."""
    names = names_in(cell)
    if len(names) <= UNFOLDED + 1:
        return escape(", ".join(names))
    first, rest = (escape(", ".join(part)) for part in (names[:UNFOLDED], names[UNFOLDED:]))
    more = f"{len(names) - UNFOLDED:,} more"
    return f"<details><summary>{first} and {more}</summary> {rest}</details>"
