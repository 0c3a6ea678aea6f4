"""Events of one probe, such as the deletion of CDKN2A on a BAC array.

One value cannot be told from an outlier, so such an event must recur: in a minority of the samples,
each far beyond the spread of the rest, and in too many for outliers that coincide.
"""

import numpy as np

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.core.refine.segment_levels import Cuts

FEWEST_CARRIERS = 3
CLEAR = 4.0  # of the probe's own SDs
HUGE = 12.0  # So far out, a carrier counts even if it lies in no broader gain or loss.
LEVEL = 0.02  # the chance of a false event in a chromosome


def lone_events(scores: Floats, heights: Floats, allowed: Flags) -> tuple[Ints, Ints]:
    """The sample and probe of each. Both matrices are L x n, in each sample's noise SDs: the
    residuals, and the levels over the sample's neutral one.
    """
    candidates = np.count_nonzero(np.abs(scores) > CLEAR, axis=0) >= FEWEST_CARRIERS
    probes = np.flatnonzero(candidates & allowed[:-1] & allowed[1:])
    if not len(probes):
        return probes, probes
    sizes = np.sort(np.abs(scores[:, probes]), axis=0)  # NaN sorts last.
    middles = sizes[np.count_nonzero(sizes == sizes, axis=0) // 2, np.arange(len(probes))]
    own = scores[:, probes] / np.maximum(middles / 0.6745, 1)
    carried = np.zeros(own.shape, bool)
    for sign in 1, -1:
        clear = sign * own > CLEAR
        counts = np.maximum(_telling(sign * own, sign * heights[:, probes]).sum(axis=0), 1)
        elsewhere = np.count_nonzero(_telling(sign * scores, sign * heights)) - counts
        expected = (elsewhere + 2) / scores.shape[1]
        surprise = counts * np.log(counts / expected) - counts + expected  # Chernoff's bound
        is_usual = 2 * counts >= clear.sum(axis=0)
        recurs = is_usual & (counts >= np.maximum(FEWEST_CARRIERS, expected))
        carried |= clear & recurs & (surprise > np.log(scores.shape[1] / LEVEL))
    sample, column = np.nonzero(carried)
    return sample, probes[column]


def _telling(scores: Floats, heights: Floats) -> Flags:
    """Homozygous deletions and amplifications mostly lie within a broader loss or gain."""
    return (scores > HUGE) | ((scores > CLEAR) & (heights > CLEAR / 2))


def with_lone_probes(cuts: Cuts, sample: Ints, probe: Ints, values: Floats) -> Cuts:
    """Give each of these cells of the L x n values a segment of its own."""
    if not len(sample):
        return cuts
    edge = np.r_[probe, probe + 1]
    sample, edge, low, high = np.c_[[np.tile(sample, 2), edge, edge, edge], cuts]
    # Of cuts with no observed value between them, or beyond them, one or none is kept.
    seen = np.zeros((len(values), values.shape[1] + 1), np.int32)
    np.cumsum(~np.isnan(values), axis=1, out=seen[:, 1:])
    before = seen[sample, edge]
    kept = np.unique(sample * seen.shape[1] + before, return_index=True)[1]
    kept = kept[(before[kept] > 0) & (before[kept] < seen[sample[kept], -1])]
    return Cuts(sample[kept], edge[kept], low[kept], high[kept])
