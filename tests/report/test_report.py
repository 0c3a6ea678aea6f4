import re
from base64 import b64decode
from pathlib import Path

import numpy as np
import pytest

import cghseg
from cghseg.analysis.peak_names import leading_peaks, peak_name
from cghseg.report import payload
from cghseg.report.sentences import summary_sentences
from tests.builders import cohort_of, noise

NAMES = ["<script>alert(1)</script>", "$x$", '"><img src=x>', "{{ 7 * 7 }}", "a&amp;b", "z"]
GENE = "</script><x'y>"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture
def visit(program):
    """Open a report in Chromium, which must then see no error, dialog or request."""
    api = pytest.importorskip("playwright.sync_api")
    path, faults = program("chromium", "chromium-browser", "google-chrome"), []
    with api.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=path, args=QUIET)

        def open_report(result, **options):
            if not Path("out").exists():
                result.write("out", plots=True)
            address = Path("out/report.html").resolve().as_uri()
            page = browser.new_page(offline=True, **options)
            for event in "console", "pageerror", "crash":
                page.on(event, lambda fault: faults.append(fault))
            page.on("dialog", lambda dialog: (faults.append(dialog), dialog.dismiss()))
            page.on("request", lambda sent: sent.url.startswith(address) or faults.append(sent.url))
            page.goto(address)
            return page

        yield open_report
        browser.close()
    assert faults == []


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    """The last three samples gain 2:131-140 kb. Every name is one that could break the page."""
    values, folder = (
        noise(400, 6) * [1, 1.3, 0.7, 1.2, 0.8, 1.1],
        tmp_path_factory.mktemp("annotation"),
    )
    values[130:140, 3:] += [0.6, 0.9, 0.7]
    (folder / "genes.bed").write_text(
        "".join(
            f"2\t{134_000 + i}\t{135_000 + i}\t{name}\n" for i, name in enumerate([GENE, *"ABCDE"])
        )
    )
    (folder / "bands.txt").write_text("2\t0\t150000\tp21.3\tgneg\n2\t150000\t200000\tq11\tgpos50\n")
    cohort = cohort_of(values, 4, NAMES, stage=["</script>"] * 3 + ["<b>"] * 3)
    return cghseg.segment(
        cohort, "stage", genes=folder / "genes.bed", cytobands=folder / "bands.txt"
    )


def go(page, where):
    page.fill("#place", where)
    page.press("#place", "Enter")
    return page.inner_text("#where").split(";")[0]


def picture(page, name):
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page.locator(name).evaluate("canvas => canvas.toDataURL()")


def test_searching_zooming_and_panning_by_mouse_and_keyboard(visit, awkward):
    page = visit(awkward)
    whole = picture(page, "#heatmap")
    assert go(page, "chr2:100-180kb") == "2:100,000-180,000" and picture(page, "#heatmap") != whole
    assert go(page, "2p21") == "2:1-150,000"
    assert go(page, GENE.upper()) == "2:125,001-145,000"
    assert "is not found" in go(page, "<i>nowhere")
    go(page, "2:100001-180000")
    for key, expected in (
        ("+", "2:120,001-160,000"),
        ("ArrowRight", "2:130,001-170,000"),
        ("-", "2:120,001-200,000"),
    ):
        page.press("#tracks", key)
        assert page.inner_text("#where").startswith(expected)
    before = page.inner_text("#where")
    page.drag_and_drop(
        "#heatmap",
        "#heatmap",
        source_position={"x": 300, "y": 9},
        target_position={"x": 500, "y": 9},
    )
    panned = page.inner_text("#where")
    assert panned != before
    page.mouse.wheel(0, -200)
    page.wait_for_function(
        "text => document.getElementById('where').textContent !== text", arg=panned
    )
    page.press("#tracks", "Home")
    assert picture(page, "#axis") and page.inner_text("#where").startswith("Whole genome")


def test_a_peak_leads_to_its_carriers_and_their_probes_and_the_address_keeps_the_view(
    visit, awkward
):
    page = visit(awkward)
    page.locator("#recurrent tbody tr").first.press("Enter")
    box = page.locator("#heatmap").bounding_box()
    middle = {"x": (box["width"] + 106) / 2, "y": 9}
    page.hover("#heatmap", position=middle)
    name, place, level = page.inner_text("#tip").split("\n")
    assert (
        name == f"{NAMES[4]} (<b>)"
        and place.endswith(" 2p21.3")
        and re.fullmatch(r"log₂ ratio 0\.[89]\d ± 0\.0\d, gain", level)
    )
    page.click("#heatmap", position=middle)
    page.press("#tracks", "ArrowDown")
    assert page.locator("#sample option:checked").inner_text() == NAMES[5]
    shown = picture(page, "#profile"), picture(page, "#heatmap")
    page.reload()
    assert (picture(page, "#profile"), picture(page, "#heatmap")) == shown
    page.select_option("#sort", "group")
    assert picture(page, "#heatmap") != shown[1]


