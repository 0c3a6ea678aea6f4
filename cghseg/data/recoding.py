"""Which of the columns in a test each --pool and each --order is meant for."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from cghseg.data.groups import fold, labels
from cghseg.errors import InputError, listing


class Recoding(NamedTuple):
    pools: dict[str, str]  # the new label of some folded values
    order: list[str]  # empty if there is none


def recodings(
    sheet: pd.DataFrame,
    tested: list[str],
    covariates: list[str],
    pools: Mapping[str, Sequence[str]],
    orders: Sequence[Sequence[str]],
) -> dict[str, Recoding]:
    """For each column. A pool's name, or an order's first value, may start with `COLUMN:`."""
    names = tested + covariates
    values = {name: set(map(fold, filter(None, labels(sheet, name)))) for name in names}
    chosen = {name: Recoding({}, []) for name in values}
    for text, old in pools.items():
        among, new = _named_column(text, values)
        for column in _columns_meant("--pool", old, among, tested):
            for value in old:
                if chosen[column].pools.setdefault(fold(value), new) != new:
                    raise InputError(f"{value!r} is in two categories. Correct --pool.")
    for column, (pooled, _) in chosen.items():
        values[column] = {fold(pooled.get(value, value)) for value in values[column]}
    for text, *later in orders:
        among, first = _named_column(text, values)
        for column in _columns_meant("--order", [first, *later], among, tested):
            if chosen[column].order:
                raise InputError(f"Two orders fit {column!r}. Write --order COLUMN:A,B,C for each.")
            chosen[column].order.extend([first, *later])
    return chosen


def _named_column(text: str, values: dict[str, set[str]]) -> tuple[dict[str, set[str]], str]:
    """The columns that are left to choose from, and the text without a column's name."""
    column, colon, rest = text.partition(":")
    is_named = colon and column in values
    return ({column: values[column]}, rest.strip()) if is_named else (values, text)


def _columns_meant(
    option: str, listed: Sequence[str], values: dict[str, set[str]], tested: list[str]
) -> list[str]:
    """Those with just these values, and tested columns of words that have them all.

    Failing that, it is the one column that has them, because 1, 2 and 3 are in many a column.
    """
    wanted = set(map(fold, listed))
    fitting = [name for name in values if wanted <= values[name]]
    if not fitting:
        raise InputError(f"No tested column has all of {listing(listed)}. Correct {option}.")
    are_words = any(letter.isalpha() for value in wanted for letter in value)
    plain = [name for name in fitting if wanted == values[name] or (are_words and name in tested)]
    likely = [name for name in fitting if name in tested] or fitting
    if not plain and len(likely) > 1:
        raise InputError(
            f"{option} with {listing(listed)} fits the columns {listing(likely)}. Start it with "
            f"the one that you mean and a colon, as in {option} {likely[0]}:..."
        )
    return plain or likely
