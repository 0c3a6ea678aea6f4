import numpy as np
import pytest
from scipy import stats

from cghseg import InputError, dynmkw, mkw_test, single_change_test
from cghseg.core.search.penalty import chi_square_quantile
from cghseg.core.search.significance import kiefer_pvalue


@pytest.mark.parametrize(("d", "critical"), [(1, 1.8444), (2, 2.5084), (3, 3.0529)])
def test_kiefers_critical_values(d, critical):
    assert kiefer_pvalue(critical, d) == pytest.approx(0.05, abs=2e-5)


@pytest.mark.parametrize("b", [0.05, 0.5, 2, 6, 9, 12, 40, 200])
def test_one_bridge_is_kolmogorovs_law_far_into_the_tail(b):
    assert kiefer_pvalue(b, 1) == pytest.approx(stats.kstwobign.sf(b**0.5), rel=1e-4, abs=0)


@pytest.mark.parametrize("d", [2, 9, 57, 400])
def test_kiefers_pvalue_falls_from_one_to_zero(d):
    p = np.array([kiefer_pvalue(b, d) for b in np.linspace(0.01, d + 30, 150)])
    assert p[0] == pytest.approx(1) and 0 < p[-1] < 1e-20
    assert (np.diff(p) < 1e-9).all()


def test_kiefers_pvalue_matches_simulated_bridges_in_many_dimensions():
    rng, n = np.random.default_rng(0), 1000
    walks = (rng.normal(size=(n, 20)) for _ in range(1000))
    tops = [((w - w.mean(axis=0)).cumsum(axis=0) ** 2).sum(axis=1).max() / n for w in walks]
    for share in 0.5, 0.1:  # A bridge seen at n points falls a little short of its supremum.
        assert kiefer_pvalue(np.quantile(tops, 1 - share), 20) == pytest.approx(share, rel=0.25)


def test_one_sample_is_kruskal_wallis():
    values, groups = np.random.default_rng(0).integers(9, size=60), np.tile(list("abc"), 20)
    expected = stats.kruskal(*(values[groups == name] for name in "abc")).statistic * 60 / 59
    test = mkw_test(values, groups)
    assert (test.statistic, test.df) == (pytest.approx(expected), 2)
    assert test.pvalue == pytest.approx(stats.chi2.sf(expected, 2), rel=1e-6, abs=0)


def null_matrices(count):
    rng = np.random.default_rng(1)
    return (rng.standard_cauchy((300, 1)) + rng.normal(size=(300, 3)) for _ in range(count))


def test_null_distribution_for_given_groups_is_chi_square():
    found = [mkw_test(matrix, np.arange(300) // 100).statistic for matrix in null_matrices(1000)]
    assert stats.kstest(found, stats.chi2(6).cdf).pvalue > 0.01


@pytest.mark.filterwarnings("ignore:The published rule chose")
def test_single_change_test_holds_its_level_and_gates_the_search():
    matrices = list(null_matrices(600))
    rejected = [single_change_test(matrix).pvalue < 0.05 for matrix in matrices]
    assert 0.015 < np.mean(rejected) < 0.065
    assert [dynmkw(matrix).breakpoints.size > 0 for matrix in matrices] == rejected


def test_groups_must_be_two_or_more_and_match_the_rows():
    with pytest.raises(InputError, match="at least two"):
        mkw_test(np.arange(6), [1] * 6)
    with pytest.raises(InputError, match="each of the 6 rows"):
        mkw_test(np.arange(6), [1, 2])


@pytest.mark.parametrize("df", [1, 5, 57, 1000])
def test_chi_square_quantile_errs_upwards_a_little(df):
    assert 0.999 < chi_square_quantile(1e-4, df) / stats.chi2.isf(1e-4, df) < 1.1
