"""Long waves, which a fit would take for gains and losses.

A real event has carriers and non-carriers. A wave reaches each sample in a dose, which is known
from the short waves all over its genome. So in each long window, the samples' means are regressed
on their doses. Only the spread of the doses counts as evidence: a level that all samples share,
whatever their doses, is left alone.
"""

from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Floats, Ints, segment_means
from cghseg.core.noise.model import NoiseModel

FEWEST_SAMPLES = 8
MOST_FACTORS = 3
WINDOWS = 8  # in a chromosome, or fewer if they would be under three short waves long
STRENGTH = 3.0  # the prior SD of a long wave, in SDs of the short ones
HARMLESS = 2.0  # A wave under this many of those SDs is left in the values.
SHARED_LEVEL = 0.3  # the prior SD of a level that all samples share, in log2
DOUBT = 1.5  # taken off the log odds of a wave
DEGREES = 2.0  # of freedom of the errors, which are wide so that carriers count for little
TURNS = 12


class Regression(NamedTuple):
    coefficients: Floats  # windows x predictors
    evidence: Floats  # windows: the log likelihood, with the coefficients summed out


class LongWaves(NamedTuple):
    """The waves are doses @ sizes, with one row of sizes for each factor."""

    doses: Floats  # L x k
    tall: Floats  # k x n: the sizes of those that would pass for events
    low: Floats  # k x n: the rest, which only move the level that is neutral

    def without_tall(self, values: Floats) -> Floats:
        if not self.tall.any():
            return values
        return values - (self.doses @ self.tall).astype(values.dtype)

    def low_means(self, sample: Ints, first: Ints, end: Ints) -> Floats:
        """Over each of these samples' runs of probes."""
        sums = np.c_[np.zeros(len(self.low)), self.low.cumsum(axis=1)]
        return (self.doses[sample] * (sums[:, end] - sums[:, first]).T).sum(axis=1) / (end - first)


def long_waves(values: Floats, neutral: Floats, noise: NoiseModel) -> LongWaves:
    """Those in L x n values, given each sample's neutral level."""
    doses, (samples, n) = noise.shared.doses()[:, :MOST_FACTORS], values.shape
    halves = max(2, min(2 * WINDOWS, 2 * n // (3 * noise.shared.width)))
    edges = np.unique(np.linspace(0, n, halves + 1).astype(int))
    if samples < FEWEST_SAMPLES or not doses.size or len(edges) < 3:
        return LongWaves(doses[:, :0], np.empty((0, n)), np.empty((0, n)))
    means, counts = segment_means(values, edges)
    sums = np.nan_to_num(means - neutral[:, None]) * counts
    counts = (counts[:, 1:] + counts[:, :-1]).T  # Windows overlap by half.
    means = (sums[:, 1:] + sums[:, :-1]).T / np.maximum(counts, 1)
    precisions = (counts > 0) / noise.own.standard_errors(np.arange(samples), counts) ** 2

    level = np.full((samples, 1), SHARED_LEVEL)
    designs = level, STRENGTH * doses, np.c_[STRENGTH * doses, level]
    flat, wave, both = (_regress(means, precisions, design) for design in designs)
    odds = np.array([flat.evidence, wave.evidence - DOUBT, both.evidence - 2 * DOUBT])
    chances = np.exp(odds - odds.max(axis=0))
    chances /= chances.sum(axis=0)
    sizes = (
        chances[1, :, None] * wave.coefficients + chances[2, :, None] * both.coefficients[:, :-1]
    )
    heights = STRENGTH * np.linalg.norm(sizes @ doses.T, axis=1) / np.linalg.norm(doses)
    tall = sizes * (heights[:, None] - HARMLESS).clip(0, 1)

    def along(sizes: Floats) -> Floats:
        return np.array([np.interp(np.arange(n) + 0.5, edges[1:-1], size) for size in sizes.T])

    return LongWaves(STRENGTH * doses, along(tall), along(sizes - tall))


def _regress(means: Floats, precisions: Floats, design: Floats) -> Regression:
    """Fit each row of means, with Student's errors of a scale to be found and standard priors."""
    ridge, seen = np.eye(design.shape[1]), np.maximum(np.count_nonzero(precisions, axis=1), 1)
    errors: Floats = means - np.median(means, axis=1, keepdims=True)
    scale = np.maximum(np.median(errors**2 * precisions, axis=1, keepdims=True), 1)
    for _ in range(TURNS):
        weights = precisions * (DEGREES + 1) / (DEGREES * scale + errors**2 * precisions)
        information = (design.T * weights[:, None]) @ design + ridge
        coefficients = np.linalg.solve(information, ((weights * means) @ design)[..., None])[..., 0]
        errors = means - coefficients @ design.T
        scale = np.maximum(
            scale * (weights * errors**2).sum(axis=1, keepdims=True) / seen[:, None], 1
        )
    misfit = (DEGREES + 1) * np.log1p(errors**2 * precisions / (DEGREES * scale)).sum(axis=1)
    misfit += seen * np.log(scale[:, 0]) + (coefficients**2).sum(axis=1)
    return Regression(coefficients, -(misfit + np.linalg.slogdet(information)[1]) / 2)
