"""Proposing cuts in one sample: peaks of the contrast between windows, at every width."""

import numpy as np

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.core.jit import subkernel
from cghseg.core.refine.gaps import Gaps
from cghseg.core.refine.track import SHORTEST

LEAST_CONTRAST = 7.0  # the squared z-score of a candidate


@subkernel
def propose(sums: Floats, variances: Floats, gaps: Gaps, cuts: Ints) -> Ints:
    """0, the candidates, and the last index. They are the `cuts`, the shared places, and the peaks
    in what the cuts leave unexplained. `variances` are those of contrasts of width 1, 2, 4 ...
    """
    m = len(sums) - 1
    marked, residual = np.zeros(m + 1, np.bool_), np.zeros(m + 1)
    for k in range(1, len(cuts)):
        first, end = cuts[k - 1], cuts[k]
        marked[end] = True
        level = (sums[end] - sums[first]) / max(end - first, 1)
        for i in range(first, end):
            residual[i] = sums[i] - sums[first] - level * (i - first)
    for power in range(1, len(variances)):
        _mark_peaks(residual, 1 << power, LEAST_CONTRAST * variances[power], gaps.choices, marked)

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
def _mark_peaks(sums: Floats, width: int, least: float, choices: Ints, marked: Flags) -> None:
    m, stride = len(sums) - 1, max(1, width // 4)
    for cut in range(stride, m, stride):
        if width <= cut <= m - width:  # the usual case, without a division
            step = sums[cut + width] - 2 * sums[cut] + sums[cut - width]
            if step * step < 2 * width * least:
                continue
        before, after = max(cut - stride, 1), min(cut + stride, m - 1)
        rival = max(_contrast(sums, before, width), _contrast(sums, after, width))
        if _contrast(sums, cut, width) < max(least, rival):
            continue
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
