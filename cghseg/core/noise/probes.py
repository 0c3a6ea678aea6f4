"""Each probe's own offset and weight, learnt from the residuals of all samples at it.

Matrices are L x n, and scores are residuals in each sample's noise SDs, with NaN for missing.
"""

from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Floats, Ints
from cghseg.core.jit import kernel

# What the belief that a probe is a typical one counts for, in samples: for its offset, and for its
# weight, where that is learnt within these bounds
PRIOR_SAMPLES, PRIOR_RANGE = 7.0, (3.0, 100.0)
CLIP = 3.0  # SDs; the most that one sample can say against a probe
CLEAR_OFFSET = 3.0  # standard errors; a smaller offset is left alone
FAULTY = 2.0  # noise SDs; a probe whose offset is larger is off in most samples
FEWEST_TO_FLAG = 5  # observed samples; "most" means little among fewer


class ProbeQuality(NamedTuple):
    """Each array has an entry for each probe."""

    offset: Floats  # the mean residual, in log2
    noise: Floats  # the residuals' SD round that
    weight: Floats  # the mean over the samples
    observed: Ints

    @classmethod
    def of(cls, residuals: Floats, weights: Floats) -> "ProbeQuality":
        """From residuals in log2."""
        observed = np.count_nonzero(weights, axis=0)
        residuals, counts = (
            np.where(weights > 0, residuals, 0),
            np.where(observed, observed, np.nan),
        )
        offset = residuals.sum(axis=0) / counts
        variance = np.einsum("ji,ji->i", residuals, residuals) / counts - offset**2
        return cls(offset, np.sqrt(variance.clip(0)), weights.sum(axis=0) / counts, observed)

    def faulty(self, sd: float) -> Ints:
        """The probes that are off in most samples, unless three in a row lean the same way."""
        found = (np.abs(self.offset) > np.maximum(FAULTY * sd, self.noise)) & (
            self.observed >= FEWEST_TO_FLAG
        )
        for sign in 1, -1:
            leans = np.pad(sign * self.offset > FAULTY * sd / 2, 2)
            threes = leans[:-2] & leans[1:-1] & leans[2:]
            found &= ~(threes[:-2] | threes[1:-1] | threes[2:])
        return np.flatnonzero(found)


def probe_weights(scores: Floats) -> Floats:
    """For each cell, 1 / the variance of the other samples' scores, and 0 if it is missing.

    No probe weighs more than a typical one: a sample's own bursts strike quiet probes too.
    """
    moments, weights = np.zeros((3, scores.shape[1]), np.float32), np.empty_like(scores)
    _add_moments(scores, CLIP, moments)
    _weigh(scores, CLIP, moments, _credibility(*moments.astype(float)), weights)
    return np.minimum(weights, 1, out=weights)


@kernel
def _add_moments(scores: Floats, clip: float, moments: Floats) -> None:
    """For each probe, the count, the sum and the sum of squares of its clipped squared scores."""
    counts, sums, squares, limit = moments[0], moments[1], moments[2], np.float32(clip**2)
    for j in range(len(scores)):
        for i in range(scores.shape[1]):
            square = scores[j, i] * scores[j, i]
            counts[i] += np.float32(square == square)
            square = min(square, limit) if square == square else np.float32(0)
            sums[i] += square
            squares[i] += square * square


@kernel
def _weigh(scores: Floats, clip: float, moments: Floats, prior: float, weights: Floats) -> None:
    counts, sums, limit = moments[0], moments[1], np.float32(clip**2)
    for j in range(len(scores)):
        for i in range(scores.shape[1]):
            square = scores[j, i] * scores[j, i]
            others = np.float32(prior) + sums[i] - min(square, limit)
            weight = (np.float32(prior - 1) + counts[i]) / others
            weights[j, i] = weight if square == square else np.float32(0)


def _credibility(counts: Floats, sums: Floats, squares: Floats) -> float:
    """Bühlmann's constant: the variance within probes over the variance between them."""
    pairs, values = (counts * (counts - 1)).sum(), counts.sum()
    if not pairs:
        return PRIOR_RANGE[1]
    products = (sums * sums - squares).sum() / pairs
    between, within = products - (sums.sum() / values) ** 2, squares.sum() / values - products
    return float(np.clip(within / max(between, 1e-9), *PRIOR_RANGE))


def probe_offsets(scores: Floats, weights: Floats) -> Floats:
    """Each probe's mean score, shrunk to 0 unless it is clear. Here a missing score is 0."""
    counts = np.count_nonzero(weights, axis=0) + np.float32(1e-6)
    means = scores.sum(axis=0) / counts
    spread = np.einsum("ji,ji->i", scores, scores) - counts * means**2
    errors = (spread + PRIOR_SAMPLES) / (counts + PRIOR_SAMPLES - 1) / counts
    return means * np.maximum(1 - CLEAR_OFFSET**2 * errors / (means**2 + 1e-12), 0)
