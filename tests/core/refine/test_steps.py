import numba
import numpy as np
import pytest

from cghseg.core.noise.waves import Waves
from cghseg.core.refine.step_evidence import COLUMNS, SAMPLE, fill_sums, plain_step
from cghseg.parameters.breakpoints import BreakpointParameters

REACH = BreakpointParameters().near_flank


@numba.njit
def step(values, weights, samples, first, at, end):
    sums = np.zeros((len(values) + 1, COLUMNS))
    fill_sums(values, weights, sums)
    return plain_step(sums, samples[0], first, at, end)[:2]


def noise(white, long_run, reach):
    samples = np.zeros(1, SAMPLE)
    samples["white"], samples["long_run"], samples["reach"] = white, long_run, reach
    return samples


def test_in_white_noise_a_step_is_that_of_weighted_least_squares():
    rng = np.random.default_rng(0)
    values, weights = rng.normal(size=200), rng.uniform(0.1, 1, 200)
    for _ in range(10):
        first, at, end = np.sort(rng.choice(201, 3, replace=False))
        design = np.c_[np.ones(end - first), np.arange(first, end) >= at]
        weighted = design.T * weights[first:end] / 0.7
        covariance = np.linalg.inv(weighted @ design)
        expected = (covariance @ weighted @ values[first:end])[1], covariance[1, 1]
        assert step(values, weights, noise(0.7, 0.7, 3), first, at, end) == pytest.approx(expected)


@pytest.mark.parametrize("memory", [0.5, 0.9])
@pytest.mark.parametrize("flank", [3, 20, 100])
def test_in_waves_a_step_is_unbiased_and_its_variance_is_near_the_true_one(memory, flank):
    waves, n = Waves(np.full(1, 0.7), np.full(1, 0.2), memory), 2 * flank
    samples = noise(0.7, waves.long_run, np.ceil(REACH * waves.theta / (1 - waves.theta**2)))
    coefficients, variances = np.transpose(
        [step(unit, np.ones(n), samples, 0, flank, n) for unit in np.eye(n)]
    )
    covariance = 0.7 * np.eye(n) + 0.2 * memory ** np.abs(np.subtract(*np.indices((n, n))))
    assert (coefficients[:flank].sum(), coefficients[flank:].sum()) == pytest.approx((-1, 1))
    assert 0.7 < variances[0] / (coefficients @ covariance @ coefficients) < 1.2
