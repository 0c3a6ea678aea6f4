"""Shared noise as patterns along the genome, which can be stored and fitted to a new sample."""

import numpy as np

from cghseg.core.arrays import MAD, Floats, Ints
from cghseg.core.noise.shared import running_mean

LAGS = 1, 2, 4, 8  # Differences between probes so close are blind to events, but at their ends.
MOST_PAIRS = 12_000  # at each lag; more would only take longer
ITERATIONS = 3


def in_bands(patterns: Floats, width: int) -> Floats:
    """2k x n: the slow and the fast part of each pattern on one chromosome."""
    slow = running_mean(patterns, width)
    return np.vstack([slow, patterns - slow])


def fit_loadings(
    values: Floats, weights: Floats, patterns: Floats, rows: Ints, clip: float
) -> tuple[Floats, float]:
    """One sample's robust regression on the patterns, and the share of its noise that explains.

    It uses the differences between near neighbours among the `rows`.
    """
    rows = rows[np.isfinite(values[rows])]
    stride = 1 + len(rows) // MOST_PAIRS
    left = np.concatenate([rows[:-lag][::stride] for lag in LAGS])
    right = np.concatenate([rows[lag:][::stride] for lag in LAGS])
    if len(left) < 10 * len(patterns):
        return np.zeros(len(patterns)), 0.0
    scale = np.sqrt(np.minimum(weights[left], weights[right]), dtype=float)
    design = (patterns[:, right] - patterns[:, left]) * scale
    target = (values[right] - values[left]) * scale
    residuals = target
    for _ in range(ITERATIONS):  # Huber's weights
        limit = clip * np.median(np.abs(residuals)) / MAD + 1e-9
        weighted = design * (limit / np.maximum(np.abs(residuals), limit)) ** 2
        loadings = np.linalg.lstsq(weighted @ design.T, weighted @ target, rcond=1e-8)[0]
        residuals = target - loadings @ design
    before, after = (np.median(np.abs(differences)) + 1e-9 for differences in (target, residuals))
    return loadings, float(1 - (after / before) ** 2)


def fitted_noise(loadings: Floats, patterns: Floats) -> Floats:
    """L x n. The terms are added one by one, so that no sum depends on the other probes."""
    noise = np.zeros((len(loadings), patterns.shape[1]), np.float32)
    for loading, pattern in zip(loadings.astype(np.float32).T, patterns):
        noise += loading[:, None] * pattern
    return noise
