import json
from pathlib import Path

import numpy as np
import pytest

import cghseg
from tests.builders import breakpoint_rows, cohort_of, frame_of, levels_of, noise


def test_levels_are_means_of_observed_values_and_cuts_are_dynmkws():
    values = noise(90, 3)
    values[30:60, 0] += 1
    values[60:, 1] -= 0.5
    values[::7, 2] = np.nan
    result = cghseg.segment(cohort_of(values), method="paper")
    assert breakpoint_rows(result) == cghseg.dynmkw(values).breakpoints.tolist()
    np.testing.assert_allclose(breakpoint_rows(result), [30, 60], atol=1)
    for rows in np.split(np.arange(90), breakpoint_rows(result)):
        assert np.allclose(levels_of(result)[rows], np.nanmean(values[rows], axis=0))
    assert result.breakpoints["carriers"].tolist() == ["s0,s1,s2"] * 2


def test_calls_follow_the_thresholds():
    cohort = cohort_of(np.tile([-1.5, -0.4, 0.0, 0.4, 1.5], (40, 1)) + noise(40, 5, sd=0.01))
    for thresholds, calls in (
        ((-1, -0.15, 0.15, 1), "deep_loss loss neutral gain amplification"),
        ((-2, -0.5, 0.2, 0.3), "loss neutral neutral amplification amplification"),
    ):
        result = cghseg.segment(cohort, method="paper", n_breakpoints=0, thresholds=thresholds)
        assert result.segments["call"].tolist() == calls.split()
    assert result.regions[["gain_freq", "loss_freq"]].to_numpy().tolist() == [[0.4, 0.2]]


@pytest.mark.parametrize("count", [[], ["--breakpoints", 2]])
def test_a_degenerate_chromosome_is_one_segment_with_its_reason(command, count):
    frame_of(noise(12, 15)).to_csv("probes.csv", index=False)
    said = command("run", "probes.csv", "--method", "paper", *count, "--no-plots", "-o", "out")
    assert "degenerate" in said.err
    [status] = json.loads(Path("out/run.json").read_text())["status"]
    assert (status["status"], status["n_breakpoints"]) == ("degenerate", 0)
    assert "rank 11 on 12 rows" in status["reason"]


@pytest.mark.parametrize("method", ["paper", "joint", "refined"])
def test_awkward_samples_and_chromosomes(method):
    values = noise(203, 3)
    values[40:100] += 1
    values[100:200, 2] = np.nan
    frame = frame_of(np.c_[values, values[:, 0], np.zeros(203)])
    frame["chrom"] = ["1"] * 100 + ["2"] * 100 + ["3", "4", "4"]
    result = cghseg.segment(cghseg.Cohort.from_frame(frame), method=method)
    assert 40 in breakpoint_rows(result)
    assert result.segments.query("sample == 's2' and chrom == '2'").empty
    assert result.segments.query("sample == 's0' and chrom > '2'")["n_probes"].tolist() == [1, 2]
    levels = levels_of(result)
    assert np.isnan(levels[100:200, 2]).all() and np.isnan(levels).sum() == 100
    np.testing.assert_allclose(levels[:, 0], levels[:, 3], atol=1e-9)
    np.testing.assert_allclose(levels[:, 4], 0, atol=0.01)


@pytest.mark.parametrize("method", ["paper", "joint", "refined"])
def test_no_cut_falls_between_probes_at_one_position(method):
    values = noise(120, 4)
    values[50:] += 1
    frame = frame_of(values).assign(pos=1 + np.arange(120) // 4)
    cuts = cghseg.segment(cghseg.Cohort.from_frame(frame), method=method).breakpoints
    assert len(cuts) and (cuts["left_pos"] < cuts["right_pos"]).all()


def test_a_count_that_does_not_fit_is_lowered_with_a_warning():
    with pytest.warns(cghseg.CghsegWarning, match="fewer breakpoints"):
        result = cghseg.segment(cohort_of(noise(9, 2)), method="paper", n_breakpoints=5)
    assert len(result.breakpoints) == 3


def test_t1_chromosome_10_as_max_breakpoints_grows(bladder):
    part = {"method": "paper", "groups": ["T1"], "chroms": ["10"]}
    results = [cghseg.segment(bladder, "stage", max_breakpoints=k, **part) for k in (10, 20, 40)]
    assert [len(result.breakpoints) for result in results] == [2, 5, 8]
