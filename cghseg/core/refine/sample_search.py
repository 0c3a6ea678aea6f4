"""Segmenting each sample on its own, under the prior odds that the cohort gives it."""

import math
from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.core.jit import kernel
from cghseg.core.noise.model import Weighted
from cghseg.core.refine.candidates import propose
from cghseg.core.refine.position_posterior import locate
from cghseg.core.refine.pruning import log_odds, select
from cghseg.core.refine.step_evidence import evidence, lay_track, size_factor, step_at

HINT = -6.0  # Cuts with such log odds are placed before the choice, and hint at shared places.
CUT = np.dtype([
    ("sample", np.int64),
    ("edge", np.int64),  # the first probe of the new segment
    ("low", np.int64),  # with `high`, a 95% interval for the edge
    ("high", np.int64),
    ("step", float),
    ("odds", float),  # in logs, against no cut
    ("shared", float),  # the chance that it lies at a shared place
    ("otherwise", float),  # the log weight of all but a shared place: elsewhere, or no cut
])  # fmt: skip
CutTable = np.ndarray  # of CUT, by sample and then by edge


class Places(NamedTuple):
    """Where several samples step the same way."""

    edge: Ints  # P: the first probe after the step
    rises: Ints  # P: 1 or 0
    odds: Floats  # L x P: that a sample steps there, judged by the other samples alone

    @classmethod
    def none(cls, samples: int) -> "Places":
        return cls(np.empty(0, np.int64), np.empty(0, np.int64), np.empty((samples, 0)))


class Profiles(NamedTuple):
    cuts: CutTable
    hints: Floats  # n + 1: the expected number of cuts at each edge, less the likeliest one


def fit_profiles(
    data: Weighted, allowed: Flags, samples: np.ndarray, variances: Floats, places: Places
) -> Profiles:
    """The cuts of each row at the allowed edges. See `propose` for the `variances`."""
    rows, count = 0, 64 * len(samples) + data.values.size // 50
    while count > rows:
        rows = count
        found = Profiles(np.empty(rows, CUT), np.zeros(len(allowed)))
        count = _fit(*data, allowed, samples, variances, places, found)
    return Profiles(found.cuts[:count].copy(), found.hints)


@kernel
def _fit(
    values: Floats,
    weights: Floats,
    allowed: Flags,
    samples: np.ndarray,
    variances: Floats,
    places: Places,
    found: Profiles,
) -> int:
    """Fill as much of the table of cuts as there is room for, and count its rows."""
    n, count = values.shape[1], 0
    track, odds, posterior = np.zeros((n + 1, 4)), np.zeros((n + 1, 2)), np.zeros((2, n + 1))
    marked, candidates = np.zeros(n + 1, np.bool_), np.zeros(n + 1, np.int64)
    likeliest = np.zeros(n + 1)
    for j in range(len(samples)):
        sample, last = samples[j], 1
        lay_track(values[j], weights[j], track)
        propose(track, variances[j], allowed, marked)
        for p in range(len(places.edge)):
            marked[places.edge[p]] = True
            odds[places.edge[p], places.rises[p]] = places.odds[j, p]
        for edge in range(1, n):
            candidates[last], last, marked[edge] = edge, last + marked[edge], False
        candidates[last] = n

        nodes = select(track, sample, odds, candidates[: last + 1], HINT)
        for k in range(1, len(nodes) - 1):
            flanks = nodes[k - 1], nodes[k], nodes[k + 1]
            position = locate(track, sample, odds, allowed, flanks, posterior)
            nodes[k] = position.best
            for edge in range(position.low, position.high + 1):
                found.hints[edge] += min(posterior[0, edge], likeliest[edge])
                likeliest[edge] = max(posterior[0, edge], likeliest[edge])

        nodes = select(track, sample, odds, nodes, sample.bar)
        for k in range(1, len(nodes) - 1):
            first, end = nodes[k - 1], nodes[k + 1]
            position = locate(track, sample, odds, allowed, (first, nodes[k], end), posterior)
            nodes[k] = position.best
            if count < len(found.cuts):
                cut, step = found.cuts[count], step_at(track, sample, first, nodes[k], end)
                cut.sample, cut.edge, cut.step = j, position.best, step.size
                cut.low, cut.high, cut.shared = position.low, position.high, position.shared
                cut.odds = log_odds(track, sample, odds, first, nodes[k], end)
                # The odds of no cut, on the scale of the positions' likelihoods
                none = position.peak - evidence(sample, step)
                own = position.own + math.log(size_factor(sample, step))
                cut.otherwise = max(own, none) + math.log1p(math.exp(-abs(own - none)))
            count += 1
    return count
