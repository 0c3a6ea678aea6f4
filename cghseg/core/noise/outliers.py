"""Taming outliers while leaving focal events alone.

Each value is clipped to near its running median, unless it lies in a run of values that is both
large and too extreme to be chance. Chance is judged by normal scores, so the judgement holds for
any distribution of noise. Matrices are L x n.
"""

import math
from dataclasses import dataclass

import numpy as np

from cghseg.core.arrays import Floats, Map, probe_noise
from cghseg.core.jit import kernel, subkernel
from cghseg.core.noise.medians import REACH, list_observed, running_median

CLIP = 2.5  # noise SDs; costs 2% of the efficiency of a mean on Gaussian noise
FOCAL = 12.0  # The z-score of a focal event. Real arrays are full of weaker short bursts.
RUN_END = 1.5  # A run starts and ends with a normal score beyond this.
LEVEL = 0.02  # the chance of a false run in a chromosome; a false one-probe event has the same
LEAST_SD = 1e-3  # Log-ratios are rounded at about this size.
SCORE_STEP = 0.25
SCORES = np.arange(0, 9, SCORE_STEP)  # normal scores
BEYOND = np.array([math.erfc(score / 2**0.5) for score in SCORES])  # the chance of a larger one
THINNEST = 3.0  # Past the largest size seen, the tail falls no faster than this power of the size.


@dataclass(frozen=True)
class Outliers:
    """What single probes do by chance."""

    sd: Floats  # each sample's probe-to-probe noise
    tail: Floats  # L x SCORES: the deviation from the running median, in SDs, with each score

    @classmethod
    def fit(cls, values: Floats, each: Map = map) -> "Outliers":
        sd, tails = zip(*each(_sd_and_tail, values))
        return cls(np.array(sd), np.array(tails))

    def tame(self, values: Floats, sensitivity: float = 1.0) -> Floats:
        """In single precision, which is ample for a fit and twice as quick."""
        values = np.ascontiguousarray(values, np.float32)
        tamed = running_median(values)
        chance = 2 * np.log(values.size / LEVEL)
        _tame(values, tamed, self.sd, self.tail, chance / sensitivity, FOCAL**2 / sensitivity)
        return tamed


def _sd_and_tail(row: Floats) -> tuple[float, Floats]:
    """A sample's noise SD, and the size of deviation that has each of the normal SCORES."""
    sd = float(np.fmax(probe_noise(row[None])[0], LEAST_SD))
    sizes = np.abs(row - running_median(row[None])[0]) / sd
    # Those beside another large one may be real, and must not thicken the tail.
    lone = ~(sizes[2:] > 2) & ~(sizes[:-2] > 2) & (sizes[1:-1] >= 0)
    largest = np.sort(np.r_[sizes[1:-1][lone], 1.0])[::-1]
    ranks = BEYOND * len(largest)
    tail = largest[np.maximum(ranks.astype(int) - 1, 0)]
    # Hill's estimate of the tail's power, from its largest twentieth
    top = np.maximum(largest[: len(largest) // 20 + 2], 1)
    power = 1 / max(np.log(top[:-1] / top[-1]).sum() / max(len(top) - 1, 1), 1 / THINNEST)
    tail *= np.maximum(1 / ranks, 1) ** (1 / max(power, 1))
    return sd, np.r_[0, tail[1:]] + 1e-9 * SCORES


@kernel
def _tame(
    values: Floats, centres: Floats, sd: Floats, tail: Floats, chance: float, focal: float
) -> None:
    """Replace the running medians in `centres` by the tamed values."""
    seen, sizes = np.empty(values.shape[1] + 1, np.int64), np.empty(values.shape[1])
    for j in range(len(values)):
        row, limit = values[j], CLIP * sd[j]
        count = list_observed(row, seen)
        for i in range(count):
            sizes[i] = (row[seen[i]] - centres[j, seen[i]]) / sd[j]
        first = 0
        while first < count:
            end = first + 1
            if abs(sizes[first]) > CLIP:
                end = _run_end(sizes, first, count, tail[j], chance, focal)
            for i in range(first, end):
                middle = centres[j, seen[i]]
                if end - first > 1:  # The median of three, or the milder of two.
                    k = max(first, min(i - 1, end - 3))
                    a, b = row[seen[k]], row[seen[k + 1]]
                    c = row[seen[k + 2]] if end - first > 2 else middle
                    middle = max(min(a, b), min(max(a, b), c))
                centres[j, seen[i]] = min(max(row[seen[i]], middle - limit), middle + limit)
            first = end


@subkernel
def _run_end(
    sizes: Floats, first: int, count: int, tail: Floats, chance: float, focal: float
) -> int:
    """The end of the strongest focal run from `first`, or `first` + 1 if there is none."""
    end, sign, sum_of_sizes, sum_of_scores = first + 1, 1.0 if sizes[first] > 0 else -1.0, 0.0, 0.0
    for i in range(first, min(first + REACH + 1, count)):
        size, k = abs(sizes[i]), 1
        while k < len(tail) - 1 and tail[k] <= size:
            k += 1
        score = SCORE_STEP * (k - 1 + min(1.0, (size - tail[k - 1]) / (tail[k] - tail[k - 1])))
        score = score if sign * sizes[i] > 0 else -score
        sum_of_sizes, sum_of_scores = sum_of_sizes + sizes[i], sum_of_scores + score
        length = i + 1 - first
        strength = sum_of_scores * abs(sum_of_scores) / length
        large = sum_of_sizes * sum_of_sizes > focal * length
        if length > 1 and score > RUN_END and large and strength > chance:
            end, chance = i + 1, strength
    return end
