"""Events of one probe, such as the deletion of CDKN2A on a BAC array.

One value cannot be told from an outlier, so such an event must recur: in a minority of the samples,
each far beyond the spread of the rest, and in too many for outliers that coincide.
"""

import numpy as np

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.core.refine.segment_levels import Breakpoints
from cghseg.parameters import BreakpointParameters


def single_probe_events(
    scores: Floats, amplitudes: Floats, allowed: Flags, params: BreakpointParameters
) -> tuple[Ints, Ints]:
    """The sample and the probe of each event.

    Both matrices are L x n, in each sample's noise SDs: the
    residuals, and the levels over the sample's neutral one.
    """
    limit = params.single_probe_amplitude
    candidates = np.count_nonzero(np.abs(scores) > limit, axis=0) >= params.single_probe_carriers
    probes = np.flatnonzero(candidates & allowed[:-1] & allowed[1:])
    if not len(probes):
        return probes, probes
    sizes = np.sort(np.abs(scores[:, probes]), axis=0)  # NaN sorts last.
    middles = sizes[np.count_nonzero(sizes == sizes, axis=0) // 2, np.arange(len(probes))]
    own = scores[:, probes] / np.maximum(middles / 0.6745, 1)
    carried = np.zeros(own.shape, bool)
    for sign in 1, -1:
        clear = sign * own > limit
        counts = np.maximum(
            _supports_event(sign * own, sign * amplitudes[:, probes], params).sum(axis=0), 1
        )
        elsewhere = (
            np.count_nonzero(_supports_event(sign * scores, sign * amplitudes, params)) - counts
        )
        expected = (elsewhere + 2) / scores.shape[1]
        surprise = counts * np.log(counts / expected) - counts + expected  # Chernoff's bound
        is_usual = 2 * counts >= clear.sum(axis=0)
        recurs = is_usual & (counts >= np.maximum(params.single_probe_carriers, expected))
        carried |= clear & recurs & (surprise > np.log(scores.shape[1] / params.single_probe_level))
    sample, column = np.nonzero(carried)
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
    sample, boundary, low, high = np.c_[
        [np.tile(sample, 2), boundary, boundary, boundary], breakpoints
    ]
    # Of breakpoints with no observed value between them, or beyond them, one or none is kept.
    seen = np.zeros((len(values), values.shape[1] + 1), np.int32)
    np.cumsum(~np.isnan(values), axis=1, out=seen[:, 1:])
    before = seen[sample, boundary]
    kept = np.unique(sample * seen.shape[1] + before, return_index=True)[1]
    kept = kept[(before[kept] > 0) & (before[kept] < seen[sample[kept], -1])]
    return Breakpoints(sample[kept], boundary[kept], low[kept], high[kept])


def known_single_probes(
    scores: Floats, recurs: Flags, allowed: Flags, params: BreakpointParameters
) -> tuple[Ints, Ints]:
    """The sample and the probe of each value that is far out where such events are known to recur.

    `recurs` is n x 2, for losses and for gains.
    """
    limit = params.single_probe_amplitude
    is_event = (recurs[:, 0] & (scores < -limit)) | (recurs[:, 1] & (scores > limit))
    sample, probe = np.nonzero(is_event & allowed[:-1] & allowed[1:])
    return sample, probe
