"""What the report says, without a browser."""

import re
from base64 import b64decode
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from markupsafe import Markup

import cghseg
from cghseg.analysis.peak_names import leading_peaks, peak_name
from cghseg.report import payload
from cghseg.report.columns import column_of
from cghseg.report.methods import methods
from cghseg.report.sentences import comparison_finding
from cghseg.report.shares import set_shares
from cghseg.report.summary import leading_findings
from cghseg.report.tables import located, shown_tables
from cghseg.report.wording import without_folders
from tests.builders import cohort_of, frame_of, noise

pytestmark = pytest.mark.filterwarnings("ignore::cghseg.CghsegWarning")


def methods_of(result):
    return methods(result.findings)


def sections_of(result):
    result.write("out", plots=True, force=True)
    return re.findall("<h2>(.*?)</h2>", Path("out/report.html").read_text(encoding="utf-8"))


def test_thinning_keeps_the_extremes_and_is_said(monkeypatch):
    monkeypatch.setattr(payload, "MOST_BYTES", 400)
    values = noise(2000, 2)
    values[777, 1] = 3
    result = cghseg.segment(cohort_of(values))
    probes = payload.payload(result.findings, ["all"])["probes"]
    steps = np.frombuffer(b64decode(probes["values"][1]), np.int8)
    assert len(steps) == 200 and probes["knee"] * np.sinh(
        steps.max() / probes["steps"]
    ) == pytest.approx(3, rel=0.02)
    result.write("out", plots=True)
    assert "the highest of up to 20" in Path("out/report.html").read_text(encoding="utf-8")


def test_a_notebook_is_shown_a_summary_in_which_names_stay_text(awkward):
    for thing in awkward, awkward.cohort:
        page = thing._repr_html_()
        assert "6 samples" in page and "&lt;/script&gt;" in page and "</script>" not in page


def test_the_sentences_and_the_grid_have_the_tables_numbers(bladder):
    result = cghseg.segment(bladder, "stage", genome="hg17", no_gc=True)
    said = " ".join(Markup(own.text).striptags() for own in leading_findings(result.findings))
    regions = cghseg.compare(result)
    differing = (regions[["q", "q_gain", "q_loss"]] <= 0.05).any(axis=1).sum()
    assert f"in {differing} of {len(regions):,} regions" in said

    ax = cghseg.plot.events(result)
    labels = (own.get_yticklabels() for own in (ax, ax.child_axes[0]))
    grid = {name.get_text(): share.get_text() for name, share in zip(*labels)}
    [arm] = result.cohort_arms.query("arm == '9q' and kind == 'loss'").itertuples()
    assert f"9q in {arm.n_carriers} of 57" in said
    assert grid["9q loss"] == f"{arm.n_carriers} of 57 ({arm.frequency:.0%})"
    assert result.events["loss_9q"].sum() == arm.n_carriers
    for peak in leading_peaks(result.cohort_recurrent)[:4].itertuples():
        share = f"{peak.n_carriers} of {peak.n_measured} ({peak.frequency:.0%})"
        assert grid[f"{peak_name(peak)} {peak.kind.replace('_', ' ')}"] == share
    amplified = result.cohort_recurrent.query("kind == 'amplification' and q < 0.01")
    assert len(amplified) > 1
    for own in amplified.itertuples():
        assert f"{own.label} in {own.n_carriers} of {own.n_measured}" in said


def test_the_methods_name_only_the_steps_that_ran(result):
    alone = methods_of(cghseg.segment(cohort_of(noise(200, 1), 2)))
    assert alone.references == []
    assert not re.search("other samples|shared noise|dynMKW|sex|X|GISTIC|discovery", alone.text)

    given = methods_of(cghseg.analyse(result.segments))
    assert not re.search("dynMKW|Lung|winsor|waves|poor probes|arms", str(given))
    assert "GISTIC [1]" in given.text and given.references[0].startswith("Mermel")

    assert "other samples" in methods_of(result.select(["sim01"])).text
    values = noise(200, 4)
    paper = methods_of(cghseg.segment(cohort_of(values, 2), method="paper"))
    assert "dynMKW [1]" in paper.text and "-1, -0.15, 0.15 and 1" in paper.text
    with_x = frame_of(values, 2).replace({"chrom": {"2": "X"}})
    assert (
        "The tests left out X." in methods_of(cghseg.segment(cghseg.Cohort.from_frame(with_x))).text
    )


