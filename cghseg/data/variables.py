"""Clinical variables, from the columns of a sample sheet."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from cghseg.core.arrays import Flags, Floats
from cghseg.data.groups import fold, is_identifier, labels, stage_order
from cghseg.data.recoding import Recoding
from cghseg.errors import InputError, listing

SMALLEST_CATEGORY = 3  # samples
WIDEST_PER_ONE = 20  # standard deviation
UNKNOWN = "unknown", "not known"  # These may name a group, but are no stage and no status.
THOUSANDS = r"[1-9]\d{0,2}([.,]\d{3})+"


@dataclass(frozen=True)
class Variable:
    name: str
    kind: str  # categories, ordered or numbers
    values: Floats  # the number, or that of the category; NaN is missing
    levels: list[str]  # the categories, from the first
    left_out: list[str]  # categories that are too rare, or not in the order
    unit: float = 1.0  # of the effect of a number

    def among(self, seen: Flags) -> "Variable":
        """For these patients, and with only the categories that they have."""
        if self.kind != "categories":
            return replace(self, values=self.values[seen])
        present, values = np.unique(self.values[seen], return_inverse=True)
        return replace(self, values=1.0 * values, levels=[self.levels[int(k)] for k in present])

    @property
    def design(self) -> Floats:
        """L x k columns for a regression. The last is the one whose effect is reported."""
        if self.kind != "categories":
            return self.values[:, None] / self.unit
        return (self.values[:, None] == np.arange(1, len(self.levels))) + 0 * self.values[:, None]

    @property
    def contrast(self) -> str:
        if self.kind == "categories":
            return f"{self.levels[-1]} against {self.levels[0]}"
        return "per step" if self.kind == "ordered" else per(self.unit)

    def __str__(self) -> str:
        counts = [f"{name} ({(self.values == k).sum()})" for k, name in enumerate(self.levels)]
        read = {
            "categories": f"the categories {', '.join(counts)}",
            "ordered": f"the ordered categories {' < '.join(counts)}",
            "numbers": f"numbers from {np.nanmin(self.values):g} to {np.nanmax(self.values):g}",
        }[self.kind]
        others = f", counting {listing(self.left_out)}" if self.left_out else ""
        missing = f"{np.isnan(self.values).sum()} of {len(self.values)} are missing{others}"
        return f"The column {self.name!r} was read as {read}; {missing}."


def readable_unit(values: Floats) -> float:
    """The power of ten nearest the spread, unless a ratio for each 1 is easily read, as of age."""
    known = values[np.isfinite(values)]
    spread = known.std() if len(known) else 0
    is_plain = spread == 0 or 1 <= spread <= WIDEST_PER_ONE
    return 1.0 if is_plain else 10.0 ** round(np.log10(spread))


def per(unit: float) -> str:
    return "per unit" if unit == 1 else f"per {np.format_float_positional(unit, trim='-')} units"


def variable(sheet: pd.DataFrame, column: str, recoding: Recoding) -> Variable:
    given = labels(sheet, column)
    pairs = zip(given, known_labels(sheet, column))
    cells = [recoding.pools.get(fold(cell or ""), known) for cell, known in pairs]
    counts = Counter(filter(None, cells))
    spelling = {fold(cell): cell for cell in counts}
    is_numeric = np.isfinite(_as_numbers(cells)).sum() > counts.total() / 2
    new_labels = list(recoding.pools.values())
    if recoding.order:
        kind, levels = "ordered", [spelling.get(fold(name), name) for name in recoding.order]
    elif len(counts) > 2 and is_numeric and np.isfinite(_as_numbers(new_labels)).all():
        numbers = plain_numbers(sheet, column, cells)
        return Variable(column, "numbers", numbers, [], [], readable_unit(numbers))
    elif is_identifier(len(counts), counts.total()):
        raise InputError(
            f"The column {column!r} has another value for nearly every sample, so it makes no "
            "groups. Name another column."
        )
    else:
        common = [name for name, count in counts.items() if count >= SMALLEST_CATEGORY]
        kind, levels = "categories", sorted(common, key=stage_order)
    if len(levels) < 2:
        raise InputError(
            f"The column {column!r} needs two values with {SMALLEST_CATEGORY} samples each, but "
            f"has {listing(counts) or 'none'}. Join some with --pool, or name another column."
        )
    values = np.array([levels.index(cell) if cell in levels else np.nan for cell in cells], float)
    return Variable(column, kind, values, levels, sorted(set(counts) - set(levels)))


def known_labels(sheet: pd.DataFrame, column: str) -> list[str | None]:
    return [None if fold(cell or "") in UNKNOWN else cell for cell in labels(sheet, column)]


def plain_numbers(sheet: pd.DataFrame, column: str, cells: Sequence[str | None] = ()) -> Floats:
    """Words are refused, and so is a mark that could as well part thousands, as 2.175 beside 80."""
    cells = cells or known_labels(sheet, column)
    numbers, known = _as_numbers(cells), list(filter(None, cells))
    marked = [cell for cell in known if re.search("[.,]", cell)]
    is_unclear = all(re.fullmatch(THOUSANDS, cell) for cell in marked) and any(
        re.fullmatch(r"[1-9]\d{0,2}|.*,.*", cell) for cell in known
    )
    for name, cell, number in zip(sheet["sample"], cells, numbers):
        place = f"The sheet's column {column!r} holds {cell!r} for {name!r}"
        if is_unclear and cell in marked:
            raise InputError(
                f"{place}, whose mark may part thousands. Write it with none, or else with more or "
                "fewer decimals than three."
            )
        if cell is not None and np.isnan(number):
            raise InputError(f"{place}. Write a plain number, or leave the cell empty.")
    return numbers


def _as_numbers(cells: Sequence[str | None]) -> Floats:
    text = pd.Series(cells, dtype=object).fillna("").astype(str).str.replace(",", ".")
    numbers = pd.to_numeric(text, errors="coerce").to_numpy(float)
    return np.where(np.isfinite(numbers), numbers, np.nan)
