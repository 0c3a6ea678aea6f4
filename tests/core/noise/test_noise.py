from itertools import combinations

import numpy as np
import pytest
from scipy import signal

from cghseg.core.noise.factors import Factors
from cghseg.core.noise.medians import REACH, running_median
from cghseg.core.noise.probes import probe_weights
from cghseg.core.noise.shared import SharedNoise
from cghseg.core.noise.waves import Contrasts, Waves
from cghseg.parameters.noise import NoiseParameters

PARAMS = NoiseParameters()
CLIP = PARAMS.outlier_limit


def wavy(seed, shape, wave, memory):
    rng = np.random.default_rng(seed)
    shocks = rng.normal(size=shape) * (wave * (1 - memory**2)) ** 0.5
    return rng.normal(size=shape) + signal.lfilter([1], [1, -memory], shocks)


@pytest.mark.parametrize("n", [1, 14, 15, 60, 700])
def test_running_median_is_that_of_the_nearest_observed_values(n):
    rng = np.random.default_rng(0)
    values = rng.normal(size=(40, n)).round(1)
    values[rng.random(values.shape) < np.linspace(0, 1, 40)[:, None]] = np.nan
    for row, medians in zip(values, running_median(values)):
        seen, width = row[~np.isnan(row)], 2 * REACH + 1
        firsts = np.clip(np.arange(len(seen)) - REACH, 0, max(len(seen) - width, 0))
        expected = [np.median(seen[first : first + width]) for first in firsts]
        np.testing.assert_allclose(medians[~np.isnan(row)], expected, atol=1e-6)
        assert np.isnan(medians[np.isnan(row)]).all()


@pytest.mark.parametrize("memory", [0.75, 0.97])
def test_waves_of_any_length_are_recovered_whatever_the_steps_between_bounds(memory):
    values = wavy(0, (8, 60_000), 0.3, memory) + 5 * (np.arange(60_000) >= 25_000)
    segment = np.tile(np.arange(60_000) >= 25_000, (8, 1))
    waves = Waves.fit(Contrasts.within(values, np.ones_like(values), segment, 11), PARAMS)
    assert 1 - waves.memory == pytest.approx(1 - memory, rel=0.3)
    assert waves.white.mean() == pytest.approx(1, rel=0.1)
    assert waves.wave.mean() == pytest.approx(0.3, rel=0.2)


def correlated(samples=30, n=5000):
    rng = np.random.default_rng(0)
    noise = rng.normal(size=(samples, n)) + rng.uniform(0.5, 1, (samples, 1)) * rng.normal(size=n)
    return noise / noise.std(axis=1, keepdims=True)


def test_factors_whiten_shared_noise():
    noise = correlated()
    white = Factors.fit(noise, 5000, PARAMS).whiten(noise.copy())
    assert np.abs(np.cov(white) - np.eye(30)).max() < 0.25 < np.median(np.cov(noise))


def test_the_noise_removed_is_the_regression_on_the_other_samples():
    noise = correlated().clip(-CLIP + 0.1, CLIP - 0.1).astype(np.float32)
    removed = SharedNoise.fit([noise], 5, PARAMS).predict(noise, PARAMS)[0]
    fitted = np.linalg.lstsq(noise[1:].T, noise[0])[0] @ noise[1:]
    assert np.corrcoef(removed, fitted)[0, 1] > 0.97
    assert removed.std() / fitted.std() == pytest.approx(PARAMS.shared_fraction, abs=0.05)


def test_a_cell_is_weighed_by_the_other_samples_under_a_prior_that_the_probes_teach():
    rng = np.random.default_rng(0)
    scores = (rng.normal(size=(9, 500)) * rng.uniform(0.5, 1.6, 500)).astype(np.float32)
    scores[rng.random(scores.shape) < 0.1] = np.nan
    squares = scores.clip(-CLIP, CLIP) ** 2
    products = np.nanmean([a * b for a, b in combinations(squares, 2)])
    prior = (np.nanmean(squares**2) - products) / (products - np.nanmean(squares) ** 2)
    assert 3 < prior < 20
    for j, weights in enumerate(probe_weights(scores, PARAMS)):
        others = np.delete(squares, j, axis=0)
        precision = (prior + np.isfinite(others).sum(axis=0)) / (prior + np.nansum(others, axis=0))
        expected = np.where(np.isnan(scores[j]), 0, precision.clip(max=1))
        np.testing.assert_allclose(weights, expected, rtol=1e-4)


def test_probes_that_are_alike_weigh_alike():
    scores = np.random.default_rng(0).normal(size=(4, 5000)).astype(np.float32)
    assert probe_weights(scores, PARAMS).min() > 0.8


def test_with_more_samples_than_probes_the_factors_are_those_of_the_larger_product():
    rng = np.random.default_rng(0)
    noise = rng.normal(size=(300, 60)) + rng.normal(size=(300, 2)) @ rng.normal(size=(2, 60))
    wide = Factors.fit(noise, 60, PARAMS)
    tall = Factors.fit(np.c_[noise, np.zeros((300, 300))], 60, PARAMS)
    assert wide.axes.shape == (300, 2)
    assert wide.unique_sd == pytest.approx(tall.unique_sd)
    assert wide.axes @ wide.axes.T == pytest.approx(tall.axes @ tall.axes.T)
