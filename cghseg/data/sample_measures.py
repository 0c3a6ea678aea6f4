"""What can be said of each sample before it is segmented."""

import numpy as np

from cghseg.core.arrays import Floats, probe_noise
from cghseg.data.ratios import Ratios

BLOCK = 15  # probes
MOST_BLOCKS = 2000  # A sample of this many, spread evenly, stands for a larger genome.


def noise_levels(ratios: Ratios) -> Floats:
    """Each sample's probe-to-probe noise SD, or NaN if it has no two values."""
    values = ratios.values
    if values.shape[1] > BLOCK * MOST_BLOCKS:
        starts = np.linspace(0, values.shape[1] - BLOCK, MOST_BLOCKS).astype(int)
        values = values[:, (starts[:, None] + np.arange(BLOCK)).ravel()]
    return probe_noise(np.ascontiguousarray(values))


def missing_shares(ratios: Ratios) -> Floats:
    return np.array([np.count_nonzero(np.isnan(row)) / len(row) for row in ratios.values])
