"""Small cohorts, each with one right answer that is easy to get wrong."""

import warnings
from dataclasses import replace

import numpy as np
import pytest

import cghseg
from cghseg.analysis.findings import Findings
from cghseg.cohort import as_ratios
from tests.builders import breakpoint_rows, cohort_of, frame_of, levels_of, noise


@pytest.fixture
def run(data):
    def segment(name, **options):
        folder = data / "faults" / "second"
        sheet = folder / name.replace(".tsv", ".samples.tsv")
        if sheet.name != name and sheet.exists():
            cohort = cghseg.read_cohort(folder / name, sheet)
            return cghseg.segment(cohort, sex="sex", genome="hg19")
        return cghseg.segment(cghseg.read_cohort(folder / name), **options)

    return segment


def called(result):
    own = result.segments.query("call != 'neutral'")
    return [(s.sample, s.chrom, s.call, s.start // 10**6) for s in own.itertuples()]


@pytest.mark.parametrize(
    ("name", "events"),
    [
        ("three_bins.tsv", [("S1", "17", "loss", 40)]),
        ("weights.cnr", [("weights", "chr2", "gain", 60)]),
        ("all_male.tsv", [("S1", "X", "gain", 2)]),
        ("pseudoautosomal.tsv", [("S1", "X", "loss", 0)]),
    ],
)
def test_only_the_true_event_is_called(run, name, events):
    assert called(run(name)) == events


@pytest.mark.parametrize(
    ("name", "genome", "peak", "arms"),
    [
        ("panel.tsv", "hg19", ["17", "gain", "focal"], 0),
        ("contigs.tsv", "hg38", ["chr8", "gain", "broad"], 0),  # It has the last 20 Mb.
        ("refseq_names.tsv", "hg19", ["NC_000009.11", "loss", "broad"], 1),
    ],
)
def test_only_the_true_peak_is_found(run, name, genome, peak, arms):
    result = run(name, genome=genome)
    assert result.recurrent[["chrom", "kind", "scale"]].to_numpy().tolist() == [peak]
    assert (result.arms["q"] <= 0.05).sum() == arms


def test_women_who_lost_an_x_are_not_silently_made_men(run):
    with pytest.warns(cghseg.CghsegWarning, match="'S1', 'S2', 'S3', 'S4'.*--sex"):
        run("women_x_loss.tsv")


def test_a_rival_baseline_is_named_and_can_be_chosen(run, data):
    result = run("two_baselines.tsv")
    rivals = result.quality.dropna(subset="rival_baseline")
    assert rivals["sample"].tolist() == ["S1"] and "rival_baseline" in rivals["flag"].iloc[0]
    sheet = result.quality[["sample", "rival_baseline"]]
    cohort = cghseg.read_cohort(data / "faults" / "second" / "two_baselines.tsv", sheet)
    fixed = cghseg.segment(cohort, baseline="rival_baseline")
    assert {call for sample, _, call, _ in called(fixed) if sample == "S1"} == {"gain"}


def test_a_healthy_family_has_normal_x_chromosomes(data):
    cohort = cghseg.read_cohort(data / "cohorts/trio.tsv.gz", data / "cohorts/trio.samples.tsv")
    with warnings.catch_warnings(action="ignore"):
        on_x = cghseg.segment(cohort, sex="sex").segments.query("chrom in ['X', 'chrX']")
    assert np.average(on_x["call"] != "neutral", weights=on_x["n_probes"]) < 0.02


@pytest.mark.parametrize(("length", "height"), [(3, 0.6), (4, 0.5), (5, 0.5)])
@pytest.mark.slow
def test_a_clear_short_event_is_found_in_one_sample(length, height):
    found = 0
    for seed in range(20):
        values = noise(2000, 1, [seed, length])
        values[700 : 700 + length] += height
        found += breakpoint_rows(cghseg.segment(cohort_of(values))) == [700, 700 + length]
    assert found >= 18


def test_normals_teach_one_tumour_the_noise_that_arrays_share():
    truth, quirks = np.zeros((3000, 1)), noise(300, 1, 1, 0.12).repeat(10, axis=0)
    truth[1200:1300] = 0.25
    tumour = cohort_of(truth + quirks + noise(3000, 1, 2), 3)
    normals = cohort_of(quirks + noise(3000, 12, 3), 3, [f"n{j}" for j in range(12)])
    taught, alone = cghseg.segment(tumour, normals=normals), cghseg.segment(tumour)
    assert taught.segments["sample"].unique().tolist() == ["s0"]
    assert np.std(levels_of(taught) - truth) < np.std(levels_of(alone) - truth) / 2


def test_normals_give_the_same_result_by_way_of_a_prepared_folder(command, inputs, cohort):
    normals = cohort.to_frame().iloc[:, :9]
    normals.iloc[:, 3:] = noise(len(normals), 6)
    normals.columns = [*normals.columns[:3], *"abcdef"]
    normals.to_csv("normals.tsv", sep="\t", index=False)
    command("prepare", *inputs, "--normals", "normals.tsv", "-o", "prepared")
    command("run", "prepared", "--no-plots", "-o", "parts")
    command("run", *inputs, "--normals", "normals.tsv", "--no-plots", "-o", "whole")
    parts, whole = map(cghseg.read_result, ("parts", "whole"))
    assert parts.segments.equals(whole.segments) and parts.recurrent.equals(whole.recurrent)


def test_a_noisy_probe_weighs_little_and_an_offset_one_is_recorded():
    values = noise(600, 30)
    values[100] *= 6
    values[300] += 0.5
    probes = cghseg.segment(cohort_of(values, 3)).probe_quality
    assert probes["weight"].idxmin() == 100 and probes["weight"][100] < 0.3
    assert probes["offset"][300] == pytest.approx(0.5, abs=0.06)


def test_loadings_of_either_sign_on_shared_noise_are_no_inversion():
    cohort, _ = cghseg.simulate(2400, 16, seed=3)
    frame = cohort.to_frame()
    frame.iloc[:, 3:] += noise(2400, 1, 4, 0.2) * np.r_[-1, -1, np.ones(14)]
    quality = cghseg.segment(cghseg.Cohort.from_frame(frame)).quality
    assert not quality["flag"].str.contains("inverted").any()


def test_without_their_sexes_a_healthy_family_is_warned_about(data):
    with pytest.warns(cghseg.CghsegWarning, match="--sex"):
        cghseg.segment(cghseg.read_cohort(data / "cohorts/trio.tsv.gz"))


def test_men_are_told_from_their_x_and_y_alone(data):
    cohort = cghseg.read_cohort(data / "faults/second/all_male.tsv")
    assert called(cghseg.segment(cohort)) == [("S1", "X", "gain", 2)]


@pytest.mark.filterwarnings("ignore:The profile of")
def test_a_tumour_that_is_inverted_is_flagged(bladder):
    inverted = bladder.values * np.where(bladder.samples["sample"] == "1533-1", -1, 1)
    quality = cghseg.segment(replace(bladder, values=inverted)).quality
    assert quality["sample"][quality["flag"].str.contains("inverted")].tolist() == ["1533-1"]


def test_outliers_that_coincide_by_chance_are_no_events_of_one_probe():
    values = np.random.default_rng(0).standard_cauchy((40_000, 10)) / 10
    assert cghseg.segment(cohort_of(values.clip(-14, 14), 20)).segments["n_probes"].min() > 1


def test_probes_that_are_off_in_the_normals_too_are_no_event():
    offsets = np.zeros((6000, 1))
    offsets[1000:1004] = 0.7
    tumour = cohort_of(offsets + noise(6000, 1), 3)
    normals = cohort_of(offsets + noise(6000, 5, 50), 3, list("abcde"))
    assert breakpoint_rows(cghseg.segment(tumour)) == [1000, 1004]
    assert breakpoint_rows(cghseg.segment(tumour, normals=normals)) == []


def test_a_short_gain_in_every_sample_is_kept_and_flagged():
    values = noise(2000, 12)
    values[700:705] += 0.5
    clones = frame_of(values, 10).assign(pos=4_000_000 * (1 + np.arange(2000) % 200))
    with pytest.warns(cghseg.CghsegWarning, match="Every sample has the same short change"):
        result = cghseg.segment(cghseg.Cohort.from_frame(clones))
    assert levels_of(result)[700:705].mean() == pytest.approx(0.5, abs=0.05)
    assert result.breakpoints["n_carriers"].tolist() == [12, 12]
    assert result.review["reason"].tolist() == ["in_every_sample"] * 12
    assert result.recurrent["flag"].tolist() == ["in_every_sample"]


def test_an_outlier_within_a_short_loss_does_not_hide_it():
    values = np.random.default_rng(0).standard_t(3, (2000, 1)) / 16
    values[700:708] -= 0.6
    values[704] = 0.3
    assert breakpoint_rows(cghseg.segment(cohort_of(values, 10))) == [700, 708]


def test_the_fit_lists_what_it_leaves_out():
    values = noise(3000, 3)
    values[500:520, 0] += 0.6
    values[900:902, 1] += 3
    cohort = cohort_of(values, 3)
    assert cghseg.segment(cohort).review.empty
    # The segments of flat profiles, laid over these probes, stand for a fit that missed both.
    flat = cghseg.segment(cohort_of(noise(3000, 3), 3)).segmented
    result = cghseg.Result(Findings(replace(flat, ratios=as_ratios(cohort))))
    off, extreme = result.review.itertuples()
    assert (off.sample, off.reason) == ("s0", "off_fit") and 19 <= off.n_probes <= 23
    assert (extreme.sample, extreme.reason, extreme.start) == ("s1", "extreme_probes", 901_000)
    assert result.quality["flag"].tolist() == ["off_fit", "off_fit", "ok"]


def test_three_extreme_values_of_one_probe_are_an_event_beside_mild_outliers():
    values = noise(100, 50, sd=0.05)
    values[:, 10:20] += 0.15
    values[[5, 15, 25, 35, 65, 75, 85, 95], range(10, 18)] += 0.35  # They lie within gains.
    values[50, :3] += 1.4
    flat = noise(900, 50, seed=1, sd=0.05)
    result = cghseg.segment(cohort_of(np.vstack([values, flat]), chroms=10))
    assert result.segments.query("n_probes == 1")["sample"].tolist() == ["s0", "s1", "s2"]
