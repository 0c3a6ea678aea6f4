import numpy as np
import pytest
from scipy import stats

from cghseg.core.search.scores import centred_ranks


@pytest.mark.parametrize("n", [1, 2, 7, 300, 5000])
def test_ranks_are_scipys_for_any_distribution(n):
    rng = np.random.default_rng(n)
    bell, extremes = rng.normal(size=n), [np.nan, np.inf, -np.inf, 1e308, -1e308, 5e-324, 0, -0.0]
    values = np.array([
        *(bell, bell.round(1), 1e12 + bell, 1e-200 * bell, np.exp(30 * bell), bell * 0),
        *(bell * np.nan, bell + 1e6 * (bell > 0), -np.arange(n), rng.choice(extremes, n)),
        np.where(rng.random(n) < 0.3, rng.choice(extremes[:3], n), bell),
    ])  # fmt: skip
    seen = np.maximum((values == values).sum(axis=1, keepdims=True), 1)
    ranks = stats.rankdata(values, axis=1, nan_policy="omit")
    np.testing.assert_allclose(centred_ranks(values), np.nan_to_num(ranks - (seen + 1) / 2) / seen)