def test_tables_sort_filter_and_fold_and_names_show_as_typed(visit, awkward):
    page, column = visit(awkward), "#quality tr:visible td:nth-child(2)"
    by_noise = [NAMES[j] for j in (2, 4, 0, 5, 3, 1)]
    for expected in by_noise, by_noise[::-1]:
        page.locator("#quality").get_by_text("noise", exact=True).click()
        assert page.locator(column).all_inner_texts() == expected
    page.fill("[data-table=quality]", "</script> noise<0.08")
    assert page.locator(column).all_inner_texts() == [NAMES[2]]
    assert page.locator("#recurrent summary").first.inner_text() == "E, D, C and 3 more"
    assert GENE in page.locator("#recurrent details").first.text_content()


def test_figures_and_tables_show_without_scripts_in_print_and_on_a_phone(visit, awkward):
    plain, phone = (
        visit(awkward, java_script_enabled=False),
        visit(awkward, viewport={"width": 380, "height": 700}),
    )
    assert phone.evaluate("document.documentElement.scrollWidth") <= 380
    phone.emulate_media(media="print")
    for page in plain, phone:
        assert page.locator("h2:visible").all_inner_texts()[:2] == ["Findings", "Recurrent changes"]
        assert (
            page.locator("img:visible").count() == 7
            and page.locator("#quality tbody tr:visible").count() == 6
        )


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


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::cghseg.CghsegWarning")
def test_the_bladder_report_names_its_findings_and_can_be_mailed(visit, bladder):
    result = cghseg.segment(bladder, "stage", genome="hg17")
    top, _, rest = visit(result).inner_text("body").partition("Explore")
    expected = "T2+ (32 samples)", "9q (", "9p21.3 (CDKN2A", "CCND1", "E2F3", "'1533-1' with"
    assert [phrase for phrase in expected if phrase not in top] == []
    assert top.index("In all samples") < top.index("In Ta")
    assert "altered share of the genome differs" in top and "simulated" not in top
    assert f"cghseg {cghseg.__version__}" in rest and "Lung-Yut-Fong" in rest
    assert Path("out/report.html").stat().st_size < 10e6


@pytest.mark.filterwarnings("ignore::cghseg.CghsegWarning")
def test_the_sentences_and_the_grid_have_the_tables_numbers(bladder):
    result = cghseg.segment(bladder, "stage", genome="hg17")
    said, regions = (
        dict(summary_sentences(result.findings, list(result.groups))),
        cghseg.compare(result),
    )
    assert f"of {len(regions):,} regions" in said["Regions"]
    for kind, verb in ("gain", "gained"), ("loss", "lost"):
        count = (regions[f"q_{kind}"] <= 0.05).sum()
        assert f"is {verb} differs in {count or 'none'}" in said["Regions"]

    ax = cghseg.plot.events(result)
    labels = (own.get_yticklabels() for own in (ax, ax.child_axes[0]))
    grid = {name.get_text(): share.get_text() for name, share in zip(*labels)}
    [arm] = result.cohort_arms.query("arm == '9q' and kind == 'loss'").itertuples()
    assert f"9q ({arm.frequency:.0%})" in said["In all samples"]
    assert grid["9q loss"] == f"{arm.frequency:.0%}"
    assert result.events["loss_9q"].sum() == arm.n_carriers
    for peak in leading_peaks(result.cohort_recurrent)[:4].itertuples():
        pattern = rf"{re.escape(peak_name(peak))} (\w+ )?in {peak.n_carriers} of {peak.n_measured}"
        assert re.search(pattern, said["In all samples"])
        label = f"{peak_name(peak)} {peak.kind.replace('_', ' ')}"
        assert grid[label] == f"{peak.frequency:.0%}"
        assert len(peak.carriers.split(",")) == peak.n_carriers


def test_a_notebook_is_shown_a_summary_in_which_names_stay_text(awkward):
    for thing in awkward, awkward.cohort:
        page = thing._repr_html_()
        assert "6 samples" in page and "&lt;/script&gt;" in page and "</script>" not in page


def test_one_sample_gets_its_own_changes_and_no_test_of_recurrence():
    values = noise(300, 1)
    values[100:150] -= 0.8
    cghseg.segment(cohort_of(values)).write("out", plots=True)
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert re.search(r"Losses, by log₂ ratio: chr1 0.1 Mb \(-0.[78]\d\)", page)
    assert "The sample&#39;s probes" in page and "Recurrent changes" not in page
