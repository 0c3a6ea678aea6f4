"""Events of one probe, such as the deletion of CDKN2A on a BAC array.

One value cannot be told from an outlier, so such an event must recur: in a minority of the samples,
each far beyond the spread of the rest, and in too many for outliers that coincide.
"""

import numpy as np

from cghseg.core.arrays import MAD, Flags, Floats, Ints, observed_medians
from cghseg.core.refine.segment_levels import Breakpoints
from cghseg.parameters.breakpoints import BreakpointParameters


def recurrent_limits(scores: Floats, amplitudes: Floats, params: BreakpointParameters) -> Floats:
    """n x 2: the residual from which a loss and a gain of each probe is an event, or infinity.

    Both matrices are L x n, in each sample's noise SDs: the residuals, and the levels over the
    sample's neutral one.
    """
    limit, n = params.single_probe_amplitude, scores.shape[1]
    limits = np.full((n, 2), np.inf)
    carriers = np.count_nonzero(np.abs(scores) > limit, axis=0)
    if not len(probes := np.flatnonzero(carriers >= params.single_probe_carriers)):
        return limits
    spread = np.maximum(observed_medians(np.abs(scores[:, probes]))[0] / MAD, 1)
    for side, sign in enumerate([-1, 1]):
        scaled = sign * scores[:, probes] / spread
        here = _supports_event(scaled, sign * amplitudes[:, probes], params)
        everywhere = _supports_event(sign * scores, sign * amplitudes, params)
        # Extreme values are judged by themselves too, since mild outliers say little of their rate.
        extreme = scaled > params.isolated_amplitude, sign * scores > params.isolated_amplitude
        recurs = _are_too_many(here, everywhere, params) | _are_too_many(*extreme, params)
        recurs &= 2 * here.sum(axis=0) >= (scaled > limit).sum(axis=0)
        limits[probes[recurs], side] = limit * spread[recurs]
    return limits


def _are_too_many(here: Flags, everywhere: Flags, params: BreakpointParameters) -> Flags:
    """Whether more samples stand out at each of some probes than the rate at all probes allows."""
    counts, n = here.sum(axis=0).clip(1), everywhere.shape[1]
    expected = (np.count_nonzero(everywhere) - counts + 2) / n
    surprise = counts * np.log(counts / expected) - counts + expected  # Chernoff's bound
    are_enough = counts >= np.maximum(params.single_probe_carriers, expected)
    return are_enough & (surprise > np.log(n / params.false_alarm))


def single_probe_events(scores: Floats, limits: Floats, allowed: Flags) -> tuple[Ints, Ints]:
    """The sample and the probe of each of the L x n residuals that is beyond its probe's limits."""
    probes = np.flatnonzero(np.isfinite(limits).any(axis=1) & allowed[:-1] & allowed[1:])
    scores, (loss, gain) = scores[:, probes], limits[probes].T
    sample, column = np.nonzero((scores < -loss) | (scores > gain))
    return sample, probes[column]


def _supports_event(scores: Floats, amplitudes: Floats, params: BreakpointParameters) -> Flags:
    """Homozygous deletions and amplifications mostly lie within a broader loss or gain."""
    limit = params.single_probe_amplitude
    return (scores > params.isolated_amplitude) | ((scores > limit) & (amplitudes > limit / 2))


def with_single_probes(
    breakpoints: Breakpoints, sample: Ints, probe: Ints, values: Floats
) -> Breakpoints:
    """Give each of these cells of the L x n values a segment of its own."""
    if not len(sample):
        return breakpoints
    boundary = np.r_[probe, probe + 1]
    added = [np.tile(sample, 2), boundary, boundary, boundary]
    sample, boundary, low, high = np.c_[added, breakpoints]
    # Of breakpoints with no observed value between them, or beyond them, one or none is kept.
    seen = np.zeros((len(values), values.shape[1] + 1), np.int32)
    np.cumsum(~np.isnan(values), axis=1, out=seen[:, 1:])
    before = seen[sample, boundary]
    kept = np.unique(sample * seen.shape[1] + before, return_index=True)[1]
    kept = kept[(before[kept] > 0) & (before[kept] < seen[sample[kept], -1])]
    return Breakpoints(sample[kept], boundary[kept], low[kept], high[kept])
