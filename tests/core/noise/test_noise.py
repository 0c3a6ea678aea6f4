import numpy as np
import pytest
from cghseg.core.refine.profile import SHIFT, search_profiles
from scipy import linalg, signal

from cghseg.core.noise.factors import Factors
from cghseg.core.noise.outliers import REACH, running_median
from cghseg.core.noise.waves import Waves


def wavy(seed, shape, wave, memory):
    rng = np.random.default_rng(seed)
    shocks = rng.normal(size=shape) * (wave * (1 - memory**2)) ** 0.5
    return rng.normal(size=shape) + signal.lfilter([1], [1, -memory], shocks)


def test_running_median_is_that_of_the_nearest_observed_values():
    rng = np.random.default_rng(0)
    values = rng.normal(size=(40, 60)).round(1)
    values[rng.random(values.shape) < np.linspace(0, 1, 40)[:, None]] = np.nan
    for row, medians in zip(values, running_median(values)):
        seen, width = row[~np.isnan(row)], 2 * REACH + 1
        firsts = np.clip(np.arange(len(seen)) - REACH, 0, max(len(seen) - width, 0))
        expected = [np.median(seen[first : first + width]) for first in firsts]
        np.testing.assert_allclose(medians[~np.isnan(row)], expected)
        assert np.isnan(medians[np.isnan(row)]).all()


@pytest.mark.parametrize("memory", [0.75, 0.97])
def test_waves_of_any_length_are_recovered(memory):
    waves = Waves.fit(wavy(0, (8, 60_000), 0.3, memory), 2000)
    assert 1 - waves.memory == pytest.approx(1 - memory, rel=0.3)
    assert waves.white.mean() == pytest.approx(1, rel=0.1)
    assert waves.wave.mean() == pytest.approx(0.3, rel=0.2)


def test_the_gain_of_a_cut_is_that_of_generalised_least_squares():
    n, waves = 80, Waves(np.ones(1), np.full(1, 0.4), 0.8)
    values = wavy(1, (1, n), 0.4, 0.8) + 6 * (np.arange(n) >= 33)
    inverse = np.linalg.inv(np.eye(n) + 0.4 * linalg.toeplitz(0.8 ** np.arange(n)))

    def explained(*columns):
        design = np.column_stack(columns)
        moment = design.T @ inverse @ values[0]
        return moment @ np.linalg.solve(design.T @ inverse @ design, moment)

    found = search_profiles(values, waves, np.arange(n + 1), np.arange(0), np.empty((1, 0)), 25)
    assert found.place.tolist() == [33]
    cuts = range(33 - SHIFT, 34 + SHIFT)
    expected = [explained(np.ones(n), np.arange(n) >= c) - explained(np.ones(n)) for c in cuts]
    np.testing.assert_allclose(found.gains[0], expected, rtol=1e-6)


def test_factors_whiten_shared_noise():
    rng = np.random.default_rng(0)
    noise = rng.normal(size=(30, 5000)) + rng.uniform(0.5, 1, (30, 1)) * rng.normal(size=5000)
    noise /= noise.std(axis=1, keepdims=True)
    white = Factors.fit(noise, 5000).whiten(noise.copy())
    assert np.abs(np.cov(white) - np.eye(30)).max() < 0.25 < np.median(np.cov(noise))
