"""Checking a result: a sample's page, the counts, the filters and the address."""

import warnings

import pytest

import cghseg
from cghseg.report.changes import ranked_alterations
from cghseg.report.samples import sample_pages
from tests.builders import calls_of, cohort_of, noise
from tests.report.browsing import PHONE, filtered, go, picture, violations


@pytest.fixture(scope="module")
def by_patient(bladder):
    return cghseg.segment(bladder, "stage", patient="patient", genome="hg17")


@pytest.fixture(scope="module")
def folder(by_patient, tmp_path_factory):
    by_patient.write(folder := tmp_path_factory.mktemp("bladder") / "out", plots=True)
    return folder


def page_of(page, name):
    page.evaluate("name => { location.hash = `page=${name}` }", name)
    page.wait_for_selector(f"h1:text-is('Sample {name}')")
    return page.inner_text("#page")


def test_a_page_has_the_patient_the_warnings_and_the_origin(visit, folder):
    page = visit(folder)
    said = page_of(page, "910")
    assert "other sex" in said and "passed every check" not in said
    assert f"on hg17. Made with cghseg {cghseg.__version__}" in said
    said = page_of(page, "1533-1")
    assert "patient P1533-1" in said and "clonally related" in said and "not counted" in said
    shared = said.partition("All of the patient's samples have")[2].partition("Only this sample")[0]
    assert "(CCND1" in shared and violations(page) == []
    page.click("#page a:text-is('1533-10')")
    page.wait_for_selector("h1:text-is('Sample 1533-10')")


def test_the_steps_for_another_baseline_change_what_the_page_says(by_patient):
    [page] = (page for page in sample_pages(by_patient.findings) if page.name == "1343-2")
    said, level = dict(page.notes)["Neutral level"], by_patient.quality["rival_baseline"]
    sheet = by_patient.quality[["sample"]].assign(baseline=level)
    sheet.loc[sheet["sample"] != "1343-2", "baseline"] = None
    assert f"write {sheet['baseline'].max():g} in" in said and "--baseline baseline" in said
    corrected = cghseg.analyse(by_patient, "stage", samples=sheet, baseline="baseline")
    moved = (calls_of(corrected).clip(-1, 1) != calls_of(by_patient).clip(-1, 1)).mean(axis=0)
    assert (moved > 0).sum() == 1
    stated = int(said.partition("% of the autosomes")[0].split()[-1])
    assert stated == pytest.approx(100 * moved.max(), abs=8)  # of bases, and here of probes


def test_a_positive_loss_and_a_faint_call_are_explained():
    values = noise(6000, 1, sd=0.05) + 0.45
    values[:500] -= 0.4
    values[1000:1500] += 0.11
    result = cghseg.segment(cohort_of(values, 12), constitutional=True)
    [page] = sample_pages(result.findings)
    notes = dict(page.notes)
    assert (
        "+0.45" in notes["Neutral level"] and "loss can have a positive" in notes["Neutral level"]
    )
    assert "1 of its alterations is too faint" in notes["Faint changes"]
    assert result.alterations["copies"].fillna(-1).tolist() == [1, -1]


def test_a_deep_loss_of_a_cancer_gene_outranks_tiny_amplifications(data):
    with warnings.catch_warnings(action="ignore"):
        result = cghseg.analyse(data / "segmented" / "kirc.seg.gz", genome="hg19")
    table = ranked_alterations(result.findings)
    ranks = table.groupby("sample").cumcount()
    lost = ranks[(table["call"] == "deep loss") & table["known_genes"].str.contains("CDKN2A")]
    assert len(lost) > 5 and lost.max() < 10


def test_one_clone_over_erbb2_is_listed_against_a_reference(bladder):
    stored = cghseg.reference(bladder.select(exclude=["1033"]), genome="hg17")
    with pytest.warns(cghseg.CghsegWarning, match="a single probe"):
        result = cghseg.segment(bladder.select(["1033"]), reference=stored)
    [page] = sample_pages(result.findings)
    assert "1 probe with a log₂ ratio of +1.4" in dict(page.notes)["To look at"]
    assert "17q12 (ERBB2" in dict(page.notes)["To look at"]


