"""The parts of the search for one sample's breakpoints, against direct calculations."""

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from cghseg.core.noise.model import Weighted
from cghseg.core.refine.candidates import propose
from cghseg.core.refine.level_shrinkage import Levels, shrunk_to_states
from cghseg.core.refine.position_posterior import locate
from cghseg.core.refine.pruning import log_odds, select
from cghseg.core.refine.segment_levels import Breakpoints, SegmentLevels
from cghseg.core.refine.step_evidence import COLUMNS, SAMPLE, Step, fill_sums, size_factor
from cghseg.core.refine.tournament_tree import enter
from cghseg.parameters.breakpoints import BreakpointParameters

PARAMS, N = BreakpointParameters(), 120
SEEDS = pytest.mark.parametrize("seed", range(8))


def white_noise():
    """A sample whose noise has a variance of 1 everywhere, and whose steps are about 3."""
    sample = np.zeros(1, SAMPLE).view(np.recarray)[0]
    sample.white = sample.long_run = sample.variance = sample.neighbours = sample.sensitivity = 1
    sample.reach, sample.local_noise_prior, sample.local_noise_ratio = 1, 1e12, 1
    sample.position_blur, sample.interval_temper = PARAMS.position_blur, PARAMS.interval_temper
    sample.step_scale, sample.rate = 3, 0.005
    return sample


def sums_of(values):
    sums = np.zeros((len(values) + 1, COLUMNS))
    fill_sums(values, np.isfinite(values).astype(float), sums)
    return sums


def signal(seed, *steps):
    """Noise with a step of each (position, size)."""
    values = np.random.default_rng(seed).normal(size=N)
    return values + sum(size * (np.arange(N) >= at) for at, size in steps)


def no_shared():
    return np.zeros((N + 1, 2))


def located(values, guess, odds=None, allowed=None):
    posterior, odds = np.zeros((2, N + 1)), no_shared() if odds is None else odds
    allowed = np.ones(N + 1, bool) if allowed is None else allowed
    flanks = 0, guess, N
    position = locate(sums_of(values), white_noise(), odds, allowed, flanks, posterior)
    return position, posterior[0]


@pytest.mark.parametrize("step", [0.7, 2, 5, 20])
def test_the_size_factor_is_the_integral_over_the_prior_on_steps(step):
    def integrand(d):
        return np.exp(-((d - step) ** 2) / 2 / 0.04) * 2 / np.pi * 3 * d**2 / (9 + d**2) ** 2

    exact = integrate.quad(integrand, step - 3, step + 3)[0]
    assert size_factor(white_noise(), Step(step, 0.04)) == pytest.approx(exact, rel=0.03)


@SEEDS
def test_every_clear_step_has_a_candidate_and_few_other_boundaries_do(seed):
    marked = np.zeros(N + 1, bool)
    values = signal(seed, (30, 6), (34, -6), (80, 4))
    propose(sums_of(values), np.ones(7), np.ones(N + 1, bool), marked, 10)
    assert all(marked[at - 1 : at + 2].any() for at in (30, 34, 80)) and marked.sum() < 15


def test_no_candidate_is_at_a_boundary_that_is_not_allowed():
    marked, allowed = np.zeros(N + 1, bool), np.arange(N + 1) % 4 == 0
    propose(sums_of(signal(0, (50, 8))), np.ones(7), allowed, marked, 10)
    assert marked[[48, 52]].any() and not (marked & ~allowed).any()


@SEEDS
def test_a_position_has_the_posterior_of_least_squares(seed):
    values, at = signal(seed, (60, 2.5)), np.arange(2, N - 1)
    squares = np.array([values[:k].var() * k + values[k:].var() * (N - k) for k in at])
    exact = np.exp((squares.min() - squares) / 2)
    position, posterior = located(values, 55)
    interval = np.arange(position.low, position.high + 1)
    assert position.best == at[exact.argmax()]
    assert posterior[interval] == pytest.approx(exact[interval - 2] / exact.sum(), abs=1e-4)
    assert posterior[interval].sum() > 0.95


