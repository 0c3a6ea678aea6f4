"""Proposing cuts in one sample: peaks of the contrast between windows, at every width."""

from cghseg.core.arrays import Flags, Floats
from cghseg.core.jit import subkernel
from cghseg.core.refine.step_evidence import SUM, WEIGHT, contrast

# The squared z-scores of a candidate. Narrow windows pass the lower one by the thousand.
LEAST_CONTRAST, LEAST_NARROW, NARROW = 7.0, 10.0, 8


@subkernel
def propose(track: Floats, variances: Floats, allowed: Flags, marked: Flags) -> None:
    """Mark the allowed edges at peaks. `variances` are those of contrasts of width 1, 2, 4 ..."""
    n = len(track) - 1
    for power in range(1, len(variances)):
        width = 1 << power
        least = variances[power] * (LEAST_NARROW if width <= NARROW else LEAST_CONTRAST)
        stride = max(1, width // 4)
        for cut in range(stride, n, stride):
            # Nearly every contrast is small, so that is found out first, and without a division.
            first, end = max(cut - width, 0), min(cut + width, n)
            left = track[cut, WEIGHT] - track[first, WEIGHT]
            right = track[end, WEIGHT] - track[cut, WEIGHT]
            before, after = track[cut, SUM] - track[first, SUM], track[end, SUM] - track[cut, SUM]
            if (after * left - before * right) ** 2 > least * left * right * (left + right):
                marked[_peak(track, cut, width, stride, allowed)] = True


@subkernel
def _peak(track: Floats, cut: int, width: int, stride: int, allowed: Flags) -> int:
    """The best edge nearby, if the contrast here beats those a stride away; or else 0."""
    n = len(track) - 1
    before, after, own = max(cut - stride, 1), min(cut + stride, n - 1), _square(track, cut, width)
    if own < _square(track, before, width) or own < _square(track, after, width):
        return 0
    while before > 1 and not allowed[before]:
        before -= 1
    while after < n - 1 and not allowed[after]:
        after += 1
    peak, top = 0, 0.0
    for near in range(before, after + 1):
        square = _square(track, near, width)
        if square > top and allowed[near]:
            peak, top = near, square
    return peak


@subkernel
def _square(track: Floats, cut: int, width: int) -> float:
    score, weight = contrast(track, max(cut - width, 0), cut, min(cut + width, len(track) - 1))
    return score * score / (weight + 1e-12)