def test_counts_say_what_they_count(visit, folder, by_patient):
    page = visit(folder)
    said = page.inner_text("#summary")
    calls = by_patient.gene_calls.set_index("gene").loc["CDKN2A"].iloc[3:]
    lost = (calls[by_patient.findings.is_counted] < 0).sum()
    assert f"(CDKN2A) in 11 of 53 patients ({lost} with longer events)" in said
    assert "count 53 of the 57 samples" in said
    assert len(filtered(page, "quality", "counted != yes")) == 4
    assert page.locator("#sample option:has-text('†')").count() == 4


def test_filters_match_positions_and_whole_words(visit, folder, by_patient):
    page = visit(folder)
    page.evaluate("document.querySelectorAll('details').forEach((part) => { part.open = true })")
    assert len(filtered(page, "quality", "male")) == (by_patient.quality["sex"] == "male").sum()
    assert len(filtered(page, "quality", "T1")) == 9 and filtered(page, "quality", "1533") == []
    assert len(filtered(page, "quality", "1533*")) == 3
    for gene, arm in ("EGFR", "7p"), ("TP53", "17p"), ("HER2", "17q"):
        regions = filtered(page, "comparison", gene)
        assert regions and all(label.startswith(arm[:-1]) for label in regions)
        assert set(filtered(page, "cohort_arms", gene)) == {arm}
    assert set(filtered(page, "cohort_arms", "9:21-23 Mb")) == {"9p"}


def test_the_address_restores_the_view_the_filters_and_a_pages_row(visit, folder):
    page = visit(folder)

    def reopened():
        address = page.url
        page.goto("about:blank")
        page.goto(address)

    where = go(page, "CDKN2A")
    page.select_option("#sort", "level")
    drawn = picture(page, "#heatmap")
    page.click("#quality th:has-text('Noise')")
    women = filtered(page, "quality", "female")
    page.click("nav a:text-is('Groups')")
    page.wait_for_function("location.hash.includes('at=groups')")
    reopened()
    assert page.inner_text("#where").startswith(where) and picture(page, "#heatmap") == drawn
    assert page.locator("#quality tbody tr:visible td:first-child").all_inner_texts() == women

    page_of(page, "3046")
    row = page.locator("#alterations tbody a").first.get_attribute("href")
    address = page.url.partition("#")[0] + row
    page.goto("about:blank")
    page.goto(address)
    page.wait_for_function("location.hash.includes('sample=3046')")


@pytest.mark.parametrize("typed", ["9:0-10Mb", "9:1-20b", "9:130-900Mb", "9p", "9q34", "9"])
def test_a_range_stays_on_its_chromosome(visit, folder, typed):
    where = go(visit(folder), typed)
    assert where.startswith("9:") and where.count(":") == 1


def test_a_tap_shows_a_tooltip(visit, awkward_folder):
    page = visit(awkward_folder, viewport=PHONE, has_touch=True, is_mobile=True)
    page.tap("#heatmap", position={"x": 80, "y": 10})
    picture(page, "#heatmap")
    assert "log₂ ratio" in page.inner_text("#tip") and page.is_visible("#tip")
    page.tap("#quality th:has-text('Noise')")
    assert "one probe to the next" in page.inner_text(".table:has(#quality) .meaning")
    assert not page.is_visible("#tip")


def test_a_table_is_one_stop_for_the_tab_key(visit, awkward_folder):
    page = visit(awkward_folder)
    page.focus(".scroll:has(#quality)")
    page.keyboard.press("Tab")
    assert page.evaluate("document.activeElement.closest('.scroll')") is None
    page.focus(".scroll:has(#quality)")
    for key in "ArrowDown", "ArrowDown", "ArrowDown", "Enter":
        page.keyboard.press(key)
    page.wait_for_selector("h1:text-is('Sample $x$')")
