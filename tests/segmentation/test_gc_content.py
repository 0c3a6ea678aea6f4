"""The correction for GC content: on known truth, with every kind of run, and on real tumours."""

import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import cghseg
from benchmarks import gc_content, real
from cghseg.data.built_in_annotation import FOLDER
from cghseg.data.gc_content import GcTable, built_in_gc
from tests.builders import contents, levels_of, read_tsv, run_whole_and_by_chromosome, stream_of

WIDTH = 200_000
CHROMS = "1", "4", "13", "19", "22"
TRUTH = {"19": 0.4, "22": 0.4, "4": -0.4}  # on the chromosomes with the most and the least GC


def bins_of_hg19():
    parts = []
    for chrom in CHROMS:
        gc = built_in_gc("hg19").windows[chrom]["gc"].to_numpy()
        gc = gc[: len(gc) // 20 * 20].reshape(-1, 20).mean(axis=1)
        starts = 1 + WIDTH * np.arange(len(gc))
        parts.append(pd.DataFrame({"chrom": chrom, "start": starts, "gc": gc}))
    return pd.concat(parts).dropna().reset_index(drop=True)


def wavy(slopes=(4, -3, 0), seed=0):
    """A table with a sample for each slope, their waves, and their true levels."""
    table, rng = bins_of_hg19(), np.random.default_rng(seed)
    excess, truth = table["gc"] - table["gc"].mean(), table["chrom"].map(TRUTH).fillna(0)
    waves = np.outer(excess - 3 * excess**2, slopes)
    for j, wave in enumerate(waves.T):
        table[f"s{j}"] = truth + wave + rng.normal(0, 0.08, len(table))
    return table, waves - waves.mean(axis=0), truth.to_numpy()


def error_of(result, truth):
    errors = levels_of(result) - truth[:, None]
    return np.abs(errors - np.median(errors, axis=0)).mean(axis=0).max()


@pytest.mark.parametrize("source", ["hg19", "the input", "DataFrame"])
def test_waves_go_and_the_levels_of_extreme_chromosomes_hold(source):
    table, waves, truth = wavy()
    options = {"hg19": {"genome": "hg19"}, "DataFrame": {"gc": table[["chrom", "start", "gc"]]}}
    cohort = cghseg.read_cohort(table if source == "the input" else table.drop(columns="gc"))
    result = cghseg.segment(cohort, **options.get(source, {}))
    assert result.run["gc_source"] == source
    assert (
        error_of(result, truth) < 0.01 < 0.05 < error_of(cghseg.segment(cohort, no_gc=True), truth)
    )
    assert len(result.segments) == 3 * len(CHROMS)
    assert result.quality["gc_wave"].tolist() == pytest.approx(waves.std(axis=0), abs=0.01)


@pytest.mark.parametrize("seed", range(3))
def test_made_up_positions_change_almost_nothing(seed):
    frame = cghseg.simulate(2000, 10, seed=seed)[0].to_frame()
    cohort = cghseg.read_cohort(frame.assign(pos=frame["pos"] // 7))
    quality = cghseg.segment(cohort, genome="hg19").quality
    assert (quality["gc_wave"] / quality["noise"]).mean() < 0.03


def test_paper_is_corrected_only_on_request():
    table = wavy()[0]
    cohort = cghseg.read_cohort(table)
    assert cghseg.segment(cohort, method="paper", genome="hg19").run["gc_source"] is None
    assert cghseg.segment(cohort, method="paper", gc=table).quality["gc_wave"].max() > 0.1
    with pytest.raises(cghseg.InputError, match="Drop one"):
        cghseg.segment(cohort, gc=table, no_gc=True)


def test_a_samples_correction_does_not_depend_on_the_others():
    cohort = cghseg.read_cohort(wavy()[0])
    together, alone = (
        cghseg.segment(part).segmented.ratios for part in (cohort, cohort.select(["s1"]))
    )
    assert np.array_equal(together.values[1], alone.values[0])


def test_missing_values_do_not_bias_the_correction():
    table, waves, _ = wavy()
    table.loc[(table["gc"] > 0.45) & (table.index % 3 > 0) | (table["chrom"] == "13"), "s0"] = None
    ratios = cghseg.segment(cghseg.read_cohort(table)).segmented.ratios
    assert np.nanstd(ratios.uncorrected[0] - ratios.values[0] - waves[:, 0]) < 0.015


@pytest.mark.parametrize("was_corrected", [True, False])
def test_against_a_reference_of_either_kind(was_corrected):
    table, _, truth = wavy(slopes=np.linspace(2, 6, 10))
    cohort = cghseg.read_cohort(table.drop(columns="gc"))
    stored = cghseg.reference(cohort.select(exclude=["s9"]), genome="hg19", no_gc=not was_corrected)
    result = cghseg.segment(cohort.select(["s9"]), reference=stored)
    assert error_of(result, truth) < 0.01 and len(result.segments) == len(CHROMS)
    if was_corrected:
        with pytest.warns(cghseg.CghsegWarning) as warned:
            cghseg.segment(cohort.select(["s9"]), reference=stored, no_gc=True)
        assert "their waves will stay" in str([warning.message for warning in warned])


@pytest.mark.parametrize("options", [("--genome", "hg19"), ("--gc", "gc.tsv")])
@pytest.mark.slow
def test_jobs_by_chromosome_give_the_same_folder(command, options):
    table = wavy()[0]
    table.drop(columns="gc").to_csv("probes.tsv", sep="\t", index=False)
    table[["chrom", "start", "gc"]].to_csv("gc.tsv", sep="\t", index=False)
    run_whole_and_by_chromosome(command, ["probes.tsv", *options], CHROMS)
    command("merge", *CHROMS, "-o", "merged", "--force")
    assert contents("merged") == contents("whole")
    stored = pd.read_parquet("whole/input.parquet")
    assert stored["s0"].tolist() == read_tsv("probes.tsv")["s0"].pipe(pytest.approx, abs=1e-12)
    assert np.array_equal(cghseg.read_result("whole").cohort.values, stored.iloc[:, 3:])
    assert "figures/gc_correction.png" in contents("whole")
    assert b"corrected for GC content" in contents("whole")["report.html"]


@pytest.mark.parametrize(
    ("prepared", "asked"),
    [
        ([], ["--genome", "hg19"]),
        (["--genome", "hg19"], ["--no-gc"]),
        (["--genome", "hg19"], ["--method", "paper"]),
    ],
)
@pytest.mark.slow
def test_a_job_may_ask_for_another_correction_than_was_prepared(command, prepared, asked):
    wavy()[0].drop(columns="gc").to_csv("probes.tsv", sep="\t", index=False)
    command("prepare", "probes.tsv", *prepared, "-o", "prepared")
    command("run", "prepared", *asked, "--chrom", "19", "--no-plots", "-o", "job")
    command("run", "probes.tsv", *prepared, *asked, "--chrom", "19", "--no-plots", "-o", "direct")
    assert contents("job") == contents("direct")


def test_strong_waves_bring_a_suggestion_unless_gc_content_is_known_or_unwanted():
    table = wavy(slopes=(8, 8))[0].drop(columns="gc")
    with pytest.warns(cghseg.CghsegWarning, match="strong waves in 2 samples.*--genome"):
        cghseg.segment(cghseg.read_cohort(table))
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "There are strong waves")
        cghseg.segment(cghseg.read_cohort(table), no_gc=True)
        cghseg.segment(cghseg.read_cohort(table), genome="hg19")
        cghseg.segment(cghseg.read_cohort(wavy(slopes=(0, 0))[0].drop(columns="gc")))


FORMS = {
    "percent": lambda t: t.assign(gc=100 * t["gc"]).to_csv(index=False),
    "bedGraph": lambda t: t.assign(start=t["start"] - 1).to_csv(
        sep="\t", index=False, header=False
    ),
    "bedtools nuc": lambda t: t.assign(at=0.5)[["chrom", "start", "end", "at", "gc"]].to_csv(
        sep="\t",
        index=False,
        header=["#1_usercol", "2_usercol", "3_usercol", "4_pct_at", "5_pct_gc"],
    ),
    "GATK": lambda t: (
        "@HD\tVN:1.6\n"
        + t.to_csv(sep="\t", index=False, header=["CONTIG", "START", "END", "GC_CONTENT"])
    ),
    "WIG": lambda t: "".join(
        f"fixedStep chrom=chr{row.chrom} start={row.start} step={WIDTH}\n{row.gc}\n"
        for row in t.itertuples()
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_forms_of_a_gc_table(form):
    table, waves, _ = wavy(slopes=[4])
    bins = table.assign(end=table["start"] + WIDTH - 1)[["chrom", "start", "end", "gc"]]
    result = cghseg.segment(
        cghseg.read_cohort(table.drop(columns="gc")), gc=stream_of(FORMS[form](bins))
    )
    ratios = result.segmented.ratios
    assert np.std(ratios.uncorrected[0] - ratios.values[0] - waves[:, 0]) < 0.012


def test_a_table_that_cannot_serve_is_refused():
    table = wavy()[0]
    cohort = cghseg.read_cohort(table)
    for given, message in (
        (table.drop(columns="gc"), "no GC content by position"),
        (table.query("chrom == '22'"), "only 6% of the probes"),
        (table.assign(gc="high"), "row 1, column 'gc'"),
    ):
        with pytest.raises(cghseg.InputError, match=message):
            cghseg.segment(cohort, gc=given)


def test_means_over_windows_equal_those_over_bases():
    rng = np.random.default_rng(0)
    starts = 1 + 20 * np.arange(50)
    shares = np.where(rng.random(50) < 0.2, np.nan, rng.random(50))
    windows = pd.DataFrame({"chrom": "chr1", "start": starts, "end": starts + 14, "gc": shares})
    bases = np.c_[shares[:, None].repeat(15, axis=1), np.full((50, 5), np.nan)].ravel()
    firsts = np.sort(rng.integers(10, 900, 40))
    bins = pd.DataFrame({"chrom": "1", "start": firsts + 1, "end": firsts + 30})
    expected = [pd.Series(bases[first - 7 : first + 37]).mean() for first in firsts]
    assert GcTable.of("", windows).means("gc", bins, (7,))[0] == pytest.approx(
        expected, nan_ok=True
    )


@pytest.mark.parametrize("build", ["hg17", "hg18", "hg19", "hg38"])
def test_the_tables_are_small_and_true_to_their_source(data, build):
    assert sum(path.stat().st_size for path in FOLDER.glob("*.gc.npz")) < 3_000_000
    source = read_tsv(data / "annotation" / f"{build}_gc.tsv.gz").query("chrom == '19'")
    shipped = built_in_gc(build).windows["19"][:-1]
    for column in "start", "gc", "mappability":
        np.testing.assert_allclose(shipped[column], source[column], atol=0.00201)


def test_real_tumours_alone(data):
    assert gc_content.agreement_with_published("A12-A") >= 0.98
    assert gc_content.share_called(gc_content.related("breast_biopsies"), "KTN1292", "hg19") <= 0.03
    assert gc_content.label_errors(are_bacs=True) <= 27


def test_real_cohorts(data):
    melanomas = cghseg.segment(real.cohort("cohorts/melanoma_tumours"), genome="hg19")
    assert real.unexplained(melanomas.smoothed) <= 0.316
    colorectal = real.cohort("dense/colorectal_180k")
    on_20q = colorectal.probes.eval("chrom == '20' and pos > 35e6").to_numpy()
    before, after = (
        np.nanmean(
            levels_of(cghseg.segment(colorectal, genome="hg18", no_gc=no_gc))[on_20q], axis=0
        )
        for no_gc in (True, False)
    )
    assert (after > 0.15).sum() >= 0.95 * (before > 0.15).sum() > 100


def test_changes_that_are_planted_in_real_arrays_keep_their_levels(bladder):
    assert np.abs(gc_content.planted_errors(bladder, "hg17")).mean() < 0.015


def test_a_cohort_whose_probes_were_changed_loses_its_column_aloud():
    cohort = cghseg.read_cohort(wavy()[0])
    fewer = replace(cohort, probes=cohort.probes[:900], values=cohort.values[:900])
    with pytest.warns(cghseg.CghsegWarning, match="probes have changed"):
        assert cghseg.segment(fewer).run["gc_source"] is None
