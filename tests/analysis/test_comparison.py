from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import cghseg
from benchmarks.nulls import batches, compared, relabelled
from cghseg.analysis.statistics import rank_ancova
from tests.builders import cohort_of, frame_of, noise, read_tsv


def test_p_and_q_are_scipys_where_samples_share_no_noise():
    cohort, _ = cghseg.simulate(400, 12, n_chroms=4, shared=8, waves=0, seed=1)
    result = cghseg.segment(cohort, "stage", thresholds=(-1, -0.15, 0.15, 1))
    table, frame = cghseg.compare(result), result.cohort.to_frame()
    for row in table.itertuples():
        means = (
            frame.query("chrom == @row.chrom and @row.start <= pos <= @row.end").iloc[:, 3:].mean()
        )
        test = stats.kruskal(*(means[names].dropna() for names in result.groups.values()))
        assert (row.p, row.effect) == pytest.approx(
            (test.pvalue, test.statistic / (means.count() - 1)), rel=1e-6, abs=0
        )
    np.testing.assert_allclose(table["q"], stats.false_discovery_control(table["p"]))
    assert table["n_probes"].sum() == len(frame)


@pytest.mark.slow
def test_error_rates_hold_from_probes_to_q_values_with_groups_of_nine():
    p, any_found = [], []
    for seed in range(60):
        table = compared(relabelled(9, seed, probes=300)).findings["comparison"]
        p.append((table[["p", "p_gain", "p_loss"]] <= 0.05).mean())
        any_found.append((table[["q", "q_gain", "q_loss"]] <= 0.05).any())
    assert (np.mean(p, axis=0) <= 0.06).all() and np.mean(p, axis=0)[0] > 0.02
    assert (np.mean(any_found, axis=0) <= 0.05).all()


@pytest.mark.slow
def test_a_real_difference_is_found_and_sex_chromosomes_wait_to_be_asked_for(command):
    values = noise(200, 18)
    values[30:60, :9] += 0.5
    values[100:, :9] -= 0.5
    frame_of(values).assign(chrom=["1"] * 100 + ["X"] * 100).to_csv("probes.csv", index=False)
    sheet = {"stage": ["a"] * 9 + ["b"] * 9, "who": np.arange(18) // 5, "sex": "female"}
    cohort_of(values, **sheet).samples.to_csv("s.csv")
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


@pytest.mark.filterwarnings("ignore:The profile of")
def test_groups_that_differ_in_their_waves_alone_differ_nowhere_and_bring_a_warning():
    for seed in range(3):
        with pytest.warns(cghseg.CghsegWarning, match="strength of their waves"):
            table = cghseg.compare(cghseg.segment(batches(20, seed), "group"))
        assert (table["q"] > 0.05).all() and (table["p"] <= 0.05).mean() < 0.08
    table = compared(batches(20, 0, difference=0.4)).findings["comparison"]
    assert set(table.query("q <= 0.05")["chrom"]) == {"8"}


def test_the_test_beyond_burden_is_an_f_test_on_ranks():
    rng = np.random.default_rng(0)
    values, burden, group = rng.normal(size=(1, 30)), rng.normal(size=(1, 30, 2)), np.arange(30) % 3
    member, ranks = np.eye(3, dtype=bool)[group], stats.rankdata(values[0])
    before, after = (
        np.linalg.lstsq(np.c_[burden[0], own], ranks)[1][0] for own in (np.ones(30), member)
    )
    assert rank_ancova(values, burden, member)[0] == pytest.approx(
        stats.f.sf((before - after) / 2 / (after / 25), 2, 25), rel=1e-6, abs=0
    )


def test_burden_is_compared_and_explains_what_merely_follows_it():
    rng = np.random.default_rng(0)
    rates = np.r_[rng.uniform(0, 0.2, 50), rng.uniform(0.15, 0.5, 50)]
    gained = rng.random((30, 100)) < rates
    gained[0] = np.arange(100) >= 55
    values = noise(900, 100) + 0.5 * gained.repeat(30, axis=0)
    result = cghseg.segment(cohort_of(values, 30, stage=np.repeat(["a", "b"], 50)), "stage")
    shares, row = (
        gained.mean(axis=0).reshape(2, 50),
        result.burden.set_index("measure").loc["fraction_gained"],
    )
    assert (row["median_a"], row["median_b"]) == pytest.approx(np.median(shares, axis=1), abs=0.02)
    assert np.log(row["p"]) == pytest.approx(np.log(stats.kruskal(*shares).pvalue), rel=0.1)
    table = cghseg.compare(result)
    assert table.query("q <= 0.05")["chrom"].nunique() > 3
    assert set(table.query("q_beyond_burden <= 0.05")["chrom"]) == {"1"}


def test_the_bladder_cohorts_burden_grows_with_stage(bladder_by_stage):
    row = bladder_by_stage.burden.set_index("measure").loc["fraction_altered"]
    assert row["p"] < 1e-4 and row["median_Ta"] < row["median_T1"] < row["median_T2+"]


def test_another_comparison_goes_elsewhere_or_replaces_the_stored_one_aloud(command, result):
    result.write("out")
    stored, two = Path("out/comparison.tsv").read_bytes(), ("--group", "Ta", "--group", "T1")
    assert "replaces" not in command("compare", "out", *two, "-o", "other").err
    assert Path("out/comparison.tsv").read_bytes() == stored
    assert "replaces a comparison" in command("compare", "out", *two).err
    assert Path("out/comparison.tsv").read_bytes() == Path("other/comparison.tsv").read_bytes()
