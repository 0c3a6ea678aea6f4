"""One patient's samples, segmented together."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import cghseg
from benchmarks.scoring import DENSE, score
from tests.builders import cohort_of, levels_of, noise, run_whole_and_by_chromosome


def patient(seed):
    """Three biopsies of one patient, of which the third is impure; and an unrelated tumour."""
    truth = np.zeros((4000, 4))
    truth[200:700, :3] = 0.5, 0.5, 0.06
    truth[1300:1700, :3] = -0.5, -0.5, -0.06
    truth[2200:2400, 0] = 0.5
    truth[3500:3503, 1] = 2.5
    return cohort_of(truth + noise(4000, 4, seed), 4, patient=list("AAAB"), stage=list("xyxy"))


@pytest.fixture(scope="module")
def biopsies():
    return patient(0)


@pytest.fixture(scope="module")
def together(biopsies):
    return cghseg.segment(biopsies, "stage", joint_by="patient")


def starts(result, sample):
    own = result.segments[result.segments["sample"] == sample]
    return sorted(set(own["start"] // 1000 - 1) - {0, 1000, 2000, 3000})


def test_an_impure_biopsy_gets_the_breakpoints_of_the_pure_ones_whatever_its_group():
    shared, hits, others = {200, 700, 1300, 1700}, 0, 0
    for seed in range(20):
        faint = set(starts(cghseg.segment(patient(seed), "stage", joint_by="patient"), "s2"))
        hits, others = hits + len(faint & shared), others + len(faint - shared)
    assert hits >= 0.9 * 80 and others <= 0.05 * 80


def test_a_private_event_stays_in_its_sample(together):
    assert starts(together, "s0") == [200, 700, 1300, 1700, 2200, 2400]
    assert starts(together, "s1") == [200, 700, 1300, 1700, 3500, 3503]
    assert starts(together, "s3") == []
    assert levels_of(together)[3501, 1] == pytest.approx(2.5, abs=0.2)


def test_absence_needs_the_power_to_show_a_change(biopsies, together):
    rows = together.joint_regions.query("start == 2_201_000")
    assert rows["status"].tolist() == ["present", "absent", "unknown"]
    assert set(rows["shared_by"]) == {"unknown"}
    pure = cghseg.segment(biopsies.select(["s0", "s1"]), joint_by="patient").joint_regions
    shared_by = pure.drop_duplicates("start").set_index("start")["shared_by"]
    assert shared_by[[1000, 201_000, 2_201_000]].tolist() == ["none", "all", "one"]


@pytest.mark.parametrize(("probes", "status"), [(3, "unknown"), (12, "absent")])
def test_absence_needs_two_standard_errors(probes, status):
    """The second biopsy would gain about its noise SD, which is 1.7 or 3.5 standard errors."""
    values = np.repeat([0.0, 1, 0, -1, 0, 0], 600)[:, None] * [0.8, 0.115] + noise(3600, 2)
    values[3200 : 3200 + probes] = 0.8, 0
    result = cghseg.segment(cohort_of(values, 6, patient=["A", "A"]), joint_by="patient")
    rows = result.joint_regions.query("start == 3_201_000")
    assert rows["status"].tolist() == ["present", status]


def test_a_set_agrees_on_its_neutral_level():
    """Two levels are about as common, and the second sample's zero lies on the other one."""
    truth = np.repeat([0, 0.4] * 5 + [0, -0.5], 300)[:, None] * [1, 0.8] - [0, 0.32]
    cohort = cohort_of(truth + noise(3600, 2), 12, patient=["A", "A"])
    assert set(cghseg.segment(cohort, joint_by="patient").joint_regions["shared_by"]) == {
        "all",
        "none",
    }


def test_ratios_that_were_never_centred_are_not_all_gains():
    truth = np.repeat([0.8] * 10 + [0, 1.3], 300)[:, None]
    calls = cghseg.segment(cohort_of(truth + noise(3600, 1), 12)).segments["call"]
    assert calls.tolist() == ["neutral"] * 10 + ["loss", "gain"]


def test_a_subclone_of_single_cells_is_found():
    values = noise(600, 200, sd=0.35)
    values[100:130, :20] -= 1
    found = cghseg.segment(cohort_of(values, 2, cells=["A"] * 200), joint_by="cells").breakpoints
    common = found[found["n_carriers"] > 2]
    assert common["right_pos"].tolist() == [101_000, 131_000]
    assert common["n_carriers"].tolist() == pytest.approx([20, 20], abs=1)


def test_jobs_by_chromosome_give_the_same_tables(biopsies, command):
    biopsies.to_frame().to_csv("probes.tsv", sep="\t", index=False)
    biopsies.samples.to_csv("sheet.tsv", sep="\t", index=False)
    given = "probes.tsv", "--samples", "sheet.tsv", "--joint-by", "patient"
    run_whole_and_by_chromosome(command, given, "1234")
    whole, merged = (
        pd.read_csv(f"{name}/joint_regions.tsv", sep="\t") for name in ("whole", "merged")
    )
    pd.testing.assert_frame_equal(whole, merged)
    assert len(cghseg.plot.related(cghseg.read_result("whole"), "A")) == 3


def test_medicc2_gets_the_same_segments_for_every_sample(biopsies):
    known = replace(
        biopsies.select(["s0", "s1"]), samples=biopsies.samples[:2].assign(p="0.8", n="2")
    )
    result = cghseg.ploidy(
        cghseg.segment(known, joint_by="patient"), purity="p", ploidy="n", compression=1
    )
    [path] = cghseg.export(result, "medicc2", "out")
    table = pd.read_csv(path, sep="\t").pivot(
        index=["chrom", "start", "end"], columns="sample_id", values="cn"
    )
    assert table.notna().all().all()
    assert table.loc["chr3", 2_200_999].to_numpy().tolist() == [[3, 2]]


def test_a_column_that_joins_nothing_is_refused(biopsies):
    with pytest.raises(cghseg.InputError, match="nothing to join"):
        cghseg.segment(biopsies, joint_by="sample")


@pytest.mark.parametrize(
    ("name", "f1", "rmse"),
    [("illumina_patients_12", 0.95, 0.022), ("snp_patients_12", 0.89, 0.0215)],
)
def test_made_up_patients_from_real_probes(data, name, f1, rmse):
    stem = data / "joint" / name
    result = cghseg.segment(
        cghseg.read_cohort(f"{stem}.tsv.gz", f"{stem}.samples.tsv"), joint_by="patient"
    )
    found = score(
        pd.read_csv(f"{stem}.truth.tsv.gz", sep="\t", dtype={"chrom": str}), result.smoothed, DENSE
    )
    assert found.sample_f1 >= f1 and found.rmse <= rmse


def test_the_bladder_tumours_amplicons_survive(bladder):
    sheet = bladder.samples.assign(patient=bladder.samples["sample"].str.split("-").str[0])
    segments = cghseg.segment(replace(bladder, samples=sheet), joint_by="patient").segments
    assert set(segments.query("sample == '1533-1' and log2 > 2")["chrom"]) == {"8", "11"}
