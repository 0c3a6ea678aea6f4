"""Which columns hold samples."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from cghseg.core.arrays import Floats
from cghseg.core.progress import Tally
from cghseg.data.names import squash
from cghseg.errors import InputError, listing
from cghseg.options import ReadOptions
from cghseg.read.columns.names import LOG_RATIO, VALUE, is_annotation, measure_in, suffixed_samples
from cghseg.read.columns.not_ratios import refusal
from cghseg.read.columns.roles import Roles
from cghseg.read.columns.scales import NO_SIGNAL, glance
from cghseg.read.containers.table import Numbers, Table
from cghseg.read.limits import check_size

ENOUGH = 50  # rows from which the range of a column's values says what it is
FEW = 8  # columns, among which one may be worked out from another
TOO_LARGE, WHOLE = "too large for a ratio", "holds only whole numbers"
UNSIGNED, NO_COUNTS = "is never negative", "unlike the other counts"
COULD_BE_SAMPLES = TOO_LARGE, WHOLE, UNSIGNED, NO_COUNTS
SIGNED_MEASURES = "z-scores", "fitted values", "allele frequencies", "residuals"
NO_NUMBER = (
    "is not a number. Correct it or write NA; if the column is not a sample, name it with "
    "--ignore-column."
)


@dataclass(frozen=True)
class Samples:
    names: dict[int, str]  # by column
    values: Floats  # L x n
    ignored: dict[int, str]  # why each other column is


def sample_columns(
    table: Table, roles: Roles, options: ReadOptions, known: Collection[str]
) -> Samples:
    """Names that are `known`, from a sample sheet, are samples whatever they look like."""
    names = [table.label(i) for i in range(table.width)]
    for name in (*options.value_columns, *options.ignore_columns):
        if name not in names:
            raise table.error(f"no column {name!r}. It has {listing(names)}.")
    are_counts = options.scale == "counts"
    renamed, siblings = suffixed_samples([] if are_counts else names)
    confirmed, others = {*options.value_columns, *known, *renamed}, roles.others(table)
    has_log = bool(renamed) or any(LOG_RATIO.fullmatch(squash(names[i])) for i in others)
    ignored = {}
    for i in others:
        if names[i] in options.ignore_columns:
            ignored[i] = "as asked"
        elif options.value_columns and names[i] not in options.value_columns:
            ignored[i] = "not asked for"
        elif names[i] in siblings and names[i] not in confirmed:
            ignored[i] = "not a log-ratio"
    candidates = [i for i in others if i not in ignored]
    check_size(table.name, table.rows if roles.sample is None else 0, len(candidates))
    values = np.empty((len(candidates), table.rows))
    kept: list[int] = []
    tally = Tally("Reading", len(candidates))
    for i, numbers in zip(candidates, table.each_as_numbers(candidates, are_counts)):
        tally.add()
        is_sample = names[i] in confirmed or (are_counts and measure_in(names[i]) == "depths")
        if reason := not is_sample and _why_not_a_sample(table, i, numbers, has_log, are_counts):
            ignored[i] = reason
            continue
        table.check(numbers.words, i, NO_NUMBER)
        values[len(kept)] = numbers.values
        kept.append(i)
    ignored |= (_unlike_counts if are_counts else _unlike_the_rest)(table, kept, values, confirmed)
    for row, old in enumerate(k for k, i in enumerate(kept) if i not in ignored):
        if row != old:
            values[row] = values[old]
    columns = {i: renamed.get(names[i], names[i]) for i in kept if i not in ignored}
    if not columns:
        raise _no_sample(table, ignored)
    return Samples(columns, values[: len(columns)], ignored)


def ignored_notes(table: Table, ignored: dict[int, str]) -> list[str]:
    """A column that was dropped for its values alone may be a sample, so each of those is named."""
    named = {table.label(i): ignored[i] for i in sorted(ignored) if table.label(i)[0] != "#"}
    others = [name for name, why in named.items() if why not in COULD_BE_SAMPLES]
    notes = [f"{table.name}: ignored the columns {listing(others, 20)}."] if others else []
    if doubtful := [f"{name!r} ({why})" for name, why in named.items() if name not in others]:
        notes.append(
            f"{table.name}: ignored the columns {', '.join(doubtful)}. If any is a sample, name "
            "the samples with --value-column, and if those are read counts, give --scale counts."
        )
    return notes


def _no_sample(table: Table, ignored: dict[int, str]) -> InputError:
    names = listing(map(table.label, range(table.width)))
    kinds = [why for i, why in ignored.items() if why == measure_in(table.label(i))]
    cure = "If one is, name it with --value-column"
    if "depths" in kinds:
        cure = f"For read counts or depths, give --scale counts. {cure}"
    if kinds and set(kinds) != {"flags"}:
        held = " and ".join(dict.fromkeys(kinds))
        return refusal(table, held, f"Its columns are {names}. {cure}")
    return table.error(
        f"no column of log-ratios among {names}. {cure}. If the file only says "
        "where probes lie, give it with --positions."
    )


def _why_not_a_sample(
    table: Table, column: int, numbers: Numbers, has_log: bool, are_counts: bool
) -> str | None:
    name, seen = table.header[column] if table.header else "?", glance(numbers.values)
    whole = bool((seen == seen.round()).all())
    like_ratios = not whole and seen.min() < 0 and np.median(np.abs(seen)) < NO_SIGNAL
    if numbers.words.sum() > np.isfinite(numbers.values).sum() and not like_ratios:
        return "text"
    measure = measure_in(name)
    if not len(seen) and (not name or measure or is_annotation(name) or _is_empty(table, column)):
        return "empty"
    if not name or re.fullmatch(r"Unnamed: \d+|\.\.\.\d+", name):
        if whole:
            return "row numbers"
        raise _ambiguous(table, column, "has numbers but no name")
    if measure or is_annotation(name):
        is_signed = measure in SIGNED_MEASURES and len(name) > 3
        if like_ratios and not (has_log or is_signed or are_counts):
            raise _ambiguous(table, column, "is named like annotation but looks like log-ratios")
        return measure or "annotation"
    if whole and len(seen) > 3 and (np.diff(seen) > 0).all():
        return "an index or a position"
    if has_log and VALUE.fullmatch(squash(name)) and not LOG_RATIO.fullmatch(squash(name)):
        return "not a log-ratio"
    return None


def _is_empty(table: Table, column: int) -> bool:
    """Whether nothing was typed in the column, not even NA."""
    return table.column(column).unique().to_pylist() == [""]


def _unlike_the_rest(
    table: Table, columns: list[int], values: Floats, confirmed: Collection[str]
) -> dict[int, str]:
    """Numeric annotation under an unknown name gives itself away beside real samples."""
    seen = {i: some for i, row in zip(columns, values) if len(some := glance(row, 2000))}
    large = {i for i, some in seen.items() if np.median(some) > NO_SIGNAL}
    fractional = {i for i, some in seen.items() if (some != some.round()).any()}
    signed = {i for i in fractional if ((seen[i] < 0) & (seen[i] != -1)).any()}  # -1 may be a code.
    logs = [i for i in seen if LOG_RATIO.fullmatch(squash(table.label(i)))]
    shapes = {_shape(table.label(i)) for i in signed}
    ignored = {}
    for i, some in seen.items():
        if table.label(i) in confirmed or len(large) == len(seen) or i in logs:
            continue
        why = None
        if i in large:
            ignored[i] = TOO_LARGE
        elif not (logs or (signed and len(some) >= ENOUGH)) or i in signed:
            continue
        elif i not in fractional:
            why = WHOLE
        elif logs or len(some) >= 4 * ENOUGH or some.max() <= 1 < 2 * np.ptp(some):
            why = UNSIGNED
        if why and _shape(table.label(i)) not in shapes:
            ignored[i] = why
        elif why and np.ptp(some) > 0:  # It is named as the samples are.
            raise _ambiguous(table, i, f"{why}, unlike the samples")
    left = [i for i in seen if i not in ignored]
    if logs and len(left) > 1 and not all(table.label(i) in confirmed for i in left):
        raise table.error(
            f"{table.label(logs[0])!r} names no sample, so the file should have no "
            f"other, but {listing(table.label(i) for i in left if i != logs[0])} may hold "
            "log-ratios too. Name the columns to use with --value-column."
        )
    if 1 < len(left) <= FEW:
        _check_independent(table, {i: values[columns.index(i)] for i in left}, confirmed)
    return ignored


def _unlike_counts(
    table: Table, columns: list[int], values: Floats, confirmed: Collection[str]
) -> dict[int, str]:
    """Beside counts, these are annotation: signed numbers, flags, and shares or other fractions."""
    seen = {i: some for i, row in zip(columns, values) if len(some := glance(row, 2000))}
    could_be = [i for i in seen if np.mean(seen[i] < 0) < 0.1 and len(np.unique(seen[i])) > 2]
    whole = [i for i in could_be if (seen[i] == seen[i].round()).all()]
    shapes = {_shape(table.label(i)) for i in whole or could_be}
    unlike = [i for i in seen if shapes and _shape(table.label(i)) not in shapes]
    return {i: NO_COUNTS for i in unlike if table.label(i) not in confirmed}


def _shape(name: str) -> str:
    """What names in a series have in common: T12 and T7, or A and B."""
    return re.sub("[0-9]+", "0", re.sub("^[A-Za-z]$", "A", name))


def _check_independent(table: Table, rows: dict[int, Floats], confirmed: Collection[str]) -> None:
    """A column that follows another at a far larger size is its z-score, under whatever name."""
    some = np.array([row[:: 1 + len(row) // 2000] for row in rows.values()])
    some = some[:, (np.abs(some) < 1e3).all(axis=0)]
    if some.shape[1] < ENOUGH:
        return
    steps = np.diff(some)
    products = steps @ steps.T
    sizes = np.sqrt(np.diag(products))
    follows = (products > 0.9 * np.outer(sizes, sizes)) & (sizes[:, None] > 2.5 * sizes)
    for i, row in zip(rows, follows):
        if row.any() and table.label(i) not in confirmed:
            other = table.label(list(rows)[row.argmax()])
            raise _ambiguous(table, i, f"follows {other!r} at a larger size, as z-scores would")


def _ambiguous(table: Table, column: int, why: str) -> InputError:
    name = table.label(column)
    return table.error(
        f"column {name!r} {why}. If it is annotation, give --ignore-column {name!r}. "
        "If it is a sample, list it in the sample sheet or name the samples with --value-column."
    )
