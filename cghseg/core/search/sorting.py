"""Ordering rows of noisy values in close to linear time."""

import numpy as np

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.core.jit import kernel

MOST_MOVES = 16  # for each value, before a row is left to NumPy


def order_rows(values: Floats) -> Ints:
    """What `argsort` gives for a contiguous L x n matrix, but with NaN taken as infinity."""
    order, failed = np.empty(values.shape, np.int64), np.zeros(len(values), bool)
    _bucket_sort(values, order, failed)
    if failed.any():  # NumPy's vectorised sort falls back to a slow one when it meets NaN.
        order[failed] = np.fmin(values[failed], np.inf).argsort()
    return order


@kernel
def _bucket_sort(values: Floats, order: Ints, failed: Flags) -> None:
    """Deal each row into buckets that a bell curve fills evenly, then finish by insertion."""
    n = values.shape[1]
    keys, bucket, ends = np.empty(n), np.empty(n, np.int64), np.empty(4 * n + 1, np.int64)
    for j in range(len(values)):
        row, count, total, squares = values[j], 0, 0.0, 0.0
        for i in range(0, n, 1 + n // 256):
            if abs(row[i]) < np.inf:
                count, total, squares = count + 1, total + row[i], squares + row[i] * row[i]
        mean = total / count
        sd = abs(squares / count - mean * mean) ** 0.5
        for i in range(n):
            squashed = (row[i] - mean) / (sd + abs(row[i] - mean))
            bucket[i] = int((1 + squashed) * (2 * n - 1)) if abs(squashed) <= 1 else 4 * n - 1
        for b in range(len(ends)):
            ends[b] = 0
        for i in range(n):
            ends[bucket[i] + 1] += 1
        running = 0
        for b in range(len(ends)):
            ends[b] = running = running + ends[b]
        for i in range(n):
            slot = ends[bucket[i]]
            keys[slot], order[j, slot] = row[i] if row[i] == row[i] else np.inf, i
            ends[bucket[i]] += 1
        moves = 0
        for i in range(1, n):
            key, index, k = keys[i], order[j, i], i
            while k and keys[k - 1] > key:
                keys[k], order[j, k], k = keys[k - 1], order[j, k - 1], k - 1
            keys[k], order[j, k], moves = key, index, moves + i - k
            if moves > MOST_MOVES * n:
                failed[j] = True
                break