def test_a_shared_breakpoint_draws_an_uncertain_position_of_its_own_direction():
    values, rises, falls = 1.5 * (np.arange(N) >= 60), no_shared(), no_shared()
    rises[62, 1] = falls[62, 0] = 1.0
    assert located(values, 60, rises)[0].best == 62 and located(values, 60, rises)[0].shared > 0.9
    assert (
        located(values, 60, falls)[0].best == 60 and located(10 * values, 60, rises)[0].best == 60
    )


def test_a_breakpoint_among_missing_values_is_in_their_middle():
    values = signal(0, (60, 9))
    values[55:65] = np.nan
    position, _ = located(values, 55)
    assert (position.low, position.best, position.high) == (55, 60, 65)


@SEEDS
def test_pruning_leaves_the_true_steps_and_none_that_is_unlikely(seed):
    sums, sample = sums_of(signal(seed, (30, 5), (70, -4))), white_noise()
    kept = select(sums, sample, no_shared(), np.arange(0, N + 1, 10), 0.0)
    assert kept.tolist() == [0, 30, 70, N]
    for threshold in -6, -3:
        kept = select(sums, sample, no_shared(), np.arange(N + 1), threshold)
        flanks = np.lib.stride_tricks.sliding_window_view(kept, 3)
        assert min(log_odds(sums, sample, no_shared(), *f) for f in flanks) >= threshold
        assert np.diff(kept).min() >= 2


def test_the_ends_of_a_weak_event_are_dropped_as_a_pair():
    values, sample = np.zeros(N), white_noise()
    values[58:62] = 2.0
    sums, candidates = sums_of(values), np.array([0, 58, 62, N])
    each = [log_odds(sums, sample, no_shared(), *candidates[k : k + 3]) for k in (0, 1)]
    assert min(each) > 0 and len(select(sums, sample, no_shared(), candidates, 0)) == 2
    sums = sums_of(2 * values)
    assert len(select(sums, sample, no_shared(), candidates, 0)) == 4


def test_other_samples_can_keep_a_step_that_would_not_stand_alone():
    sums, odds, candidates = sums_of(0.6 * (np.arange(N) >= 60)), no_shared(), np.array([0, 60, N])
    assert len(select(sums, white_noise(), odds, candidates, 0)) == 2
    odds[60, 1] = 5
    assert len(select(sums, white_noise(), odds, candidates, 0)) == 3


@SEEDS
def test_the_tournament_tree_knows_the_least_value(seed):
    rng = np.random.default_rng(seed)
    size = rng.integers(2, 20)
    values, tree = np.full(size, np.inf), np.zeros(2 * size, int)
    for changed in rng.integers(1, size, 100):
        values[changed] = rng.normal()
        enter(tree, values, changed)
        assert tree[1] == values.argmin()


@SEEDS
def test_a_level_is_hubers_weighted_mean(seed):
    rng = np.random.default_rng(seed)
    values, weights = rng.standard_t(1.5, (1, N)), rng.uniform(0.2, 1, (1, N))
    data = Weighted(values.astype(np.float32), weights.astype(np.float32))
    at_50 = Breakpoints(*np.array([[0], [50], [50], [50]]))
    levels = SegmentLevels.between(at_50, data, np.r_[2.0])
    for level, rows in zip(levels.level, (slice(50), slice(50, N))):

        def pull(centre, rows=rows):
            return weights[0, rows] @ (values[0, rows] - centre).clip(-2, 2)

        assert level == pytest.approx(optimize.brentq(pull, -9, 9), abs=0.005)


def test_a_level_is_shrunk_to_its_posterior_mean_over_its_own_samples_states():
    here = Levels(np.array([0]), np.array([0.5]), np.array([0.1]))
    states, errors = np.array([0.0, 0.4, 0.42]), np.array([0.01, 0.02, 0.01])
    variances = 0.1**2 + errors**2 + PARAMS.step_scatter**2
    weights = np.r_[stats.norm.pdf(0.5, states, np.sqrt(variances)), PARAMS.new_state_weight]
    expected = np.average(np.r_[0.5 + (states - 0.5) * 0.1**2 / variances, 0.5], weights=weights)
    [shrunk] = shrunk_to_states(here, Levels(np.zeros(3), states, errors), PARAMS)
    assert shrunk == pytest.approx(expected)
    assert shrunk_to_states(here, Levels(np.ones(3), states, errors), PARAMS) == [0.5]
