"""dynMKW for arrays: the breakpoints that every sample shares.

Each sample gives the search two columns of scores. Its ranks carry faint changes, and its
amplitudes carry the short, high events that ranks cannot, since a rank never exceeds n.
"""

import numpy as np

from cghseg.core.arrays import Floats, Ints
from cghseg.core.noise.medians import running_median
from cghseg.core.noise.model import NoiseModel, Weighted
from cghseg.core.noise.outliers import winsorise
from cghseg.core.refine.position_posterior import TAIL
from cghseg.core.refine.segment_levels import Breakpoints
from cghseg.core.search.penalty import chi_square_quantile
from cghseg.core.search.scores import centred_ranks
from cghseg.parameters import Parameters


def joint_scores(values: Floats, noise: NoiseModel, params: Parameters) -> tuple[Floats, Floats]:
    """The n x 2L scores of L x n values, and the penalty for a breakpoint before each probe."""
    limits, n = params.breakpoints, values.shape[1]
    samples = max(1, int((~np.isnan(values).all(axis=1)).sum()))
    standardised = _without_outliers(values, noise, params) / noise.raw_sd[: len(values), None]
    excess = np.transpose([_excess(row, limits.joint_threshold) for row in standardised])
    # The penalty grows with the group, and so must the weight of one sample's own event.
    usual = limits.joint_penalty * chi_square_quantile(limits.joint_level / n, samples)
    weight = max(limits.joint_weight, np.sqrt(usual / limits.joint_excess))
    scores = np.c_[_rank_scores(values, noise, params), weight * (excess - excess.mean(axis=0))]
    # Within an event, a column of amplitudes carries noise too, and adds degrees of freedom.
    within = np.r_[0, np.count_nonzero(excess[:-1] * excess[1:], axis=1)]
    df = samples + weight**2 * within
    return scores, limits.joint_penalty * chi_square_quantile(limits.joint_level / n, df)


def _without_outliers(values: Floats, noise: NoiseModel, params: Parameters) -> Floats:
    """Where noise has heavy tails, two outliers in a row are common, and must not be an event."""
    data, medians = Weighted(values, np.isfinite(values) * 1.0), running_median(values)
    return winsorise(data, medians, noise.sd, noise.inverse_df, params.noise)


def _excess(values: Floats, threshold: float) -> Floats:
    """How far the median of three probes lies beyond the threshold from the chromosome's median.

    That median ignores a single outlier, and keeps a step where it is. A missing value takes the
    lesser excess of its two neighbours, so that it neither parts an event nor lengthens one.
    """
    seen = np.flatnonzero(~np.isnan(values))
    if len(seen) < 3:
        return np.zeros(len(values))
    centred = np.pad(values[seen] - np.median(values[seen]), 1)
    medians = _middle(centred[:-2], centred[1:-1], centred[2:])
    excess, rows = medians - medians.clip(-threshold, threshold), np.arange(len(values))
    before = np.maximum(seen.searchsorted(rows, "right") - 1, 0)
    after = np.minimum(seen.searchsorted(rows), len(seen) - 1)
    return _middle(excess[before], excess[after], np.zeros(len(values)))


def _middle(a: Floats, b: Floats, c: Floats) -> Floats:
    return c.clip(np.minimum(a, b), np.maximum(a, b))


def _rank_scores(values: Floats, noise: NoiseModel, params: Parameters) -> Floats:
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
        inside, fits = _position_fits(values, first, end, boundaries, noise)
        mass = np.exp(params.breakpoints.interval_temper * (fits - fits.max())).cumsum()
        ends = inside[mass.searchsorted([TAIL * mass[-1], (1 - TAIL) * mass[-1]])]
        low[k], high[k] = min(ends[0], shared[k]), max(ends[1], shared[k])
    samples = len(values)
    tiled = (np.tile(column.astype(np.int64), samples) for column in (shared, low, high))
    return Breakpoints(np.arange(samples).repeat(len(shared)), *tiled)


def best_positions(shared: Ints, values: Floats, boundaries: Ints, noise: NoiseModel) -> Ints:
    """Move each breakpoint to where the values fit it best, which ranks show less sharply."""
    bounds = np.r_[0, shared, values.shape[1]]
    for k in range(1, len(bounds) - 1):
        inside, fits = _position_fits(values, bounds[k - 1], bounds[k + 1], boundaries, noise)
        bounds[k] = inside[fits.argmax()]
    return bounds[1:-1]


def _position_fits(
    values: Floats, first: int, end: int, boundaries: Ints, noise: NoiseModel
) -> tuple[Ints, Floats]:
    """The boundaries between two others, and the log likelihood of all samples stepping at each."""
    seen = ~np.isnan(values[:, first:end])
    sums, counts = np.where(seen, values[:, first:end], 0).cumsum(axis=1), seen.cumsum(axis=1)
    inside = boundaries[boundaries.searchsorted(first, "right") : boundaries.searchsorted(end)]
    left, total = counts[:, inside - first - 1], np.maximum(counts[:, -1:], 1)
    contrasts = sums[:, inside - first - 1] - sums[:, -1:] * left / total
    long_run = noise.raw.long_run[: len(values), None]
    variances = np.maximum(left * (total - left), 1) / total * long_run
    return inside, (contrasts**2 / variances).sum(axis=0) / 2
