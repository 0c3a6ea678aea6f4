"""The report in a browser: its first screen, its tables, its samples' pages, and print."""

from pathlib import Path

import pytest

import cghseg
from tests.builders import cohort_of, noise
from tests.report.browsing import (
    DESKTOP,
    GENE,
    NAMES,
    PHONE,
    filtered,
    is_in_view,
    printed,
    violations,
)

pytestmark = pytest.mark.filterwarnings("ignore::cghseg.CghsegWarning")


def test_tables_sort_filter_and_fold_and_names_show_as_typed(visit, awkward_folder):
    page = visit(awkward_folder)
    by_noise = [NAMES[j] for j in (2, 4, 0, 5, 3, 1)]
    for expected in by_noise, by_noise[::-1]:
        page.locator("#quality").get_by_text("Noise", exact=True).click()
        assert filtered(page, "quality", "") == expected
    for text in "</script> noise<0.08", "</script> Noise ≤ 0.08":
        assert filtered(page, "quality", text) == [NAMES[2]]
    assert len(filtered(page, "quality", "nose < 0.08")) == 6
    assert "No column is named “nose”" in page.inner_text("#samples .status")
    page.check(".table:has(#cohort_recurrent) .all")
    assert page.locator("#cohort_recurrent summary").first.inner_text() == "E, D, C and 3 more"
    assert GENE in page.locator("#cohort_recurrent details").first.text_content()


@pytest.mark.parametrize("number", range(5))
def test_each_sample_has_a_page_under_its_name_as_typed(visit, awkward_folder, number):
    page = visit(awkward_folder)
    page.locator("#quality a").nth(number).click()
    assert page.inner_text("#page h1") == f"Sample {NAMES[number]}"
    assert "research use only" in page.inner_text("#page") and page.is_hidden("#summary")
    assert page.locator("#alterations tbody tr").count() == (number >= 3)
    page.go_back()
    page.wait_for_selector("#summary")


@pytest.mark.parametrize("viewport", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_the_pages_are_accessible_and_fit_the_screen(visit, awkward_folder, viewport):
    page = visit(awkward_folder, viewport=viewport)
    page.evaluate("document.querySelectorAll('section > details').forEach(own => own.open = true)")
    assert violations(page) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= viewport["width"]
    page.locator("#quality a").last.click()
    page.wait_for_selector("#alterations")
    assert violations(page) == [] and is_in_view(page, "nav")
    assert page.evaluate("document.documentElement.scrollWidth") <= viewport["width"]


def test_the_findings_and_tables_show_without_scripts(visit, awkward_folder):
    page = visit(awkward_folder, java_script_enabled=False)
    assert page.locator("h2:visible").all_inner_texts() == [
        "Recurrent changes",
        "Differences between groups",
        "Samples",
        "Methods",
    ]
    assert (
        page.is_visible("#overview svg.wide")
        and page.locator("#quality tbody tr:visible").count() == 6
    )


def test_the_report_of_one_sample_is_its_page_on_two_sheets(visit, program):
    values = noise(6000, 1)
    for start in range(20, 6000, 60):
        values[start : start + 25] -= 0.8
    page = visit(cghseg.segment(cohort_of(values, 4)), viewport=DESKTOP)
    assert page.inner_text("h1") == "Copy-number report of s0" and violations(page) == []
    assert page.locator("#alterations tbody tr").count() == 100
    sheets = printed(page, program)
    assert (
        len(sheets) == 2 and "research use only" in sheets[0] and "passed every check" in sheets[0]
    )
    assert sheets[1].startswith("Locus Change") and "Recurrent" not in page.inner_text("body")


@pytest.mark.slow
def test_the_first_screen_of_the_bladder_report_has_its_findings(visit, bladder):
    page = visit(cghseg.segment(bladder, "stage", genome="hg17"), viewport=DESKTOP)
    assert is_in_view(page, "#overview") and is_in_view(page, "#findings")
    assert {"CDKN2A", "CCND1", "E2F3", "9q"} <= set(page.locator("svg.wide a").all_text_contents())
    said = page.locator("#findings li").all_inner_texts()
    assert len(said) <= 5 and "E2F3" in said[0] and "9p21.3 (CDKN2A)" in said[1]
    assert "Samples are related" in page.inner_text(".banner") and page.is_hidden(
        "#minor li >> nth=0"
    )
    targets = page.locator("#summary a, nav a").evaluate_all(
        "all => all.map(a => a.getAttribute('href'))"
    )
    assert [own for own in targets if page.locator(own).count() != 1] == []
    assert page.locator("#pairs tbody tr").count() == 3
    assert page.evaluate("document.documentElement.scrollHeight") < 6000
    assert Path("out/report.html").stat().st_size < 10e6

    page.click("#findings >> text=CDKN2A")
    page.wait_for_url("**sort=carriers**")
    assert (
        page.inner_text("#where").endswith("9p21.3")
        and is_in_view(page, "#where")
        and is_in_view(page, "nav")
    )
    second = page.locator("#related tbody td:nth-child(2) a").first
    name = second.inner_text()
    second.click()
    assert page.inner_text("#page h1") == f"Sample {name}"


@pytest.mark.slow
def test_a_large_cohort_is_filtered_and_printed_in_short(visit, data, program):
    result = cghseg.analyse(data / "segmented" / "blca.seg.gz", genome="hg19")
    page, peaks = visit(result, viewport=PHONE), result.recurrent
    assert "(CCND1)" in page.inner_text("#findings li >> nth=0")
    page.locator("#cohort_recurrent").scroll_into_view_if_needed()
    assert page.locator("#cohort_recurrent th[data-name=flag]").bounding_box()["x"] < 330
    last = peaks["genes"][peaks["genes"].str.len().idxmax()].split(",")[-1]
    on_9p21 = (peaks["chrom"] == "9") & (peaks["end"] > 19_900_000) & (peaks["start"] <= 33_200_000)
    for text, expected in {
        "q < 0.05": peaks["q"] < 0.05,
        "frequency >= 30% change=loss": (peaks["frequency"] >= 0.3) & (peaks["kind"] == "loss"),
        "With broad events > 200": peaks["n_all_carriers"] > 200,
        "kind = deep_loss": peaks["kind"] == "deep_loss",
        last: peaks["genes"].str.contains(last),
        "9p21": on_9p21,
    }.items():
        assert len(filtered(page, "cohort_recurrent", text)) == expected.sum() > 0, text
    sheets = printed(page, program)
    assert len(sheets) <= 5 and f"Filtered by “9p21”: {on_9p21.sum()} of {len(peaks)}" in " ".join(
        sheets
    )
    assert str(data) not in page.content() and "blca.seg.gz: chromosome 23" in page.content()
    page.locator("#quality a").first.click()
    page.wait_for_selector("#alterations")
    assert len(printed(page, program)) <= 2
