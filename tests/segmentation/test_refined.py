from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import cghseg
from benchmarks.scoring import DENSE, coverage, score
from tests.builders import breakpoint_rows, cohort_of, frame_of, levels_of, noise


def test_a_segment_ends_only_where_its_sample_changes():
    values = noise(300, 8)
    values[100:180, :3] += 0.6
    values[240:243, 6] += 2
    result = cghseg.segment(cohort_of(values))
    assert result.run["parameters"]["method"] == "refined"
    assert breakpoint_rows(result) == [100, 180, 240, 243]
    assert result.breakpoints["carriers"].tolist() == ["s0,s1,s2"] * 2 + ["s6"] * 2
    assert result.segments.groupby("sample").size().tolist() == [3, 3, 3, 1, 1, 1, 3, 1]


def test_joint_gives_every_sample_every_breakpoint():
    values = noise(300, 8)
    values[100:180, :3] += 0.6
    result = cghseg.segment(cohort_of(values), method="joint")
    assert breakpoint_rows(result) == [100, 180]
    assert result.breakpoints["n_carriers"].tolist() == [8, 8]
    assert breakpoint_rows(cghseg.segment(cohort_of(values), n_breakpoints=1)) in ([100], [180])


@pytest.mark.parametrize("carriers", [16, 20])
@pytest.mark.parametrize("length", [10, 20, 60])
@pytest.mark.filterwarnings("ignore:Every sample has the same short change")
def test_a_loss_in_most_or_all_samples_keeps_its_depth(carriers, length):
    values = noise(1000, 20) + noise(1000, 1, seed=1, sd=0.08)
    values[120 : 120 + length, :carriers] -= 0.5
    result = cghseg.segment(cohort_of(values, chroms=10 if length < 60 else 5))
    assert breakpoint_rows(result) == [120, 120 + length]
    depth = values[120 : 120 + length, :carriers].mean()
    assert levels_of(result)[122, :carriers].mean() == pytest.approx(depth, abs=0.02)


def test_a_step_in_every_sample_of_a_single_chromosome():
    values = noise(200, 30) + noise(200, 1, seed=1, sd=0.05)
    values[77:] += 0.4
    result = cghseg.segment(cohort_of(values))
    assert breakpoint_rows(result) == [77] and result.breakpoints["n_carriers"].tolist() == [30]
    assert np.diff(levels_of(result)[[0, -1]].mean(axis=1)) == pytest.approx(0.4, abs=0.02)


