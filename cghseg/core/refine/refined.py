"""The default method on one chromosome: each sample's cuts, and the levels between them."""

from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.core.noise.doses import LongWaves, long_waves
from cghseg.core.noise.outliers import CLIP
from cghseg.core.noise.probes import LoneEvents
from cghseg.core.refine.calibration import Learnt
from cghseg.core.refine.profiles import Demand
from cghseg.core.refine.rounds import Fit
from cghseg.core.refine.segments import Cuts, Segments

LEVEL_CLIP = 4.0  # noise SDs; the most that one value can pull at its level
ROUNDS = 2  # of finding shared places. More change almost nothing.


class Refined(NamedTuple):
    cuts: Cuts
    segments: Segments
    waves: LongWaves


def refined_fit(
    values: Floats, edges: Ints, learnt: Learnt, events: LoneEvents, sensitivity: float = 1.0
) -> Refined:
    """Segment L x n values, cutting only at the edges."""
    noise, priors = learnt.noise, learnt.priors
    tamed = noise.outliers.tame(values, sensitivity)
    waves = long_waves(tamed, learnt.neutral, noise)
    fit = Fit(waves.without_tall(tamed), edges)
    # Events are fitted before any noise is removed, so that a shared one is not taken for noise.
    fit.search(noise.raw, priors, Demand())
    for _ in range(ROUNDS):
        fit.clean(noise.shared)
        fit.search(noise.own, priors, Demand(pools=True))
    fit.clean(noise.shared)
    fit.search(noise.own, priors, Demand(sensitivity=float(sensitivity)))
    fit.clean(noise.shared)
    cleaned = values - (tamed - fit.cleaned)

    cuts, limits = fit.cuts_with_intervals(), LEVEL_CLIP * noise.outliers.sd
    segments = Segments.between(cuts, cleaned, limits)
    sample, column = np.nonzero(events.carried)
    probe = events.probes[column]
    distance = np.abs(values[sample, probe] - segments.level[segments.holding(sample, probe)])
    unexplained: Flags = distance > CLIP * noise.outliers.sd[sample]
    if not unexplained.any():
        return Refined(cuts, segments, waves)
    sample, probe = sample[unexplained], probe[unexplained]
    cleaned[sample, probe] = values[sample, probe]  # Recurrence must not pass for shared noise.
    cuts = _with_lone_probes(cuts, sample, probe, values)
    return Refined(cuts, Segments.between(cuts, cleaned, limits), waves)


def _with_lone_probes(cuts: Cuts, sample: Ints, probe: Ints, values: Floats) -> Cuts:
    """Give each of these cells a segment of its own."""
    edge = np.r_[probe, probe + 1]
    sample, edge, low, high = np.c_[[np.tile(sample, 2), edge, edge, edge], cuts]
    # Of cuts with no observed value between them, or beyond them, one or none is kept.
    seen = np.zeros((len(values), values.shape[1] + 1), np.int32)
    np.cumsum(~np.isnan(values), axis=1, out=seen[:, 1:])
    before = seen[sample, edge]
    kept = np.unique(sample * seen.shape[1] + before, return_index=True)[1]
    kept = kept[(before[kept] > 0) & (before[kept] < seen[sample[kept], -1])]
    return Cuts(sample[kept], edge[kept], low[kept], high[kept])
