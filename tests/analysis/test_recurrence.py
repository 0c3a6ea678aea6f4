from pathlib import Path

import numpy as np
import pytest
from scipy.stats import false_discovery_control

import cghseg
from benchmarks.nulls import discoveries, rolled
from cghseg.analysis.peak_flags import q_values
from tests.builders import cohort_of, noise


def test_a_planted_peak_has_its_carriers_and_bounds():
    values = noise(1000, 12)
    for j in range(6):
        values[120 - 3 * j : 130 + 4 * j, j] -= 0.7
        values[250 + 110 * j : 270 + 110 * j, 6 + j] -= 0.7
    [peak] = cghseg.segment(cohort_of(values, 10)).recurrent.itertuples()
    assert (peak.kind, peak.chrom, peak.frequency, peak.carriers) == (
        "loss",
        "2",
        0.5,
        "s0,s1,s2,s3,s4,s5",
    )
    assert (peak.start, peak.peak_start, peak.peak_end, peak.end) == (118e3, 121e3, 130e3, 134e3)
    assert peak.q < 0.01


@pytest.mark.slow
@pytest.mark.parametrize(("samples", "cohorts"), [(32, 3), (150, 6)])
def test_tumours_turned_at_random_have_no_peaks_and_planted_ones_are_found(samples, cohorts):
    _, false, arms = np.sum(
        [discoveries(rolled(samples, 10, 0, seed, uneven=True), False) for seed in range(cohorts)],
        axis=0,
    )
    assert false + arms <= 2
    true, false, _ = discoveries(rolled(samples, 10, 0.25, seed=9, uneven=True), True)
    assert true == 3 and false <= 1


def test_a_focal_event_and_the_loss_of_its_whole_chromosome_are_both_found():
    values = noise(2000, 24)
    values[400:500, :12] -= 0.5
    values[440:444, 6:14] -= 0.9
    for j in range(24):
        values[600 + j % 14 * 100 :][:100, j] -= 0.5
    result = cghseg.segment(cohort_of(values, 20))
    assert result.arms.query("q <= 0.05")[["arm", "kind", "n_carriers"]].to_numpy().tolist() == [
        ["5", "loss", 12]
    ]
    peaks = result.recurrent.query("q <= 0.05 and kind == 'loss'")[
        ["scale", "start", "end", "n_carriers"]
    ]
    assert peaks.to_numpy().tolist() == [["broad", 401e3, 500e3, 12], ["focal", 441e3, 444e3, 8]]


def test_arms_are_judged_against_each_tumours_own_rate():
    values = noise(2000, 12)
    lost = np.random.default_rng(0).random((20, 12)) < 0.4
    lost[4] = np.arange(12) < 7
    busy, quiet = (
        cghseg.segment(cohort_of(values - 0.4 * own.repeat(100, axis=0), 20))
        for own in (lost, lost * (np.arange(20) == 4)[:, None])
    )
    assert [len(result.arms.query("arm == '5' and q <= 0.05")) for result in (busy, quiet)] == [
        0,
        1,
    ]


def test_height_counts_as_well_as_frequency():
    values = noise(2000, 10)
    values[140:146, :4] += 0.5
    values[540:546, :4] += 1
    low, high = cghseg.segment(cohort_of(values, 10)).recurrent.query("kind == 'gain'")["score"]
    assert high == pytest.approx(2 * low, rel=0.1)


@pytest.mark.filterwarnings("ignore:The profile of")
def test_a_germline_variant_is_flagged_and_a_mask_leaves_it_out():
    values = noise(1000, 20)
    values[140:148, :6] += 0.6
    values[140:148, 6:10] -= 0.6
    for j in range(5):  # Tumours that acquire a gain do not share its ends.
        values[540 - 6 * j : 548 + 6 * j, 10 + j] += 0.6
    cohort = cohort_of(values, 5, stage=["a", "b"] * 10)
    peaks = cghseg.segment(cohort).recurrent
    assert peaks.groupby("chrom")["flag"].agg(set).to_dict() == {
        "1": {"likely_germline"},
        "3": {"ok"},
    }
    Path("mask.bed").write_text("chr1\t141500\t147500\n")  # a probe short at each end
    assert cghseg.segment(cohort, mask="mask.bed").recurrent["chrom"].tolist() == ["3"]
    assert cghseg.compare(cghseg.segment(cohort, "stage", mask="mask.bed"))["n_probes"].sum() == 992


def test_flagged_findings_do_not_lower_the_q_values_of_the_others():
    p = np.array([1e-9, 1e-8, 0.001, 0.02, 0.5])
    q = q_values(p, ["likely_germline", "possible_wave", "ok", "ok", "ok"])
    assert q[:2] == pytest.approx(false_discovery_control(p)[:2], abs=0)
    assert q[2:] == pytest.approx([0.001 * 5 / 1, 0.02 * 5 / 2, 0.5 * 5 / 3])


@pytest.mark.filterwarnings("ignore::cghseg.CghsegWarning")
def test_hundreds_of_inherited_variants_make_no_peak_of_two_leukaemias_significant(data):
    peaks = cghseg.analyse(data / "segmented" / "laml.seg.gz", genome="hg19").recurrent
    assert (peaks["flag"] == "likely_germline").sum() > 200
    found = peaks.query("flag == 'ok' and q <= 0.05 and scale == 'focal'")
    assert found["n_carriers"].min() > 2 and "17q11.2 (NF1)" in set(found["label"])


def test_repeated_tumours_of_one_patient_are_no_recurrence():
    values = noise(600, 10)
    values[120:130, :4] += 0.7
    cohort = cohort_of(values, 6, patient=list("aaaabcdefg"))
    assert cghseg.segment(cohort).recurrent["n_carriers"].tolist() == [4]
    assert cghseg.segment(cohort, patient="patient").recurrent.empty


def test_the_bladder_cohorts_known_peaks(bladder):
    result = cghseg.segment(bladder, genome="hg17")
    peaks = result.recurrent.query("q <= 0.05 and scale == 'focal'")
    assert result.arms.nsmallest(1, "q")[["arm", "kind"]].to_numpy().tolist() == [["9q", "loss"]]
    assert result.recurrent.query("chrom == '9' and kind == 'gain'").empty
    for kind, chrom, pos in (
        ("amplification", "11", 69e6),
        ("amplification", "6", 21e6),
        ("deep_loss", "9", 22e6),
    ):
        own = peaks[(peaks["kind"] == kind) & (peaks["chrom"] == chrom)]
        assert ((own["start"] - 1e6 < pos) & (pos < own["end"] + 1e6)).any()


def test_noisy_probes_cast_doubt_on_a_peak_but_the_noise_of_a_deep_loss_does_not():
    rng, values = np.random.default_rng(0), noise(4000, 30)
    values[2960:3040] *= 2.5
    for j in range(15):
        before, after = rng.integers(8, 30, 2)
        values[1000 - before : 1000 + after, j] = rng.normal(-3, 0.5, before + after)
        values[3000 - after : 3000 + before, j] += 1.5
    peaks = cghseg.segment(cohort_of(values, 5)).recurrent.query("kind in ['gain', 'loss']")
    assert dict(zip(peaks["kind"], peaks["flag"])) == {"loss": "ok", "gain": "poor_probes"}
