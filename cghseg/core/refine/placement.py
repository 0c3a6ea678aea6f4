"""The posterior of one cut's position, given its neighbours."""

import math
from typing import NamedTuple

from cghseg.core.arrays import Floats
from cghseg.core.jit import subkernel
from cghseg.core.refine.gaps import Gaps, shared_odds
from cghseg.core.refine.track import (
    SHORTEST,
    Track,
    discounted,
    log_likelihood,
    size_factor,
    step_at,
)

NEGLIGIBLE = 14.0  # Positions are tried outwards until the log likelihood is this far down.
ROUGH_SHARE = 0.3  # For a first, rough placing, only until it is this share of the best.
CLEAR_MODE = 0.3  # A position with this share of the posterior is taken; failing that, the median.
TAIL = 0.025
TEMPER = 0.7  # of the log likelihood, for the interval: real noise has heavier tails than ours


class Position(NamedTuple):
    best: int
    low: int
    high: int
    own: float  # the log odds of the cut at any position, were no place shared
    discount: float  # what heavy tails take off those
    shared: float  # the posterior share of the shared places


@subkernel
def locate(
    track: Track,
    gaps: Gaps,
    first: int,
    cut: int,
    end: int,
    is_rough: bool,
    scratch: Floats,
    chances: Floats,
) -> Position:
    """Where the cut lies in [first, end). `chances` gets its posterior from `low` to `high`."""
    step = step_at(track, first, cut, end)
    score, top = step.score, log_likelihood(step)
    low = high = cut
    for way in (-1, 1):
        at = cut
        while first + SHORTEST <= at <= end - SHORTEST:
            here = step_at(track, first, at, end)
            scratch[at] = log_likelihood(here) if here.score * score > 0 else 0.0
            low, high, top = min(low, at), max(high, at), max(top, scratch[at])
            if scratch[at] < max(top - NEGLIGIBLE, ROUGH_SHARE * top if is_rough else 0.5):
                break
            at += way

    total = own = tempered = 0.0
    mode = cut
    for at in range(low, high + 1):
        rate, fall = gaps.rate * gaps.choices[at], scratch[at] - top
        prior, likelihood = rate + shared_odds(gaps, at, score), math.exp(fall)
        chances[at] = prior * likelihood
        scratch[at] = chances[at] if is_rough else prior * math.exp(TEMPER * fall)
        total, own, tempered = total + chances[at], own + rate * likelihood, tempered + scratch[at]
        if at == low or chances[at] > chances[mode]:
            mode = at
    best = mode
    if chances[mode] < CLEAR_MODE * total:
        best = _quantile(chances, low, high, total / 2)
    start = min(best, _quantile(scratch, low, high, TAIL * tempered))
    stop = max(best, _quantile(scratch, low, high, (1 - TAIL) * tempered))
    for at in range(start, stop + 1):
        chances[at] /= total
    step = step_at(track, first, best, end)
    odds = top + math.log(own * size_factor(track, step) + 1e-300)
    discount = log_likelihood(step) - discounted(track, step)
    return Position(best, start, stop, odds, discount, 1 - own / total)


@subkernel
def _quantile(weights: Floats, low: int, high: int, mass: float) -> int:
    for at in range(low, high):
        mass -= weights[at]
        if mass < 0:
            return at
    return high
