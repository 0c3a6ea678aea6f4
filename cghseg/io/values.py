"""Which columns hold samples, and their values as log2 ratios."""

import re
from collections.abc import Collection

import numpy as np

from cghseg.core.arrays import Floats
from cghseg.errors import InputError, counted, listing
from cghseg.io.options import SCALES, ReadOptions, check_size
from cghseg.io.roles import VALUE, Roles, is_annotation, suffixed_samples
from cghseg.io.table import Numbers, Table, squash

NO_SIGNAL = 15.0  # No real log2 ratio is this large. Tools write -20, -999 or -1022 for log(0).
FEWEST_COPIES = 1 / 16  # stands for 0, whose log is not a number
ENOUGH = 50  # rows from which the range of a column's values says what it is
GLANCE = 20_000  # rows, evenly spaced, that are enough to judge that range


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


def _glance(values: Floats) -> Floats:
    some = values[:: 1 + len(values) // GLANCE]
    return some[np.isfinite(some)]


def _why_not_a_sample(table: Table, column: int, numbers: Numbers) -> str | None:
    name, seen = table.header[column] if table.header else "?", _glance(numbers.values)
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
    seen = {i: some for i, row in zip(columns, values) if len(some := _glance(row))}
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


def guess_scale(table: Table, names: list[str], values: Floats, igv: bool) -> str:
    """The scale that the file itself declares, or log2 if its values could be that."""
    declared = {squash(name) for name in names if VALUE.fullmatch(squash(name))}
    if any("log10" in name for name in declared):
        return "log10"
    seen = _glance(values.ravel())
    if not len(seen) or any((row < 0).any() for row in values):
        return "log2"
    if igv or declared & {"cn", "copynumber", "copies"}:
        return "copy-number"
    if declared == {"ratio"}:
        return "ratio"
    if len(seen) < 20 or np.quantile(seen, 0.25) < 0.3 or any("log" in name for name in declared):
        return "log2"
    raise InputError(
        f"{table.name}: no value is negative and the median is {np.median(seen):.3g}, which is "
        f"unlike log2 ratios. Say what they are with --scale: {', '.join(SCALES)}."
    )


def to_log2(table: Table, columns: list[int], values: Floats, scale: str) -> list[str]:
    """Convert L x n values in place, blank those that stand for no signal, and say so."""
    silent = floored = 0
    for column, row in zip(columns, values):
        if scale in ("ratio", "copy-number"):
            if (negative := (row < 0) & (row > -NO_SIGNAL)).any():
                raise table.refuse(negative.argmax(), column, f"is no {scale}. Check --scale.")
            row[row < 0] = 0
            if scale == "copy-number":
                floored += int((row < FEWEST_COPIES).sum())
                row[:] = np.maximum(row, FEWEST_COPIES) / 2
            with np.errstate(divide="ignore"):
                np.log2(row, out=row)
        elif scale == "log10":
            row.clip(-1e3, 1e3, out=row)
            row *= np.log2(10)
        absurd = np.abs(row) >= NO_SIGNAL
        if absurd.any():
            high = absurd & (row > 0) & np.isfinite(row)
            if high.sum() > max(2, len(row) / 5):
                raise table.refuse(high.argmax(), column, f"is no {scale} value. Check --scale.")
            silent += int(absurd.sum())
            row[absurd] = np.nan
    notes = {
        f"converted from {scale} to log2 ratios": scale != "log2",
        f"{counted(floored, 'value')} near 0 copies set to a log2 ratio of -5": floored,
        f"{counted(silent, 'value')} standing for no signal (infinite, or beyond "
        f"±{NO_SIGNAL:g}) set to missing": silent,
    }
    return [f"{table.name}: {note}." for note, applies in notes.items() if applies]
