"""Fits on data that make Newton's method stray, against a plain search of the likelihood."""

import numpy as np
import pytest
from scipy import optimize, special, stats

from cghseg.analysis import regressions
from cghseg.data.variables import per, readable_unit

NONE = np.empty((200, 0))


def with_one_extreme(seed):
    """The patient with by far the highest count dies early."""
    rng = np.random.default_rng(seed)
    counts, time = rng.poisson(30, 200) * 1.0, rng.exponential(size=200)
    counts[np.argsort(time)[seed % 5 + 1]] = 3000
    return time, np.ones(200), counts


@pytest.mark.parametrize("seed", range(5))
def test_cox_finds_the_maximum_despite_an_extreme_tumour(seed):
    time, died, counts = with_one_extreme(seed)
    later_first = counts[np.argsort(-time)]

    def deviance(beta):
        return -2 * (beta * later_first - np.logaddexp.accumulate(beta * later_first)).sum()

    best = optimize.minimize_scalar(deviance, bounds=(-0.01, 0.01), options={"xatol": 1e-10})
    effect = regressions.cox(time, died, NONE, counts)
    assert np.log(effect.effect) == pytest.approx(best.x, rel=1e-3)
    assert effect.p == pytest.approx(stats.chi2.sf(deviance(0) - best.fun, 1), rel=1e-4, abs=0)


@pytest.mark.parametrize("seed", range(5))
def test_firth_finds_the_maximum_despite_an_extreme_tumour(seed):
    time, _, counts = with_one_extreme(seed)
    carried, design = 1.0 * (stats.rankdata(time) <= 6), np.c_[np.ones(200), counts / 1000]

    def deviance(beta):
        odds = design @ beta
        penalty = np.linalg.slogdet(design.T * stats.logistic.pdf(odds) @ design)[1]
        return -2 * special.log_expit(np.where(carried, odds, -odds)).sum() - penalty

    null = optimize.minimize_scalar(lambda a: deviance([a, 0]), bounds=(-9, 0))
    starts = [null.x, 0], [null.x - 3, 100]  # The penalty can make a second maximum.
    fits = [optimize.minimize(deviance, at, method="Nelder-Mead", tol=1e-9) for at in starts]
    best = min(fits, key=lambda fit: fit.fun)
    effect = regressions.logistic(carried, NONE, design[:, 1:])
    assert (effect.test, np.log(effect.effect)) == ("firth", pytest.approx(best.x[1], rel=1e-3))
    assert effect.p == pytest.approx(stats.chi2.sf(null.fun - best.fun, 1), rel=1e-3, abs=0)


def test_a_fit_that_does_not_converge_says_so(monkeypatch):
    monkeypatch.setattr(regressions, "MOST_STEPS", 2)
    time, died, counts = with_one_extreme(0)
    effect = regressions.cox(time, died, NONE, counts)
    assert effect.reason == "the fit did not converge" and np.isnan([effect.effect, effect.p]).all()


def test_carriers_who_all_die_first_get_petos_ratio_and_a_p_above_zero():
    time, carried = np.arange(1.0, 201), np.repeat([1.0, 0], 100)
    effect = regressions.cox(time, np.ones(200), NONE, carried)
    assert effect.test == "peto" and 1 < effect.effect_low < effect.effect_high < 1000
    assert 0 < regressions.log_rank(time, np.ones(200), carried) < 1e-40


@pytest.mark.parametrize(
    ("spread", "words"), [(0.15, "per 0.1 units"), (12, "per unit"), (900, "per 1000 units")]
)
def test_an_effect_is_given_for_a_step_that_can_be_read(spread, words):
    assert per(readable_unit(np.array([-spread, np.nan, spread]))) == words
