"""Choosing among one sample's candidate cuts, by dropping the least likely until all are likely.

The two ends of a short event each look needed while the other stands, so neighbours are also
weighed, and dropped, as a pair. `odds` is (n + 1) x 2: those of a fall and of a rise at each edge
that the shared places give the sample.
"""

import math

import numpy as np

from cghseg.core.arrays import Floats, Ints
from cghseg.core.jit import subkernel
from cghseg.core.refine.step_evidence import (
    Sample,
    Step,
    evidence,
    fits,
    log_likelihood,
    size_factor,
    step_at,
)
from cghseg.core.refine.tournament_tree import enter

BLUR = 4.0  # A step of d SDs fits about 1 + BLUR / d^2 edges as well as its best one.
TOO_SHORT = 1e6  # taken off the log odds of a cut that leaves a segment under the shortest


@subkernel
def log_odds(track: Floats, sample: Sample, odds: Floats, first: int, cut: int, end: int) -> float:
    """Of one cut about here in [first, end), against none."""
    step = step_at(track, sample, first, cut, end)
    edges = 1 + min(BLUR * sample.white / (step.size**2 + 1e-300), (end - first) / 4)
    own = sample.sensitivity * evidence(sample, step)
    own += math.log(sample.rate * edges * size_factor(sample, step))
    prior = odds[cut, int(step.size > 0)]
    if prior == 0:
        return own
    # Neither bursts of noise nor the scatter of levels strike several samples at one place.
    sharp = Step(step.size, step.variance - sample.scatter, step.flank)
    shared = sample.sensitivity * log_likelihood(sharp) + math.log(
        prior * size_factor(sample, sharp)
    )
    return max(own, shared) + math.log1p(math.exp(-abs(own - shared)))


@subkernel
def select(track: Floats, sample: Sample, odds: Floats, nodes: Ints, bar: float) -> Ints:
    """The nodes whose log odds reach the bar, alone and with a neighbour, and the two ends.

    The nodes that are left form a linked list, and a tournament tree finds the weakest.
    """
    last = len(nodes) - 1
    links = np.zeros((4, last + 1), np.int64)
    previous, following, paired, kept = links[0], links[1], links[2], links[3]
    worth, tree = np.zeros(last + 1), np.zeros(2 * (last + 1), np.int64)
    for k in range(last + 1):
        previous[k], following[k], worth[k] = k - 1, k + 1, np.inf
    k, stop = 1, last
    while True:
        while k < stop:
            first, cut, after = nodes[previous[k]], nodes[k], following[k]
            worth[k], paired[k] = log_odds(track, sample, odds, first, cut, nodes[after]), 0
            if not fits(track, first, cut, nodes[after]):
                worth[k] = min(worth[k], TOO_SHORT / 2) - TOO_SHORT
            elif after < last:
                other = log_odds(track, sample, odds, first, nodes[after], nodes[following[after]])
                if other < worth[k]:
                    worth[k], paired[k] = (worth[k] + other) / 2, 1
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

    count = k = 0
    while k <= last:
        kept[count], count, k = nodes[k], count + 1, following[k]
    return kept[:count]
