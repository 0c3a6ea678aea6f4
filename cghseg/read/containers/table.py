"""A table of any format, and the only module where its cells become text or numbers."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import SupportsIndex

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.core.parallel import threads
from cghseg.data.names import MISSING, squash, tidy
from cghseg.errors import InputError

NUMBER = r"^[-+]?(([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?|inf|infinity)$"
THOUSANDS = (
    "^[0-9]{1,3}((,[0-9]{3})+|(\\.[0-9]{3}){2,}|([ '_\u2019\u00a0\u202f][0-9]{3})+)([.,]0+)?$"
)
GROUPED = "^(0|[1-9][0-9]{0,2}([,. '\u2019\u00a0\u202f][0-9]{3})*)$"
DECIMAL = re.compile(r"[-+−]?[0-9]*[.,][0-9]+(e[-+]?[0-9]+)?", re.IGNORECASE)

HeaderTest = Callable[[list[str]], bool]


@dataclass(frozen=True)
class Numbers:
    values: Floats  # NaN where a cell is missing or a word
    words: Flags  # cells that are neither a number nor a spelling of missing


@dataclass
class Table:
    name: str  # of the file, for messages
    format: str
    header: list[str] | None
    width: int
    rows: int
    column: Callable[[int], pa.ChunkedArray]
    lines: Ints | None = None  # where each row stands in the file
    preamble: list[str] = field(default_factory=list)  # the lines above the header
    notes: list[str] = field(default_factory=list)
    short_line: int | None = None  # the first with too few cells, where that is let pass
    records: dict[str, dict[str, list[str]]] = field(default_factory=dict)  # said of each column
    attached: dict[str, "Table"] = field(default_factory=dict)  # other tables of the same file

    def label(self, column: int) -> str:
        return self.header[column] if self.header and self.header[column] else f"#{column + 1}"

    def matching(self, pattern: str) -> list[str]:
        """The columns whose names, in lower case and without marks, are as the pattern says."""
        return [name for name in self.header or () if re.fullmatch(pattern, squash(name))]

    def index(self, name: str) -> int:
        return (self.header or []).index(name)

    def find(self, pattern: str) -> int:
        """The first column that is `matching`."""
        return self.index(self.matching(pattern)[0])

    def first_row(self) -> list[str]:
        return [self.text(i)[0].as_py() for i in range(self.width)] if self.rows else []

    def has(self, *patterns: str) -> bool:
        return all(self.matching(pattern) for pattern in patterns)

    def opens_with(self, *names: str) -> bool:
        """Whether the first named columns are these, in lower case and without marks."""
        return tuple(squash(name) for name in self.matching(".+")[: len(names)]) == names

    def error(self, message: str) -> InputError:
        return InputError(f"{self.name}: {message}")

    def check(self, is_bad: Flags, column: int, fault: str) -> None:
        """Refuse the first of a column's cells that is bad, if any is."""
        if is_bad.any():
            raise self.refuse(is_bad.argmax(), column, fault)

    def refuse(self, row: SupportsIndex, column: int, fault: str) -> InputError:
        """An error that names a cell and shows it."""
        where = f"row {int(row) + 1}" if self.lines is None else f"line {self.lines[row]}"
        cell = self.text(column)[int(row)].as_py()[:40]
        return InputError(f"{self.name}, {where}, column {self.label(column)!r}: {cell!r} {fault}")

    def text(self, column: int, rows: slice = slice(None)) -> pa.ChunkedArray:
        """Trimmed strings; a null is the empty one."""
        cells = self.column(column)[rows]
        try:
            cells = cells.cast(pa.string()).fill_null("")
        except pa.ArrowException:
            raise InputError(
                f"{self.name}, column {self.label(column)!r}: it holds {cells.type}, not text or "
                "numbers. Remove it, or name it with --ignore-column."
            ) from None
        return pc.utf8_trim_whitespace(cells)

    def glimpse(self, column: int, most: int = 2000) -> "Table":
        """A table of one column, and of evenly spaced rows."""
        cells = self.column(column).take(np.arange(0, self.rows, 1 + self.rows // most))
        return Table(self.name, self.format, [self.label(column)], 1, len(cells), lambda _: cells)

    def some_numbers(self, column: int, whole: bool = False) -> Floats:
        """Those of a `glimpse`."""
        return self.glimpse(column).numbers(0, whole).values

    def amounts(self, column: int, fault: str, whole: bool = False) -> Floats:
        """A column that may hold only finite numbers from 0 up, and missing cells."""
        numbers = self.numbers(column, whole)
        self.check(numbers.words | (numbers.values < 0) | np.isinf(numbers.values), column, fault)
        return numbers.values

    def blank(self, column: int) -> Flags:
        """Which cells spell missing."""
        return pc.is_in(pc.utf8_lower(self.text(column)), pa.array(MISSING)).to_numpy()

    def numbers(self, column: int, whole: bool = False) -> Numbers:
        """A column as floats. In `whole` numbers, a comma separates thousands, not decimals."""
        cells, no_words = self.column(column), np.zeros(self.rows, bool)
        if pa.types.is_floating(cells.type) or pa.types.is_integer(cells.type):
            return Numbers(cells.cast(pa.float64(), safe=False).to_numpy(), no_words)
        if pa.types.is_string(cells.type):
            # Most columns need no more. Arrow is slow to fail, so gaps are looked for first.
            is_gap = pc.or_(pc.equal(cells, ""), pc.equal(cells, "NA"))
            with suppress(pa.ArrowInvalid):
                cells = pc.if_else(is_gap, None, cells) if pc.any(is_gap).as_py() else cells
                return Numbers(cells.cast(pa.float64()).to_numpy(), no_words)
        text = pc.replace_substring_regex(pc.utf8_lower(self.text(column)), "^[−–](.)", r"-\1")
        if whole:
            digits = pc.replace_substring_regex(text, "[.,]0{1,2}$|[^0-9]", "")
            # One point may mark decimals, unless another cell shows that points part thousands.
            has_points = pc.any(pc.match_substring_regex(text, r"^\d{1,3}(\.\d{3}){2,}$")).as_py()
            grouped = THOUSANDS + r"|^\d{1,3}\.\d{3}$" if has_points else THOUSANDS
            text = pc.if_else(pc.match_substring_regex(text, grouped), digits, text)
        commas, points = (pc.match_substring(text, mark).to_numpy().sum() for mark in ",.")
        if commas > points:  # The rarer mark then makes a stray word.
            text = pc.replace_substring(pc.replace_substring(text, ".", "!"), ",", ".")
        valid = pc.match_substring_regex(text, NUMBER)
        values = pc.if_else(valid, text, None).cast(pa.float64()).to_numpy()
        return Numbers(values, ~valid.to_numpy() & ~self.blank(column))

    def counts(self, column: int) -> Numbers:
        """Counts or depths. In 1,122 beside 435, the mark separates thousands and not decimals."""
        text = self.glimpse(column).text(0)
        are_grouped = pc.match_substring_regex(text, GROUPED).to_numpy()
        is_telling = pc.match_substring_regex(text, r"^\d{3}$|\d[^\d.,]\d|[.,]\d{3}[.,]").to_numpy()
        if not (is_telling.any() and (are_grouped | self.glimpse(column).blank(0)).all()):
            return self.numbers(column)
        text = self.text(column)
        digits = pc.replace_substring_regex(text, r"\D", "")
        cells = pc.if_else(pc.match_substring_regex(text, GROUPED), digits, text)
        return replace(self, column=lambda _: cells).numbers(column)

    def each_as_numbers(self, columns: list[int], are_counts: bool = False) -> Iterator[Numbers]:
        """Long columns of text are parsed a few at a time, on as many threads as Arrow has."""
        jobs = min(pa.cpu_count(), 8) if self.rows > 10_000 and self.format.endswith("text") else 1
        with threads(jobs) as each:
            for first in range(0, len(columns), 4 * jobs):
                parse = self.counts if are_counts else self.numbers
                yield from each(parse, columns[first : first + 4 * jobs])

    def keep_rows(self, keep: Flags) -> None:
        if not keep.all():
            column, mask = self.column, pa.array(keep)
            self.lines = (np.arange(1, self.rows + 1) if self.lines is None else self.lines)[keep]
            self.column, self.rows = lambda i: column(i).filter(mask), int(keep.sum())

    def drop_empty_rows(self) -> None:
        empty = np.ones(self.rows, bool)
        for column in range(self.width):
            if empty.any():
                empty &= pc.equal(self.text(column), "").to_numpy()
        self.keep_rows(~empty)


def is_comment(cells: Sequence[str]) -> bool:
    return bool(cells) and cells[0].lstrip().startswith("#")


def is_number(cell: str) -> bool:
    return bool(re.match(NUMBER, cell.strip().lower().replace(",", ".").replace("−", "-")))


def guess_header(rows: Sequence[list[str]]) -> tuple[int, list[str]] | None:
    """With no familiar name to go by: the row that has words where the next has numbers."""
    filled = [(i, [tidy(cell) for cell in cells]) for i, cells in enumerate(rows) if any(cells)]
    header = None
    for (i, names), (_, cells) in pairwise(filled):
        names = [names[0].lstrip("# "), *names[1:]]
        over = zip(names[::-1], cells[::-1])  # R leaves out the first name.
        heads = any(is_number(b) and not is_number(a) and a.lower() not in MISSING for a, b in over)
        # A row with a damaged cell is no header: it has values, or the next row's chromosome.
        has_values = any(map(DECIMAL.fullmatch, names[1:])) or names[0] == cells[0]
        if heads and len(cells) > 1 and len(cells) - len(names) in (0, 1) and not has_values:
            header = i, names
        if any(map(DECIMAL.fullmatch, cells)) and len(cells) == len(filled[-1][1]):
            break
    return header


def find_header(rows: Sequence[list[str]], is_header: HeaderTest) -> tuple[int, list[str]] | None:
    """The first row that passes the test, or else the last comment that does."""
    commented = None
    for i, cells in enumerate(rows):
        names = [tidy(cell) for cell in cells]
        if is_comment(names):
            names[0] = names[0].lstrip("# ")
            commented = (i, names) if is_header(names) else commented
        elif is_header(names):
            return i, names
        elif commented and any(names):
            break
    return commented
