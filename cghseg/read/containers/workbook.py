"""Excel workbooks."""

import re
import warnings
import zipfile
from itertools import chain, islice
from typing import IO, Any

import openpyxl

from cghseg.errors import InputError, listing
from cghseg.read.containers.rows import HEAD, table_from_rows
from cghseg.read.containers.table import HeaderTest, Table, find_header, guess_header
from cghseg.read.limits import check_expansion

LONGEST_HEAD = 10_000  # rows above the header


def workbook_table(
    stream: IO[bytes], name: str, is_header: HeaderTest, wanted: str | None, ragged: bool
) -> Table:
    """The table on the worksheet named, or on the only one whose header passes the test."""
    try:
        entries = zipfile.ZipFile(stream).infolist()
        check_expansion(name, *map(sum, zip(*((e.compress_size, e.file_size) for e in entries))))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and features that do not matter here
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
            return _choose(book.worksheets, name, is_header, wanted, ragged)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # Each layer of a damaged workbook has errors of its own.
        raise InputError(
            f"{name}: not a whole .xlsx workbook ({type(error).__name__}). Save it again, or if "
            "it is a zip archive, unpack it."
        ) from None


def _choose(
    sheets: list[Any], name: str, is_header: HeaderTest, wanted: str | None, ragged: bool
) -> Table:
    titles = [sheet.title for sheet in sheets]
    if wanted and wanted not in titles:
        raise InputError(f"{name}: no worksheet {wanted!r}. Choose from {listing(titles)}.")
    headed = {}
    for sheet in sheets:
        if wanted in (None, sheet.title):
            sheet.reset_dimensions()  # Some programs record them wrongly.
            rows = ([_text(cell) for cell in row] for row in sheet.iter_rows())
            head = list(islice(rows, HEAD))
            if not find_header(head, is_header):
                head += islice(rows, LONGEST_HEAD)
            headed[sheet.title] = find_header(head, is_header), chain(head, rows)
    fitting = [title for title, (header, _) in headed.items() if header]
    if len(fitting) > 1:
        raise InputError(
            f"{name}: worksheets {listing(fitting)} could each be the table. Name one with "
            "--worksheet, or save it as a file of its own."
        )
    header, cells = headed[(fitting or list(headed))[0]]
    if not header and not ragged:
        head = list(islice(cells, HEAD))
        header, cells = guess_header(head), chain(head, cells)
    start, names = (header[0] + 1, header[1]) if header else (0, None)
    numbered = islice(enumerate(cells, 1), start, None)
    table = table_from_rows(numbered, name, "xlsx", names, ragged=True)
    table.short_line = None  # A workbook's cells cannot shift.
    return table


def _text(cell: Any) -> str:
    """A cell as it shows, so that 2 in the format 000 is the sample 002."""
    if isinstance(cell.value, int) and re.fullmatch("00+", cell.number_format or ""):
        return str(cell.value).zfill(len(cell.number_format))
    return "" if cell.value is None else str(cell.value)
