"""The default method on real arrays: planted truth, known drivers, and the study's own calls."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import cghseg
from benchmarks.planting import (
    RECIPES,
    path_of,
    planted_set,
    replant,
    share_seen_by_the_study,
    without_real_events,
)
from benchmarks.scoring import BAC, DENSE, coverage, score
from tests.builders import calls_of, levels_of

FLOORS = {  # cohort_f1, sample_f1, and the ceiling on rmse
    "coriell_15": (0.90, 0.82, 0.011),
    "typical_9": (0.90, 0.90, 0.027),
    "typical_57": (0.83, 0.88, 0.026),
    "faint_32": (0.75, 0.70, 0.021),
    "outliers_16": (0.85, 0.82, 0.030),
    "oligo_shared_30": (0.85, 0.90, 0.020),
    "oligo_unshared_20": (0.90, 0.90, 0.025),
    "oligo_shattered_6": (0.95, 0.95, 0.046),
}
# The noise of these holds real events that their truth lacks, so their floors apply without those.
WITH_REAL_EVENTS = "typical_57", "faint_32", "outliers_16"


@pytest.mark.parametrize("name", FLOORS)
def test_planted_truth_is_found_better_than_by_any_peer(data, name):
    result, truth = cghseg.segment(cghseg.read_cohort(path_of(name))), planted_set(name).truth
    ours, floors = score(truth, result.smoothed, DENSE if "oligo" in name else BAC), FLOORS[name]
    peers = pd.read_csv(path_of(name).with_name("peers.tsv"), sep="\t").query("set == @name")
    assert ours.cohort_f1 > peers["cohort_f1"].max() and ours.sample_f1 > peers["sample_f1"].max()
    assert ours.rmse < peers["rmse"].min()
    if name in WITH_REAL_EVENTS:
        probes = without_real_events(name).probes
        ours = score(truth, cghseg.segment(cghseg.Cohort.from_frame(probes)).smoothed)
    assert ours.cohort_f1 >= floors[0] and ours.sample_f1 >= floors[1] and ours.rmse <= floors[2]
    if name != "coriell_15":  # It has too few starts to measure a share.
        share, width = coverage(truth, result.segments, 40 if "oligo" in name else 8)
        assert share >= 0.9 and width <= 8


@pytest.mark.parametrize(
    ("name", "f1", "rmse"),
    [
        ("oligo_shattered_1", 0.99, 0.016),
        ("snp_spliced_4", 0.58, 0.041),
        ("bins_unshared_13", 0.63, 0.038),
    ],
)
def test_one_sample_and_a_few_impure_ones(data, name, f1, rmse):
    ours = score(
        planted_set(name).truth, cghseg.segment(cghseg.read_cohort(path_of(name))).smoothed, DENSE
    )
    assert ours.sample_f1 >= f1 and ours.rmse <= rmse


@pytest.mark.parametrize("quiet", [0, 6])
@pytest.mark.parametrize("seed", [5, 102, 103])
def test_crowded_events_are_not_learnt_as_waves(data, seed, quiet):
    """The last cohort is at the method's limit, but must not come out flat."""
    probes, truth = replant(RECIPES["BAC, two altered tumours"], seed)
    others = planted_set("flat_32").probes.drop(columns=probes.columns).iloc[:, :quiet]
    fit = cghseg.segment(cghseg.Cohort.from_frame(probes.join(others))).smoothed
    least = {(5, 0): 0.53, (103, 0): 0.5, (103, 6): 0.2}.get((seed, quiet), 0.55)
    assert score(truth, fit[truth.columns], BAC).sample_f1 >= least


def test_impure_tumours_are_called_on_their_own_scale(data):
    copies = pd.read_csv(path_of("snp_spliced_4", "copies.tsv.gz"), sep="\t").iloc[:, 3:].to_numpy()
    calls = calls_of(cghseg.segment(cghseg.read_cohort(path_of("snp_spliced_4"))))
    assert (np.sign(calls) == np.sign(copies - 2)).mean() >= 0.86


def test_real_noise_alone_gets_few_breakpoints_and_calls(data):
    result = cghseg.segment(cghseg.read_cohort(data / "truth" / "flat_32.tsv.gz"))
    assert (calls_of(result) != 0).mean() < 0.005
    dnacopy = pd.read_csv(data / "truth" / "peers.tsv", sep="\t").set_index(["set", "peer"])
    assert len(result.breakpoints) < dnacopy["breakpoints"]["flat_32", "DNAcopy default"]
    seen, by_chance = share_seen_by_the_study("flat_32", result.smoothed)
    assert seen > 0.5 and by_chance < 0.1  # Most are the tumours' own, as the study's calls show.
    cohort = cghseg.Cohort.from_frame(without_real_events("flat_32").probes)
    assert len(cghseg.segment(cohort).breakpoints) <= 10


