"""What can be said of each sample before it is segmented."""

import numpy as np

from cghseg.core.arrays import LEAST_SD, Floats, probe_noise
from cghseg.core.means import segment_means
from cghseg.data.ratios import Ratios

BLOCK = 15  # probes
MOST_BLOCKS = 2000  # A sample of this many, spread evenly, stands for a larger genome.
FEWEST_IN_BLOCK, FEWEST_BLOCKS = 8, 100  # for a wave to show, and to be told from events


def noise_levels(ratios: Ratios) -> Floats:
    """Each sample's probe-to-probe noise SD, or NaN if it has no two values."""
    values = ratios.values
    if values.shape[1] > BLOCK * MOST_BLOCKS:
        starts = np.linspace(0, values.shape[1] - BLOCK, MOST_BLOCKS).astype(int)
        values = values.take((starts[:, None] + np.arange(BLOCK)).ravel(), axis=1)
    return probe_noise(values)


def missing_shares(ratios: Ratios) -> Floats:
    return np.array([np.count_nonzero(np.isnan(row)) / len(row) for row in ratios.values])


def correction_sizes(ratios: Ratios) -> Floats:
    """The SD of what the correction has taken off each sample's values."""
    sizes = np.zeros(len(ratios.values))
    for j, as_read in enumerate(() if ratios.uncorrected is None else ratios.uncorrected):
        corrections = as_read - ratios.values[j]
        seen = corrections[np.isfinite(corrections)]
        sizes[j] = seen.std() if len(seen) else np.nan
    return sizes


def wave_ratios(ratios: Ratios) -> Floats:
    """The noise of each sample's means over many probes, over what white noise would give.

    Both come from the median difference between neighbours, which breakpoints barely move.
    """
    n = len(ratios.probes)
    width = max(n // MOST_BLOCKS, FEWEST_IN_BLOCK)
    if n < width * FEWEST_BLOCKS:
        return np.full(len(ratios.values), np.nan)
    means, _ = segment_means(ratios.values, np.r_[0:n:width, n])
    return probe_noise(means) * np.sqrt(width) / np.fmax(noise_levels(ratios), LEAST_SD)
