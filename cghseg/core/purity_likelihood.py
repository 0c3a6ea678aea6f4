"""Purity and ploidy from total copy number: how well a tumour's levels fit whole copies.

At purity p and ploidy P, one copy moves the linear ratio by p / (p P + 2 (1 - p)), so whole copies
lie on a lattice. Arrays on the grid are purities x ploidies. Allele frequencies would enter as one
more term of the log likelihood.
"""

from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Floats
from cghseg.parameters import PloidyParameters

LEVEL_STEP = 0.01  # in log2; closer levels are taken together


class Levels(NamedTuple):
    """One tumour's long segments."""

    log2: Floats
    bases: Floats

    def mean_ratio(self, compression: float) -> float:
        """The mean linear ratio along the genome, which is the ratio at the ploidy."""
        return float(np.average(2 ** (self.log2 / compression), weights=self.bases))


def one_copy(purity: Floats | float, ploidy: Floats | float) -> Floats | float:
    """The step in the linear ratio."""
    return purity / (purity * ploidy + 2 * (1 - purity))


def log_likelihoods(
    levels: Levels, compression: float, purities: Floats, ploidies: Floats, params: PloidyParameters
) -> Floats:
    """Purities x ploidies. The density is of log2 levels, so compressions can be compared."""
    bins, which = np.unique((levels.log2 / LEVEL_STEP).round(), return_inverse=True)
    lengths = np.sqrt(levels.bases / levels.bases.sum() / params.unit_length)
    weights = params.temper * np.bincount(which, lengths) ** params.same_level_power
    ratios = 2 ** (bins * LEVEL_STEP / compression) / levels.mean_ratio(compression)
    ploidy = ploidies.astype(np.float32)
    step = np.asarray(one_copy(purities[:, None], ploidy), np.float32)
    spread = params.spread + params.spread_per_copy * ploidy
    total = np.zeros(step.shape, np.float32)
    for ratio, weight in zip(ratios.tolist(), weights.tolist()):
        copies = ploidy + (ratio - 1) / step
        whole = np.maximum(copies.round(), 0)
        off = np.abs(copies - whole)
        variance = ratio * (params.ratio_scatter / compression / step) ** 2 + params.copy_scatter**2
        near = _bell(off, variance) + _bell(1 - off, variance) * (copies > 0)
        density = (1 - params.subclonal) * near * np.exp(-np.abs(whole - ploidy) / spread)
        density += params.subclonal * np.exp(-np.abs(copies - ploidy) / spread)
        below_none = (copies < 0.5).astype(np.float32) + (copies < -0.3)
        density *= np.float32(params.no_copies) ** below_none
        total += weight * np.log(density * ratio / (2 * spread * step * compression) + 1e-6)
    return total


def _bell(distance: Floats, variance: Floats) -> Floats:
    return np.exp(np.maximum(-(distance**2) / (2 * variance), -40)) / np.sqrt(2 * np.pi * variance)
