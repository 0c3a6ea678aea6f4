import numba
import numpy as np
import pytest

from cghseg.core.noise.waves import Waves
from cghseg.core.refine.track import lay_track, step_at


@numba.njit
def step(values, white, long_run, theta, first, cut, end):
    track = lay_track(values, white, long_run, theta, 1.0, 0.0, np.empty((4, len(values) + 1)))
    found = step_at(track, first, cut, end)
    return found.score, found.information


@pytest.mark.parametrize("memory", [0.5, 0.9, 0.99])
def test_a_step_is_that_of_generalised_least_squares_with_mirrored_ends(memory):
    rng, waves = (
        np.random.default_rng(0),
        Waves(np.full(1, 0.7), np.full(1, 0.4), memory, np.zeros(1)),
    )
    values = rng.normal(size=200)
    for _ in range(10):
        first, cut, end = np.sort(rng.choice(201, 3, replace=False))
        i, j = np.indices((end - first,) * 2)
        laps = 2 * (end - first) * np.arange(-2000, 2001)[:, None, None]
        mirrored = (memory ** np.abs(i - j + laps) + memory ** np.abs(i + j + 1 + laps)).sum(axis=0)
        inverse = np.linalg.inv(0.7 * np.eye(end - first) + 0.4 * mirrored)
        design = np.c_[np.ones(end - first), np.arange(first, end) >= cut]
        covariance = np.linalg.inv(design.T @ inverse @ design)
        size = (covariance @ design.T @ inverse @ values[first:end])[1]
        score, information = step(values, 0.7, waves.long_run[0], waves.theta[0], first, cut, end)
        assert (score / information, 1 / information) == pytest.approx(
            (size, covariance[1, 1]), rel=1e-5
        )
