"""The means of runs of values, some of which may be missing."""

import numpy as np

from cghseg.core.arrays import Floats, Indices, Ints, Matrix
from cghseg.core.jit import kernel, reduction


def segment_means(
    values: Floats, boundaries: Ints, rows: Ints | None = None
) -> tuple[Floats, Ints]:
    """Rows x segments: the means of L x n values between the boundaries, and their counts."""
    rows = np.arange(len(values)) if rows is None else rows
    first, end = (np.tile(ends, len(rows)) for ends in (boundaries[:-1], boundaries[1:]))
    means, counts = run_means(values, rows.repeat(len(boundaries) - 1), first, end)
    return means.reshape(len(rows), -1), counts.reshape(len(rows), -1)


@kernel
def run_means(values: Matrix, row: Indices, first: Indices, end: Indices) -> tuple[Floats, Ints]:
    """The mean of the observed values in each run of a row, or NaN; and their number."""
    means, counts = np.empty(len(row)), np.empty(len(row), np.int64)
    for k in range(len(row)):
        means[k], counts[k] = _observed_mean(values[row[k], first[k] : end[k]])
    return means, counts


@reduction
def _observed_mean(values: Floats) -> tuple[float, int]:
    total, count = 0.0, 0
    for i in range(len(values)):
        is_seen = values[i] == values[i]
        total, count = total + (values[i] if is_seen else 0.0), count + is_seen
    return total / count, count