@pytest.mark.slow
def test_a_section_is_there_only_if_it_has_something_to_show(cohort, result):
    usual = ["Explore the genome", "Recurrent changes", "Samples", "Methods"]
    assert sections_of(cghseg.analyse(result.segments)) == usual
    sheet = cohort.samples.assign(days=range(1, 13), died=[1, 1, 0] * 4)
    tested = cghseg.associate(result, samples=sheet, survival=("days", "died"))
    assert sections_of(tested)[2:4] == ["Differences between groups", "Clinical variables"]
    assert 'alt="The figure survival_' in Path("out/report.html").read_text(encoding="utf-8")
    assert "against survival by" in methods_of(tested).text


def test_one_patient_gets_shared_and_private_changes_and_no_test_of_recurrence():
    values = noise(800, 3)
    values[100:250] -= 0.6
    values[500:550, 0] += 0.6
    result = cghseg.segment(cohort_of(values, patient="P"), joint_by="patient")
    assert sections_of(result) == [
        "Explore the genome",
        "Each patient's samples",
        "Samples",
        "Methods",
    ]
    shares = set_shares(result.findings).iloc[0]
    assert [shares["in_all"], shares["in_one"]] == pytest.approx([0.75, 0.25], abs=0.02)


def test_a_pair_of_groups_carries_its_own_warning_about_batches():
    values = noise(400, 30) * np.repeat([1, 1, 2], 10)
    result = cghseg.segment(cohort_of(values, 2, stage=np.repeat([*"abc"], 10)), "stage")
    rows = shown_tables(result.findings, [*"abc"])["pairs"].rows
    assert ["They differ in their noise" in row for row in rows] == [False, True, True]


def test_a_peak_on_one_probe_is_as_wide_as_the_stretch_of_its_genes(bladder):
    result = cghseg.segment(bladder, genome="hg17")
    for table in result.recurrent, result.alterations:
        single = located(table[table["start"] == table["end"]], result.segmented)
        row = single[single["chrom"] == "9"].iloc[0]
        positions = bladder.probes["pos"][bladder.probes["chrom"] == "9"]
        before, after = positions[positions < row.start].max(), positions[positions > row.end].min()
        assert row.width == after - before - 1 > 100_000


@pytest.mark.parametrize(
    "folder", ["/home/a b/c/", "../data/", "C:\\Users\\Some One\\", "~/x/", ""]
)
def test_a_file_is_shown_without_its_folders(folder):
    text = "{0}in.tsv: log2/ratio was read, as in '{0}sheet.csv'."
    assert without_folders(text.format(folder), ["in.tsv", "sheet.csv"]) == text.format("")


def test_every_statistic_of_the_main_tables_has_a_heading(result):
    places = {"chrom", "start", "end", "peak_start", "peak_end", "arm", "band", "wave"}
    for table in result.recurrent, result.arms, result.quality, result.related, result.review:
        assert [name for name in table if name not in places and not column_of(name).heading] == []


@pytest.mark.parametrize(("chrom", "patient"), [("X", "sample"), ("1", "patient")])
def test_what_could_not_be_tested_is_no_finding(chrom, patient):
    """Tests leave out X, and count one sample of a patient."""
    values = noise(200, 6)
    values[50:100] += [0.7, 0, 0.7, 0, 0.7, 0]
    frame = frame_of(values).assign(chrom=chrom)
    sheet = pd.DataFrame({"sample": frame.columns[3:], "stage": [*"aaabbb"], "patient": "P"})
    result = cghseg.segment(cghseg.Cohort.from_frame(frame, sheet), "stage", patient=patient)
    topics = {own.topic for own in leading_findings(result.findings)}
    assert topics <= {"Amplifications", "Gains", "Losses"} and topics
    assert "nan" not in comparison_finding(result.findings["comparison"], ["a", "b"])
