"""Gathering rows of cells, from text or a workbook, into columns."""

import re
from collections.abc import Iterable
from itertools import islice

import numpy as np
import pyarrow as pa

from cghseg.data.names import MISSING, tidy
from cghseg.errors import InputError, counted
from cghseg.read.containers.table import Table, is_number
from cghseg.read.limits import MOST_COLUMNS

HEAD = 200  # lines that are enough to show a table's shape
LONGEST_PREAMBLE = 100_000  # lines
Rows = Iterable[tuple[int, list[str]]]  # each with its line number


def table_from_rows(
    rows: Rows, name: str, kind: str, header: list[str] | None, ragged: bool
) -> Table:
    """Gather rows into columns, passing over comments and empty rows."""
    needed = _filled(header) if header else 0
    commented_out: list[int] = []
    footer: list[int] = []
    rows = _data_rows(rows, needed, ragged, commented_out)
    rows = rows if ragged else _without_footer(rows, footer)
    batch = list(islice(rows, HEAD))
    widths = [_filled(cells) for _, cells in batch]
    if header is None:
        usual = int(np.median(widths)) if batch else 0
        while batch and widths[0] < min(usual, 3) and not batch[0][1][-1].strip().isdigit():
            del batch[0], widths[0]  # a title
        needed = 0 if not batch else min(len(batch[0][1]), max(widths))
    elif batch and min(widths) > needed and max(widths) == needed + 1 and all(header[:1]):
        header, needed = ["", *header], needed + 1  # R leaves its row names without a heading.
    width = max(needed, len(header or ()), *(widths if ragged and not header else [0]))
    if width > MOST_COLUMNS:
        raise InputError(f"{name}: over the limit of {MOST_COLUMNS:,} columns. Split it.")
    lines, chunks, short_line = [], [], None
    while batch:
        for line, cells in batch:
            if len(cells) != width:
                if _filled(cells) > width or (len(cells) < needed and not ragged):
                    is_last = line == batch[-1][0] and next(iter(rows), None) is None
                    raise _uneven(name, line, len(cells), needed, is_last)
                if len(cells) < needed:
                    short_line = short_line or line
                cells[width:] = []
                cells += [""] * (width - len(cells))
        lines += [line for line, _ in batch]
        chunks.append([pa.array(cells, pa.string()) for cells in zip(*(row for _, row in batch))])
        batch = list(islice(rows, 1 + 500_000 // max(width, 1)))
    columns = [pa.chunked_array([chunk[i] for chunk in chunks], pa.string()) for i in range(width)]
    table = Table(name, kind, header, width, len(lines), columns.__getitem__, np.array(lines))
    table.short_line = short_line
    if footer:
        table.notes.append(f"{name}, line {footer[0]}: the notes after the last row are left out.")
    if commented_out:
        count = counted(len(commented_out), "full row")
        table.notes.append(f"{name}, line {commented_out[0]}: {count} opening with # left out.")
    return table


def _data_rows(rows: Rows, full: int, ragged: bool, commented_out: list[int]) -> Rows:
    for line, cells in rows:
        first = cells[0].strip() if cells else ""
        if not first.startswith("#") or first.lower() in MISSING:
            if first or any(map(str.strip, cells)):
                yield line, cells
        elif _filled(cells) >= full > 0:
            if ragged and first[1:2].isdigit():  # A sheet may list the sample #12.
                yield line, cells
            else:
                commented_out.append(line)


def _without_footer(rows: Rows, footer: list[int]) -> Rows:
    """Hold back lines of prose, and drop those that no row follows."""
    held: list[tuple[int, list[str]]] = []
    previous, width = 0, 0
    for line, cells in rows:
        is_apart = line > previous + 1 or bool(held)
        if len(cells) != width and width and _is_prose(cells, is_apart):
            held.append((line, cells))
            continue
        yield from held
        held.clear()
        previous, width = line, len(cells)
        yield line, cells
    footer += [line for line, _ in held]


def _is_prose(cells: list[str], apart: bool) -> bool:
    """The start of a row that was cut off must not pass for a note."""
    words = " ".join(cells).split()
    if sum(map(is_number, cells)) > len(cells) / 4:
        return False
    return apart or len(words) > 2 or bool(re.match(r"(?i)[!\[*]|end\b|eof\b|\w+:$", words[0]))


def _filled(cells: list[str]) -> int:
    """The number of cells, less the empty ones at the end."""
    count = len(cells)
    while count and not tidy(cells[count - 1]):
        count -= 1
    return count


def _uneven(name: str, line: int, count: int, needed: int, is_last: bool) -> InputError:
    cure = "Write NA for missing values, or remove the line if it is no row"
    if is_last:
        cure = "It is the last, so the file may be truncated; if not, write NA for missing values"
    if count > needed:
        cure = "Put quotes round any cell that holds the separator, or name every column"
    return InputError(f"{name}, line {line}: {count} cells where {needed} are expected. {cure}.")
