"""Where one sample may be cut, and the prior odds of a cut at each such gap."""

from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.core.jit import subkernel


class Places(NamedTuple):
    """Where several samples step the same way."""

    edge: Ints  # P: the first probe after the step
    low: Ints  # P: with `high`, the edges that are nearly as likely
    high: Ints
    rises: Flags  # P
    odds: Floats  # L x P: that a sample steps there, judged by the other samples alone


class Gaps(NamedTuple):
    """Each array has an entry for each index of the sample's track."""

    choices: Ints  # the number of edges at which a cut at this index could lie; often 1
    first: Ints  # the number, among all the edges, of the first of them
    rising: Floats  # the odds of a rise at a shared place
    falling: Floats
    rate: float  # the odds of a cut of the sample's own, at any one edge


def no_places(samples: int) -> Places:
    none = np.empty(0, np.int64)
    return Places(none, none, none, np.empty(0, bool), np.empty((samples, 0)))


@subkernel
def observe(row: Floats, index: Ints, observed: Floats) -> Floats:
    """A row's observed values. `index` gets the number of them before each probe, and in all."""
    count = 0
    for i in range(len(row)):
        index[i], observed[count] = count, row[i]
        count += row[i] == row[i]
    index[len(row)] = count
    return observed[:count]


@subkernel
def find_gaps(
    index: Ints, edges: Ints, places: Places, sample: int, rate: float, old: Gaps
) -> Gaps:
    """The arrays are those of the `old` gaps, filled afresh."""
    gaps = Gaps(old.choices, old.first, old.rising, old.falling, rate)
    for at in range(len(gaps.choices)):
        gaps.choices[at], gaps.rising[at], gaps.falling[at] = 0, 0.0, 0.0
    for number in range(len(edges) - 1, -1, -1):
        at = index[edges[number]]
        gaps.choices[at] += 1
        gaps.first[at] = number
    for p in range(len(places.edge)):
        odds = gaps.rising if places.rises[p] else gaps.falling
        odds[index[places.edge[p]]] += places.odds[sample, p]
    return gaps


@subkernel
def shared_odds(gaps: Gaps, at: int, score: float) -> float:
    """Doubled, as a place's direction is known and the prior on sizes covers both."""
    rising, falling = gaps.rising[at], gaps.falling[at]
    return 2 * (rising if score > 0 else falling)
