"""Purity and ploidy from total copy number: how well a tumour's levels fit whole copies.

At purity p and ploidy P, one copy moves the linear ratio by p / (p P + 2 (1 - p)), so whole copies
lie on a lattice. Arrays on the grid are purities x ploidies. Allele frequencies would enter as one
more term of the log likelihood.
"""

from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Floats

SUBCLONAL = 0.25  # the share of segments that lie at no whole number
SCATTER, COPY_SCATTER = 0.024, 0.02  # of the levels in one state: in the ratio, and in copies
SPREAD, SPREAD_PER_PLOIDY = 0.1, 0.25  # of copy numbers round the ploidy, in copies
NO_COPIES = 0.005  # A long stretch with none is this much less likely.
LEVEL_STEP = 0.01  # in log2; closer levels are taken together
# A segment counts by the root of its length in units of this share of the genome. Segments are far
# from independent, so those at one level count by this power of their sum, and all are tempered.
UNIT, CLUMP, TEMPER = 1 / 28, 0.95, 0.5


class Levels(NamedTuple):
    """Of one tumour's long segments."""

    log2: Floats
    bases: Floats

    def mean_ratio(self, compression: float) -> float:
        """Of the linear ratios along the genome. It is where the ploidy lies."""
        return float(np.average(2 ** (self.log2 / compression), weights=self.bases))


def one_copy(purity: Floats | float, ploidy: Floats | float) -> Floats | float:
    """The step in the linear ratio."""
    return purity / (purity * ploidy + 2 * (1 - purity))


def log_likelihoods(
    levels: Levels, compression: float, purities: Floats, ploidies: Floats
) -> Floats:
    """Of the log2 levels, so that compressions can be compared too."""
    bins, which = np.unique((levels.log2 / LEVEL_STEP).round(), return_inverse=True)
    weights = (
        TEMPER * np.bincount(which, np.sqrt(levels.bases / levels.bases.sum() / UNIT)) ** CLUMP
    )
    ratios = 2 ** (bins * LEVEL_STEP / compression) / levels.mean_ratio(compression)
    ploidy = ploidies.astype(np.float32)
    step = np.asarray(one_copy(purities[:, None], ploidy), np.float32)
    spread, total = SPREAD + SPREAD_PER_PLOIDY * ploidy, np.zeros(step.shape, np.float32)
    for ratio, weight in zip(ratios.tolist(), weights.tolist()):
        copies = ploidy + (ratio - 1) / step
        whole = np.maximum(copies.round(), 0)
        off = np.abs(copies - whole)
        variance = ratio * (SCATTER / compression / step) ** 2 + COPY_SCATTER**2
        near = _bell(off, variance) + _bell(1 - off, variance) * (copies > 0)
        density = (1 - SUBCLONAL) * near * np.exp(-np.abs(whole - ploidy) / spread)
        density += SUBCLONAL * np.exp(-np.abs(copies - ploidy) / spread)
        density *= np.float32(NO_COPIES) ** ((copies < 0.5).astype(np.float32) + (copies < -0.3))
        total += weight * np.log(density * ratio / (2 * spread * step * compression) + 1e-6)
    return total


def _bell(distance: Floats, variance: Floats) -> Floats:
    return np.exp(np.maximum(-(distance**2) / (2 * variance), -40)) / np.sqrt(2 * np.pi * variance)
