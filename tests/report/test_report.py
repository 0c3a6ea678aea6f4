from pathlib import Path

import pytest

import cghseg
from tests.builders import cohort_of, noise

NAMES = ["<script>alert(1)</script>", "$x$", '"><img src=x>', "{{ 7 * 7 }}", "a&amp;b", "z"]
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture
def visit(program):
    """Open a report in Chromium, which must then see no error, dialog or request."""
    api = pytest.importorskip("playwright.sync_api")
    path, faults = program("chromium", "chromium-browser", "google-chrome"), []
    with api.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=path, args=QUIET)
        page = browser.new_page(offline=True)

        def open_report(result):
            result.write("out", plots=True)
            address = Path("out/report.html").resolve().as_uri()
            for event in "console", "pageerror", "crash":
                page.on(event, lambda fault: faults.append(fault))
            page.on("dialog", lambda dialog: (faults.append(dialog), dialog.dismiss()))
            page.on("request", lambda sent: sent.url == address or faults.append(sent.url))
            page.goto(address)
            return page

        yield open_report
        browser.close()
    assert faults == []


def test_controls_work_and_names_show_as_typed(visit):
    values = noise(200, 6) * [1, 2, 0.4, 1.4, 0.7, 3]
    values[130:160, :3] += 0.9
    page = visit(
        cghseg.segment(cohort_of(values, 2, NAMES, stage=["</script>"] * 3 + ["<b>"] * 3), "stage")
    )
    assert page.locator("h2").first.inner_text() == "Findings"
    assert page.locator("#group option").all_inner_texts() == ["</script>", "<b>"]
    assert page.evaluate("[...document.images].map(i => i.naturalWidth > 1000)") == [True, True]

    def picture():
        return page.locator("#view canvas").nth(1).evaluate("canvas => canvas.toDataURL()")

    before = picture()
    page.select_option("#chrom", "2")
    assert picture() != before
    assert page.locator("#view span").all_inner_texts()[1:] == NAMES[:3]
    page.select_option("#group", index=1)
    assert page.locator("#view span").all_inner_texts()[1:] == NAMES[3:]

    by_noise = [NAMES[j] for j in (2, 4, 0, 3, 1, 5)]
    for expected in by_noise, by_noise[::-1]:
        page.locator("#quality").get_by_text("noise", exact=True).click()
        assert page.locator("#quality td:nth-child(2)").all_inner_texts() == expected


@pytest.mark.slow
def test_the_bladder_report_can_be_mailed(visit, bladder_by_stage):
    text = visit(bladder_by_stage).inner_text("body")
    assert "T2+ (32 samples)" in text and "Lung-Yut-Fong" in text and "simulated" not in text
    assert Path("out/report.html").stat().st_size < 10e6
