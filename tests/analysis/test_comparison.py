import numpy as np
import pytest
from scipy import stats

import cghseg
from cghseg.analysis.comparison import benjamini_hochberg, fisher
from tests.builders import cohort_of, frame_of, noise, read_tsv


def test_p_and_q_are_scipys(result):
    table, frame = cghseg.compare(result), result.cohort.to_frame()
    for row in table.itertuples():
        means = (
            frame.query("chrom == @row.chrom and @row.start <= pos <= @row.end").iloc[:, 3:].mean()
        )
        test = stats.kruskal(*(means[names].dropna() for names in result.groups.values()))
        assert (row.p, row.effect) == pytest.approx(
            (test.pvalue, test.statistic / (means.count() - 1))
        )
    np.testing.assert_allclose(table["q"], stats.false_discovery_control(table["p"]))
    assert table["n_probes"].sum() == len(frame)


def test_fishers_test_is_scipys():
    altered = np.random.default_rng(0).random((30, 25)) < np.repeat([0.7, 0.2], [9, 16])
    member = np.repeat(np.eye(2, dtype=bool), [9, 16], axis=0)
    expected = [stats.fisher_exact(np.array([row, ~row], int) @ member).pvalue for row in altered]
    np.testing.assert_allclose(
        fisher(altered, np.ones_like(altered), member, 0), expected, atol=0.01
    )
    np.testing.assert_allclose(
        benjamini_hochberg(np.array(expected)), stats.false_discovery_control(expected)
    )


@pytest.mark.slow
def test_error_rates_hold_from_probes_to_q_values_with_groups_of_nine():
    rng, p, any_found = np.random.default_rng(0), [], []
    for seed in range(60):
        frame = cghseg.simulate(300, 27, n_chroms=3, shared=6, seed=seed)[0].to_frame()
        stage = rng.permutation(np.repeat(["a", "b", "c"], 9))
        table = cghseg.compare(
            cghseg.segment(cohort_of(frame.iloc[:, 3:].to_numpy(), 3, stage=stage), "stage")
        )
        p.append((table[["p", "p_gain", "p_loss"]] <= 0.05).mean())
        any_found.append((table[["q", "q_gain", "q_loss"]] <= 0.05).any())
    assert (np.mean(p, axis=0) <= 0.06).all() and np.mean(p, axis=0)[0] > 0.02
    assert (np.mean(any_found, axis=0) <= 0.05).all()


def test_a_real_difference_is_found_and_sex_chromosomes_wait_to_be_asked_for(command):
    values = noise(200, 18)
    values[30:60, :9] += 0.5
    values[100:, :9] -= 0.5
    frame_of(values).assign(chrom=["1"] * 100 + ["X"] * 100).to_csv("probes.csv", index=False)
    cohort_of(values, stage=["a"] * 9 + ["b"] * 9, who=np.arange(18) // 5).samples.to_csv("s.csv")
    command("run", "probes.csv", "--samples", "s.csv", "--group-by", "stage", "-o", "out")
    assert "1 of 3 regions" in command("compare", "out").err
    [row] = read_tsv("out/comparison.tsv").query("q < 0.05").itertuples()
    assert (row.start, row.end, row.gain_freq_a, row.gain_freq_b) == (31_000, 60_000, 1, 0)
    assert row.difference == pytest.approx(0.5, abs=0.03) and row.q_gain < 0.01
    command("compare", "out", "--sex-chromosomes")
    assert read_tsv("out/comparison.tsv").query("q < 0.05")["chrom"].tolist() == ["1", "X"]
    assert "None of 3 regions" in command("compare", "out", "--patient", "who").err


def test_one_group_cannot_be_compared(cohort):
    with pytest.raises(cghseg.InputError, match="--group-by"):
        cghseg.compare(cghseg.segment(cohort))
