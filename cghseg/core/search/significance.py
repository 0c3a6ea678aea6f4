"""The paper's two tests: of given groups, and of one change at an unknown position."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from cghseg.core.arrays import Floats, Ints, allowed_boundaries, as_matrix
from cghseg.core.search.scores import whitened_ranks
from cghseg.errors import InputError

FAR_TAIL = 1e-8  # Below this, rounding error in 1 - (Kiefer's series) exceeds the asymptote's.


@dataclass(frozen=True)
class RankTest:
    """The outcome of a rank test.

    Attributes
    ----------
    statistic : float
    df : int
        Its degrees of freedom.
    pvalue : float
    """

    statistic: float
    df: int
    pvalue: float


def mkw_test(matrix: ArrayLike, groups: ArrayLike) -> RankTest:
    """The multivariate Kruskal-Wallis test that groups of rows share one distribution.

    Parameters
    ----------
    matrix : array of shape (n, L)
        n rows, such as probes, by L samples.
    groups : array of shape (n,)
        One label for each row.

    Returns
    -------
    RankTest
        The statistic T is referred to chi-square with (groups - 1) d degrees of freedom, where d is
        the rank of the ranks' covariance.

    Examples
    --------
    >>> cghseg.mkw_test(matrix, np.arange(300) // 100).df
    8
    """
    values, labels = as_matrix(matrix), np.asarray(groups)
    if labels.shape != (len(values),):
        raise InputError(f"groups must hold one label for each of the {len(values)} rows.")
    names, member = np.unique(labels, return_inverse=True)
    if len(names) < 2:
        raise InputError("groups must hold at least two different labels.")
    scores = _testable_scores(values)
    sums = np.zeros((len(names), scores.shape[1]))
    np.add.at(sums, member, scores)
    statistic = float(((sums**2).sum(axis=1) / np.bincount(member)).sum())
    df = (len(names) - 1) * scores.shape[1]
    return RankTest(statistic, df, float(scipy.special.chdtrc(df, statistic)))


def single_change_test(matrix: ArrayLike) -> RankTest:
    """Test for a change at an unknown row.

    Parameters
    ----------
    matrix : array of shape (n, L)
        n rows, such as probes, by L samples.

    Returns
    -------
    RankTest
        The statistic W, with Kiefer's p-value.

    Examples
    --------
    >>> cghseg.single_change_test(matrix).pvalue < 0.001
    True
    """
    scores = _testable_scores(as_matrix(matrix))
    return change_test(scores, allowed_boundaries(len(scores)))


def change_test(scores: Floats, boundaries: Ints) -> RankTest:
    """`single_change_test` on whitened ranks, for a change at one of the boundaries."""
    sums = scores.cumsum(axis=0)[boundaries[1:] - 1]
    statistic = float((sums**2).sum(axis=1).max() / len(scores))
    return RankTest(statistic, scores.shape[1], kiefer_pvalue(statistic, scores.shape[1]))


def degeneracy(values: Floats, scores: Floats) -> str | None:
    """Why the statistic cannot tell one segmentation from another, if so."""
    rank, rows = scores.shape[1], len(values)
    if rank == 0:
        return "no sample varies"
    if np.isnan(values[:, 0]).any():
        rows -= int(np.isnan(values).all(axis=1).sum())
    if rank >= rows - 1:
        return f"the statistic has rank {rank} on {rows} rows, so every segmentation ties"
    return None


def _testable_scores(values: Floats) -> Floats:
    scores = whitened_ranks(values)
    if reason := degeneracy(values, scores):
        raise InputError(f"Cannot test: {reason}. Use more rows or fewer columns.")
    return scores


def kiefer_pvalue(b: float, d: int) -> float:
    """P(the supremum of a sum of d squared Brownian bridges > b), after Kiefer (1959)."""
    if b <= 0:
        return 1.0
    if 4 * b > d:
        log_tail = (d - 1) / 2 * np.log(2 * b) - 2 * b - scipy.special.gammaln(d / 2)
        tail = 2 * np.sqrt(np.pi * (1 - (d - 1) / (4 * b))) * np.exp(log_tail)
        if tail < FAR_TAIL:
            return float(tail)
    zeros = _bessel_zeros(d / 2 - 1, np.sqrt(b * d) + 10 * np.sqrt(b) + d / 2 + 10)
    log_terms = (d - 2) * np.log(zeros) - zeros**2 / (2 * b)
    log_terms += np.log(4 / scipy.special.jv(d / 2, zeros) ** 2)
    log_terms -= scipy.special.gammaln(d / 2) + d / 2 * np.log(2 * b)
    return float(np.clip(1 - np.exp(log_terms).sum(), 0, 1))


def _bessel_zeros(order: float, limit: float) -> Floats:
    """The positive zeros of J_order below `limit`. They exceed the order and lie over 3 apart."""
    grid = np.arange(max(order, 0.5), limit, 0.5)
    zeros = grid[np.flatnonzero(np.diff(scipy.special.jv(order, grid) > 0))] + 0.25
    for _ in range(5):  # Newton's method
        height = scipy.special.jv(order, zeros)
        zeros -= height / (order / zeros * height - scipy.special.jv(order + 1, zeros))
    return zeros
