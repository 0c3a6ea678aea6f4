"""Array types, and the check that every public numerical function starts with."""

from collections.abc import Callable, Iterable
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cghseg.errors import InputError

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]
# A kernel's arrays also state their type of element and their number of dimensions.
Vector = Annotated[Floats, np.float64, 1]
Matrix = Annotated[Floats, np.float64, 2]
Singles = Annotated[Floats, np.float32, 2]
Indices = Annotated[Ints, np.int64, 1]
IndexMatrix = Annotated[Ints, np.int64, 2]
Marks = Annotated[Flags, np.bool_, 1]
Map = Callable[..., Iterable[Any]]  # `map`, or a thread pool's

MAD = 0.6745  # the median absolute value of a standard normal variable
LEAST_SD = 1e-3  # Log2 ratios are rounded at about this size.


def as_matrix(matrix: ArrayLike) -> Floats:
    """Return `matrix` as n x L floats. A vector is one column, and NaN is a missing cell."""
    try:
        if isinstance(matrix, np.ma.MaskedArray):
            matrix = np.ma.filled(matrix.astype(np.float64), np.nan)
        values = np.asarray(matrix, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"The matrix must hold only numbers and NaN: {error}") from None
    if values.ndim not in (1, 2) or values.size == 0:
        raise InputError(f"The matrix must be n x L and not empty; its shape is {values.shape}.")
    return values.reshape(len(values), -1)


def allowed_boundaries(n: int, positions: ArrayLike | None = None) -> Ints:
    """0, n, and every row between that may start a segment: those at a new position."""
    if positions is None:
        return np.arange(n + 1)
    positions = np.asarray(positions)
    if positions.shape != (n,) or not (positions[1:] >= positions[:-1]).all():
        raise InputError(f"positions must be {n} values in ascending order, one for each row.")
    return np.flatnonzero(np.r_[True, positions[1:] != positions[:-1], True])


def probe_noise(values: Floats) -> Floats:
    """Each row's noise SD, from the median difference between neighbouring observed values."""
    sd = np.full(len(values), np.nan)
    for j, row in enumerate(values):
        steps = np.abs(np.diff(row[~np.isnan(row)]))
        if len(steps):  # The median is 0 where most values tie.
            middle = np.partition(steps, len(steps) // 2)[len(steps) // 2]
            sd[j] = middle / MAD or np.sqrt(np.mean(steps**2))
    return sd / np.sqrt(2)


def observed_medians(values: Floats) -> tuple[Floats, Ints]:
    """The median of each column's observed values, or 0 if it has none; and their number."""
    ordered, counts = np.sort(values, axis=0), np.count_nonzero(values == values, axis=0)
    middles = np.array([(counts - 1).clip(0) // 2, np.minimum(counts // 2, len(values) - 1)])
    return np.where(counts, np.take_along_axis(ordered, middles, axis=0).mean(axis=0), 0), counts
