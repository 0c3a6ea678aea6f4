"""Purity and ploidy: how well a tumour's levels, and any allele frequencies, fit whole copies.

At purity p and ploidy P, one copy moves the linear ratio by p / (p P + 2 (1 - p)), so whole copies
lie on a lattice. Arrays on the grid are purities x ploidies.
"""

from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Floats
from cghseg.parameters.ploidy import PloidyParameters

LEVEL_STEP = 0.01  # in log2; closer levels are taken together
MAF_STEP = 0.015  # and so are closer fractions of the minor allele


class Levels(NamedTuple):
    """One tumour's long segments."""

    log2: Floats
    bases: Floats
    maf: Floats | None = None  # the minor allele's fraction, or NaN
    n_het: Floats | None = None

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
    unknown = np.full(len(levels.log2), np.nan)
    maf, n_het = (unknown if given is None else given for given in (levels.maf, levels.n_het))
    cells = np.c_[levels.log2 / LEVEL_STEP, np.nan_to_num(maf / MAF_STEP, nan=-1)].round()
    cells, which = np.unique(cells, axis=0, return_inverse=True)
    bins, which = cells[:, 0], which.ravel()
    fractions = np.bincount(which, maf) / np.bincount(which)
    errors = maf_errors(fractions, np.bincount(which, n_het) / np.bincount(which), params)
    lengths = np.sqrt(levels.bases / levels.bases.sum() / params.unit_length)
    weights = np.bincount(which, lengths)
    ratios = 2 ** (bins * LEVEL_STEP / compression) / levels.mean_ratio(compression)
    ploidy = ploidies.astype(np.float32)
    step = np.asarray(one_copy(purities[:, None], ploidy), np.float32)
    spread = params.spread + params.spread_per_copy * ploidy
    total = np.zeros(step.shape, np.float32)
    for ratio, weight, fraction, error in np.c_[ratios, weights, fractions, errors].tolist():
        copies = ploidy + (ratio - 1) / step
        whole = np.maximum(copies.round(), 0)
        off = np.abs(copies - whole)
        variance = ratio * (params.ratio_scatter / compression / step) ** 2
        nearest, other = _bell(off, variance), _bell(1 - off, variance) * (copies > 0)
        if fraction == fraction:
            purity = purities[:, None].astype(np.float32)
            nearest *= _maf_density(fraction, error, purity, whole, params)
            neighbour = np.maximum(whole + np.sign(copies - whole), 0)
            other *= _maf_density(fraction, error, purity, neighbour, params)
        near = nearest + other
        density = (1 - params.subclonal) * near * np.exp(-np.abs(whole - ploidy) / spread)
        density += params.subclonal * np.exp(-np.abs(copies - ploidy) / spread)
        below_none = (copies < 0.5).astype(np.float32) + (copies < -0.3)
        density *= np.float32(params.no_copies) ** below_none
        total += weight * np.log(density * ratio / (2 * spread * step * compression) + 1e-6)
    return total


def maf_errors(maf: Floats, n_het: Floats, params: PloidyParameters) -> Floats:
    variance = params.maf_scatter**2 + params.marker_scatter**2 / np.fmax(n_het, 1)
    return np.sqrt(variance + params.balance_scatter**2 * (maf > 0.5 - MAF_STEP))


def minor_copies(maf: Floats | float, purity: Floats, total: Floats) -> Floats:
    """The tumour's copies of the minor allele, unrounded. Normal cells have one of each allele."""
    return (maf * (purity * total + 2 * (1 - purity)) - (1 - purity)) / purity


def _maf_density(
    maf: float, error: float, purity: Floats, total: Floats, params: PloidyParameters
) -> Floats:
    """That of the fraction given the total copies, over that of a fraction drawn at random."""
    most, ratio = np.floor(total / 2), params.per_uneven_copy
    minor = minor_copies(maf, purity, total)
    whole = minor.round().clip(0, most)
    distance = (minor - whole) * purity / (purity * total + 2 * (1 - purity) + 1e-6)
    log_ratio = np.float32(np.log(ratio))  # of a geometric prior on the uneven copies
    prior = np.exp(log_ratio * (most - whole)) * (1 - ratio) / (1 - np.exp(log_ratio * (most + 1)))
    return prior * _bell(distance, np.full(1, error**2, np.float32)) / 2


def _bell(distance: Floats, variance: Floats) -> Floats:
    return np.exp(np.maximum(-(distance**2) / (2 * variance), -40)) / np.sqrt(2 * np.pi * variance)
