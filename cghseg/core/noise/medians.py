"""The running median, by a sorting network that runs in vectors across many windows at once."""

import numpy as np

from cghseg.core.arrays import Floats, Singles
from cghseg.core.jit import inlined, kernel, subkernel

REACH = 7  # The running median spans 2 * REACH + 1 probes, and follows any longer event itself.
WIDTH = 2 * REACH + 1  # `_median` is written for this width.


@kernel
def running_median(values: Singles) -> Floats:
    """The median of the nearest observed values in each row, in single precision. NaN stays NaN."""
    n, medians = values.shape[1], np.empty(values.shape, np.float32)
    room = np.empty((2, n + 1), np.float32)
    observed, middles = room[0], room[1]
    for j in range(len(values)):
        row, count = values[j], 0
        for i in range(n):
            observed[np.uint64(count)] = row[i]
            count += row[i] == row[i]
        windows = count - WIDTH + 1
        for i in range(windows):
            middles[i] = _median(observed, i)
        if windows < 1:
            middles[0], windows = _short_median(observed[:count]), 1
        window = -REACH
        for i in range(n):
            middle = middles[np.uint64(min(max(window, 0), windows - 1))]
            medians[j, i] = middle if row[i] == row[i] else np.float32(np.nan)
            window += row[i] == row[i]
    return medians


@inlined
def _median(values: Floats, i: int) -> float:
    """That of the 15 values from i on. Once they are sorted both ways in a table of 3 by 5, only
    seven cells can hold it.
    """
    a, b, c = _triple(values, i), _triple(values, i + 3), _triple(values, i + 6)
    d, e = _triple(values, i + 9), _triple(values, i + 12)
    low = _sorted5(a[0], b[0], c[0], d[0], e[0])
    middle = _sorted5(a[1], b[1], c[1], d[1], e[1])
    high = _sorted5(a[2], b[2], c[2], d[2], e[2])
    inner = _sorted5(low[3], low[4], middle[1], middle[2], middle[3])
    return _sorted5(inner[1], inner[2], inner[3], high[0], high[1])[2]


@inlined
def _triple(values: Floats, i: int) -> tuple[float, float, float]:
    return sorted3(values[np.uint64(i)], values[np.uint64(i + 1)], values[np.uint64(i + 2)])


@inlined
def sorted3(a: float, b: float, c: float) -> tuple[float, float, float]:
    low, high = a if a < b else b, a if a > b else b
    upper = high if high < c else c
    return low if low < c else c, low if low > upper else upper, high if high > c else c


@inlined
def _sorted5(a: float, b: float, c: float, d: float, e: float) -> tuple[float, ...]:
    a, b, c = sorted3(a, b, c)
    c, d, e = sorted3(c, d, e)
    a, b, c = sorted3(a, b, c)
    b, c, d = sorted3(b, c, d)
    return a, b, c, d, e


@subkernel
def _short_median(values: Floats) -> float:
    """The median of a few values, which are sorted in place."""
    for i in range(1, len(values)):
        for k in range(i, 0, -1):
            values[k - 1], values[k] = min(values[k - 1], values[k]), max(values[k - 1], values[k])
    return (values[(len(values) - 1) // 2] + values[len(values) // 2]) / 2 if len(values) else 0.0
