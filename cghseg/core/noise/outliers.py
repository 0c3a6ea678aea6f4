"""Outliers. Matrices are L x n.

Each value is winsorised round its running median, unless it lies in a short run that is too
extreme to be noise. That is judged under Student's t, with each sample's own degrees of freedom.
"""

import math

import numpy as np

from cghseg.core.arrays import Floats, Singles, Vector
from cghseg.core.jit import kernel, subkernel
from cghseg.core.noise.medians import WIDTH, sorted3
from cghseg.core.noise.model import Weighted
from cghseg.parameters.noise import NoiseParameters

# The grids on which Student's t is fitted: 1 / its degrees of freedom, its scale, and the bins
INVERSE_DFS, SCALES = np.linspace(0.01, 1, 34), np.geomspace(0.3, 1.5, 30)
BINS = np.geomspace(0.02, 1000, 120)


def fit_inverse_df(scores: Floats, params: NoiseParameters) -> Floats:
    """Each row's posterior mean of 1 / the degrees of freedom, from distances in SDs."""
    sizes = np.abs(scores)
    # A value beside a large one may be part of an event, and must not thicken the tails.
    isolated = ~(sizes[:, 2:] > params.run_end) & ~(sizes[:, :-2] > params.run_end)
    counts = [np.histogram(row[kept], BINS)[0] for row, kept in zip(sizes[:, 1:-1], isolated)]
    middles, inverse_df = (BINS[1:] + BINS[:-1]) / 2, INVERSE_DFS[:, None, None]
    squares = (middles / SCALES[:, None]) ** 2
    density = (1 + inverse_df * squares) ** (-(1 / inverse_df + 1) / 2) * np.diff(BINS) + 1e-300
    logs = np.log(density / density.sum(axis=2, keepdims=True))
    likelihoods = np.tensordot(counts, logs, (1, 2)).max(axis=2)
    posterior = np.exp(likelihoods - likelihoods.max(axis=1, keepdims=True))
    return posterior @ INVERSE_DFS / posterior.sum(axis=1)


@kernel
def winsorise(
    data: Weighted, medians: Singles, sd: Vector, inverse_df: Vector, params: NoiseParameters
) -> Floats:
    """The winsorised values, given their running medians."""
    (values, weights), n = data, medians.shape[1]
    winsorised, scores = np.empty(values.shape, np.float32), np.empty(n)
    run, window = np.empty(WIDTH, np.int64), np.empty(WIDTH)
    for j in range(len(values)):
        row, done = values[j], 0
        for i in range(n):
            winsorised[j, i] = row[i]
            scores[i] = (row[i] - medians[j, i]) * math.sqrt(weights[j, i]) / sd[j]
        for first in range(n):
            if not abs(scores[first]) > params.outlier_limit or first < done:
                continue
            count, at = 0, first
            while at < n and count < WIDTH:
                run[count], window[count] = at, scores[at]
                count, at = count + (row[at] == row[at]), at + 1
            length = _run_length(window[:count], inverse_df[j], params)
            for i in range(length):
                at, middle = run[i], medians[j, run[i]]
                limit = params.outlier_limit * sd[j] / math.sqrt(weights[j, at])
                if length > 1:  # The median of three, or the milder of two.
                    k = max(0, min(i - 1, length - 3))
                    third = row[run[k + 2]] if length > 2 else middle
                    middle = sorted3(row[run[k]], row[run[k + 1]], third)[1]
                winsorised[j, at], done = min(max(row[at], middle - limit), middle + limit), at + 1
    return winsorised


@subkernel
def _run_length(scores: Floats, inverse_df: float, params: NoiseParameters) -> int:
    """The length of the strongest run that starts at the first score, or 1 if none is significant.

    Each score counts by its deviance residual under Student's t, which is nearly a normal score.
    """
    length, total, strongest = 1, 0.0, params.run_statistic
    for i in range(len(scores)):
        score = scores[i] if scores[0] > 0 else -scores[i]
        deviance = (1 / inverse_df + 1) * math.log1p(inverse_df * score * score)
        # An outlier in the other direction does not cancel the probes that agree.
        total += max(math.copysign(math.sqrt(deviance), score), -1.0)
        is_high_pair = i == 1 and score + abs(scores[0]) > 2 * params.pair_amplitude
        may_end = is_high_pair or (i > 1 and score > params.run_end)
        if may_end and total > 0 and total * total / (i + 1) > strongest:
            length, strongest = i + 1, total * total / (i + 1)
    return length
