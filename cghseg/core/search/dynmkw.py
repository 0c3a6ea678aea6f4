"""dynMKW as published by Lung-Yut-Fong, Lévy-Leduc and Cappé (2011)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cghseg.core.arrays import Floats, Ints, allowed_boundaries, as_matrix
from cghseg.core.search.exact import CountSearch, Sums
from cghseg.core.search.scores import whitened_ranks
from cghseg.core.search.screen import EXACT_UP_TO, screened_search
from cghseg.core.search.significance import change_test, degeneracy
from cghseg.errors import InputError, check_count, check_level


@dataclass(frozen=True, eq=False)
class Fit:
    """A segmentation of the rows of a matrix.

    Attributes
    ----------
    breakpoints : ndarray of int
        The 0-based first row of each new segment; neither 0 nor n.
    statistics : ndarray
        The best statistic for 0, 1, 2, ... breakpoints, as far as was searched.
    pvalue : float or None
        The p-value of the single-change test, if it was run.
    reason : str or None
        Why no search was possible, if none was.
    """

    breakpoints: Ints
    statistics: Floats
    pvalue: float | None = None
    reason: str | None = None


def dynmkw(
    matrix: ArrayLike,
    n_breakpoints: int | None = None,
    min_size: int = 2,
    *,
    max_breakpoints: int = 20,
    alpha: float = 0.05,
    positions: ArrayLike | None = None,
    exact: bool = True,
) -> Fit:
    """Segment the rows of a matrix by the multivariate Kruskal-Wallis statistic.

    Parameters
    ----------
    matrix : array of shape (n, L)
        n rows, such as probes, by L samples. NaN is a missing value.
    n_breakpoints : int, optional
        How many to place. By default, there are none unless the single-change test rejects, and
        then the slope heuristic chooses their number.
    min_size : int, default 2
        The fewest rows in a segment.
    max_breakpoints : int, default 20
        The most that the slope heuristic considers.
    alpha : float, default 0.05
        The level of the single-change test.
    positions : array of shape (n,), optional
        Ascending positions. No breakpoint separates rows at the same position.
    exact : bool, default True
        If False, long signals are screened first, in close to linear time.

    Returns
    -------
    Fit

    Raises
    ------
    InputError
        If `n_breakpoints` do not fit, or every segmentation would tie.

    Examples
    --------
    >>> cghseg.dynmkw(matrix, n_breakpoints=1).breakpoints.tolist()
    [120]
    """
    values = as_matrix(matrix)
    check_count("min_size", min_size, 1)
    boundaries = allowed_boundaries(len(values), positions)
    scores = whitened_ranks(values)
    reason = degeneracy(values, scores)
    if n_breakpoints is not None:
        check_count("n_breakpoints", n_breakpoints, 0)
        if reason and n_breakpoints:
            raise InputError(f"Cannot place breakpoints: {reason}. Use more rows or fewer columns.")
        return fit_count(scores, boundaries, n_breakpoints, min_size, exact)

    check_count("max_breakpoints", max_breakpoints, 1)
    check_level(alpha)
    if not most_breakpoints(boundaries, min_size):
        reason = f"too few rows for two segments of {min_size}"
    if reason:
        return Fit(boundaries[:0], np.zeros(1), reason=reason)
    pvalue = change_test(scores, boundaries).pvalue
    search = _search(scores, boundaries, max_breakpoints, min_size, exact)
    count = slope_heuristic(search.totals) if pvalue < alpha else 0
    return Fit(search.breakpoints(count), search.totals, pvalue)


def fit_count(
    scores: Floats, boundaries: Ints, count: int, min_size: int, exact: bool = True
) -> Fit:
    """The least-squares segmentation of any scores with `count` breakpoints."""
    if count == 0:
        return Fit(boundaries[:0], (scores.sum(axis=0) ** 2).sum()[None] / len(scores))
    search = _search(scores, boundaries, count, min_size, exact)
    if count >= len(search.totals):
        raise InputError(
            f"{count} breakpoints do not fit in {len(scores)} rows with segments of at least "
            f"{min_size}. Ask for at most {most_breakpoints(boundaries, min_size)}."
        )
    return Fit(search.breakpoints(count), search.totals)


def _search(scores: Floats, boundaries: Ints, most: int, min_size: int, exact: bool) -> CountSearch:
    if exact or len(boundaries) <= EXACT_UP_TO:
        return CountSearch(Sums.of(scores, boundaries), most, min_size)
    searches: list[CountSearch] = []

    def breakpoints_among(sums: Sums) -> Ints:
        searches[:] = [CountSearch(sums, most, min_size)]
        return searches[0].breakpoints(len(searches[0].totals) - 1)

    screened_search(scores, boundaries, breakpoints_among, most)
    return searches[0]


def most_breakpoints(boundaries: Ints, min_size: int) -> int:
    """How many breakpoints fit among the boundaries."""
    count, start = 0, 0
    for boundary in boundaries[boundaries <= boundaries[-1] - min_size].tolist():
        if boundary - start >= min_size:
            count, start = count + 1, boundary
    return count


def slope_heuristic(statistics: Floats) -> int:
    """The number of breakpoints, from 1 up, at which two straight lines fit the curve best."""
    errors = [
        sum(((line - statistics[counts]) ** 2).sum() for counts, line in two_lines(statistics, k))
        for k in range(1, len(statistics))
    ]
    return 1 + int(np.argmin(np.round(errors, 9)))


def two_lines(statistics: Floats, elbow: int) -> list[tuple[Ints, Floats]]:
    """The counts and least-squares line up to the elbow, and those from it on."""
    lines: list[tuple[Ints, Floats]] = []
    for counts in (np.arange(elbow + 1), np.arange(elbow, len(statistics))):
        x, y = counts - counts.mean(), statistics[counts]
        lines.append((counts, y.mean() + x * (x @ y) / (x @ x or 1)))
    return lines
