"""Choosing among one sample's candidate cuts, by dropping the least likely until all are likely.

The two ends of a short event each look needed while the other stands, so neighbours are also
weighed, and dropped, as a pair.
"""

import math

import numpy as np

from cghseg.core.arrays import Ints
from cghseg.core.jit import subkernel
from cghseg.core.refine.gaps import Gaps, shared_odds
from cghseg.core.refine.tournament import enter
from cghseg.core.refine.track import (
    SHORTEST,
    Track,
    discounted,
    size_factor,
    step_at,
)

BLUR = 4.0  # A step of d SDs fits about 1 + BLUR / d^2 gaps as well as its best one.
TOO_SHORT = 1e6  # taken off the log odds of a cut that leaves a segment under the shortest


@subkernel
def log_odds(track: Track, gaps: Gaps, first: int, cut: int, end: int, sensitivity: float) -> float:
    """Of one cut about here in [first, end), against none."""
    step = step_at(track, first, cut, end)
    blur = BLUR * track.white * step.information**2 / (step.score**2 + 1e-300)
    own = gaps.rate * (gaps.choices[cut] + min(blur, (end - first) / 4))
    prior = size_factor(track, step) * (own + shared_odds(gaps, cut, step.score))
    return sensitivity * discounted(track, step) + math.log(prior)


@subkernel
def select(track: Track, gaps: Gaps, nodes: Ints, bar: float, sensitivity: float) -> Ints:
    """The nodes whose log odds reach the bar, alone and with a neighbour, and the two ends.

    The nodes that are left form a linked list, and a tournament tree finds the weakest.
    """
    last = len(nodes) - 1
    previous, following = np.arange(-1, last), np.arange(1, last + 2)
    worth, paired = np.full(last + 1, np.inf), np.zeros(last + 1, np.bool_)
    tree = np.zeros(2 * (last + 1), np.int64)
    k, stop = 1, last
    while True:
        while k < stop:
            first, cut, after = nodes[previous[k]], nodes[k], following[k]
            worth[k] = log_odds(track, gaps, first, cut, nodes[after], sensitivity)
            paired[k] = False
            if min(cut - first, nodes[after] - cut) < SHORTEST:
                worth[k] = min(worth[k], TOO_SHORT / 2) - TOO_SHORT
            elif after < last:
                end = nodes[following[after]]
                other = log_odds(track, gaps, first, nodes[after], end, sensitivity)
                if other < worth[k]:
                    worth[k], paired[k] = (worth[k] + other) / 2, True
            enter(tree, worth, k)
            k = following[k]
        weakest = tree[1]
        if worth[weakest] >= bar:
            break
        before, after = previous[weakest], weakest
        for _ in range(1 + paired[weakest]):
            worth[after] = np.inf
            enter(tree, worth, after)
            after = following[after]
        following[before], previous[after] = after, before
        k, stop = max(previous[before], following[0]), min(after + 1, last)

    kept, count, k = np.empty(last + 1, np.int64), 0, 0
    while k <= last:
        kept[count], count, k = nodes[k], count + 1, following[k]
    return kept[:count]
