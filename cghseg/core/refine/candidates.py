"""Candidate breakpoints in one sample: peaks of the contrast between windows, at every width."""

import numpy as np

from cghseg.core.arrays import Flags, Floats
from cghseg.core.jit import subkernel
from cghseg.core.refine.allele_evidence import LEAST_VARIANCE, MARKERS, TOTAL, has_alleles
from cghseg.core.refine.step_evidence import SUM, WEIGHT

STRIDES = 4  # Contrasts are first tried at this many positions within their width.


@subkernel
def propose(sums: Floats, variances: Floats, allowed: Flags, marked: Flags, least: float) -> None:
    """Mark the allowed boundaries at which the signals' squared z-scores peak above `least`.

    `variances` are those of the log ratios' contrasts of width 1, 2, 4 ...
    """
    n = len(sums) - 1
    # Each column of sums is laid out as a row that runs on past both ends, so that the loops over
    # it need no bounds and run in vectors.
    padded, room = np.empty((4 if has_alleles(sums) else 2, 3 * n + 1)), np.empty((2, n + 1))
    for row, column in enumerate((WEIGHT, SUM, MARKERS, TOTAL)):
        for i in range(n if row < len(padded) else 0):
            padded[row, i], padded[row, 2 * n + 1 + i] = 0.0, sums[n, column]
        for i in range(n + 1 if row < len(padded) else 0):
            padded[row, n + i] = sums[i, column]
    for power in range(1, len(variances)):
        width, variance = 1 << power, variances[power]
        stride = max(1, width // STRIDES)
        coarse = room[0, : (n - 1) // stride + 1]
        _squares(padded, n, stride, width, variance, coarse)
        for k in range(1, len(coarse)):
            if coarse[k] <= least or coarse[k] < max(
                coarse[k - 1], coarse[min(k + 1, len(coarse) - 1)]
            ):
                continue
            first, last = max((k - 1) * stride, 1), min((k + 1) * stride, n - 1)
            while first > 1 and not allowed[first]:
                first -= 1
            while last < n - 1 and not allowed[last]:
                last += 1
            fine, peak, top = room[1, : last + 1 - first], 0, 0.0
            _squares(padded, n + first, 1, width, variance, fine)
            for i in range(len(fine)):
                if fine[i] > top and allowed[first + i]:
                    peak, top = first + i, fine[i]
            marked[peak] = True


@subkernel
def _squares(
    padded: Floats, first: int, stride: int, width: int, variance: float, squares: Floats
) -> None:
    """The sum of the signals' squared z-scores at every `stride` boundaries from the first."""
    for row in range(0, len(padded), 2):
        weights, totals = padded[row], padded[row + 1]
        noise = LEAST_VARIANCE**0.5 if row else variance
        for k in range(len(squares)):
            at = first + k * stride
            a, b, c = np.uint64(at - width), np.uint64(at), np.uint64(at + width)
            left, right = weights[b] - weights[a], weights[c] - weights[b]
            contrast = (totals[c] - totals[b]) * left - (totals[b] - totals[a]) * right
            square = contrast * contrast / (noise * left * right * (left + right) + 1e-12)
            squares[k] = square + (squares[k] if row else 0.0)
