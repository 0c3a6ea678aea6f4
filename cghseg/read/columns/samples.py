"""Which columns hold samples."""

import re
from collections.abc import Collection

import numpy as np

from cghseg.core.arrays import Floats
from cghseg.errors import InputError, listing
from cghseg.read.columns.roles import Roles, is_annotation, suffixed_samples
from cghseg.read.columns.scales import (
    NO_SIGNAL,
    glance,
)
from cghseg.read.containers.table import Numbers, Table
from cghseg.read.options import ReadOptions, check_size

ENOUGH = 50  # rows from which the range of a column's values says what it is


def sample_columns(
    table: Table, roles: Roles, options: ReadOptions, known: Collection[str]
) -> tuple[dict[int, str], Floats, dict[int, str]]:
    """The name of each sample by column, their L x n values, and why other columns are ignored.

    Names that are `known`, from a sample sheet, are samples whatever they look like.
    """
    names = [table.label(i) for i in range(table.width)]
    for name in (*options.value_columns, *options.ignore_columns):
        if name not in names:
            raise InputError(f"{table.name}: no column {name!r}. It has {listing(names)}.")
    renamed, siblings = suffixed_samples(names)
    sure = {*options.value_columns, *known, *renamed}
    ignored = {}
    for i in roles.others:
        if names[i] in options.ignore_columns:
            ignored[i] = "as asked"
        elif options.value_columns and names[i] not in options.value_columns:
            ignored[i] = "not asked for"
        elif names[i] in siblings and names[i] not in sure:
            ignored[i] = "not a log-ratio"
    candidates = [i for i in roles.others if i not in ignored]
    check_size(table.name, table.rows if roles.sample is None else 0, len(candidates))
    values = np.empty((len(candidates), table.rows))
    kept: list[int] = []
    for i in candidates:
        numbers = table.numbers(i)
        if reason := names[i] not in sure and _why_not_a_sample(table, i, numbers):
            ignored[i] = reason
            continue
        if numbers.words.any():
            raise table.refuse(
                numbers.words.argmax(),
                i,
                "is not a number. Correct it or write NA; if the column is not a sample, name it "
                "with --ignore-column.",
            )
        values[len(kept)] = numbers.values
        kept.append(i)
    ignored |= _unlike_the_rest(table, kept, values, sure)
    for row, i in enumerate(i for i in kept if i not in ignored):
        values[row] = values[kept.index(i)]
    columns = {i: renamed.get(names[i], names[i]) for i in kept if i not in ignored}
    if not columns:
        raise InputError(
            f"{table.name}: no column of log-ratios among {listing(names)}. Name one with "
            "--value-column."
        )
    return columns, values[: len(columns)], ignored


def _why_not_a_sample(table: Table, column: int, numbers: Numbers) -> str | None:
    name, seen = table.header[column] if table.header else "?", glance(numbers.values)
    whole = bool((seen == seen.round()).all())
    like_ratios = not whole and seen.min() < 0 and np.median(np.abs(seen)) < NO_SIGNAL
    if numbers.words.sum() > np.isfinite(numbers.values).sum() and not like_ratios:
        return "text"
    if not len(seen) and (not name or is_annotation(name) or _is_empty(table, column)):
        return "empty"
    if not name or re.fullmatch(r"Unnamed: \d+|\.\.\.\d+", name):
        if whole:
            return "row numbers"
        raise _ambiguous(table, column, "has numbers but no name")
    if is_annotation(name):
        if like_ratios:
            raise _ambiguous(table, column, "is named like annotation but looks like log-ratios")
        return "annotation"
    if whole and len(seen) > 3 and (np.diff(seen) > 0).all():
        return "an index or a position"
    return None


def _is_empty(table: Table, column: int) -> bool:
    """Whether nothing was typed in the column, not even NA."""
    return table.column(column).unique().to_pylist() == [""]


def _unlike_the_rest(
    table: Table, columns: list[int], values: Floats, sure: Collection[str]
) -> dict[int, str]:
    """Numeric annotation under an unknown name gives itself away beside real samples."""
    seen = {i: some for i, row in zip(columns, values) if len(some := glance(row))}
    large = {i for i, some in seen.items() if np.median(some) > NO_SIGNAL}
    fractional = {i for i, some in seen.items() if (some != some.round()).any()}
    signed = {i for i in fractional if seen[i].min() < 0}
    ignored = {}
    for i, some in seen.items():
        if table.label(i) in sure or len(large) == len(seen):
            continue
        if i in large:
            ignored[i] = "too large for a ratio"
        elif len(some) >= ENOUGH and np.ptp(some) > 0 and signed:
            if i not in fractional:
                raise _ambiguous(table, i, "holds only whole numbers, unlike the samples")
            if some.min() >= 0 and len(some) >= 4 * ENOUGH:
                raise _ambiguous(table, i, "is never negative, unlike the samples")
    return ignored


def _ambiguous(table: Table, column: int, why: str) -> InputError:
    name = table.label(column)
    return InputError(
        f"{table.name}: column {name!r} {why}. If it is annotation, give --ignore-column {name!r}. "
        "If it is a sample, list it in the sample sheet or name the samples with --value-column."
    )
