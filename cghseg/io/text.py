"""Delimited text: finding the separator and the header, and cutting rows into columns."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np
import pyarrow as pa
from pyarrow import csv as arrow_csv

from cghseg.errors import InputError, counted
from cghseg.io.options import MOST_COLUMNS, MOST_LINES
from cghseg.io.table import MISSING, HeaderTest, Table, find_header, is_comment, tidy

HEAD = 200  # lines within which the header must stand
SEPARATORS = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "bar", " ": "space"}

Rows = Iterable[tuple[int, list[str]]]  # each with its line number


def text_table(data: bytes, name: str, is_header: HeaderTest, ragged: bool) -> Table:
    """Parse UTF-8 text whose lines end in line feeds."""
    if not data or data.isspace():
        raise InputError(f"{name}: the file is empty. Check the step that wrote it.")
    if data.count(b"\n") > MOST_LINES:
        raise InputError(f"{name}: over the limit of {MOST_LINES:,} lines. Split it.")
    head = list(islice(io.BytesIO(data), HEAD))
    lines = [line.decode().rstrip("\n") for line in head]
    separator, start, header = _layout(lines, is_header)
    if header and header[0] == "FEATURES":  # An Agilent block may be closed by a star.
        data = data.rstrip(b"\n").removesuffix(b"\n*") + b"\n"
    body = data[sum(map(len, head[:start])) :]
    kind = f"{SEPARATORS[separator]}-separated text"
    table = _plain_table(body, separator, start, name, kind, header) or table_from_rows(
        _rows(body, separator, start, name), name, kind, header, ragged
    )
    table.preamble = lines[:start]
    if not data.endswith(b"\n") and not ragged:
        _check_last_cell(table)
    return table


def _layout(lines: list[str], is_header: HeaderTest) -> tuple[str, int, list[str] | None]:
    """The separator, the number of lines before the first row, and the header if there is one."""
    found: list[tuple[tuple[bool, bool, bool, int], str, int, list[str] | None]] = []
    for order, separator in enumerate(SEPARATORS):
        rows = [_split(line, separator) for line in lines]
        widths = [len(row) for row in rows if any(row) and not is_comment(row)]
        usual = int(np.median(widths[-20:])) if widths else 0
        if separator == " " and any(score[1] for score, *_ in found):
            break
        header = find_header(rows, is_header)
        start, names = (header[0] + 1, header[1]) if header else (0, None)
        found.append(
            ((bool(header) and usual > 1, usual > 1, bool(header), -order), separator, start, names)
        )
    return max(found)[1:]


def _reader(lines: Iterable[str], separator: str, strict: bool) -> Iterator[list[str]]:
    if separator == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _split(line: str, separator: str) -> list[str]:
    try:
        return next(_reader([line], separator, False), [])
    except csv.Error:
        return []


def _rows(body: bytes, separator: str, start: int, name: str) -> Rows:
    # A comment may hold a stray quote, and spaces may follow a closing one.
    stray = re.compile(f'" +(?={re.escape(separator)}|$)')
    lines = (
        "\n" if line[0] == "#" and line.count('"') % 2 else stray.sub('"', line)
        for line in map(bytes.decode, io.BytesIO(body))
    )
    reader, line = _reader(lines, separator, True), start + 1
    try:
        for cells in reader:
            yield line, cells
            line = start + reader.line_num + 1  # type: ignore[attr-defined]
    except csv.Error as error:
        raise InputError(
            f"{name}, line {line}: a quote is not closed properly ({error}). The file may be "
            "truncated; if not, remove the quote."
        ) from None


def _plain_table(
    body: bytes, separator: str, start: int, name: str, kind: str, header: list[str] | None
) -> Table | None:
    """The table, quickly, if every line is a full row with no quote; otherwise None."""
    if not header or separator == " " or b'"' in body or b"#" in body:
        return None
    names = [str(i) for i in range(len(header))]
    try:
        cells = arrow_csv.read_csv(
            pa.py_buffer(body),
            arrow_csv.ReadOptions(column_names=names, block_size=16 << 20, use_threads=False),
            arrow_csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    lines = start + 1 + np.arange(len(cells))
    table = Table(name, kind, header, len(header), len(cells), cells.column, lines)
    table.drop_empty_rows()
    return table


def table_from_rows(
    rows: Rows, name: str, kind: str, header: list[str] | None, ragged: bool
) -> Table:
    """Gather rows into columns, passing over comments and empty rows."""
    needed = _filled(header) if header else 0
    commented_out: list[int] = []
    rows = _data_rows(rows, needed, ragged, commented_out)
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
    lines, chunks = [], []
    while batch:
        for line, cells in batch:
            if len(cells) != width:
                if _filled(cells) > width or (len(cells) < needed and not ragged):
                    raise _uneven(name, line, len(cells), needed)
                cells[width:] = []
                cells += [""] * (width - len(cells))
        lines += [line for line, _ in batch]
        chunks.append([pa.array(cells, pa.string()) for cells in zip(*(row for _, row in batch))])
        batch = list(islice(rows, 1 + 500_000 // max(width, 1)))
    columns = [pa.chunked_array([chunk[i] for chunk in chunks], pa.string()) for i in range(width)]
    table = Table(name, kind, header, width, len(lines), columns.__getitem__, np.array(lines))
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


def _filled(cells: list[str]) -> int:
    """The number of cells, less the empty ones at the end."""
    count = len(cells)
    while count and not tidy(cells[count - 1]):
        count -= 1
    return count


def _uneven(name: str, line: int, found: int, needed: int) -> InputError:
    cure = "The file may be truncated; if not, write NA for missing values"
    if found > needed:
        cure = "Put quotes round any cell that holds the separator, or name every column"
    return InputError(f"{name}, line {line}: {found} cells where {needed} are expected. {cure}.")


def _check_last_cell(table: Table) -> None:
    """Text that stops without a line break may have been cut within its last cell."""
    if table.rows < 2:
        return
    *others, last = table.text(table.width - 1, slice(-HEAD, None)).to_pylist()
    lengths = [len(cell.lstrip("-")) for cell in others if re.search("[0-9]", cell)]
    is_start = re.fullmatch(r"-?[0-9]*[.,]?[0-9]*", last) and last not in others
    if is_start and len(lengths) >= 20 and len(last.lstrip("-")) < min(lengths):
        raise table.refuse(
            table.rows - 1,
            table.width - 1,
            "is shorter than the cells above, and no line break follows, so the file looks "
            "truncated. Copy it again; if it is whole, end it with a line break.",
        )