@pytest.mark.parametrize("method", ["joint", "refined"])
@pytest.mark.parametrize(("n", "width"), [(200, 1), (200, 2), (40, 150)])
def test_one_sample_and_more_samples_than_probes(method, n, width):
    values = noise(n, width)
    values[n // 2 :, ::3] += 0.8
    assert breakpoint_rows(cghseg.segment(cohort_of(values), method=method)) == [n // 2]


def test_very_unequal_noise():
    values = noise(400, 6, sd=1) * [0.01, 0.02, 0.1, 0.1, 1, 2]
    values[150:, 0] += 0.06
    result = cghseg.segment(cohort_of(values))
    assert (breakpoint_rows(result), result.breakpoints["carriers"].tolist()) == ([150], ["s0"])


@pytest.mark.parametrize("method", ["joint", "refined"])
def test_nothing_caps_the_number_of_breakpoints(method):
    values = noise(6000, 5) + (np.arange(6000) // 40 % 2)[:, None]
    assert breakpoint_rows(cghseg.segment(cohort_of(values), method=method)) == list(
        range(40, 6000, 40)
    )


def test_a_probe_off_in_most_samples_is_flagged_and_makes_no_event():
    values = noise(300, 20)
    values[[70, 200, 201], :16] += 0.7
    values[199:203, 19] += 2
    result = cghseg.segment(cohort_of(values))
    assert result.flagged["probe"].tolist() == ["p70", "p200", "p201"]
    assert result.breakpoints["carriers"].tolist() == ["s19", "s19"]


def test_one_probe_is_an_event_if_it_recurs_and_an_outlier_if_not():
    values = noise(300, 20)
    values[100, :5] -= 2
    values[200, 7] -= 2
    result = cghseg.segment(cohort_of(values))
    assert breakpoint_rows(result) == [100, 101]
    np.testing.assert_allclose(levels_of(result)[100], values[100] * (np.arange(20) < 5), atol=0.03)


def test_sensitivity_gives_more_or_fewer_breakpoints():
    cohort, _ = cghseg.simulate(1000, 10, n_chroms=5, amplitude=2, seed=3)
    counts = [len(cghseg.segment(cohort, sensitivity=s).breakpoints) for s in (0.5, 1, 2)]
    assert counts[0] < counts[1] < counts[2]


@pytest.mark.parametrize("method", ["joint", "refined"])
@pytest.mark.parametrize("tails", [np.inf, 3, 1])
@pytest.mark.parametrize(
    ("n", "width", "chroms", "cohorts"),
    [
        (20, 1, 1, 100),
        (20, 8, 20, 4),
        (20, 500, 20, 2),
        (200, 40, 20, 2),
        (20_000, 1, 20, 1),
        (20_000, 2, 20, 12),
    ],
)
@pytest.mark.slow
def test_noise_alone_seldom_gets_a_breakpoint(method, tails, n, width, chroms, cohorts):
    rng, hit = np.random.default_rng([n, width]), 0
    for _ in range(cohorts):
        shape = n * chroms, width
        values = rng.normal(size=shape) if tails == np.inf else rng.standard_t(tails, shape)
        result = cghseg.segment(cohort_of((values / 10).clip(-9, 9), chroms), method=method)
        hit += result.breakpoints["chrom"].nunique()
    assert hit <= 0.05 * chroms * cohorts


@pytest.mark.parametrize(
    "options", [{}, {"outliers": 0.05}, {"n_probes": 60_000, "n_samples": 6, "n_chroms": 4}]
)
def test_fresh_simulated_cohorts_are_recovered(options):
    cohort, truth = cghseg.simulate(seed=7, **options)
    found = score(truth, cghseg.segment(cohort).smoothed)
    assert found.cohort_f1 > 0.75 and found.sample_f1 > 0.75 and found.rmse < 0.04


def test_the_search_is_recorded_and_screening_changes_little():
    cohort, _ = cghseg.simulate(5000, 6, n_chroms=1, shared=6, seed=2)
    quick, exact = (cghseg.segment(cohort, method="joint", exact=how) for how in (None, True))
    paper = cghseg.segment(cohort, method="paper")
    searches = [result.run["status"][0]["search"] for result in (quick, exact, paper)]
    assert searches == ["screened", "exact", "exact"]
    pd.testing.assert_frame_equal(quick.breakpoints, exact.breakpoints)


@pytest.mark.filterwarnings("ignore:Every sample has the same short change")  # The four of T1 do.
@pytest.mark.parametrize("method", ["paper", "joint", "refined"])
def test_a_part_has_exactly_the_rows_of_the_full_run(cohort, method):
    full = cghseg.segment(cohort, "stage", method=method)
    part = cghseg.segment(cohort, "stage", method=method, groups=["t1"], chroms=["chr3", "1"])
    for name in "segments", "breakpoints", "regions":
        rows = getattr(full, name).query("group == 'T1' and chrom in ['1', '3']")
        pd.testing.assert_frame_equal(
            getattr(part, name), rows.reset_index(drop=True), check_exact=True
        )


def test_threads_change_nothing():
    cohort, _ = cghseg.simulate(20_000, 18, n_chroms=4)
    one, three = (cghseg.segment(cohort, "stage", jobs=jobs) for jobs in (1, 3))
    pd.testing.assert_frame_equal(one.segments, three.segments, check_exact=True)
    assert one.run == three.run


def test_no_segment_depends_on_the_groups_unless_each_is_fitted_alone(cohort, result):
    def segments(found):
        return found.segments.drop(columns="group").sort_values(
            ["sample", "chrom", "start"], ignore_index=True
        )

    pd.testing.assert_frame_equal(
        segments(result), segments(cghseg.segment(cohort)), check_exact=True
    )
    spoilt = replace(
        cohort,
        values=cohort.values
        + noise(400, 12, sd=0.05) * (cohort.samples["stage"] == "Ta").to_numpy(),
    )
    for within_groups in False, True:
        one, other = (
            cghseg.segment(own, "stage", groups=["T1"], within_groups=within_groups)
            for own in (cohort, spoilt)
        )
        assert one.segments.equals(other.segments) == within_groups


def test_unshared_ends_and_rearranged_chromosomes_are_followed_with_honest_intervals():
    options = {"n_chroms": 6, "shared": 0, "unshared": 12, "rearranged": 1, "amplitude": 2.5}
    cohort, truth = cghseg.simulate(12_000, 8, seed=4, **options)
    result = cghseg.segment(cohort)
    assert score(truth, result.smoothed, DENSE).sample_f1 > 0.9
    share, width = coverage(truth, result.segments)
    assert share >= 0.9 and width <= 8
    assert result.segments.eval("start_low <= start <= start_high").all()


@pytest.mark.parametrize("method", ["refined", "joint", "paper"])
def test_a_levels_error_is_that_of_a_mean(method):
    values = noise(800, 6)
    values[300:325] += 1
    segments = cghseg.segment(cohort_of(values), method=method).segments.query("n_probes == 25")
    assert len(segments) == 6 and (segments["start_low"] == segments["start_high"]).all()
    np.testing.assert_allclose(segments["log2_se"], 0.1 / 25**0.5, rtol=0.35)


def test_long_smooth_waves_alone_get_no_breakpoints():
    cohort, _ = cghseg.simulate(40_000, 6, n_chroms=3, shared=0, private=0, focal=0, seed=5)
    assert len(cghseg.segment(cohort).breakpoints) <= 2


def test_two_high_probes_are_found_whatever_another_samples_outliers():
    values = noise(600, 4)
    values[::25, 1] += 2 * (-1) ** np.arange(24)
    values[200:202, 2] += 1.5
    assert cghseg.segment(cohort_of(values)).breakpoints["carriers"].tolist() == ["s2", "s2"]


@pytest.mark.parametrize("method", ["refined", "joint"])
def test_a_segment_does_not_stretch_over_a_long_run_of_missing_probes(method):
    values = noise(200, 4)
    values[:90, 0] = values[120:160, 1] = values[::3, 2] = values[:, 3] = np.nan
    with pytest.warns(cghseg.CghsegWarning, match="No value at all"):
        result = cghseg.segment(cohort_of(values), method=method)
    spans = result.segments[["sample", "start", "end"]].to_numpy().tolist()
    assert spans == [
        ["s0", 91e3, 200e3],
        ["s1", 1e3, 120e3],
        ["s1", 161e3, 200e3],
        ["s2", 1e3, 200e3],
    ]
    assert result.breakpoints.empty and np.isnan(levels_of(result)[120:160, 1]).all()


def test_a_long_wave_is_flagged_and_a_loss_in_every_sample_is_not():
    rng = np.random.default_rng(0)
    wave = np.convolve(rng.normal(size=2004), np.ones(5) / 5**0.5, "valid")
    wave[1030:1090] -= 4.5
    values = noise(2000, 40, sd=0.07) + np.outer(wave, rng.uniform(0.01, 0.07, 40))
    values[430:490] -= 0.3
    clones = frame_of(values, 20).assign(pos=1_000_000 * (1 + np.arange(2000) % 100))
    result = cghseg.segment(cghseg.Cohort.from_frame(clones))
    levels, flags = levels_of(result), result.recurrent.groupby("chrom")["flag"].agg(set)
    assert levels[1040:1080].mean() == pytest.approx(values[1040:1080].mean(), abs=0.04)
    assert (flags["11"], flags["5"]) == ({"possible_wave"}, {"ok"})
    assert levels[440:480].mean() == pytest.approx(-0.3, abs=0.04)


def test_a_chromosome_that_is_noisier_than_the_rest_is_not_cut_for_it():
    values = noise(20_000, 3)
    values[18_000:] *= 2
    assert cghseg.segment(cohort_of(values, 10)).breakpoints.empty
