"""dynMKW whitened by the noise model: breakpoints that every sample shares."""

import numpy as np
from scipy.special import ndtri

from cghseg.core.arrays import Floats, Ints
from cghseg.core.noise.model import NoiseModel
from cghseg.core.refine.position_posterior import TAIL
from cghseg.core.refine.segment_levels import Breakpoints
from cghseg.core.search.exact import Sums, penalised_search
from cghseg.core.search.scores import centred_ranks
from cghseg.core.search.screen import EXACT_UP_TO, screened_search
from cghseg.parameters import Parameters


def joint_breakpoints(
    values: Floats,
    boundaries: Ints,
    noise: NoiseModel,
    params: Parameters,
    sensitivity: float,
    exact: bool,
) -> Ints:
    """The breakpoints of L x n values, among the boundaries."""
    scores = joint_scores(values, noise, params)
    samples = max(1, int((~np.isnan(values).all(axis=1)).sum()))
    quantile = chi_square_quantile(params.breakpoints.joint_level / len(scores), samples)
    penalty = params.breakpoints.joint_penalty * quantile / sensitivity

    def search(sums: Sums) -> Ints:
        return penalised_search(sums, penalty, min_size=2)

    if exact or len(boundaries) <= EXACT_UP_TO:
        return search(Sums.of(scores, boundaries))
    return screened_search(scores, boundaries, search)


def joint_scores(values: Floats, noise: NoiseModel, params: Parameters) -> Floats:
    """n x L ranks, scaled and whitened so that their noise is as if independent, of variance 1."""
    ranks, n = centred_ranks(values), values.shape[1]
    steps = np.diff(ranks)
    steps[np.isnan(np.diff(values))] = 0
    pairs = np.maximum(np.count_nonzero(steps, axis=1), 1)
    # Large events crowd the noise into fewer ranks. Take the upper end of that estimate's range.
    variance = np.einsum("ij,ij->i", steps, steps) / (2 * pairs) * (1 + 2 / np.sqrt(pairs))
    variance = np.where(variance > 0, np.minimum(variance, 1 / 12), 1 / 12)
    # Waves add to the variance of a segment's sum.
    raw = noise.raw.first(len(values))
    waves = raw.window_variance(np.array([max(n / params.breakpoints.joint_segments, 1)]))
    ranks /= np.sqrt(variance[:, None] * waves / raw.contrast_variance(np.ones(1)))
    return noise.shared.waves.first(len(values), params.noise).whiten(ranks).T


def at_joint_breakpoints(
    shared: Ints, values: Floats, boundaries: Ints, noise: NoiseModel, params: Parameters
) -> Breakpoints:
    """Give every sample these breakpoints, with the intervals that all samples together imply."""
    low, high, bounds = shared.copy(), shared.copy(), np.r_[0, shared, values.shape[1]]
    for k, (first, end) in enumerate(zip(bounds, bounds[2:])):
        seen = ~np.isnan(values[:, first:end])
        sums, counts = np.where(seen, values[:, first:end], 0).cumsum(axis=1), seen.cumsum(axis=1)
        inside = boundaries[boundaries.searchsorted(first, "right") : boundaries.searchsorted(end)]
        left, total = counts[:, inside - first - 1], np.maximum(counts[:, -1:], 1)
        contrasts = sums[:, inside - first - 1] - sums[:, -1:] * left / total
        long_run = noise.raw.long_run[: len(values), None]
        variances = np.maximum(left * (total - left), 1) / total * long_run
        fits = params.breakpoints.interval_temper * (contrasts**2 / variances).sum(axis=0) / 2
        mass = np.exp(fits - fits.max()).cumsum()
        ends = inside[mass.searchsorted([TAIL * mass[-1], (1 - TAIL) * mass[-1]])]
        low[k], high[k] = min(ends[0], shared[k]), max(ends[1], shared[k])
    samples = len(values)
    tiled = (np.tile(column.astype(np.int64), samples) for column in (shared, low, high))
    return Breakpoints(np.arange(samples).repeat(len(shared)), *tiled)


def chi_square_quantile(tail: float, df: int) -> float:
    """Wilson and Hilferty's approximation, which errs upwards in the far tail."""
    spread = 2 / (9 * df)
    return df * (1 - spread - float(ndtri(tail)) * spread**0.5) ** 3
