"""Proposing cuts in one sample: peaks of the contrast between windows, at every width."""

import numpy as np

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.core.jit import subkernel
from cghseg.core.refine.gaps import Gaps
from cghseg.core.refine.track import SHORTEST

LEAST_CONTRAST = 7.0  # the squared z-score of a candidate
# Narrow windows pass that by the thousand, and can only make a cut of log odds x from 15 + 1.3 x.
NARROW, EVEN_ODDS, PER_LOG_ODDS = 8, 15.0, 1.3


@subkernel
def propose(sums: Floats, variances: Floats, gaps: Gaps, cuts: Ints, bar: float) -> Ints:
    """0, the candidates, and the last index. They are the `cuts`, the shared places, and the peaks
    in what the cuts leave unexplained. `variances` are those of contrasts of width 1, 2, 4 ...
    """
    m = len(sums) - 1
    marked, residual = np.zeros(m + 1, np.bool_), np.zeros(m + 1)
    for k in range(1, len(cuts)):
        first, end = cuts[k - 1], cuts[k]
        marked[end] = True
        level = (sums[end] - sums[first]) / max(end - first, 1)
        own, out = sums[first:end], residual[first:end]
        for i in range(len(own)):
            out[i] = own[i] - own[0] - level * i
    for power in range(1, len(variances)):
        least = EVEN_ODDS + PER_LOG_ODDS * bar if 1 << power <= NARROW else LEAST_CONTRAST
        _screen(residual, 1 << power, least * variances[power], gaps.choices, marked)

    nodes, count = np.empty(m + 1, np.int64), 1
    nodes[0] = 0
    for i in range(SHORTEST, m + 1 - SHORTEST):
        if (marked[i] or gaps.rising[i] + gaps.falling[i] > 0) and gaps.choices[i]:
            nodes[count], count = i, count + 1
    nodes[count] = m
    return nodes[: count + 1]


@subkernel
def _contrast(sums: Floats, cut: int, width: int) -> float:
    """The squared z-score, under white noise of variance 1, of a step between two windows."""
    left, right = min(width, cut), min(width, len(sums) - 1 - cut)
    step = (sums[cut + right] - sums[cut]) * left - (sums[cut] - sums[cut - left]) * right
    return step * step / (float(left) * right * (left + right))


@subkernel
def _screen(sums: Floats, width: int, least: float, choices: Ints, marked: Flags) -> None:
    """Nearly every contrast is small, so that is found out first, and without a division."""
    m, stride = len(sums) - 1, max(1, width // 4)
    for cut in range(stride, min(width, m), stride):
        _mark_peak(sums, cut, width, stride, least, choices, marked)
    left, middle, right = sums, sums[min(width, m + 1) :], sums[min(2 * width, m + 1) :]
    limit, count = np.sqrt(2 * width * least), (len(right) + stride - 1) // stride
    for k in range(count):
        at = np.uint64(k * stride)
        if abs(right[at] - 2 * middle[at] + left[at]) >= limit:
            _mark_peak(sums, k * stride + width, width, stride, least, choices, marked)
    for cut in range(width + count * stride, m, stride):
        _mark_peak(sums, cut, width, stride, least, choices, marked)


@subkernel
def _mark_peak(
    sums: Floats, cut: int, width: int, stride: int, least: float, choices: Ints, marked: Flags
) -> None:
    """If the contrast here is large, and beats those a stride away, mark the best gap nearby."""
    m = len(sums) - 1
    before, after, own = max(cut - stride, 1), min(cut + stride, m - 1), _contrast(sums, cut, width)
    if own < least or own < _contrast(sums, before, width) or own < _contrast(sums, after, width):
        return
    while before > 1 and not choices[before]:
        before -= 1
    while after < m - 1 and not choices[after]:
        after += 1
    peak, top = 0, 0.0
    for near in range(before, after + 1):
        contrast = _contrast(sums, near, width)
        if contrast > top and choices[near]:
            peak, top = near, contrast
    marked[peak] = True
