"""dynMKW as published by Lung-Yut-Fong, Lévy-Leduc and Cappé (2011)."""

from dataclasses import dataclass
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from cghseg.core.arrays import Floats, Ints, allowed_boundaries, as_matrix
from cghseg.core.search.exact import CountSearch, Sums
from cghseg.core.search.penalty import (
    chi_square_quantile,
    penalised_breakpoints,
    significant_breakpoints,
)
from cghseg.core.search.scores import whitened_ranks
from cghseg.core.search.screen import EXACT_UP_TO, screened_search
from cghseg.core.search.significance import change_test, degeneracy, kiefer_pvalue
from cghseg.errors import InputError, check_count, check_level, counted, warn

AUTO = "auto"


@dataclass(frozen=True, eq=False)
class Fit:
    """A segmentation of the rows of a matrix.

    Attributes
    ----------
    breakpoints : ndarray of int
        The 0-based first row of each new segment; neither 0 nor n.
    statistics : ndarray
        The best statistic for 0, 1, 2, ... breakpoints, as far as was searched. A search with a
        penalty gives only the first.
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
    penalty: float | str | None = None,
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
        The level of the single-change test, or of the automatic penalty.
    positions : array of shape (n,), optional
        Ascending positions. No breakpoint separates rows at the same position.
    exact : bool, default True
        If False, long signals are screened first, in close to linear time.
    penalty : float or "auto", optional
        Choose the number of breakpoints by a penalty, with no upper limit. A number is what each
        breakpoint must add to the statistic. With "auto", each must be significant against the
        noise, and pure noise gets a breakpoint with a probability below `alpha`.

    Returns
    -------
    Fit

    Raises
    ------
    InputError
        If `n_breakpoints` do not fit, or every segmentation would tie.

    Warns
    -----
    CghsegWarning
        If the shape allows no breakpoint, or `max_breakpoints` may have shaped their number.

    Examples
    --------
    >>> cghseg.dynmkw(matrix, n_breakpoints=1).breakpoints.tolist()
    [120]
    >>> cghseg.dynmkw(matrix, penalty="auto").breakpoints.tolist()
    [120]
    """
    values = as_matrix(matrix)
    check_count("min_size", min_size, 1)
    boundaries = allowed_boundaries(len(values), positions)
    scores = whitened_ranks(values)
    reason = degeneracy(values, scores)
    if n_breakpoints is not None:
        if penalty is not None:
            raise InputError("Give either n_breakpoints or penalty, since each sets the count.")
        check_count("n_breakpoints", n_breakpoints, 0)
        if n_breakpoints and reason:
            raise InputError(f"Cannot place breakpoints: {reason}. {_cure(values)}")
        return fit_count(scores, boundaries, n_breakpoints, min_size, exact)

    check_level(alpha)
    is_number = isinstance(penalty, Real) and not isinstance(penalty, bool)
    if penalty is None:
        check_count("max_breakpoints", max_breakpoints, 1)
    elif not (0 < float(penalty) < np.inf if is_number else str(penalty) == AUTO):
        raise InputError(f"penalty must be a number above 0, or {AUTO!r}; got {penalty!r}.")
    if not most_breakpoints(boundaries, min_size):
        reason = f"too few rows for two segments of {min_size}"
    if reason:
        warn(f"No breakpoint could be sought: {reason}. {_cure(values)}")
        return Fit(boundaries[:0], np.zeros(1), reason=reason)

    if penalty is None:
        fit = published_fit(scores, boundaries, max_breakpoints, alpha, min_size, exact)
    elif is_number:
        breakpoints = penalised_breakpoints(scores, boundaries, float(penalty), min_size, exact)
        fit = Fit(breakpoints, np.zeros(1))
    else:
        fit = Fit(significant_breakpoints(values, boundaries, alpha, min_size, exact), np.zeros(1))
    if not len(fit.breakpoints) and _is_powerless(values, penalty, alpha):
        warn(
            "With this shape, even the clearest step would not count as a breakpoint, so finding "
            f"none says nothing. {_cure(values)}"
        )
    elif penalty is None:
        count = len(fit.breakpoints)
        unlimited = len(significant_breakpoints(values, boundaries, alpha, min_size, exact=False))
        if abs(unlimited - count) > 1 or unlimited > max_breakpoints:
            warn(
                f"The published rule chose {counted(count, 'breakpoint')}, but penalty={AUTO!r} "
                f"finds {unlimited:,}. That rule tests for a single change, and its count then "
                f"depends on max_breakpoints, which is {max_breakpoints}. Use penalty={AUTO!r}, "
                "which needs no limit."
            )
    return fit


def published_fit(
    scores: Floats, boundaries: Ints, most: int, alpha: float, min_size: int, exact: bool
) -> Fit:
    """The paper's choice: the test for any change, and then the slope heuristic up to `most`."""
    pvalue = change_test(scores, boundaries).pvalue
    search = _search(scores, boundaries, most, min_size, exact)
    count = slope_heuristic(search.totals) if pvalue < alpha else 0
    return Fit(search.breakpoints(count), search.totals, pvalue)


def _is_powerless(values: Floats, penalty: float | str | None, alpha: float) -> bool:
    """Whether no step could count. One gains at most n, and its test statistic is at most n / 4."""
    n, width = values.shape
    if penalty is None:
        return kiefer_pvalue(n / 4, width) >= alpha
    return n <= (chi_square_quantile(alpha / n, width) if penalty == AUTO else float(penalty))


def _cure(values: Floats) -> str:
    n, width = values.shape
    shape = f"The matrix has {counted(n, 'row')} and {counted(width, 'column')}"
    if width > n:
        return f"{shape}, and its rows are what is segmented. If it is transposed, pass matrix.T."
    return f"{shape}. It needs many more rows than columns, and values that vary."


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
