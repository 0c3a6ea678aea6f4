from dataclasses import replace

import numpy as np
import pytest

import cghseg
from tests.builders import cohort_of, noise


@pytest.fixture(scope="module")
def tumours():
    cohort, truth = cghseg.simulate(3000, 24, private=12, seed=2)
    return cohort.values.copy(), truth.iloc[:, 3:].to_numpy()


def test_a_copy_and_a_second_tumour_of_one_clone_are_found_and_nothing_else(tumours):
    values, truth = tumours
    assert cghseg.segment(cohort_of(values, 20)).related.empty
    twins = np.c_[
        values[:, 0] + noise(3000, 1, sd=0.03)[:, 0], truth[:, 5] + noise(3000, 1, 1)[:, 0]
    ]
    cohort = cohort_of(np.c_[values, twins], 20, patient=[*range(24), 0, 5])
    result = cghseg.segment(cohort)
    assert sorted(result.related.iloc[:, :3].to_numpy().tolist()) == [
        ["s0", "s24", "duplicate"],
        ["s5", "s25", "clonal"],
    ]
    with pytest.warns(cghseg.CghsegWarning, match="related in 2 pairs.*--patient"):
        cghseg.segment(cohort).write("warned")
    cghseg.segment(cohort, patient="patient").write("quiet")


def test_the_bladder_cohorts_relatives(bladder_by_stage):
    pairs = set(map(frozenset, bladder_by_stage.related[["sample_a", "sample_b"]].to_numpy()))
    assert frozenset(["1533-1", "1533-10"]) in pairs
    assert set().union(*pairs) <= {"1533-1", "1533-10", "1533-13", "1343-2", "1410", "518", "824-1"}


@pytest.mark.filterwarnings("ignore:The profile of")
def test_a_profile_that_is_upside_down_is_flagged():
    values = noise(2000, 12)
    rng = np.random.default_rng(0)
    values += (rng.choice([-0.5, 0, 0.5], (40, 1)) * (rng.random((40, 12)) < 0.7)).repeat(
        50, axis=0
    )
    values[:, 3] *= -1
    assert cghseg.segment(cohort_of(values, 20)).quality.query("flag != 'ok'")[
        ["sample", "flag"]
    ].to_numpy().tolist() == [["s3", "inverted"]]


@pytest.mark.filterwarnings("ignore:The profile of")
def test_a_real_array_that_is_turned_over_is_flagged_and_no_other(bladder, bladder_by_stage):
    assert set(bladder_by_stage.quality["flag"]) == {"ok", "rival_baseline"}
    turned = cghseg.segment(
        replace(bladder, values=bladder.values * np.where(np.arange(57) == 9, -1, 1))
    )
    assert np.flatnonzero(turned.quality["flag"].str.contains("inverted")).tolist() == [9]
