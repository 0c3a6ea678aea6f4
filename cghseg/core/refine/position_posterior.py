"""The posterior of one cut's position, given its neighbours."""

import math
from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Flags, Floats
from cghseg.core.jit import subkernel
from cghseg.core.refine.step_evidence import (
    COUNT,
    Sample,
    fits,
    local_noise,
    log_likelihood,
    plain_step,
)

NEGLIGIBLE = 14.0  # Positions are tried outwards until the log likelihood is this far down.
CLEAR_MODE = 0.3  # A position with this share of the posterior is taken; failing that, the median.
TAIL = 0.025  # of the posterior lies on each side of the interval
TEMPER = 0.7  # of the log likelihood, for the interval: real noise has heavier tails than ours


class Position(NamedTuple):
    best: int
    low: int
    high: int
    peak: float  # the highest log likelihood ratio of a cut against none
    own: float  # the log of that ratio, summed over the sample's own prior on positions
    shared: float  # the posterior share of the shared places


@subkernel
def locate(
    track: Floats,
    sample: Sample,
    odds: Floats,
    allowed: Flags,
    flanks: tuple[int, int, int],
    posterior: Floats,
) -> Position:
    """Where the cut between two others lies. `posterior` gets its chances, plain and tempered."""
    first, cut, end = flanks
    chances, tempered = posterior[0], posterior[1]
    rises = plain_step(track, sample, first, cut, end).size > 0
    noise = local_noise(track, sample, first, cut, end)
    low, high, top, chances[cut] = cut, cut, 0.0, 0.0
    for way in (-1, 1):
        at = cut
        while fits(track, first, at, end):
            step = plain_step(track, sample, first, at, end)
            chances[at] = log_likelihood(step) / noise if (step.size > 0) == rises else 0.0
            low, high, top = min(low, at), max(high, at), max(top, chances[at])
            if chances[at] < max(top - NEGLIGIBLE, top / 4):
                break
            at += way

    total = own = wide = 0.0
    best = cut
    for at in range(low, high + 1):
        rate, fall = sample.rate * allowed[at], chances[at] - top
        prior, likelihood = rate + odds[at, int(rises)], math.exp(fall)
        chances[at], tempered[at] = prior * likelihood, prior * math.exp(TEMPER * fall)
        total, own, wide = total + chances[at], own + rate * likelihood, wide + tempered[at]
        if at == low or chances[at] > chances[best]:
            best = at
    if chances[best] < CLEAR_MODE * total:
        best = _densest(chances, low, high, total)
    if not odds[best, int(rises)]:
        best = _amid_missing(track, best, allowed)
    start = min(best, _quantile(tempered, low, high, TAIL * wide))
    stop = max(best, _quantile(tempered, low, high, (1 - TAIL) * wide))
    for at in range(start, stop + 1):
        chances[at] = chances[at] / total if low <= at <= high else 0.0
    return Position(best, start, stop, top, top + math.log(own + 1e-300), 1 - own / total)


@subkernel
def _amid_missing(track: Floats, cut: int, allowed: Flags) -> int:
    """Where missing values leave a choice of edges, the middle one."""
    low = high = cut
    while low > 1 and track[low - 1, COUNT] == track[cut, COUNT]:
        low -= 1
    while high < len(track) - 2 and track[high + 1, COUNT] == track[cut, COUNT]:
        high += 1
    middle = (low + high + 1) // 2
    return middle if allowed[middle] else cut


@subkernel
def _densest(chances: Floats, low: int, high: int, total: float) -> int:
    """The middle of the shortest run of edges that holds half of the chances."""
    first, mass, shortest, middle = low, 0.0, np.inf, low
    for last in range(low, high + 1):
        mass += chances[last]
        while mass - chances[first] >= total / 2:
            mass, first = mass - chances[first], first + 1
        if mass >= total / 2 and last - first - mass / total < shortest:
            shortest, middle = last - first - mass / total, (first + last + 1) // 2
    return middle


@subkernel
def _quantile(weights: Floats, low: int, high: int, mass: float) -> int:
    for at in range(low, high):
        mass -= weights[at]
        if mass < 0:
            return at
    return high
