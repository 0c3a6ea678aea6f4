"""Segmenting each sample on its own, under the prior odds that the cohort gives it."""

from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Floats, Ints
from cghseg.core.jit import kernel, subkernel
from cghseg.core.noise.waves import Waves
from cghseg.core.refine.candidates import propose
from cghseg.core.refine.gaps import Gaps, Places, find_gaps, observe
from cghseg.core.refine.placement import locate
from cghseg.core.refine.selection import log_odds, select
from cghseg.core.refine.track import SHORTEST, Track, lay_track, step_at

# Cuts with lower log odds than the bar are placed before the choice, and hint at shared places.
MARGIN, HINTING = 3.5, -6.0
CUT = np.dtype([
    ("sample", np.int64),
    ("edge", np.int64),  # the first probe of the new segment
    ("low", np.int64),  # with `high`, a 95% interval for the edge
    ("high", np.int64),
    ("step", np.float64),
    ("odds", np.float64),  # in logs, against no cut
    ("shared", np.float64),  # the chance that it lies at a shared place
    ("otherwise", np.float64),  # the log weight of all but a shared place: elsewhere, or no cut
])  # fmt: skip
CutTable = np.ndarray  # of CUT, by sample and then by edge


class Samples(NamedTuple):
    """What the kernels need to know of each sample."""

    white: Floats
    long_run: Floats
    theta: Floats
    contrasts: Floats  # L x widths 1, 2, 4 ...: the variance of a contrast, per probe
    tails: Floats
    size: Floats  # of a typical step
    rate: Floats  # of its own cuts, per edge
    leeway: Floats  # how far the log odds of its cuts may fall short of the demand

    @classmethod
    def of(
        cls, waves: Waves, probes: int, size: Floats, rate: Floats, leeway: Floats | float = 0.0
    ) -> "Samples":
        contrasts = waves.contrast_variance(2 ** np.arange(probes.bit_length()))
        return cls(
            waves.white,
            waves.long_run,
            waves.theta,
            contrasts,
            waves.tails,
            size,
            rate,
            leeway + np.zeros(len(rate)),
        )


class Demand(NamedTuple):
    """What a cut must show."""

    bar: float = 0.0  # its log odds
    sensitivity: float = 1.0  # the weight of its evidence in them
    pools: bool = False  # whether shared places will be looked for next


class Room(NamedTuple):
    """Working space, which each sample uses in turn."""

    before: Ints  # n + 1: the number of observed values before each probe
    observed: Floats  # n + 1
    track: Floats  # 4 x (n + 1)

    @classmethod
    def of(cls, n: int) -> "Room":
        return cls(np.empty(n + 1, np.int64), np.empty(n + 1), np.empty((4, n + 1)))


class Profiles(NamedTuple):
    cuts: CutTable
    support: Floats  # n + 1: the expected number of cuts at each edge, less the likeliest one


def fit_profiles(
    values: Floats, edges: Ints, samples: Samples, places: Places, start: CutTable, demand: Demand
) -> Profiles:
    """The cuts of each row of L x n values that meet the demand, from those at `start`."""
    n, rows = values.shape[1], 0
    count = 2 * len(start) + 64 * len(values) + values.size // 50
    while count > rows:
        rows = count
        found = Profiles(np.empty(rows, CUT), np.zeros(n + 1))
        count = _fit(values, edges, samples, places, start, demand, Room.of(n), found)
    return Profiles(found.cuts[:count].copy(), found.support)


@subkernel
def track_of(row: Floats, samples: Samples, j: int, room: Room) -> Track:
    observed = observe(row, room.before, room.observed)
    white, long_run, theta = samples.white[j], samples.long_run[j], samples.theta[j]
    return lay_track(
        observed, white, long_run, theta, samples.size[j], samples.tails[j], room.track
    )


