import numpy as np
import pytest
import ruptures

from cghseg import InputError
from cghseg.comparators import binary_segmentation, gaussian_kernel, least_squares

LEVELS = np.r_[np.zeros((1, 3)), np.eye(3)].repeat(30, axis=0)


def signal(seed, sd):
    return LEVELS + np.random.default_rng(seed).normal(0, sd, LEVELS.shape)


@pytest.mark.parametrize("seed", range(4))
def test_least_squares_matches_ruptures(seed):
    values = signal(seed, 1.0)
    expected = ruptures.Dynp(model="l2", min_size=2, jump=1).fit(values).predict(5)
    assert least_squares(values, 5).breakpoints.tolist() == expected[:-1]


@pytest.mark.parametrize("gamma", [None, 0.5])
@pytest.mark.parametrize("seed", range(4))
def test_gaussian_kernel_matches_ruptures(seed, gamma):
    values = signal(seed, 1.0)
    search = ruptures.Dynp(model="rbf", min_size=2, jump=1, params={"gamma": gamma})
    expected = search.fit(values).predict(5)
    assert gaussian_kernel(values, 5, gamma=gamma).breakpoints.tolist() == expected[:-1]


def test_binary_segmentation_finds_clear_steps_and_leaves_noise():
    assert binary_segmentation(signal(0, 0.1), 0.01).breakpoints.tolist() == [30, 60, 90]
    split = [binary_segmentation(signal(seed, 1) - LEVELS).breakpoints.size for seed in range(200)]
    assert 0 < np.count_nonzero(split) <= 14


def test_missing_cells_are_refused():
    with pytest.raises(InputError, match="no missing"):
        least_squares([1, np.nan, 3, 4], 1)
