"""Fisher's test against SciPy, enumeration and R. The errors allowed are all relative."""

from itertools import product

import numpy as np
import pytest
from scipy import stats

from cghseg.analysis.fisher import fisher
from cghseg.analysis.statistics import benjamini_hochberg


def p_of(hits, sizes):
    member = np.repeat(np.eye(len(sizes), dtype=bool), sizes, axis=0)
    altered = np.concatenate([np.arange(size) < count for count, size in zip(hits, sizes)])[None]
    return fisher(altered, np.ones_like(altered), member)[0]


@pytest.mark.parametrize("sizes", [(20, 20), (9, 16), (1, 5), (1500, 1800)])
def test_two_groups_agree_with_scipy(sizes):
    rng = np.random.default_rng(0)
    tables = [*rng.binomial(sizes, rng.uniform(0.2, 0.6, (20, 2))), np.minimum([19, 0], sizes)]
    for hits in tables:
        expected = stats.fisher_exact([hits, sizes - hits]).pvalue
        assert p_of(hits, sizes) == pytest.approx(expected, rel=1e-6, abs=0)


@pytest.mark.parametrize("sizes", [(9, 16, 12), (5, 5, 5, 5), (3, 0, 7, 4, 6)])
def test_more_groups_agree_with_enumeration(sizes):
    tables = np.array(list(product(*(range(size + 1) for size in sizes))))
    chances = stats.multivariate_hypergeom.pmf(tables, sizes, tables.sum(axis=1))
    for k in np.random.default_rng(0).choice(len(tables), 40):
        counted = (tables.sum(axis=1) == tables[k].sum()) & (chances <= chances[k] * (1 + 1e-7))
        assert p_of(tables[k], sizes) == pytest.approx(chances[counted].sum(), rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("hits", "sizes"),
    [
        ([35, 3, 50, 4, 9], [40, 50, 60, 30, 20]),
        ([0, 7, 1, 6, 2, 8, 3, 4], [8] * 8),
        ([3, 0, 0, 1, 3, 2, 0, 0, 3, 1] * 2, [3] * 20),
        ([4, 1, 20, 2, 1, 5, 12, 3, 2, 5], [5, 9, 30, 12, 7, 22, 15, 9, 11, 6]),
    ],
)
def test_tables_that_are_too_many_to_list_come_within_five_percent_of_r(hits, sizes, r_output):
    hit, size = (",".join(map(str, counts)) for counts in (hits, sizes))
    script = f"h <- c({hit}); cat(fisher.test(rbind(h, c({size}) - h), workspace = 2e7)$p.value)"
    said = r_output(script)
    assert p_of(hits, sizes) == pytest.approx(float(said), rel=0.05, abs=0)


def test_a_sample_with_no_data_does_not_count():
    altered, member = np.array([[1, 1, 0, 0, 0, 0]], bool), np.eye(2, dtype=bool).repeat(3, axis=0)
    seen = np.array([[1, 1, 0, 1, 1, 1]], bool)
    assert fisher(altered, seen, member)[0] == pytest.approx(0.1)


def test_no_q_is_zero():
    assert 0 < p_of([1500, 0], [1500, 1500]) < 1e-250
    assert benjamini_hochberg(np.array([0, 0.5])).min() > 0
    p = np.geomspace(1e-200, 1, 30)
    np.testing.assert_allclose(benjamini_hochberg(p), stats.false_discovery_control(p))
