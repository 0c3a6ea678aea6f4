"""Candidate breakpoints in one sample: peaks of the contrast between windows, at every width."""

import numpy as np

from cghseg.core.arrays import Flags, Floats
from cghseg.core.jit import subkernel
from cghseg.core.refine.allele_evidence import LEAST_VARIANCE, allele_contrast, has_alleles
from cghseg.core.refine.step_evidence import SUM, WEIGHT, contrast
from cghseg.parameters import BreakpointParameters

STRIDES = 4  # Contrasts are first tried at this many positions within their width.


@subkernel
def propose(
    sums: Floats, variances: Floats, allowed: Flags, marked: Flags, params: BreakpointParameters
) -> None:
    """Mark the allowed boundaries at peaks. `variances` are those of contrasts of width
    1, 2, 4 ...
    """
    n = len(sums) - 1
    strided, is_large = np.empty((2, n + 2 * STRIDES + 1)), np.ones(n, np.bool_)
    for power in range(1, len(variances)):
        width = 1 << power
        variance = variances[power]
        least = params.candidate_statistic * variance
        stride = max(1, width // STRIDES)
        count = (n - 1) // stride + 1
        if not has_alleles(sums):
            _screen(sums, stride, width // stride, least, strided, is_large[:count])
        for k in range(1, count):
            if not is_large[k]:
                continue
            at = k * stride
            if not has_alleles(sums) or _square(sums, at, width, variance) > least:
                marked[_peak(sums, at, width, stride, allowed, variance)] = True


@subkernel
def _screen(
    sums: Floats, stride: int, reach: int, least: float, strided: Floats, is_large: Flags
) -> None:
    """Whether the squared contrast at each stride passes `least`, in windows of `reach` strides.

    Nearly every contrast is small. The sums are copied side by side, so that this runs in vectors.
    """
    n, weights, totals = len(sums) - 1, strided[0], strided[1]
    for k in range(len(is_large) + 2 * reach):
        row = np.uint64(min(max((k - reach) * stride, 0), n))
        weights[k], totals[k] = sums[row, WEIGHT], sums[row, SUM]
    weights_at, weights_end = weights[reach:], weights[2 * reach :]
    totals_at, totals_end = totals[reach:], totals[2 * reach :]
    for k in range(len(is_large)):
        left, right = weights_at[k] - weights[k], weights_end[k] - weights_at[k]
        before, after = totals_at[k] - totals[k], totals_end[k] - totals_at[k]
        is_large[k] = (after * left - before * right) ** 2 > least * left * right * (left + right)


@subkernel
def _peak(sums: Floats, at: int, width: int, stride: int, allowed: Flags, variance: float) -> int:
    """The best boundary nearby, if the contrast here beats those a stride away; or else 0."""
    n = len(sums) - 1
    before, after = max(at - stride, 1), min(at + stride, n - 1)
    here = _square(sums, at, width, variance)
    if here < max(_square(sums, before, width, variance), _square(sums, after, width, variance)):
        return 0
    while before > 1 and not allowed[before]:
        before -= 1
    while after < n - 1 and not allowed[after]:
        after += 1
    peak, top = 0, 0.0
    for near in range(before, after + 1):
        # A call that branches makes numba count references, which would take most of the time.
        if has_alleles(sums):
            square = _square(sums, near, width, variance)
        else:
            square = _ratio_square(sums, near, width)
        if square > top and allowed[near]:
            peak, top = near, square
    return peak


@subkernel
def _square(sums: Floats, at: int, width: int, variance: float) -> float:
    """The sum of the signals' squared z-scores, times the `variance` of the log ratios."""
    square = _ratio_square(sums, at, width)
    if has_alleles(sums):
        step = allele_contrast(sums, max(at - width, 0), at, min(at + width, len(sums) - 1))
        square += variance * step.size**2 / (step.variance * LEAST_VARIANCE**0.5)
    return square


@subkernel
def _ratio_square(sums: Floats, at: int, width: int) -> float:
    score, weight = contrast(sums, max(at - width, 0), at, min(at + width, len(sums) - 1))
    return score * score / (weight + 1e-12)
