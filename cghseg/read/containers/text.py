"""Delimited text: finding the separator and the header, and cutting rows into columns."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from cghseg.data.names import tidy
from cghseg.errors import InputError
from cghseg.read.containers.rows import HEAD, LONGEST_PREAMBLE, Rows, table_from_rows
from cghseg.read.containers.table import HeaderTest, Table, find_header, guess_header, is_comment
from cghseg.read.limits import MOST_LINES

Finder = Callable[[list[list[str]]], tuple[int, list[str]] | None]  # of the header among rows
SEPARATORS = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "bar", " ": "space"}


# A line that may be a header, far down a file. A row has "chr1" where a header has "chrom".
HINT = re.compile(rb"(?im)^(?![#@])(?=[^\n]*?(?:chr|contig|ratio|name|pos)(?![0-9XYMU]))[^\n]+")
MOST_HINTS = 5000
SECTION_END = re.compile(rb"\n(?:\[Controls\]|!\w+_table_end)")


def text_table(
    data: bytes, name: str, is_header: HeaderTest, ragged: bool, first_line: int = 1
) -> Table:
    """Parse UTF-8 text whose lines end in line feeds."""
    if not data or data.isspace():
        raise InputError(f"{name}: the file is empty. Check the step that wrote it.")
    if len(data) > MOST_LINES and data.count(b"\n") > MOST_LINES:
        raise InputError(f"{name}: over the limit of {MOST_LINES:,} lines. Split it.")
    if ragged and b"IlmnID" in data[:5000] and (end := SECTION_END.search(data)):
        data = data[: end.start() + 1]
    if data[-100:].rstrip(b"\n").endswith(b"\n*"):  # A star may close the table.
        data = data.rstrip(b"\n").removesuffix(b"*")
    separator, start, header, _ = _find_table(data, is_header, guesses=not ragged)
    preamble = list(islice(io.BytesIO(data), start))
    offset, start = sum(map(len, preamble)), start + first_line - 1
    kind = f"{SEPARATORS[separator]}-separated text"
    if header and (cells := _plain_cells(data, offset, separator, len(header))):
        lines = start + 1 + np.arange(len(cells))
        table = Table(name, kind, header, len(header), len(cells), cells.column, lines)
        table.drop_empty_rows()
    else:
        rows = _rows(data[offset:], separator, start, name)
        table = table_from_rows(rows, name, kind, header, ragged)
    table.preamble = [_unquoted(line.decode().rstrip("\n")) for line in preamble]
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


def _find_table(data: bytes, is_header: HeaderTest, guesses: bool) -> Dialect:
    """Look at the start, then after a long preamble, and last for a header of unknown names."""

    def dialect_at(offset: int, find: Finder) -> Dialect:
        stream = io.BytesIO(data)
        stream.seek(offset)
        dialect = _dialect([line.decode().rstrip("\n") for line in islice(stream, HEAD)], find)
        return dialect._replace(start=dialect.start + data.count(b"\n", 0, offset))

    def familiar(rows: list[list[str]]) -> tuple[int, list[str]] | None:
        return find_header(rows, is_header)

    first = dialect_at(0, familiar)
    if first.header and first.has_columns:
        return first
    reach = sum(map(len, islice(io.BytesIO(data), LONGEST_PREAMBLE)))
    for hint in islice(HINT.finditer(data, 0, reach), MOST_HINTS):
        line = hint[0].decode()
        if any(is_header([*map(tidy, _split(line, mark))]) for mark in "\t;,"):
            return dialect_at(hint.start(), familiar)
    comments = re.match(rb"(?:[#@][^\n]*\n(?=[#@]))*+", data)
    offset = comments.end() if comments else 0
    later = [dialect_at(offset, find) for find in (familiar, guess_header)[: 1 + guesses]]
    if later[0].header and later[0].has_columns:  # The last of many comments, as in a VCF
        return later[0]
    # UCSC's lines stand over no header.
    if tracks := re.match(rb'(?:(?:"?track |"?browser |#)[^\n]*\n)+', data):
        first = dialect_at(tracks.end(), lambda rows: None)
        later = [dialect for dialect in later if dialect.start > first.start]
    headed = [dialect for dialect in later if dialect.header]
    return max([first, *headed], key=lambda dialect: dialect.merit)


def _dialect(lines: list[str], find: Finder) -> Dialect:
    """The first of the separators under which the lines make most sense."""
    dialects: list[Dialect] = []
    for separator in SEPARATORS:
        if separator == " " and any(dialect.has_columns for dialect in dialects):
            break
        rows = [_split(line, separator) for line in lines]
        widths = [len(row) for row in rows if any(row) and not is_comment(row)]
        usual = int(np.median(widths[-20:])) if widths else 0
        header = find(rows)
        start, names = (header[0] + 1, header[1]) if header else (0, None)
        dialects.append(Dialect(separator, start, names, has_columns=usual > 1))
        if all(dialects[-1].merit):
            break
    return max(dialects, key=lambda dialect: dialect.merit)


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
        fault = f"a quote is not closed properly ({error})"
        raise InputError(f"{name}, line {line}: {fault}. Close it, or remove it.") from None


def _plain_cells(data: bytes, offset: int, separator: str, width: int) -> pa.Table | None:
    """The cells, quickly, if every line from the offset is a full row; otherwise None."""
    if separator == " ":
        return None
    if data.find(b'"', offset) >= 0 and not _quotes_are_plain(data, offset, separator):
        return None
    kinds = dict.fromkeys(map(str, range(width)), pa.string())
    reading = arrow_csv.ReadOptions(column_names=list(kinds), block_size=8 << 20)
    reading.use_threads = pa.cpu_count() > 1
    parsing = arrow_csv.ParseOptions(delimiter=separator, ignore_empty_lines=False)
    converting = arrow_csv.ConvertOptions(column_types=kinds, check_utf8=False)
    try:
        cells = arrow_csv.read_csv(pa.py_buffer(data)[offset:], reading, parsing, converting)
    except pa.ArrowInvalid:
        return None
    comments = pc.starts_with(pc.utf8_ltrim_whitespace(cells[0]), "#")
    return None if pc.any(comments).as_py() else cells


def _quotes_are_plain(data: bytes, offset: int, separator: str) -> bool:
    """Whether quotes only ever enclose a whole cell, on one line."""
    text = np.frombuffer(data, np.uint8)
    quotes = offset + np.flatnonzero(text[offset:] == ord('"'))
    opening, closing = quotes[::2], quotes[1::2]
    if len(quotes) % 2 or not data.endswith(b"\n"):
        return False
    breaks = np.flatnonzero(text == ord("\n"))
    beside = text[np.r_[opening - 1, closing + 1]]
    on_one_line = breaks.searchsorted(opening) == breaks.searchsorted(closing)
    return bool(on_one_line.all() and np.isin(beside, [ord(separator), ord("\n")]).all())


def _check_last_cell(table: Table) -> None:
    """Text that stops without a line break may have been cut within its last cell."""
    if table.rows < 2:
        return
    *others, last = table.text(table.width - 1, slice(-HEAD, None)).to_pylist()
    lengths = [len(cell.lstrip("-")) for cell in others if re.search("[0-9]", cell)]
    is_start = re.fullmatch(r"-?[0-9]*[.,]?[0-9]*", last) and last not in others
    if is_start and len(lengths) >= 20 and len(last.lstrip("-")) < min(lengths):
        fault = (
            "is shorter than the cells above, and no line break follows, so the file looks "
            "truncated. Copy it again; if it is whole, end it with a line break."
        )
        raise table.refuse(table.rows - 1, table.width - 1, fault)


def _unquoted(line: str) -> str:
    """A line above the header, without the quotes that a spreadsheet puts round its cells."""
    if not line.startswith('"'):
        return line
    return re.sub(r'"((?:[^"]|"")*)"', lambda cell: cell[1].replace('""', '"'), line)
