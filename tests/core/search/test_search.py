from itertools import combinations

import numpy as np
import pytest
import ruptures
from scipy import stats

from cghseg import CghsegWarning, InputError, dynmkw
from cghseg.core.search.exact import CountSearch, Sums, penalised_search


def statistic(values, breakpoints):
    """T, straight from its definition."""
    seen = (~np.isnan(values)).sum(axis=0)
    ranks = stats.rankdata(values, axis=0, nan_policy="omit")
    ranks = np.nan_to_num(ranks - (seen + 1) / 2) / len(values)
    inverse = np.linalg.pinv(ranks.T @ ranks / len(values), 1e-10, hermitian=True)
    return sum(p.sum(0) @ inverse @ p.sum(0) / len(p) for p in np.split(ranks, list(breakpoints)))


def steps(seed, n, width, count=4, size=1.0):
    rng = np.random.default_rng(seed)
    member = np.sort(rng.integers(count + 1, size=n))
    return size * rng.normal(size=(count + 1, width))[member] + rng.normal(size=(n, width))


@pytest.mark.parametrize("seed", range(30))
def test_brute_force_with_ties_missing_cells_and_repeated_positions(seed):
    rng = np.random.default_rng(seed)
    n, count, min_size = 13, 1 + seed % 3, 1 + seed % 2
    values = rng.normal(size=(n, 1 + seed % 4)).round(seed % 2)
    values[rng.random(values.shape) < 0.1] = np.nan
    positions = np.cumsum(rng.random(n) < 0.8)
    best = max(
        statistic(values, breakpoints)
        for breakpoints in combinations(np.flatnonzero(np.diff(positions)) + 1, count)
        if np.diff([0, *breakpoints, n]).min() >= min_size
    )
    fit = dynmkw(values, count, min_size, positions=positions)
    assert fit.statistics[count] == pytest.approx(best)
    assert statistic(values, fit.breakpoints) == pytest.approx(best)
    assert (positions[fit.breakpoints] > positions[fit.breakpoints - 1]).all()


@pytest.mark.parametrize("seed", range(60))
def test_skipping_tiles_changes_no_total(seed):
    rng = np.random.default_rng(seed)
    n, min_size = rng.integers(100, 700), rng.choice([1, 2, 7, 40])
    scores = steps(seed, n, rng.integers(1, 9), rng.integers(12), rng.choice([0.2, 1, 10]))
    boundaries = np.flatnonzero(np.r_[True, rng.random(n - 1) < rng.choice([0.5, 1]), True])
    sums, sizes = (
        np.r_[scores[:1] * 0, scores.cumsum(0)][boundaries],
        boundaries - boundaries[:, None],
    )
    gains = ((sums - sums[:, None]) ** 2).sum(axis=2) / np.maximum(sizes, 1)
    gains[sizes < min_size] = -np.inf
    best, totals = gains[0], []
    for _ in range(n // min_size):
        totals.append(best[-1])
        best = (best[:, None] + gains).max(axis=0)
    totals = np.array(totals)[np.isfinite(totals)]

    search = CountSearch(Sums.of(scores, boundaries), 15, min_size)
    np.testing.assert_allclose(search.totals, totals[:16])
    breakpoints = penalised_search(Sums.of(scores, boundaries), 9.0, min_size)
    gain = sum((part.sum(0) ** 2).sum() / len(part) for part in np.split(scores, breakpoints))
    assert gain - 9 * len(breakpoints) == pytest.approx((totals - 9 * np.arange(len(totals))).max())


@pytest.mark.parametrize(("n", "width", "count"), [(31, 1, 2), (64, 3, 4), (65, 9, 5), (140, 5, 8)])
def test_same_breakpoints_as_ruptures(n, width, count):
    values = steps(n, n, width)
    expected = ruptures.Dynp(model="rank", min_size=2, jump=1).fit(values).predict(count)
    assert dynmkw(values, count).breakpoints.tolist() == expected[:-1]


def test_one_sample_is_kruskal_wallis():
    values = steps(0, 90, 1)[:, 0].round(1)
    fit = dynmkw(values, 3)
    expected = stats.kruskal(*np.split(values, fit.breakpoints)).statistic * 90 / 89
    assert fit.statistics[3] == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(5))
def test_invariances(seed):
    values = steps(seed, 150, 4)
    breakpoints = dynmkw(values).breakpoints.tolist()
    assert breakpoints
    padded = np.c_[values, values[:, 0], np.ones(150), np.full(150, np.nan)]
    for same in np.exp(values), -(values**3), values[:, ::-1], padded:
        assert dynmkw(same).breakpoints.tolist() == breakpoints
    assert (150 - dynmkw(values[::-1]).breakpoints[::-1]).tolist() == breakpoints


def test_slope_heuristic_finds_the_planted_count():
    levels = np.r_[np.zeros((1, 4)), np.eye(4)].repeat(60, axis=0)
    fit = dynmkw(levels + np.random.default_rng(0).normal(0, 0.1, levels.shape))
    assert fit.breakpoints.tolist() == [60, 120, 180, 240]
    assert fit.pvalue < 1e-6


@pytest.mark.parametrize("matrix", [steps(0, 10, 9), steps(0, 10, 30), np.ones((20, 3))])
def test_a_degenerate_statistic_gives_no_arbitrary_cuts(matrix):
    with pytest.warns(CghsegWarning, match="No breakpoint could be sought"):
        fit = dynmkw(matrix)
    assert fit.breakpoints.size == 0 and fit.reason
    with pytest.raises(InputError, match="Cannot place breakpoints"):
        dynmkw(matrix, 2)


@pytest.mark.parametrize("n", [1, 2, 3])
def test_too_few_rows_give_one_segment(n):
    with pytest.warns(CghsegWarning, match="too few rows"):
        fit = dynmkw(np.arange(n))
    assert fit.breakpoints.size == 0 and "too few rows" in fit.reason


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([], 1), "not empty"),
        (([["a"]], 1), "only numbers"),
        ((np.arange(9), -1), "n_breakpoints must be"),
        ((np.arange(9), 1.5), "n_breakpoints must be"),
        ((np.arange(9), 1, 0), "min_size must be"),
        ((np.arange(9), 4), "at most 3"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        dynmkw(*arguments)


@pytest.mark.parametrize(("width", "count", "size"), [(1, 5, 1), (8, 30, 1), (16, 12, 0.15)])
def test_screening_reaches_the_exact_gain(width, count, size):
    values = steps(width, 8000, width, count, size)
    exact, screened = (dynmkw(values, count, exact=how).statistics[-1] for how in (True, False))
    assert 0.999 <= screened / exact <= 1 + 1e-9
