"""Breakpoints that a group shares: what `joint` keeps, and what `paper` says that it missed."""

import numpy as np
import pytest

import cghseg
from benchmarks import real, shared
from cghseg.report.warnings import warnings_of
from tests.builders import breakpoint_rows, cohort_of, levels_of, noise

CCND1 = "sample == '3046' and chrom == '11' and start <= 69_200_000 <= end"


def with_amplicon(width, probes=3):
    """The first sample alone has it, at 30 SDs."""
    values = noise(600, width)
    values[250 : 250 + probes, 0] += 3
    return values


@pytest.mark.parametrize("width", [1, 4, 30, 400])
@pytest.mark.parametrize("probes", [2, 3, 6])
def test_one_samples_amplicon_is_kept_in_a_group_of_any_size(width, probes):
    result = cghseg.segment(cohort_of(with_amplicon(width, probes), 3), method="joint")
    assert breakpoint_rows(result) == [250, 250 + probes]
    assert levels_of(result)[250, 0] == pytest.approx(3, abs=0.2)


def test_a_missing_value_does_not_part_an_amplicon():
    values = with_amplicon(9, probes=5)
    values[252, 0] = np.nan
    assert breakpoint_rows(cghseg.segment(cohort_of(values, 3), method="joint")) == [250, 255]


@pytest.mark.parametrize(("width", "carriers"), [(9, 9), (100, 100), (300, 150)])
def test_a_high_gain_in_many_samples_is_not_cut_into_pieces(width, carriers):
    values = noise(2000, width)
    values[300:600, :carriers] += 0.5
    assert breakpoint_rows(cghseg.segment(cohort_of(values, 2), method="joint")) == [300, 600]


def test_single_outliers_make_no_breakpoint():
    values = noise(600, 9)
    values[np.arange(5, 590, 13), np.arange(45) % 9] += 5
    assert cghseg.segment(cohort_of(values, 3), method="joint").breakpoints.empty


def test_a_fixed_count_uses_the_amplitudes_too():
    result = cghseg.segment(cohort_of(with_amplicon(9)), n_breakpoints=2)
    assert breakpoint_rows(result) == [250, 253]


@pytest.mark.parametrize("name", [name for name in shared.SETS if name != "flat_32"])
def test_joint_is_ahead_of_the_best_multipcf(data, name):
    least = 0.7 if name == "faint_32" else shared.best_multipcf(name)
    assert shared.scores_on(name, "joint").cohort_f1 >= least


def test_real_noise_alone_gets_few_breakpoints(data):
    assert shared.scores_on("flat_32", "joint").breakpoints <= 15


def test_joint_keeps_the_bladders_amplicons(bladder):
    result = cghseg.segment(bladder, "stage", method="joint")
    assert shared.amplicons_kept(result).sum() >= 38
    assert real.missed(bladder, result.smoothed).sum() <= 5
    assert result.segments.query(CCND1)["call"].tolist() == ["amplification"]


@pytest.mark.filterwarnings("ignore:Group .* one segment")
def test_the_paper_method_says_that_it_missed_ccnd1(bladder):
    with pytest.warns(cghseg.CghsegWarning, match="'3046' at 11:69,070,378.*--method joint"):
        result = cghseg.segment(bladder, "stage", method="dynmkw")
    assert result.segments.query(CCND1)["call"].tolist() == ["neutral"]
    assert result.review.query(CCND1)["reason"].tolist() == ["extreme_probes"]
    assert result.quality.query("sample == '3046'")["flag"].tolist() == ["off_fit"]
    assert any("paper method has missed" in text for text in warnings_of(result.findings).major)


@pytest.mark.parametrize(
    ("method", "cure"), [("paper", "joint without --breakpoints"), ("joint", "--method refined")]
)
def test_stretches_above_and_below_one_segment_are_listed_apart(method, cure):
    values = noise(200, 3, sd=0.05)
    values[100:, 1] += 1
    with pytest.warns(cghseg.CghsegWarning, match=f"{method} method has missed.*{cure}"):
        review = cghseg.segment(cohort_of(values), method=method, n_breakpoints=0).review
    assert review[["sample", "start", "n_probes"]].to_numpy().tolist() == [
        ["s1", 1000, 100],
        ["s1", 101_000, 100],
    ]


def test_a_piece_of_a_long_gain_is_not_a_short_change_in_every_sample():
    values = with_amplicon(9)
    values[220:300] += 0.6
    assert cghseg.segment(cohort_of(values, 3), method="joint").review.empty
    values[500:506] += 0.8
    with pytest.warns(cghseg.CghsegWarning, match="Every sample has the same short change"):
        review = cghseg.segment(cohort_of(values, 3), method="joint").review
    assert review["start"].tolist() == [501_000] * 9


def stepping_cohort():
    """In stage A, s0 and s1 step up at row 100 and s2 down. In B, s7 steps down at row 250."""
    values = noise(400, 8)
    values[100:200, :3] += [0.6, 1, -0.7]
    values[250:, 7] -= 0.8
    return cohort_of(values, 2, stage=list("AAAABBBB"))


@pytest.mark.parametrize("options", [{"method": "joint"}, {"method": "joint", "recentre": True}])
def test_the_samples_that_step_are_named(options):
    table = cghseg.segment(stepping_cohort(), "stage", **options).shared_breakpoints
    shown = table[["group", "chrom", "right_pos", "n_stepping", "up", "down"]].to_numpy().tolist()
    assert shown == [["A", "1", 101_000, 3, "s1,s0", "s2"], ["B", "2", 251_000, 1, "", "s7"]]
    assert table["largest_step"].tolist() == pytest.approx([1, -0.8], abs=0.06)
    assert table.eval("low_pos <= left_pos < right_pos <= high_pos <= low_pos + 4000").all()


def test_samples_seldom_step_at_breakpoints_of_others():
    values = noise(4000, 20)
    values[:, 0] += np.arange(4000) // 100 % 2
    table = cghseg.segment(cohort_of(values, 4), method="joint").shared_breakpoints
    assert len(table) == 36 and (table["n_stepping"] > 1).mean() <= 0.15


def test_no_breakpoint_gives_an_empty_table_and_the_default_method_none():
    cohort = cohort_of(noise(300, 4))
    assert cghseg.segment(cohort, method="joint").shared_breakpoints.empty
    with pytest.raises(cghseg.InputError, match="share no breakpoints"):
        _ = cghseg.segment(cohort).shared_breakpoints
