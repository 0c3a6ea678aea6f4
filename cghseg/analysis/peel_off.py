"""Peel-off, as in GISTIC: take the highest peak, remove the events that make it, and repeat."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cghseg.analysis.broad_and_focal import Events
from cghseg.core.arrays import Flags

UNIT = 1024  # Weights are summed as whole multiples of 1 / UNIT, so that equal sums are equal.


class Peak(NamedTuple):
    score: float
    summit: int  # the first of the intervals with that score
    pieces: Flags  # those of the events that it took


def peel(every: Events, on_chromosome: Flags) -> Iterator[Peak]:
    """The peaks of two samples or more among one chromosome's events, from the highest."""
    events = every.take(on_chromosome)
    bounds, cells = np.unique(np.r_[events.first, events.end], return_inverse=True)
    first, end = cells.reshape(2, -1)
    amounts, is_left = np.rint(events.weight * UNIT), np.ones(len(first), bool)

    def totals(weights: np.ndarray) -> np.ndarray:
        starting, ending = (np.bincount(at, weights, len(bounds)) for at in (first, end))
        return (starting - ending).cumsum()

    while True:
        scores = np.where(totals(is_left) > 1, totals(amounts * is_left), 0)
        if not scores.any():
            return
        best = scores.argmax()
        is_covering = is_left & (first <= best) & (best < end)
        pieces = on_chromosome.copy()
        pieces[on_chromosome] = np.bincount(events.event, is_covering)[events.event] > 0
        is_left &= ~pieces[on_chromosome]
        yield Peak(scores[best] / UNIT, int(bounds[best]), pieces)
