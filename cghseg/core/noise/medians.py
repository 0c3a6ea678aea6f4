"""The running median, by a sorting network that runs in vectors across many windows at once."""

from collections.abc import Iterator

import numpy as np

from cghseg.core.arrays import Floats, Ints
from cghseg.core.jit import kernel, subkernel

REACH = 7  # The running median spans 2 * REACH + 1 probes, and follows any longer event itself.
WIDTH = 2 * REACH + 1
BLOCK = 256  # windows; they stay in the processor's nearest cache


def _batcher(size: int) -> Iterator[tuple[int, int]]:
    """The exchanges of Batcher's merge sort (Knuth's algorithm 5.2.2 M)."""
    top = 1 << (size - 1).bit_length() - 1
    for p in (top >> shift for shift in range(top.bit_length())):
        q, wanted, distance = top, 0, p
        while distance:
            yield from ((i, i + distance) for i in range(size - distance) if i & p == wanted)
            q, wanted, distance = q // 2, p, q - p


def _median_network() -> Ints:
    """The exchanges on which the middle value depends."""
    needed, kept = {REACH}, []
    for pair in reversed(list(_batcher(WIDTH))):
        if needed & set(pair):
            needed.update(pair)
            kept.append(pair)
    return np.array(kept[::-1])


NETWORK = _median_network()


@kernel
def running_median(values: Floats) -> Floats:
    """The median of the nearest observed values in each row, in single precision. NaN stays NaN."""
    n, medians = values.shape[1], np.empty(values.shape, np.float32)
    seen, lanes = np.empty(n + 1, np.int64), np.empty((WIDTH, BLOCK), np.int32)
    observed, middles = np.empty(n + 1, np.float32), np.empty(n + 1, np.float32)
    for j in range(len(values)):
        row, out, count = values[j], medians[j], list_observed(values[j], seen)
        for i in range(count):
            observed[i] = row[np.uint64(seen[i])]
        if count < WIDTH:
            middle = _short_median(observed[:count])
            for i in range(count):
                middles[i] = middle
        else:
            _medians(observed[:count].view(np.int32), lanes, middles[:count].view(np.int32))
        for i in range(n if count < n else 0):
            out[i] = np.nan
        for i in range(count):
            out[np.uint64(seen[i])] = middles[i]
    return medians


@subkernel
def _in_order(bits: int) -> int:
    """A float's bits as an integer that sorts as it does, or back. Integers sort in vectors."""
    return bits ^ ((bits >> 31) & 0x7FFFFFFF)


@subkernel
def _medians(bits: Ints, lanes: Ints, medians: Ints) -> None:
    """Lane k holds the k-th value of each window, and the network sorts across the lanes."""
    windows = len(bits) - WIDTH + 1
    for i in range(len(bits)):
        bits[i] = _in_order(bits[i])
    for first in range(0, windows, BLOCK):
        size = min(BLOCK, windows - first)
        for k in range(WIDTH):
            lane, source = lanes[k], bits[first + k :]
            for i in range(size):
                lane[i] = source[i]
        for step in range(len(NETWORK)):
            low, high = lanes[NETWORK[step, 0]], lanes[NETWORK[step, 1]]
            for i in range(size):
                a, b = low[i], high[i]
                low[i], high[i] = min(a, b), max(a, b)
        out = medians[first + REACH :]
        for i in range(size):
            out[i] = _in_order(lanes[REACH, i])
    for i in range(REACH):
        medians[i], medians[len(bits) - 1 - i] = medians[REACH], medians[len(bits) - 1 - REACH]


@subkernel
def _short_median(values: Floats) -> float:
    """The median of a few values, which are sorted in place."""
    for i in range(1, len(values)):
        for k in range(i, 0, -1):
            values[k - 1], values[k] = min(values[k - 1], values[k]), max(values[k - 1], values[k])
    return (values[(len(values) - 1) // 2] + values[len(values) // 2]) / 2 if len(values) else 0.0


@subkernel
def list_observed(row: Floats, seen: Ints) -> int:
    """Fill `seen` with the indices of the row's observed values, and count them."""
    count = 0
    for i in range(len(row)):
        seen[count] = i
        count += row[i] == row[i]
    return count
