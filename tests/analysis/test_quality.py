import numpy as np
import pytest

import cghseg
from tests.builders import cohort_of, levels_of, noise


def test_each_samples_measures_and_flags():
    values = noise(1000, 5) * [1, 1, 1, 1, 4]
    values[100:350, 0] += 0.7
    values[::2, 1] = np.nan
    quality = cghseg.segment(cohort_of(values, 2)).quality
    assert quality["noise"].tolist() == pytest.approx([0.1, 0.1, 0.1, 0.1, 0.4], rel=0.12)
    assert quality["missing"].tolist() == [0, 0.5, 0, 0, 0]
    assert quality["n_segments"].tolist() == [4, 2, 2, 2, 2]
    assert quality["fraction_altered"].tolist() == pytest.approx([0.25, 0, 0, 0, 0], abs=1e-3)
    assert quality["flag"].tolist() == ["ok", "incomplete", "ok", "ok", "noisy"]


def test_recentring_moves_the_commonest_level_to_zero():
    values = noise(1000, 2) + np.array([0.3, 0])
    values[:300, 0] += 0.7
    levels = levels_of(cghseg.segment(cohort_of(values), recentre=True))
    np.testing.assert_allclose(levels[[0, -1]], [[0.7, 0], [0, 0]], atol=0.03)
