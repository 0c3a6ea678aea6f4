"""The default method on real arrays: planted truth, known drivers, and the study's own calls."""

import numpy as np
import pandas as pd
import pytest

import cghseg
from benchmarks.scoring import score
from cghseg.data.calls import call_codes
from cghseg.data.settings import THRESHOLDS
from tests.builders import levels_of

FLOORS = {  # cohort_f1, sample_f1, and the ceiling on rmse
    "coriell_15": (0.90, 0.82, 0.011),
    "typical_9": (0.90, 0.90, 0.027),
    "typical_57": (0.83, 0.88, 0.026),
    "faint_32": (0.72, 0.70, 0.0215),
    "outliers_16": (0.85, 0.82, 0.030),
}


@pytest.mark.parametrize("name", FLOORS)
def test_planted_truth_is_found_better_than_by_any_peer(data, name):
    result = cghseg.segment(cghseg.read_cohort(data / "truth" / f"{name}.tsv.gz"))
    truth = pd.read_csv(data / "truth" / f"{name}.truth.tsv.gz", sep="\t")
    ours, floors = score(truth, result.smoothed), FLOORS[name]
    peers = pd.read_csv(data / "truth" / "peers.tsv", sep="\t").query("set == @name")
    assert ours.cohort_f1 >= floors[0] > peers["cohort_f1"].max()
    assert ours.sample_f1 >= floors[1] > peers["sample_f1"].max()
    assert ours.rmse <= floors[2] < peers["rmse"].min()


def test_real_noise_alone_gets_few_breakpoints(data):
    result = cghseg.segment(cghseg.read_cohort(data / "truth" / "flat_32.tsv.gz"))
    assert len(result.breakpoints) <= 10


@pytest.fixture(scope="module", params=[None, "stage"])
def fitted(request, bladder):
    return cghseg.segment(bladder, request.param)


@pytest.mark.parametrize(
    ("clone", "raw", "carriers", "found"),
    [("CTB-36F16", 1, 5, 5), ("RP11-3D15", 1, 5, 5), ("CTB-65D18", -0.8, 10, 8)],
    ids=["CCND1", "E2F3", "CDKN2A"],
)
def test_known_drivers_show(bladder, fitted, clone, raw, carriers, found):
    [row] = np.flatnonzero(bladder.probes["probe"] == clone)
    beyond = bladder.values[row] / raw > 1
    assert beyond.sum() == carriers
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
    ours = fitted.smoothed.query("chrom not in ['X', 'Y']").set_index("probe").iloc[:, 2:]
    theirs = np.sign(study.loc[ours.index, ours.columns + "_GNL"].to_numpy())
    a, b = (
        np.sign(call_codes(ours.to_numpy(), THRESHOLDS))[theirs == theirs],
        theirs[theirs == theirs],
    )
    chance = sum((a == call).mean() * (b == call).mean() for call in (-1, 0, 1))
    assert ((a == b).mean() - chance) / (1 - chance) >= 0.86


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
    levels, groups = bladder_by_stage.smoothed.query(where), bladder_by_stage.groups
    shares = [(sign * levels[names].to_numpy() >= 0.15).mean() for names in groups.values()]
    np.testing.assert_allclose(shares, expected, atol=0.1)


def test_later_stages_are_more_altered(bladder_by_stage):
    shares = bladder_by_stage.quality.groupby("group", sort=False)["fraction_altered"].median()
    assert shares.to_dict() == pytest.approx({"Ta": 0.04, "T1": 0.21, "T2+": 0.29}, abs=0.05)