@subkernel
def nodes_of(cuts: CutTable, first: int, sample: int, index: Ints) -> Ints:
    """0, the indices of a sample's cuts, and its last. The cuts start at row `first`, if any."""
    count = 0
    while first + count < len(cuts) and cuts[first + count].sample == sample:
        count += 1
    nodes = np.empty(count + 2, np.int64)
    nodes[0], nodes[-1] = 0, index[-1]
    for k in range(count):
        nodes[k + 1] = index[cuts[first + k].edge]
    return nodes


@kernel
def _fit(
    values: Floats,
    edges: Ints,
    samples: Samples,
    places: Places,
    start: CutTable,
    demand: Demand,
    room: Room,
    found: Profiles,
) -> int:
    """Fill as much of the table of cuts as there is room for, and count its rows."""
    n, count, read = values.shape[1], 0, 0
    sensitivity, pools = demand.sensitivity, demand.pools
    index, likeliest = room.before, np.zeros(n + 1)
    gaps = Gaps(
        np.zeros(n + 1, np.int32), np.zeros(n + 1, np.int32), np.zeros(n + 1), np.zeros(n + 1), 0.0
    )
    scratch, chances = np.empty(n + 1), np.empty(n + 1)
    for j in range(len(values)):
        track = track_of(values[j], samples, j, room)
        earlier = nodes_of(start, read, j, index)
        read += len(earlier) - 2
        if index[n] < 2 * SHORTEST:
            continue
        gaps = find_gaps(index, edges, places, j, samples.rate[j], gaps)
        bar = demand.bar - samples.leeway[j]
        lenient = HINTING if pools else bar - MARGIN
        nodes = propose(track.sums, samples.contrasts[j] / sensitivity, gaps, earlier, lenient)
        for least in (lenient, bar):
            nodes = select(track, gaps, nodes, least, sensitivity)
            for k in range(1, len(nodes) - 1):
                first, end = nodes[k - 1], nodes[k + 1]
                position = locate(track, gaps, first, nodes[k], end, least < bar, scratch, chances)
                nodes[k] = position.best
                for at in range(position.low, position.high + 1 if least < bar and pools else 0):
                    for number in range(gaps.first[at], gaps.first[at] + gaps.choices[at]):
                        edge, chance = edges[number], chances[at] / gaps.choices[at]
                        found.support[edge] += min(chance, likeliest[edge])
                        likeliest[edge] = max(chance, likeliest[edge])
                if least < bar:
                    continue
                if count < len(found.cuts):
                    cut, step = found.cuts[count], step_at(track, first, nodes[k], end)
                    cut.sample, cut.step = j, step.score / step.information
                    cut.edge = _edge_at(nodes[k], step.score > 0, index, edges, gaps, places, j)
                    cut.low = edges[gaps.first[position.low]]
                    cut.high = edges[gaps.first[position.high] + gaps.choices[position.high] - 1]
                    cut.odds = log_odds(track, gaps, first, nodes[k], end, sensitivity)
                    none = position.discount - _weaker_neighbour(track, gaps, nodes, k)
                    cut.shared, cut.otherwise = position.shared, np.logaddexp(position.own, none)
                count += 1
    return count


@subkernel
def _edge_at(
    at: int, rises: bool, index: Ints, edges: Ints, gaps: Gaps, places: Places, sample: int
) -> int:
    """Where missing values leave a choice of edges: the likeliest place, or else the middle one."""
    edge, best = edges[gaps.first[at] + gaps.choices[at] // 2], gaps.rate
    if gaps.choices[at] > 1:
        for p in range(len(places.edge)):
            odds = places.odds[sample, p]
            if index[places.edge[p]] == at and places.rises[p] == rises and odds > best:
                edge, best = places.edge[p], odds
    return edge


@subkernel
def _weaker_neighbour(track: Track, gaps: Gaps, nodes: Ints, k: int) -> float:
    weaker = 0.0
    if k > 1:
        weaker = min(weaker, log_odds(track, gaps, nodes[k - 2], nodes[k - 1], nodes[k + 1], 1.0))
    if k < len(nodes) - 2:
        weaker = min(weaker, log_odds(track, gaps, nodes[k - 1], nodes[k + 1], nodes[k + 2], 1.0))
    return weaker
