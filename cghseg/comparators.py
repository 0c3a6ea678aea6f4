"""The three methods that the paper compares dynMKW with, on the same search."""

import numpy as np
from numpy.typing import ArrayLike

from cghseg.core.arrays import Floats, allowed_boundaries, as_matrix
from cghseg.core.search.dynmkw import Fit, fit_count
from cghseg.core.search.scores import whitened_ranks
from cghseg.core.search.significance import change_test, degeneracy
from cghseg.errors import InputError, check_count, check_level

__all__ = ["binary_segmentation", "gaussian_kernel", "least_squares"]

MOST_KERNEL_ROWS = 10_000  # The kernel matrix is n x n.


def least_squares(matrix: ArrayLike, n_breakpoints: int, min_size: int = 2) -> Fit:
    """Segment a matrix by least squares, as suits independent Gaussian noise.

    Parameters
    ----------
    matrix : array of shape (n, L)
        n rows, such as probes, by L samples.
    n_breakpoints : int
        The number of breakpoints to place.
    min_size : int, default 2
        The fewest rows in a segment.

    Returns
    -------
    Fit

    Examples
    --------
    >>> cghseg.comparators.least_squares(matrix, 1).breakpoints.tolist()
    [120]
    """
    values = _complete(matrix, n_breakpoints, min_size)
    centred = values - values.mean(axis=0)
    return fit_count(centred, allowed_boundaries(len(values)), n_breakpoints, min_size)


def gaussian_kernel(
    matrix: ArrayLike, n_breakpoints: int, min_size: int = 2, *, gamma: float | None = None
) -> Fit:
    """Minimise the scatter within segments under a Gaussian kernel (Harchaoui and Cappé 2007).

    Parameters
    ----------
    matrix : array of shape (n, L)
        n rows, such as probes, by L samples.
    n_breakpoints : int
        The number of breakpoints to place.
    min_size : int, default 2
        The fewest rows in a segment.
    gamma : float, optional
        The kernel is exp(-gamma |x - y|^2). The default is 1 over the median of |x - y|^2.

    Returns
    -------
    Fit

    Examples
    --------
    >>> cghseg.comparators.gaussian_kernel(matrix, 1).breakpoints.tolist()
    [120]
    """
    from scipy.spatial import distance

    values = _complete(matrix, n_breakpoints, min_size)
    if not 1 < len(values) <= MOST_KERNEL_ROWS:
        raise InputError(f"The kernel method takes from 2 to {MOST_KERNEL_ROWS:,} rows.")
    if gamma is not None and not 0 < gamma < np.inf:
        raise InputError(f"gamma must be above 0; got {gamma!r}.")
    squares = distance.pdist(values, "sqeuclidean")
    gram = distance.squareform(np.exp(-(gamma or 1 / (np.median(squares) or 1)) * squares))
    np.fill_diagonal(gram, 1 + 1e-9)  # The excess adds the same to every segmentation.
    features = np.linalg.cholesky(gram)  # Its rows have the kernel as their inner products.
    return least_squares(features, n_breakpoints, min_size)


def binary_segmentation(matrix: ArrayLike, alpha: float = 0.05, min_size: int = 2) -> Fit:
    """Split at the best change in ranks while the test rejects, as Vostrikova does.

    Parameters
    ----------
    matrix : array of shape (n, L)
        n rows, such as probes, by L samples.
    alpha : float, default 0.05
        The level of each test.
    min_size : int, default 2
        The fewest rows in a segment.

    Returns
    -------
    Fit

    Examples
    --------
    >>> cghseg.comparators.binary_segmentation(matrix, alpha=0.001).breakpoints.tolist()
    [120]
    """
    values, breakpoints = as_matrix(matrix), []
    check_level(alpha)
    check_count("min_size", min_size, 1)
    pending = [(0, len(values))]
    while pending:
        start, end = pending.pop()
        scores, boundaries = whitened_ranks(values[start:end]), allowed_boundaries(end - start)
        testable = end - start >= 2 * min_size and not degeneracy(values[start:end], scores)
        if testable and change_test(scores, boundaries).pvalue < alpha:
            breakpoints.append(start + fit_count(scores, boundaries, 1, min_size).breakpoints[0])
            pending += [(start, breakpoints[-1]), (breakpoints[-1], end)]
    return Fit(np.array(sorted(breakpoints), np.int64), np.empty(0))


def _complete(matrix: ArrayLike, n_breakpoints: int, min_size: int) -> Floats:
    check_count("n_breakpoints", n_breakpoints, 0)
    check_count("min_size", min_size, 1)
    if not np.isfinite(values := as_matrix(matrix)).all():
        raise InputError("This method takes no missing or infinite value. Use dynmkw.")
    return values
