"""Outliers. Matrices are L x n.

Each value is winsorised round its running median, unless it lies in a short run that is too
extreme to be chance. Chance is judged under Student's t, with each sample's own degrees of freedom.
"""

import math

import numpy as np

from cghseg.core.arrays import Floats
from cghseg.core.jit import kernel, subkernel
from cghseg.core.noise.medians import REACH, list_observed, running_median

CLIP = 3.0  # of a probe's SDs
LARGE = 2.0  # SDs; a run ends with a value so far out
RUN = 45.0  # the squared z-score of a run that is kept whole
PAIR = 8.5  # SDs; the least height of a run of two. Real arrays are full of lower ones.
# The grids on which Student's t is fitted: 1 / its degrees of freedom, its scale, and the bins
HEAVINESS, SCALES = np.linspace(0.01, 1, 34), np.geomspace(0.3, 1.5, 30)
EDGES = np.r_[np.linspace(0.02, 4, 40), np.geomspace(4.2, 1000, 60)]


def fit_heaviness(scores: Floats) -> Floats:
    """Each row's posterior mean of 1 / the degrees of freedom, from distances in SDs."""
    sizes = np.abs(scores)
    # A value beside a large one may be part of an event, and must not thicken the tails.
    lone = ~(sizes[:, 2:] > LARGE) & ~(sizes[:, :-2] > LARGE)
    counts = [np.histogram(row[kept], EDGES)[0] for row, kept in zip(sizes[:, 1:-1], lone)]
    middles, heaviness = (EDGES[1:] + EDGES[:-1]) / 2, HEAVINESS[:, None, None]
    squares = (middles / SCALES[:, None]) ** 2
    chances = (1 + heaviness * squares) ** (-(1 / heaviness + 1) / 2) * np.diff(EDGES) + 1e-300
    logs = np.log(chances / chances.sum(axis=2, keepdims=True))
    likelihoods = np.tensordot(counts, logs, (1, 2)).max(axis=2)
    posterior = np.exp(likelihoods - likelihoods.max(axis=1, keepdims=True))
    return posterior @ HEAVINESS / posterior.sum(axis=1)


def winsorise(values: Floats, weights: Floats, sd: Floats, heaviness: Floats) -> Floats:
    winsorised = running_median(values)
    _winsorise(values, weights, sd, heaviness, winsorised)
    return winsorised


@kernel
def _winsorise(
    values: Floats, weights: Floats, sd: Floats, heaviness: Floats, centres: Floats
) -> None:
    """Replace the running medians in `centres` by the winsorised values."""
    seen, scores = np.zeros(values.shape[1] + 1, np.int64), np.zeros(values.shape[1])
    for j in range(len(values)):
        row, count, first = values[j], list_observed(values[j], seen), 0
        for i in range(count):
            at = np.uint64(seen[i])
            scores[i] = (row[at] - centres[j, at]) * math.sqrt(weights[j, at]) / sd[j]
        while first < count:
            if abs(scores[first]) <= CLIP:
                centres[j, seen[first]], first = row[seen[first]], first + 1
                continue
            end = first + _run_length(scores[first : min(first + REACH, count)], heaviness[j])
            for i in range(first, end):
                middle, limit = centres[j, seen[i]], CLIP * sd[j] / math.sqrt(weights[j, seen[i]])
                if end - first > 1:  # The median of three, or the milder of two.
                    k = max(first, min(i - 1, end - 3))
                    a, b = row[seen[k]], row[seen[k + 1]]
                    c = row[seen[k + 2]] if end - first > 2 else middle
                    middle = max(min(a, b), min(max(a, b), c))
                centres[j, seen[i]] = min(max(row[seen[i]], middle - limit), middle + limit)
            first = end


@subkernel
def _run_length(scores: Floats, heaviness: float) -> int:
    """That of the strongest run from the first score, or 1 if none is beyond chance.

    Each score counts by its deviance residual under Student's t, which is nearly a normal score.
    """
    length, total, strongest = 1, 0.0, RUN
    for i in range(len(scores)):
        score = scores[i] if scores[0] > 0 else -scores[i]
        deviance = (1 / heaviness + 1) * math.log1p(heaviness * score * score)
        total += math.copysign(math.sqrt(deviance), score)
        may_end = score > LARGE if i > 1 else i == 1 and score + abs(scores[0]) > 2 * PAIR
        if may_end and total > 0 and total * total / (i + 1) > strongest:
            length, strongest = i + 1, total * total / (i + 1)
    return length