def test_a_rearranged_chromosome_is_followed(data):
    cohort = cghseg.read_cohort(data / "dense" / "micma_244k.tsv.gz")
    errors = (cohort.to_frame()["X34530"] - cghseg.segment(cohort).smoothed["X34530"]).dropna()
    assert errors.std() < 1.2 * errors.diff().std() / 2**0.5


def test_the_long_dip_of_13q_is_no_finding_and_a_loss_in_all_keeps_its_depth(
    bladder, bladder_by_stage
):
    where = "group == 'Ta' and chrom == '13' and kind == 'loss' and q <= 0.25"
    assert bladder_by_stage.recurrent.query(f"{where} and peak_end > 52e6").empty
    assert bladder_by_stage.arms.query(where).empty
    lost = bladder.probes.eval("chrom == '14' and 50e6 < pos < 90e6").to_numpy()
    planted = cghseg.segment(replace(bladder, values=bladder.values - 0.3 * lost[:, None]))
    depth = np.nanmean(levels_of(planted)[lost] - levels_of(bladder_by_stage)[lost])
    assert depth == pytest.approx(-0.3, abs=0.03)


@pytest.fixture(scope="module", params=[False, True])
def fitted(request, bladder):
    return cghseg.segment(bladder, "stage", within_groups=request.param)


@pytest.mark.parametrize(
    ("clone", "raw", "carriers", "found"),
    [("CTB-36F16", 1, 5, 5), ("RP11-3D15", 1, 5, 5), ("CTB-65D18", -0.8, 10, 7)],
    ids=["CCND1", "E2F3", "CDKN2A"],
)
def test_known_drivers_show(bladder, fitted, clone, raw, carriers, found):
    [row] = np.flatnonzero(bladder.probes["probe"] == clone)
    beyond = bladder.values[row] / raw > 1
    assert beyond.sum() == carriers
    if clone == "CTB-65D18" and fitted.run["parameters"]["within_groups"]:
        found = 4  # Ta and T1 have too few carriers of their own.
    assert (np.sign(raw) * levels_of(fitted)[row, beyond] > 0.75).sum() >= found


@pytest.mark.parametrize("clone", ["RP11-43B19", "RP11-194H7"])
def test_a_faulty_clone_is_flagged_and_no_event(fitted, clone):
    [probe] = fitted.flagged.query("probe == @clone").itertuples()
    around = "chrom == @probe.chrom and start <= @probe.pos <= end"
    assert probe.offset > 0.3
    assert fitted.segments.query(around)["n_probes"].min() > 2
    assert fitted.recurrent.query(f"{around} and kind != 'loss' and q <= 0.05").empty


def test_calls_agree_with_the_studys(data, fitted):
    study = pd.read_csv(data / "bladder" / "CGHdataset.csv").set_index("BAC")
    autosomal = fitted.cohort.probes.query("chrom not in ['X', 'Y']")
    theirs = np.sign(
        study.loc[autosomal["probe"], fitted.cohort.samples["sample"] + "_GNL"].to_numpy()
    )
    a, b = np.sign(calls_of(fitted)[autosomal.index])[theirs == theirs], theirs[theirs == theirs]
    chance = sum((a == call).mean() * (b == call).mean() for call in (-1, 0, 1))
    assert ((a == b).mean() - chance) / (1 - chance) >= 0.85


@pytest.mark.parametrize(
    ("where", "sign", "expected"),
    [
        ("chrom == '9' and pos > 60e6", -1, [0.23, 0.51, 0.41]),
        ("chrom == '8' and pos < 45e6", -1, [0.07, 0.34, 0.48]),
        ("chrom == '8' and pos > 90e6", 1, [0.07, 0.22, 0.47]),
        ("chrom == '20' and pos > 28e6", 1, [0.03, 0.54, 0.39]),
    ],
)
def test_stages_tell_the_studys_story(bladder_by_stage, where, sign, expected):
    calls = calls_of(bladder_by_stage)[bladder_by_stage.cohort.probes.eval(where)]
    shares = [
        (sign * calls[:, own] > 0).mean() for own in bladder_by_stage.segmented.members.values()
    ]
    np.testing.assert_allclose(shares, expected, atol=0.12)  # One tumour is 0.11 of T1.


def test_later_stages_are_more_altered(bladder_by_stage):
    shares = bladder_by_stage.quality.groupby("group", sort=False)["fraction_altered"].median()
    assert shares.to_dict() == pytest.approx({"Ta": 0.04, "T1": 0.21, "T2+": 0.29}, abs=0.05)
