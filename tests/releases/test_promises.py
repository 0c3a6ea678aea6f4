"""What a release offered still works, and what it wrote still opens."""

import json
import shutil
import warnings
from pathlib import Path

import pandas as pd
import pytest

import cghseg
from tests.builders import contents, read_tsv
from tests.releases import interface

HERE = Path(__file__).parent


@pytest.mark.parametrize("stored", sorted(HERE.glob("interface_*.json")), ids=lambda p: p.stem)
def test_every_released_name_argument_and_flag_is_still_there(stored):
    names, flags = interface.names(), interface.flags()
    for key, then in json.loads(stored.read_text()).items():
        if " " in key:
            (values, repeats, required), now = then, flags[key]
            assert now[0] == values and now[1] >= repeats and now[2] <= required, key
            continue
        now = names[key]
        by_position = [argument for argument in then if argument[1]]
        assert now[: len(by_position)] == by_position, key
        assert {name for name, *_ in then} <= {name for name, *_ in now}, key
        assert [argument for argument in now if argument[2] and argument not in then] == [], key


@pytest.mark.parametrize("folder", sorted(HERE.glob("result_*")), ids=lambda path: path.name)
@pytest.mark.parametrize("plots", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_a_released_result_opens_whole(folder, plots):
    old = cghseg.read_result(folder)
    for name in "segments", "breakpoints", "regions", "smoothed", "quality", "recurrent":
        written = read_tsv(folder / f"{name}.tsv").dropna(axis=1)
        pd.testing.assert_frame_equal(getattr(old, name)[list(written)], written, check_dtype=False)
    old.write("again", plots=plots)
    assert contents(folder).keys() <= contents("again").keys()
    assert Path("again/report.html").exists() == plots
    assert contents(folder)["segments.tsv"] == contents("again")["segments.tsv"]


@pytest.mark.parametrize("folder", sorted(HERE.glob("result_*")), ids=lambda path: path.name)
@pytest.mark.filterwarnings("ignore::cghseg.CghsegWarning")
def test_a_released_result_keeps_its_calls_when_it_is_selected_or_analysed(folder):
    old, columns = cghseg.read_result(folder), ["sample", "chrom", "start", "log2", "call"]
    first = old.segmented.samples[0]
    expected = sorted(old.segments.query("sample != @first")[columns].to_numpy().tolist())
    for new in old.select(exclude=[first]), cghseg.analyse(old, exclude=[first]):
        assert sorted(new.segments[columns].to_numpy().tolist()) == expected


@pytest.mark.parametrize("folder", sorted(HERE.glob("analysed_*")), ids=lambda path: path.name)
def test_a_released_analysis_of_segments_opens_whole(folder):
    cghseg.read_result(folder).write("again")
    then, now = contents(folder), contents("again")
    assert then.keys() <= now.keys()
    assert [name for name in then if name.endswith(".tsv") and then[name] != now[name]] == []


def test_a_result_of_1_3_0_keeps_its_alleles_sets_and_associations():
    old = cghseg.read_result(folder := HERE / "result_1.3.0")
    assert old.cohort.baf is not None and old.segments["maf"].notna().any()
    old.write("again")
    for name in "joint_regions", "alterations", "associations", "copies", "comparison_pairs":
        assert len(read_tsv(f"again/{name}.tsv"))
        assert contents("again")[f"{name}.tsv"] == contents(folder)[f"{name}.tsv"]


def test_a_result_of_format_1_is_plotted_compared_and_exported(command):
    shutil.copytree(HERE / "result_1", "old")
    before = contents("old")
    command("plot", "old", "--genome", "hg19")
    command("plot", "old", "--sample", cghseg.read_result("old").segmented.samples[0])
    assert before.items() - contents("old").items() <= {
        (".cghseg-files.json", before[".cghseg-files.json"])
    }
    page = Path("old/report.html").read_text(encoding="utf-8")
    assert 'id="explorer"' in page and "on hg19" in page and "found by cghseg 1.0.0" in page
    command("compare", "old")
    assert "q_beyond_burden" in read_tsv("old/comparison.tsv")
    command("export", "old", "--to", "bed", "-o", "exported")
    calls = pd.read_csv("exported/segments.bed", sep="\t", header=None)[10]
    assert sorted(calls) == sorted(read_tsv("old/segments.tsv")["call"])


@pytest.mark.parametrize(
    "method",
    ["refined", *(pytest.param(name, marks=pytest.mark.slow) for name in ("joint", "paper"))],
)
@pytest.mark.parametrize("folder", sorted(HERE.glob("prepared_*")), ids=lambda path: path.name)
@pytest.mark.filterwarnings("ignore:The profile of")
def test_a_released_prepared_folder_runs_as_its_input_does(command, folder, method):
    how = "--method", method, "--no-plots"
    for chrom in "12":
        command("run", folder, "--chrom", chrom, *how, "-o", chrom)
    sheet = "--samples", folder / "sheet.parquet", "--group-by", "stage"
    command("run", folder / "input.parquet", *sheet, *how, "-o", "single")
    merged, single = cghseg.merge(["1", "2"]), cghseg.read_result("single")
    assert len(single.breakpoints)
    pd.testing.assert_frame_equal(merged.segments, single.segments)


@pytest.mark.parametrize("folder", sorted(HERE.glob("reference_*")), ids=lambda path: path.name)
def test_a_released_reference_opens_and_serves(folder):
    stored, cohort = cghseg.read_reference(folder), cghseg.read_result(HERE / "result_3").cohort
    assert stored.checksum == json.loads((folder / "reference.json").read_text())["sha256"]
    with warnings.catch_warnings(action="ignore"):  # It has too few samples to help.
        assert len(cghseg.segment(cohort, reference=stored).breakpoints)


@pytest.mark.parametrize("name", ["result_1.4.0", "result_1.4.0_counts"])
def test_a_result_of_1_4_0_is_written_again_as_it_was(name):
    old = cghseg.read_result(folder := HERE / name)
    old.write("again")
    then, now = contents(folder), contents("again")
    assert [name for name in then if name.endswith(".tsv") and then[name] != now[name]] == []
    if name.endswith("counts"):
        assert old.cohort.counts.min() > 0 and old.quality["gc_wave"].min() > 0
    else:
        assert old.segments["maf"].notna().any() and len(old.associations) and len(old.copies)
