"""Tab-separated output that is safe to open in a spreadsheet."""

import re
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

DIGITS = 7
NEEDS_CARE = re.compile(r'^[=+\-@]|["\t\r\n]')


def text_cell(text: str) -> str:
    """Put an apostrophe before a would-be formula, and quotes round what would break a row."""
    if not NEEDS_CARE.search(text):
        return text
    if text[0] in "=+-@\t\r":
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if re.search('["\t\r\n]', text) else text


def cells(column: pd.Series, digits: int = DIGITS) -> list[str]:
    values = column.tolist()
    if column.dtype.kind == "f":
        return number_cells(values, digits)
    if column.dtype.kind in "iub":
        return list(map(str, values))
    return list(map(text_cell, values))


def number_cells(values: Iterable[float], digits: int = DIGITS) -> list[str]:
    return [f"{value + 0.0:.{digits}g}" if value == value else "NA" for value in values]


def line(texts: Iterable[str]) -> str:
    return "\t".join(texts) + "\n"


def write_tsv(path: Path, frame: pd.DataFrame, digits: int = DIGITS) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(line(map(text_cell, frame.columns)))
        step = 1 + 1_000_000 // frame.shape[1]
        for start in range(0, len(frame), step):
            part = frame.iloc[start : start + step]
            file.writelines(map(line, zip(*(cells(column, digits) for _, column in part.items()))))
