"""Candidate breakpoints in one sample: peaks of the contrast between windows, at every width."""

from cghseg.core.arrays import Flags, Floats
from cghseg.core.jit import subkernel
from cghseg.core.refine.allele_evidence import LEAST_VARIANCE, allele_contrast, has_alleles
from cghseg.core.refine.step_evidence import SUM, WEIGHT, contrast
from cghseg.parameters import BreakpointParameters


@subkernel
def propose(
    sums: Floats, variances: Floats, allowed: Flags, marked: Flags, params: BreakpointParameters
) -> None:
    """Mark the allowed boundaries at peaks. `variances` are those of contrasts of width
    1, 2, 4 ...
    """
    n = len(sums) - 1
    for power in range(1, len(variances)):
        width = 1 << power
        is_narrow = width <= params.narrow_width
        least = params.narrow_statistic if is_narrow else params.candidate_statistic
        variance = variances[power]
        least *= variance
        stride = max(1, width // 4)
        for at in range(stride, n, stride):
            # Nearly every contrast is small, so that is found out first, and without a division.
            first, end = max(at - width, 0), min(at + width, n)
            left = sums[at, WEIGHT] - sums[first, WEIGHT]
            right = sums[end, WEIGHT] - sums[at, WEIGHT]
            before, after = sums[at, SUM] - sums[first, SUM], sums[end, SUM] - sums[at, SUM]
            if (
                _square(sums, at, width, variance) > least
                if has_alleles(sums)
                else (after * left - before * right) ** 2 > least * left * right * (left + right)
            ):
                marked[_peak(sums, at, width, stride, allowed, variance)] = True


@subkernel
def _peak(sums: Floats, at: int, width: int, stride: int, allowed: Flags, variance: float) -> int:
    """The best boundary nearby, if the contrast here beats those a stride away; or else 0."""
    n = len(sums) - 1
    before, after, own = (
        max(at - stride, 1),
        min(at + stride, n - 1),
        _square(sums, at, width, variance),
    )
    if own < _square(sums, before, width, variance) or own < _square(sums, after, width, variance):
        return 0
    while before > 1 and not allowed[before]:
        before -= 1
    while after < n - 1 and not allowed[after]:
        after += 1
    peak, top = 0, 0.0
    for near in range(before, after + 1):
        square = _square(sums, near, width, variance)
        if square > top and allowed[near]:
            peak, top = near, square
    return peak


@subkernel
def _square(sums: Floats, at: int, width: int, variance: float) -> float:
    """The sum of the signals' squared z-scores, times the `variance` of the log ratios."""
    first, end = max(at - width, 0), min(at + width, len(sums) - 1)
    score, weight = contrast(sums, first, at, end)
    square = score * score / (weight + 1e-12)
    if has_alleles(sums):
        step = allele_contrast(sums, first, at, end)
        square += variance * step.size**2 / (step.variance * LEAST_VARIANCE**0.5)
    return square
