"""Pooling the samples' cuts: what a place costs, where it lies, and whether it stays.

Costs are in units of chi-square, so each is twice the log of the odds against what it pays for.
"""

from dataclasses import dataclass

import numpy as np

from cghseg.core.arrays import Floats, Ints
from cghseg.core.refine.cuts import Cuts
from cghseg.core.refine.profile import SHIFT, Evidence

PLACE = 16.0  # for a new place in a large group, on top of 2 log n for choosing it
HALF_PRICE = 4  # samples; in a small group, few others could bear out a real change
LEVEL = 5.0  # for each carrier's new level, on top of 2 log (L choose m) for choosing m carriers


@dataclass(frozen=True)
class Prices:
    place: float
    next_carrier: Floats  # for a place that has 0, 1, ... L - 1 carriers already

    @classmethod
    def of(cls, samples: int, probes: int, sensitivity: float) -> "Prices":
        others = np.arange(samples)
        carrier = LEVEL + 2 * np.log(np.maximum((samples - others) / (others + 1), 1))
        place = PLACE * samples / (samples + HALF_PRICE) + 2 * np.log(probes)
        return cls(place / sensitivity, (carrier + place * (others == 0)) / sensitivity)

    def total(self, carriers: int) -> float:
        return float(self.next_carrier[:carriers].sum())


@dataclass(frozen=True)
class _Place:
    rows: Ints  # of the evidence
    at: int
    gain: float


def pool(evidence: Evidence, prices: Prices, drop: bool = True) -> Cuts:
    """Move each place to the best one for its carriers, join near ones, and drop the weak."""
    order = np.argsort(evidence.place, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(evidence.place[order])) + 1)
    places: list[_Place] = []
    for rows in groups if len(order) else []:
        place = _settle(evidence, rows)
        while places and (joined := _join(evidence, prices, places[-1], place)):
            place = joined
            places.pop()
        places.append(place)
    moved = np.zeros(len(order), np.int64)
    for place in places:
        # Half of a place's price may be paid by the other end of an event.
        if not drop or _worth(prices, place) > -prices.place / 2:
            moved[place.rows] = place.at
    return Cuts.from_pairs(evidence.sample[moved > 0], moved[moved > 0], len(prices.next_carrier))


def _settle(evidence: Evidence, rows: Ints) -> _Place:
    """The one place at which these cuts gain most together."""
    now = evidence.place[rows]
    reach = np.arange(now.max() - SHIFT, now.min() + SHIFT + 1)
    gains = evidence.gains[rows[:, None], reach - now[:, None] + SHIFT].sum(axis=0)
    best = gains.argmax()
    return _Place(rows, int(reach[best]), gains[best])


def _join(evidence: Evidence, prices: Prices, a: _Place, b: _Place) -> _Place | None:
    """The two places as one, if that is worth more than they are apart."""
    if b.at - a.at > SHIFT:
        return None
    rows = np.concatenate([a.rows, b.rows])
    if np.ptp(evidence.place[rows]) > 2 * SHIFT or np.bincount(evidence.sample[rows]).max() > 1:
        return None
    joined = _settle(evidence, rows)
    apart = _worth(prices, a) + _worth(prices, b)
    return joined if _worth(prices, joined) > apart else None


def _worth(prices: Prices, place: _Place) -> float:
    return place.gain - prices.total(len(place.rows))
