"""dynMKW whitened by the noise model: breakpoints that every sample shares."""

from statistics import NormalDist

import numpy as np

from cghseg.core.arrays import Floats, Ints
from cghseg.core.noise.model import NoiseModel
from cghseg.core.search.exact import Sums, penalised_search
from cghseg.core.search.scores import centred_ranks
from cghseg.core.search.screen import EXACT_UP_TO, screened_search

LEVEL = 0.05
PENALTY = 1.1  # times the chi-square quantile; the excess allows for a search over pairs of cuts


def joint_breakpoints(
    values: Floats, edges: Ints, noise: NoiseModel, sensitivity: float = 1.0, exact: bool = False
) -> Ints:
    """The breakpoints of L x n values, among the edges."""
    scores = joint_scores(values, noise)
    samples = max(1, int((~np.isnan(values).all(axis=1)).sum()))
    penalty = PENALTY * chi_square_quantile(LEVEL / len(scores), samples) / sensitivity

    def search(sums: Sums) -> Ints:
        return penalised_search(sums, penalty, min_size=2)

    if exact or len(edges) <= EXACT_UP_TO:
        return search(Sums.of(scores, edges))
    return screened_search(scores, edges, search)


def joint_scores(values: Floats, noise: NoiseModel) -> Floats:
    """n x L ranks, scaled and whitened so that their noise is as if independent, of variance 1."""
    ranks, n = centred_ranks(values), values.shape[1]
    steps = np.diff(ranks)
    steps[np.isnan(np.diff(values))] = 0
    pairs = np.maximum(np.count_nonzero(steps, axis=1), 1)
    # Large events crowd the noise into fewer ranks. Take the upper end of that estimate's range.
    variance = np.einsum("ij,ij->i", steps, steps) / (2 * pairs) * (1 + 2 / np.sqrt(pairs))
    variance = np.where(variance > 0, np.minimum(variance, 1 / 12), 1 / 12)
    # Waves add to the variance of a segment's sum. A typical segment is a tenth of a chromosome.
    waves = noise.raw.window_variance(np.array([max(n / 10, 1)]))
    ranks /= np.sqrt(variance[:, None] * waves / noise.raw.contrast_variance(np.ones(1)))
    return noise.long_run.whiten(ranks).T


def chi_square_quantile(tail: float, df: int) -> float:
    """Wilson and Hilferty's approximation, which errs upwards in the far tail."""
    spread = 2 / (9 * df)
    return df * (1 - spread - NormalDist().inv_cdf(tail) * spread**0.5) ** 3
