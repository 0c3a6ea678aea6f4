"""The null distribution of a peak's score, and the number of null peaks that are as extreme.

Under the null, each tumour keeps its events, and each event covers a position with a probability
that depends on its kind. The score is then a sum over independent tumours. Its tail comes from the
saddlepoint method, and the number of peaks in a genome from Aldous's (1989) clumping heuristic.
"""

from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Flags, Floats, Ints

MOST_TILT, BISECTIONS = 60, 10  # The tilt is over the highest weight.


class Coverage(NamedTuple):
    """For each piece of an event, how it may come to lie over one position."""

    sample: Ints
    weight: Floats
    rise: Floats  # the weight less that of the event's piece before
    probability: Floats
    places: Floats  # how many separate places the genome has for it

    def expected_peaks(self, covering: Flags) -> float:
        """The mean number of peaks as high as these pieces, if the whole genome were as here.

        One tumour is no recurrence, so none may give over half of a score, here or under the null.
        """
        seen = self.weight[covering]
        if len(seen) < 2:
            return np.inf
        score = min(seen.sum(), 2 * np.sort(seen)[:-1].sum())
        weight, before = np.minimum([self.weight, self.weight - self.rise], score / 2)
        capped = self._replace(weight=weight, rise=weight - before)
        return max(_peaks_reaching(score, capped), _pairs_meeting(capped, weight == score / 2))


def _pairs_meeting(null: Coverage, is_half: Flags) -> float:
    """Any two halves give the very score, and the saddlepoint method smooths that spike away."""
    sample, probability = null.sample[is_half], null.probability[is_half]
    others = probability.sum() - np.bincount(sample, probability)[sample]
    return float((probability * null.places[is_half] * (null.rise[is_half] > 0)) @ others)


def _peaks_reaching(score: float, null: Coverage) -> float:
    kept = np.flatnonzero(null.probability)
    sample, (weight, rise, probability, places) = null.sample[kept], (x[kept] for x in null[1:])
    # A tumour is a carrier once at most, however many events it has.
    probability = probability / np.maximum(np.bincount(sample, probability), 1)[sample]
    variance = (probability * (1 - probability)) @ weight**2
    if not len(sample) or score <= probability @ weight + np.sqrt(variance):
        return np.inf
    low, high = np.log([1 / MOST_TILT, MOST_TILT]) - np.log(weight.max())
    for _ in range(BISECTIONS):  # for the tilt under which the mean is the score
        tilt = np.exp((low + high) / 2)
        factors = np.exp(tilt * weight)
        generating = 1 + np.bincount(sample, probability * (factors - 1))
        tilted = probability * factors / generating[sample]
        low, high = (np.log(tilt), high) if tilted @ weight < score else (low, np.log(tilt))
    means = np.bincount(sample, tilted * weight)
    spread = tilt * np.sqrt(2 * np.pi * max(tilted @ weight**2 - means @ means, 0))
    log_tail = np.log(generating).sum() - tilt * score - np.log(max(spread, 1))
    # The factor is the chance that an event's start crosses the score, and again that the
    # crossing is the first of its peak.
    peaks = (tilted * np.expm1(-tilt * rise.clip(0)) ** 2) @ places
    return float(np.exp(log_tail) * max(peaks, 1))
