import numpy as np
import pandas as pd
import pytest
from scipy import stats

import cghseg
from cghseg.parameters.calls import CallParameters
from cghseg.segmentation.call_scales import Scale, scaled_calls
from tests.builders import calls_of, cohort_of, frame_of, noise


def tumour(purity, seed):
    """The copies at 6,000 probes, and the log2 ratios that they give at this purity."""
    copies = np.random.default_rng(seed).choice([1, 2, 2, 2, 3], 20).repeat(300)
    return copies, np.log2(1 + purity * (copies / 2 - 1)) + noise(6000, 1, seed)[:, 0]


def test_pure_impure_and_normal_samples_are_each_called_rightly():
    copies, values = np.transpose(
        [tumour(purity, seed) for seed, purity in enumerate([1, 0.5, 0.18, 0])], (1, 2, 0)
    )
    copies[:, 3] = 2
    cohort = cohort_of(values, 10)
    result = cghseg.segment(cohort)
    assert ((calls_of(result) == copies - 2).mean(axis=0) > 0.98).all()
    assert result.segments["call_confidence"].median() > 0.9
    fixed = cghseg.segment(cohort, thresholds=(-1, -0.15, 0.15, 1))
    assert (calls_of(fixed)[:, 2] == 0).mean() > 0.9


def test_fixed_thresholds_cut_the_levels_and_give_the_chance_of_the_call(cohort):
    bounds = np.array([-np.inf, -0.8, -0.3, 0.2, 0.7, np.inf])
    segments = cghseg.segment(cohort, thresholds=bounds[1:-1]).segments
    names = ["deep_loss", "loss", "neutral", "gain", "amplification"]
    band = pd.cut(segments["log2"], bounds, labels=False)
    assert segments["call"].tolist() == [names[k] for k in band]
    level = stats.norm(segments["log2"], segments["log2_se"])
    np.testing.assert_allclose(
        segments["call_confidence"], level.cdf(bounds[band + 1]) - level.cdf(bounds[band])
    )


def with_sexes(male, female, sexes="mmmfff", **sheet):
    """Chromosomes 1, X and Y, with the last two at these levels in each sex."""
    values = noise(300, len(sexes))
    values[100:] += np.array([male if sex == "m" else female for sex in sexes]).T.repeat(
        100, axis=0
    )
    frame = frame_of(values).assign(chrom=np.repeat(["1", "X", "Y"], 100))
    return frame, pd.DataFrame({"sample": frame.columns[3:], **sheet})


@pytest.mark.parametrize(
    ("male", "female"),
    [((-1, 1.5), (0, 0)), ((0, 0), (0.6, -1.2)), ((-1, -1), (0, -4)), ((-0.5, 0.5), (0.4, -2))],
    ids=["female reference", "male reference", "diploid reference", "mixed reference"],
)
def test_normal_sex_chromosomes_are_neutral_and_a_real_change_is_not(male, female):
    frame, _ = with_sexes(male, female)
    frame.loc[120:149, "s0"] += 0.7
    result = cghseg.segment(cghseg.Cohort.from_frame(frame))
    assert result.quality["sex"].tolist() == ["male"] * 3 + ["female"] * 3
    assert result.segments.query("call != 'neutral'")[
        ["sample", "start", "call"]
    ].to_numpy().tolist() == [["s0", 121e3, "gain"]]


def test_women_whose_tumours_lost_an_x_are_not_taken_for_men():
    result = cghseg.segment(cghseg.Cohort.from_frame(with_sexes((-0.6, 0), (0, 0))[0]))
    assert result.segments.query("call == 'loss'")["sample"].tolist() == ["s0", "s1", "s2"]


def test_a_few_women_among_many_men_are_found_by_their_y():
    frame, _ = with_sexes((0, 0), (0.5, -1.2), "m" * 22 + "ff")
    sexes = cghseg.segment(cghseg.Cohort.from_frame(frame)).quality["sex"]
    assert sexes.tolist() == ["male"] * 22 + ["female"] * 2


def test_the_sheet_is_followed_with_a_warning_where_the_data_disagree():
    cohort = cghseg.Cohort.from_frame(
        *with_sexes((-1, 1.5), (0, 0), sex=["M", "male", "F", "f", "", "female"])
    )
    with pytest.warns(cghseg.CghsegWarning, match="chromosomes of 's2' look like"):
        result = cghseg.segment(cohort, sex="sex")
    assert result.quality["sex"].tolist() == ["male"] * 2 + ["female"] * 4
    with pytest.raises(cghseg.InputError, match="'t1', which is no sex"):
        cghseg.segment(cohort_of(noise(20, 1), sex="T1"), sex="sex")


def test_the_bladder_cohorts_sexes(data, bladder_by_stage):
    stated = (
        pd.read_csv(data / "bladder" / "samples.tsv", sep="\t").set_index("sample")["sex"].dropna()
    )
    assert (
        bladder_by_stage.quality.set_index("sample")["sex"][stated.index] == stated
    ).mean() > 0.95


def test_rounding_does_not_move_the_confidence_of_a_level_on_its_baseline():
    amplitudes = np.array([-1e-16, 0, 1e-16])
    calls = scaled_calls(
        amplitudes, np.full(3, 0.15), Scale(0.02, 0.3, 0.2, -1.0), CallParameters()
    )
    assert (calls.code == 0).all()
    assert np.ptp(calls.confidence) < 1e-12
