"""From values to the scores that the search segments."""

import numpy as np

from cghseg.core.arrays import Floats, IndexMatrix, Matrix
from cghseg.core.jit import kernel

RANK_TOLERANCE = 1e-10  # Smaller eigenvalues, relative to the largest, are rounding error.


def centred_ranks(values: Floats) -> Floats:
    """Rank each row of an L x n matrix, centre the ranks and divide by the number observed.

    Ties share their average rank. A missing cell scores 0.
    """
    # NumPy's vectorised sort would fall back to a slow one if it met NaN.
    return _ranks_from_order(values, np.fmin(values, np.inf, order="C").argsort())


def whitened_ranks(values: Floats) -> Floats:
    """The paper's scores for n x L values: n x d, where d is the rank of the ranks' covariance."""
    ranks = centred_ranks(values.T).T
    n, width = ranks.shape
    if width > n:  # The same scores up to a rotation, from the smaller of the two products.
        variances, axes = np.linalg.eigh(ranks @ ranks.T)
        return axes[:, variances > RANK_TOLERANCE * variances[-1]] * np.sqrt(n)
    variances, axes = np.linalg.eigh(ranks.T @ ranks)
    first = variances.searchsorted(RANK_TOLERANCE * variances[-1], side="right")
    return ranks @ (axes[:, first:] * np.sqrt(n / variances[first:]))


@kernel
def _ranks_from_order(values: Matrix, order: IndexMatrix) -> Floats:
    """L x n centred ranks. Each run of equal values in a row's `order` shares its middle rank."""
    ranks = np.empty(values.shape)
    for j in range(len(values)):
        row, by_value, seen = values[j], order[j], 0
        for i in range(len(row)):
            ranks[j, i] = 0.0
            if row[by_value[i]] == row[by_value[i]]:
                by_value[seen] = by_value[i]
                seen += 1
        first = 0
        while first < seen:
            end = first + 1
            while end < seen and row[by_value[end]] == row[by_value[first]]:
                end += 1
            for i in range(first, end):
                ranks[j, by_value[i]] = (first + end - seen) / (2 * seen)
            first = end
    return ranks
