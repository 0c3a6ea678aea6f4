"""Every way to a result gives the same calls, and every view of it has the same neutral level."""

import json
import re
from dataclasses import replace
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import cghseg
from cghseg.data.builds import chromosomes_of
from tests.builders import read_tsv

pytestmark = pytest.mark.filterwarnings("ignore::cghseg.CghsegWarning")
KINDS = "plain", "reference", "joint", "paper", "patients", "alleles"
QUICK = ("plain", 1), ("reference", 1), ("joint", 1)  # with the seed of the cohort
CASES = [
    pytest.param(case, marks=() if case in QUICK else pytest.mark.slow)
    for case in product(KINDS, [1, 2])
]
NAMES = [f"s{j}" for j in range(12)]
OFFSETS = np.resize([0.0, -0.12, 0.06, 0.1], len(NAMES))  # the true neutral levels
CALLED = ["sample", "chrom", "start", "end", "log2", "call", "call_confidence", "baseline"]


@cache
def genomes(seed):
    """Six patients with two tumours each, on hg19, with probes at the pseudo-autosomal ends."""
    rng, loci = np.random.default_rng(seed), []
    for chrom, known in chromosomes_of("hg19").items():
        tip = range(100_000, 2_500_000, 400_000) if chrom == "X" else ()
        loci += [(chrom, pos) for pos in (*tip, *range(3_000_000, known.length, 2_500_000))]
    probes = pd.DataFrame(loci, columns=["chrom", "pos"]).query("chrom != 'Y'")
    levels, is_male = np.zeros((len(probes), len(NAMES))), np.arange(len(NAMES)) < 6
    for first in range(0, len(NAMES), 2):
        for chrom in rng.choice(np.arange(1, 19), 7, replace=False):
            rows = np.flatnonzero(probes["chrom"] == str(chrom))[rng.integers(20) :]
            levels[rows, first : first + rng.integers(1, 3)] = rng.choice([-0.5, 0.35, -0.15])
    levels[np.ix_((probes["chrom"] == "X") & (probes["pos"] > 2_700_000), is_male)] = -0.8
    values = levels + OFFSETS + rng.normal(0, 0.08, levels.shape)
    values += np.random.default_rng(0).normal(0, 0.04, (len(probes), 1))  # the platform's own
    sheet = pd.DataFrame({"sample": NAMES, "patient": np.arange(12) // 2, "stage": [*"AABB"] * 3})
    cohort = cghseg.Cohort.from_frame(probes.assign(**dict(zip(NAMES, values.T))), sheet)
    baf = 0.5 + rng.choice([-0.2, 0.2], levels.shape) * (levels < 0)
    return cohort, baf + rng.normal(0, 0.03, levels.shape)


@cache
def stored_reference():
    return cghseg.reference(genomes(99)[0], genome="hg19")


def run(kind, seed, sheet=None, **options):
    cohort, baf = genomes(seed)
    cohort = replace(cohort, baf=baf) if kind == "alleles" else cohort
    cohort = replace(cohort, samples=cohort.samples.assign(**sheet or {}))
    if kind == "reference":
        options["reference"] = stored_reference()
    elif kind == "patients":
        options["joint_by"] = "patient"
    elif kind in ("joint", "paper"):
        options["method"] = kind
    return cghseg.segment(cohort, "stage", genome="hg19", **options)


@pytest.fixture(scope="module", params=CASES, ids=str)
def case(request):
    return request.param


@pytest.fixture(scope="module")
def whole(case):
    result = run(*case)
    assert {"gain", "loss", "neutral"} <= set(result.segments["call"])
    return result


def calls(result, samples=NAMES):
    table = result.segments.query("sample in @samples")[CALLED]
    return table.sort_values(["sample", "chrom", "start"], ignore_index=True)


def assert_same_tables(result, expected):
    for name in "segments", "breakpoints", "regions", "quality", "arms", "recurrent":
        assert_frame_equal(getattr(result, name), getattr(expected, name), obj=name)


def test_selecting_only_filters(case, whole):
    chosen = list(np.random.default_rng(case[1]).choice(NAMES, 3, replace=False))
    with_ploidy = cghseg.ploidy(whole, compression=1)
    some = with_ploidy.select(chosen)
    assert_frame_equal(calls(some), calls(whole, chosen))
    for name in "quality", "ploidy", "copies":
        kept = getattr(with_ploidy, name).query("sample in @chosen").reset_index(drop=True)
        assert_frame_equal(getattr(some, name), kept)
    assert_same_tables(whole.select(), whole)


def test_selecting_keeps_the_paper_methods_statistics():
    result = run("paper", 1)
    result.write("all")
    result.select(exclude=["s0"]).write("some")
    statistics = pd.read_parquet("all/statistics.parquet")
    assert len(statistics) > 100
    assert_frame_equal(pd.read_parquet("some/statistics.parquet"), statistics)


def test_analysing_again_changes_nothing(whole):
    assert_same_tables(cghseg.analyse(whole, "stage"), whole)
    regrouped = cghseg.analyse(whole, exclude=NAMES[3:])
    assert_frame_equal(calls(regrouped), calls(whole, NAMES[:3]))


def test_analysing_adds_no_breakpoint_at_a_centromere(case):
    result = run(*case, by_arm=True)
    assert_frame_equal(cghseg.analyse(result, "stage").breakpoints, result.breakpoints)


def test_merged_parts_are_one_run(case, whole):
    chroms = np.random.default_rng(case[1]).permutation(whole.run["genome"]).tolist()
    parts = [run(*case, chroms=chroms[:9])]
    parts += [run(*case, chroms=chroms[9:], groups=[group]) for group in "BA"]
    assert_same_tables(cghseg.merge(parts), whole)


def test_a_folder_holds_all_that_the_calls_need(whole):
    whole.write("out")
    opened = cghseg.read_result("out")
    assert_same_tables(opened, whole)
    assert_frame_equal(calls(opened.select(NAMES[:2])), calls(whole, NAMES[:2]))
    # A new option makes it call every segment again, from the stored models.
    again = cghseg.analyse(cghseg.analyse(opened, min_probes=50), "stage", min_probes=1)
    assert_same_tables(again, whole)


def test_recentring_moves_the_levels_and_no_call(case, whole):
    if case[0] == "paper":  # Its thresholds are measured from 0, unless a baseline is given.
        neutral = run(*case, recentre=True).quality[["sample", "neutral_level"]]
        whole = cghseg.analyse(whole, "stage", samples=neutral, baseline="neutral_level")
    before, after = calls(whole), calls(run(*case, recentre=True))
    assert after["call"].equals(before["call"])
    assert np.allclose(after["log2"] - after["baseline"], before["log2"] - before["baseline"])
    assert (after.query("chrom != 'X'")["baseline"] == 0).all()


def test_a_baseline_corrects_one_sample_whenever_it_is_given(case, whole):
    sheet = {"level": ["-0.5" if name == "s4" else "" for name in NAMES]}
    given_first = run(*case, sheet, baseline="level")
    samples = pd.DataFrame({"sample": NAMES, **sheet})
    given_later = cghseg.analyse(whole, "stage", samples=samples, baseline="level")
    assert_same_tables(given_later, given_first)
    others = [name for name in NAMES if name != "s4"]
    assert_frame_equal(calls(given_later, others), calls(whole, others))
    assert not calls(given_later, ["s4"])["call"].equals(calls(whole, ["s4"])["call"])


def test_tables_exports_and_figures_have_one_neutral_level(case, whole):
    samples = pd.DataFrame({"sample": NAMES, "level": [-0.5, *[None] * 11]})
    result = cghseg.analyse(whole, "stage", samples=samples, baseline="level")
    neutral = result.quality.set_index("sample")["neutral_level"]
    expected = np.zeros(len(NAMES)) if case[0] == "paper" else OFFSETS
    assert neutral[NAMES].tolist() == pytest.approx([-0.5, *expected[1:]], abs=0.03)

    segments = result.segments.query("chrom != 'X'").astype({"chrom": int})
    assert np.allclose(segments["baseline"], segments["sample"].map(neutral))
    segments = segments.sort_values(["sample", "chrom", "start"])
    amplitudes = segments["log2"] - segments["baseline"]
    for tool in "igv", "gistic", "cbioportal":
        [path] = [path for path in cghseg.export(result, tool, tool) if path.suffix == ".seg"]
        table = pd.read_table(path, comment="#", dtype={"chrom": str})
        table = table.query("chrom not in ['X', '23']").astype({"chrom": int})
        exported = table.sort_values(["ID", "chrom", "loc.start"])["seg.mean"]
        assert np.allclose(exported, amplitudes, atol=1e-5), tool

    lines = cghseg.plot.sample(result, "s0").lines
    [dashed] = [line for line in lines if line.get_label() == "Neutral level"]
    assert dashed.get_ydata()[0] == -0.5
    heatmap = cghseg.plot.heatmap(result)
    names = [label.get_text() for label in heatmap.get_yticklabels()]
    rows = dict(zip(names, heatmap.images[0].get_array()))
    for name, of_sample in segments.assign(amplitude=amplitudes).groupby("sample"):
        on_22 = of_sample["amplitude"].iloc[-1]
        assert np.abs(rows[name] - on_22).min() < 1e-4, name


@pytest.mark.slow
def test_the_report_shows_the_neutral_level_of_the_calls():
    result = run("plain", 1)
    result.write("out", plots=True)
    page = Path("out/report.html").read_text(encoding="utf-8")
    shown = json.loads(re.search(r'id="data">(.*?)</script>', page, re.DOTALL)[1])
    neutral = read_tsv("out/quality.tsv").set_index("sample")["neutral_level"]
    assert shown["neutral"] == pytest.approx(neutral[shown["samples"]].tolist(), abs=1e-3)


def test_the_bladder_cohort_keeps_its_calls(bladder, bladder_by_stage):
    names = bladder.samples["sample"].tolist()
    stored = cghseg.reference(bladder, genome="hg17")
    result = cghseg.segment(bladder, "stage", reference=stored)
    assert_same_tables(cghseg.analyse(result, "stage"), result)
    assert_frame_equal(calls(result.select(names[:20]), names), calls(result, names[:20]))
    recentred = cghseg.segment(bladder, "stage", recentre=True)
    assert recentred.segments["call"].equals(bladder_by_stage.segments["call"])
    used = bladder_by_stage.segments.query("chrom == '1'").groupby("sample")["baseline"].first()
    listed = bladder_by_stage.quality.set_index("sample")["neutral_level"]
    assert np.allclose(listed[used.index], used)


def test_a_dye_swap_is_a_warning_of_segment(bladder):
    swapped = np.where(bladder.samples["sample"] == "1033", -1, 1) * bladder.values
    with pytest.warns(cghseg.CghsegWarning, match="'1033'.*swap"):
        cghseg.segment(replace(bladder, values=swapped))


@pytest.mark.parametrize(
    ("options", "flag"),
    [
        ({"alpha": 0.01}, "--alpha"),
        ({"exact": True}, "--exact"),
        ({"method": "joint", "max_breakpoints": 5}, "--max-breakpoints"),
        ({"method": "paper", "n_breakpoints": 2, "alpha": 0.01}, "--alpha"),
        ({"method": "paper", "alpha": 0.01, "max_breakpoints": 5, "exact": False}, None),
        ({"method": "joint", "exact": True}, None),
    ],
)
def test_an_option_that_the_method_ignores_gives_a_warning(cohort, options, flag, recwarn):
    cghseg.segment(cohort, **options)
    said = re.findall(r"does not use (--[\w-]+)", " ".join(str(w.message) for w in recwarn))
    assert said == ([flag] if flag else [])
