"""Each probe's own offset and weight, learnt from the residuals of all samples at it.

Matrices are L x n, and scores are residuals in each sample's noise SDs, with NaN for missing.
"""

from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Floats, Ints, Singles
from cghseg.core.jit import kernel
from cghseg.parameters.noise import NoiseParameters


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
        residuals = np.where(weights > 0, residuals, 0)
        counts = np.where(observed, observed, np.nan)
        offset = residuals.sum(axis=0) / counts
        variance = np.einsum("ji,ji->i", residuals, residuals) / counts - offset**2
        return cls(offset, np.sqrt(variance.clip(0)), weights.sum(axis=0) / counts, observed)

    def faulty(self, sd: float, params: NoiseParameters) -> Ints:
        """The probes that are off in most samples, unless three in a row lean the same way."""
        limit = params.faulty_offset * sd
        is_faulty = np.abs(self.offset) > np.maximum(limit, self.noise)
        is_faulty &= self.observed >= params.faulty_samples
        for sign in 1, -1:
            leans = np.pad(sign * self.offset > limit / 2, 2)
            threes = leans[:-2] & leans[1:-1] & leans[2:]
            is_faulty &= ~(threes[:-2] | threes[1:-1] | threes[2:])
        return np.flatnonzero(is_faulty)


def probe_weights(scores: Floats, params: NoiseParameters) -> Floats:
    """For each cell, 1 / the variance of the other samples' scores, and 0 if it is missing.

    No probe weighs more than a typical one: a sample's own outliers occur at quiet probes too.
    """
    moments = np.zeros((3, scores.shape[1]), np.float32)
    weights = np.empty(scores.shape, np.float32)
    _add_moments(scores, params.outlier_limit, moments)
    _weigh(scores, params.outlier_limit, moments, _credibility(moments.astype(float)), weights)
    return weights


@kernel
def _add_moments(scores: Singles, clip: float, moments: Singles) -> None:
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
def _weigh(scores: Singles, clip: float, moments: Singles, prior: float, weights: Singles) -> None:
    counts, sums, limit = moments[0], moments[1], np.float32(clip**2)
    for j in range(len(scores)):
        for i in range(scores.shape[1]):
            square = scores[j, i] * scores[j, i]
            others = np.float32(prior) + sums[i] - min(square, limit)
            weight = (np.float32(prior - 1) + counts[i]) / others
            weights[j, i] = min(weight, np.float32(1)) if square == square else np.float32(0)


def _credibility(moments: Floats) -> float:
    """Bühlmann's constant: the variance within probes over the variance between them."""
    counts, sums, squares = moments
    pairs, values = (counts * (counts - 1)).sum(), counts.sum()
    if not pairs:
        return 1.0  # One sample has only the prior, whatever its weight.
    products = (sums * sums - squares).sum() / pairs
    between, within = products - (sums.sum() / values) ** 2, squares.sum() / values - products
    return float(max(within / max(between, 1e-6), 1))


def probe_offsets(scores: Floats, weights: Floats, params: NoiseParameters) -> Floats:
    """Each probe's mean score, shrunk to 0 unless it is significant. Here a missing score is 0."""
    counts = np.count_nonzero(weights, axis=0) + np.float32(1e-6)
    means = scores.sum(axis=0) / counts
    spread = np.einsum("ji,ji->i", scores, scores) - counts * means**2
    errors = (spread + params.offset_prior) / (counts + params.offset_prior - 1) / counts
    return means * np.maximum(1 - params.offset_z**2 * errors / (means**2 + 1e-12), 0)
