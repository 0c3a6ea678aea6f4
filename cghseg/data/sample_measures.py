"""What can be said of each sample before it is segmented."""

import numpy as np

from cghseg.core.arrays import Floats, probe_noise
from cghseg.data.genome import autosomes
from cghseg.data.ratios import Ratios

BLOCK = 15  # probes
MOST_BLOCKS = 2000  # A sample of this many, spread evenly, stands for a larger genome.


def noise_levels(ratios: Ratios) -> Floats:
    """Each sample's probe-to-probe noise SD, or NaN if it has no two values."""
    return probe_noise(_blocks(ratios, ratios.probes.chroms))


def missing_shares(ratios: Ratios) -> Floats:
    return np.array([np.count_nonzero(np.isnan(row)) / len(row) for row in ratios.values])


def neutral_levels(ratios: Ratios) -> Floats:
    """Each sample's commonest level on the autosomes: the densest third of its local medians."""
    neutral, chroms = np.zeros(len(ratios.samples)), ratios.probes.chroms
    for j, row in enumerate(_blocks(ratios, autosomes(chroms) or chroms)):
        if len(row := row[~np.isnan(row)]):
            width = min(BLOCK, 1 + len(row) // 100 * 2)
            windows = np.sort(row[: len(row) // width * width].reshape(-1, width))
            medians, third = np.sort(windows[:, width // 2]), len(windows) // 3
            first = (medians[third:] - medians[: len(medians) - third]).argmin()
            neutral[j] = medians[first : first + third + 1].mean()
    return neutral


def _blocks(ratios: Ratios, chroms: list[str]) -> Floats:
    """L x n values of the chromosomes, or of blocks of neighbouring probes from all over them."""
    rows = ratios.probes.rows_on(chroms)
    if len(rows) > BLOCK * MOST_BLOCKS:
        starts = np.linspace(0, len(rows) - BLOCK, MOST_BLOCKS).astype(int)
        rows = rows[(starts[:, None] + np.arange(BLOCK)).ravel()]
    return np.ascontiguousarray(ratios.values[:, rows])
