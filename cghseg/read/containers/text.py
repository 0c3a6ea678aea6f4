"""Delimited text: finding the separator and the header, and cutting rows into columns."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from pyarrow import csv as arrow_csv

from cghseg.errors import InputError
from cghseg.read.containers.rows import HEAD, Rows, table_from_rows
from cghseg.read.containers.table import HeaderTest, Table, find_header, is_comment
from cghseg.read.options import MOST_LINES

SEPARATORS = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "bar", " ": "space"}


def text_table(data: bytes, name: str, is_header: HeaderTest, ragged: bool) -> Table:
    """Parse UTF-8 text whose lines end in line feeds."""
    if not data or data.isspace():
        raise InputError(f"{name}: the file is empty. Check the step that wrote it.")
    if data.count(b"\n") > MOST_LINES:
        raise InputError(f"{name}: over the limit of {MOST_LINES:,} lines. Split it.")
    head = list(islice(io.BytesIO(data), HEAD))
    lines = [line.decode().rstrip("\n") for line in head]
    separator, start, header, _ = _dialect(lines, is_header)
    if data[-100:].rstrip(b"\n").endswith(b"\n*"):  # A star may close the table.
        data = data.rstrip(b"\n").removesuffix(b"*")
    body = data[sum(map(len, head[:start])) :]
    kind = f"{SEPARATORS[separator]}-separated text"
    table = _plain_table(body, separator, start, name, kind, header) or table_from_rows(
        _rows(body, separator, start, name), name, kind, header, ragged
    )
    table.preamble = lines[:start]
    if not data.endswith(b"\n") and not ragged:
        _check_last_cell(table)
    return table


class Dialect(NamedTuple):
    separator: str
    start: int  # the number of lines before the first row
    header: list[str] | None
    has_columns: bool

    @property
    def merit(self) -> tuple[bool, bool, bool]:
        return self.has_columns and bool(self.header), self.has_columns, bool(self.header)


def _dialect(lines: list[str], is_header: HeaderTest) -> Dialect:
    """The first of the separators under which the lines make most sense."""
    found: list[Dialect] = []
    for separator in SEPARATORS:
        if separator == " " and any(dialect.has_columns for dialect in found):
            break
        rows = [_split(line, separator) for line in lines]
        widths = [len(row) for row in rows if any(row) and not is_comment(row)]
        usual = int(np.median(widths[-20:])) if widths else 0
        header = find_header(rows, is_header)
        start, names = (header[0] + 1, header[1]) if header else (0, None)
        found.append(Dialect(separator, start, names, has_columns=usual > 1))
    return max(found, key=lambda dialect: dialect.merit)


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
