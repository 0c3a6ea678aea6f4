"""The null distribution of the peaks' scores.

For the null distribution, each tumour's events are shifted cyclically along the genome by a random
number of probes, as in DiNAMIC. Where that gives enough peaks, they are counted. Further out, the
count falls as the rate at which the sum of the tumours' weights crosses a level upwards, which
Rice's formula gives by the saddlepoint method.
"""

import zlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cghseg.analysis.broad_and_focal import Events
from cghseg.analysis.peel_off import UNIT, shifted_scores
from cghseg.core.arrays import Floats, Ints

MOST_CELLS = {"focal": 1 << 16, "broad": 1 << 11}  # of the circle; more would only take longer
FEWEST_SHIFTS, MOST_SHIFTS = 30, 1000
SHIFTED_PIECES = 300_000  # Many events give many null peaks, so they need fewer shifts.
COUNTED = 30  # null peaks; past the level that so few reach, the formula takes over
TILTS = np.geomspace(0.02, 60, 80)  # over the highest weight


@dataclass(frozen=True)
class NullDistribution:
    events: Events  # on a circle of evenly likely cells
    cells: int
    scores: Floats  # rising
    log_crossings: Floats  # of each of those

    @classmethod
    def of(cls, events: Events, markers: Floats, scale: str) -> "NullDistribution":
        """`markers` counts the probes before each interval on the events' circle."""
        cells = int(min(max(markers[-1], len(markers) - 1), MOST_CELLS[scale]))
        first, end = (markers[at] * cells / markers[-1] for at in (events.first, events.end))
        curve = _crossings(events, np.maximum(end - first, 1e-3) / cells)
        first, end = (at.round().astype(np.int64) for at in (first, end))
        return cls(events._replace(first=first, end=end).take(end > first), cells, *curve)

    def by_formula(self, scores: Ints | Floats) -> Floats:
        return np.exp(np.interp(scores, self.scores, self.log_crossings).clip(-690))

    def counted(self, floor: float, seed: list[int], shifts: int = 0) -> tuple[Ints, int]:
        """The rising scores of the null peaks from a floor up, and the number of shifts."""
        usual = np.clip(SHIFTED_PIECES // (len(self.events.event) + 1), FEWEST_SHIFTS, MOST_SHIFTS)
        tumour = np.unique(self.events.sample, return_inverse=True)[1]
        draws = [rng.integers(self.cells, size=shifts or usual) for rng in self._generators(seed)]
        offsets = np.column_stack(draws)
        scores = shifted_scores(
            self.events._replace(sample=tumour), offsets, self.cells, int(floor)
        )
        return np.sort(scores), len(offsets)

    def _generators(self, seed: list[int]) -> Iterator[np.random.Generator]:
        """One for each tumour, seeded by its events, so that no other tumour changes its shifts."""
        events, repeats = self.events, Counter[int]()
        starts = np.flatnonzero(np.diff(events.sample)) + 1
        for pieces in np.split(np.c_[events.first, events.end], starts):
            repeats[key := zlib.crc32(pieces.astype("<i8").tobytes())] += 1
            yield np.random.default_rng([*seed, key, repeats[key]])

    def expected(self, scores: Floats | Ints, seed: list[int]) -> Floats:
        """The mean number of null peaks that reach each score."""
        if not len(scores):
            return np.empty(0)
        common = self.scores[self.log_crossings >= np.log(3)].max(initial=0)
        null, shifts = self.counted(min(scores.min(), common), seed)
        if not len(null):
            return np.minimum(self.by_formula(scores), 1 / shifts)
        limit = null[-min(COUNTED, len(null))]
        counts = len(null) - null.searchsorted(np.minimum(scores, limit))
        beyond = self.by_formula(np.maximum(scores, limit)) / self.by_formula(np.array([limit]))
        return counts / shifts * beyond


def _crossings(events: Events, shares: Floats) -> tuple[Floats, Floats]:
    """Scores, and the log of their expected upcrossings. `shares` are the pieces' of the circle."""
    if not len(shares):
        return np.zeros(1), np.zeros(1)
    weight, sample = events.weight, np.unique(events.sample, return_inverse=True)[1]
    goes_on, curve = np.diff(events.event, prepend=-1) == 0, []
    for tilt in TILTS / weight.max():
        tilted = np.exp(tilt * weight)
        generating = 1 + np.bincount(sample, shares * (tilted - 1))
        probabilities = shares * tilted / generating[sample]
        means = np.bincount(sample, probabilities * weight)
        # Where nearly every tumour is a carrier, the density is that of a lattice.
        variance = max(probabilities @ weight**2 - means @ means, weight.mean() ** 2 / 8)
        rises = (tilted - np.where(goes_on, np.roll(tilted, 1), 1)).clip(0) / generating[sample]
        log_tail = np.log(generating).sum() - tilt * means.sum()
        log_density = log_tail - np.log(2 * np.pi * variance) / 2
        curve.append((means.sum() * UNIT, log_density + np.log(rises.sum() / tilt)))
    scores, logs = np.transpose(curve)
    logs[: logs.argmax()] = logs.max()  # The rate falls again there, but no lower score is rarer.
    return np.maximum.accumulate(scores), np.minimum.accumulate(logs)
