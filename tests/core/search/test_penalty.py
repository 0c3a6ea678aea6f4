"""`dynmkw` with a penalty, and the warnings that keep its defaults from misleading."""

from itertools import combinations

import numpy as np
import pytest
import ruptures

from cghseg import CghsegWarning, InputError, dynmkw
from cghseg.core.search.exact import Sums, penalised_search
from cghseg.core.search.screen import EXACT_UP_TO
from tests.core.search.test_search import statistic, steps

CLEAR_STEPS = {
    "up and down": lambda rng, width: 5.0 * (np.arange(30)[:, None] % 2) * np.ones(width),
    "staircase": lambda rng, width: 5.0 * np.arange(30)[:, None] * np.ones(width),
    "random walk": lambda rng, width: rng.choice([-5.0, 5.0], (30, width)).cumsum(axis=0),
}
NOISES = {
    "normal": lambda rng, shape: rng.normal(size=shape),
    "cauchy": lambda rng, shape: rng.standard_cauchy(shape),
    "binary": lambda rng, shape: rng.random(shape) < 0.2,
    "correlated": lambda rng, shape: rng.normal(size=shape) + 3 * rng.normal(size=(shape[0], 1)),
    "missing": lambda rng, shape: np.where(rng.random(shape) < 0.2, np.nan, rng.normal(size=shape)),
}


def with_29_steps(kind, width):
    rng = np.random.default_rng(width)
    return CLEAR_STEPS[kind](rng, width).repeat(50, axis=0) + rng.normal(size=(1500, width))


@pytest.mark.parametrize("seed", range(12))
def test_a_penalty_gives_the_best_of_all_segmentations(seed):
    values, penalty = steps(seed, 12, 1 + seed % 3).round(1), 1.0 + seed % 4
    values[seed % 12, 0] = np.nan
    best = max(
        statistic(values, breakpoints) - penalty * count
        for count in range(6)
        for breakpoints in combinations(range(2, 11), count)
        if np.diff([0, *breakpoints, 12]).min() >= 2
    )
    found = dynmkw(values, penalty=penalty).breakpoints
    assert statistic(values, found) - penalty * len(found) == pytest.approx(best)


@pytest.mark.parametrize("seed", range(8))
def test_a_penalty_may_differ_from_row_to_row(seed):
    scores, penalties = steps(seed, 13, 2), np.random.default_rng(seed).uniform(0, 6, 13)
    allowed = [2, 3, 5, 6, 7, 9, 10, 11]

    def total(breakpoints):
        gains = (
            (part.sum(axis=0) ** 2).sum() / len(part) for part in np.split(scores, breakpoints)
        )
        return sum(gains) - penalties[list(breakpoints)].sum()

    best = max(total(chosen) for count in range(9) for chosen in combinations(allowed, count))
    found = penalised_search(Sums.of(scores, np.r_[0, allowed, 13]), penalties, 1)
    assert total(found) == pytest.approx(best)


@pytest.mark.parametrize("penalty", [8, 15.0, 40])
def test_a_penalty_means_what_it_does_to_ruptures(penalty):
    values = steps(1, 150, 3, count=6)
    expected = ruptures.Pelt(model="rank", min_size=2, jump=1).fit(values).predict(pen=penalty)
    assert dynmkw(values, penalty=penalty).breakpoints.tolist() == expected[:-1] != []


@pytest.mark.parametrize("width", [1, 3, 10])
@pytest.mark.parametrize("kind", CLEAR_STEPS)
def test_auto_finds_more_steps_than_the_limit_and_the_default_warns(kind, width):
    values = with_29_steps(kind, width)
    for exact in True, False:
        found = dynmkw(values, penalty="auto", exact=exact).breakpoints
        np.testing.assert_allclose(found, np.arange(50, 1500, 50), atol=2)
    with pytest.warns(CghsegWarning, match="finds 29.*max_breakpoints, which is 20"):
        assert len(dynmkw(values).breakpoints) <= 20


def test_auto_finds_the_steps_of_a_signal_that_is_long_enough_to_be_screened():
    rng = np.random.default_rng(0)
    values = CLEAR_STEPS["random walk"](rng, 3).repeat(200, axis=0) + rng.normal(size=(6000, 3))
    assert len(values) > EXACT_UP_TO
    found = dynmkw(values, penalty="auto", exact=False).breakpoints
    np.testing.assert_allclose(found, np.arange(200, 6000, 200), atol=2)


@pytest.mark.parametrize("width", [1, 4])
@pytest.mark.parametrize("seed", range(5))
def test_auto_finds_a_small_step_after_a_large_one(seed, width):
    noise = np.random.default_rng(seed).normal(size=(180, width))
    found = dynmkw(np.repeat([0, 10, 13], 60)[:, None] + noise, penalty="auto").breakpoints
    np.testing.assert_allclose(found, [60, 120], atol=3)


@pytest.mark.parametrize("shape", [(30, 1), (100, 5), (500, 20)])
@pytest.mark.parametrize("kind", NOISES)
def test_auto_seldom_divides_pure_noise(kind, shape):
    rng = np.random.default_rng(0)
    signals = (NOISES[kind](rng, shape) for _ in range(200))
    fits = [dynmkw(signal, penalty="auto") for signal in signals if signal.any()]
    assert np.mean([len(fit.breakpoints) > 0 for fit in fits]) <= 0.05


def test_auto_respects_positions_and_the_least_size():
    values, positions = with_29_steps("up and down", 3), np.arange(1500) // 7
    found = dynmkw(values, min_size=40, penalty="auto", positions=positions).breakpoints
    assert len(found) == 29 and (found % 7 == 0).all()
    assert np.diff(np.r_[0, found, 1500]).min() >= 40


@pytest.mark.parametrize("penalty", [None, "auto", 20])
def test_a_transposed_matrix_gets_a_warning(penalty):
    with pytest.warns(CghsegWarning, match=r"5 rows and 200 columns.*matrix\.T"):
        dynmkw(steps(0, 200, 5, size=3).T, penalty=penalty)


@pytest.mark.parametrize("penalty", [None, "auto"])
def test_a_shape_in_which_no_step_could_count_gets_a_warning(penalty):
    values = np.random.default_rng(0).normal(size=(30, 25)) + 100 * (np.arange(30)[:, None] > 14)
    with pytest.warns(CghsegWarning, match="even the clearest step"):
        assert dynmkw(values, penalty=penalty).breakpoints.size == 0


@pytest.mark.parametrize("penalty", [0, -1, np.nan, np.inf, True, "bic", "3", [3]])
def test_a_penalty_must_be_positive_or_auto(penalty):
    with pytest.raises(InputError, match="penalty must be"):
        dynmkw(steps(0, 50, 2), penalty=penalty)


def test_a_count_and_a_penalty_do_not_go_together():
    with pytest.raises(InputError, match="either n_breakpoints or penalty"):
        dynmkw(steps(0, 50, 2), 2, penalty="auto")
