"""Clinical variables, from the columns of a sample sheet."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from cghseg.core.arrays import Floats
from cghseg.data.groups import fold, is_identifier, labels, stage_order
from cghseg.errors import InputError, listing

SMALLEST_CATEGORY = 3  # samples
DIED = "1|true|yes|y|event|dead|died|deceased|death|progression|progressed|recurred|relapsed?"
CENSORED = "0|false|no|n|censored|alive|living|diseasefree|disease free"


@dataclass(frozen=True)
class Variable:
    name: str
    kind: str  # categories, ordered or numbers
    values: Floats  # the number, or that of the category; NaN is missing
    levels: list[str]  # the categories, from the first
    left_out: list[str]  # categories that are too rare, or not in the order

    @property
    def design(self) -> Floats:
        """L x k columns for a regression. The last is the one whose effect is reported."""
        if self.kind != "categories":
            return self.values[:, None]
        return (self.values[:, None] == np.arange(1, len(self.levels))) + 0 * self.values[:, None]

    @property
    def contrast(self) -> str:
        if self.kind == "categories":
            return f"{self.levels[-1]} against {self.levels[0]}"
        return "per step" if self.kind == "ordered" else "per unit"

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


@dataclass(frozen=True)
class Survival:
    time: Floats  # NaN where it or the status is missing
    died: Floats  # 1 if the event happened then, and 0 if the time is censored

    def __str__(self) -> str:
        seen = np.isfinite(self.time)
        return (
            f"Survival has {self.died[seen].sum():.0f} events among {seen.sum()} samples; "
            f"{(~seen).sum()} are missing."
        )


def variable(
    sheet: pd.DataFrame, column: str, orders: Sequence[Sequence[str]], pools: Mapping[str, str]
) -> Variable:
    """Read a column. `pools` gives the new label of some folded values, and any order may
    fit it.
    """
    cells = [cell and pools.get(fold(cell), cell) for cell in labels(sheet, column)]
    counts = Counter(filter(None, cells))
    spelling = {fold(cell): cell for cell in counts}
    order = next(
        (listed for listed in orders if all(fold(name) in spelling for name in listed)), None
    )
    numbers = _as_numbers(cells)
    if order:
        kind, levels = "ordered", [spelling[fold(name)] for name in order]
    elif len(counts) > 2 and np.isfinite(numbers).sum() > counts.total() / 2:
        _refuse_words(sheet, column, cells, numbers)
        return Variable(column, "numbers", numbers, [], [])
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


def survival(sheet: pd.DataFrame, time: str, event: str) -> Survival:
    cells = labels(sheet, time)
    times = _as_numbers(cells)
    _refuse_words(sheet, time, cells, times)
    died = np.array([_status(cell, event) for cell in labels(sheet, event)], float)
    if not np.nansum(died):
        raise InputError(f"The column {event!r} has no event. Write 1 for one, and 0 if censored.")
    if (times < 0).mean() > 0.05:
        raise InputError(f"The column {time!r} has many negative times. Give times of follow-up.")
    return Survival(np.where(np.isfinite(died) & (times >= 0), times, np.nan), died)


def _status(cell: str | None, column: str) -> float:
    """cBioPortal writes a number and a word, such as 1:DECEASED. They must not disagree."""
    if cell is None:
        return np.nan
    parts = re.split(r"\s*[:/]\s*", fold(cell).removesuffix(".0"))
    died, censored = (
        any(re.fullmatch(words, part) for part in parts) for words in (DIED, CENSORED)
    )
    if died == censored:
        raise InputError(
            f"The column {column!r} holds {cell!r}, which could mean an event or a censored time. "
            "Write 1 for an event and 0 if censored. Codes of 1 and 2 are used both ways."
        )
    return died


def _as_numbers(cells: list[str | None]) -> Floats:
    """A comma is a decimal mark, unless three digits follow each one and so may be thousands."""
    text = pd.Series(cells, dtype=object).fillna("").astype(str)
    commas = text[text.str.contains(",")]
    if not commas.str.fullmatch(r"[1-9]\d{0,2}(,\d{3})+").all():
        text = text.str.replace(",", ".")
    numbers = pd.to_numeric(text, errors="coerce").to_numpy(float)
    return np.where(np.isfinite(numbers), numbers, np.nan)


def _refuse_words(
    sheet: pd.DataFrame, column: str, cells: list[str | None], numbers: Floats
) -> None:
    for name, cell, number in zip(sheet["sample"], cells, numbers):
        if cell is not None and np.isnan(number):
            raise InputError(
                f"The sheet's column {column!r} holds {cell!r} for {name!r}. Write a plain number, "
                "or leave the cell empty."
            )
