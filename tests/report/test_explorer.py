import re

import pytest

import cghseg
from tests.builders import noise, on_chromosome_1
from tests.report.browsing import DESKTOP, GENE, NAMES, go, is_in_view, picture


def test_searching_zooming_and_panning_by_mouse_and_keyboard(visit, awkward_folder):
    page = visit(awkward_folder)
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
    page.keyboard.down("Control")
    page.mouse.wheel(0, -200)
    page.keyboard.up("Control")
    page.wait_for_function(
        "text => document.getElementById('where').textContent !== text", arg=panned
    )
    page.press("#tracks", "Home")
    assert picture(page, "#axis") and page.inner_text("#where").startswith("Whole genome")


def test_a_peak_leads_to_its_carriers_and_their_probes_and_the_address_keeps_the_view(
    visit, awkward_folder
):
    page = visit(awkward_folder)
    page.locator("#cohort_recurrent tbody a").first.press("Enter")
    page.wait_for_url("**sort=carriers**")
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


def test_the_wheel_scrolls_the_page_even_over_a_zoomed_view(visit, awkward_folder):
    page = visit(awkward_folder)
    where = go(page, "2:100-180kb")
    page.hover("#heatmap")
    before = page.evaluate("scrollY")
    page.mouse.wheel(0, 120)
    page.wait_for_function("y => scrollY > y", arg=before)
    assert page.inner_text("#where").startswith(where)


def test_choosing_a_sample_brings_its_probes_into_view(visit, awkward_folder):
    page = visit(awkward_folder, viewport=DESKTOP | {"height": 300})
    page.select_option("#sample", label="z")
    picture(page, "#profile")
    assert is_in_view(page, "#profile")


@pytest.mark.parametrize("move", ["search", "whole", "pan"])
def test_a_move_leaves_a_peaks_carriers_behind(visit, awkward_folder, move):
    page = visit(awkward_folder)
    page.locator("#cohort_recurrent tbody td:nth-child(2)").first.click()
    page.wait_for_url("**sort=carriers**")
    page.press("#tracks", "-")
    assert page.input_value("#sort") == "carriers"
    if move == "search":
        go(page, "3")
    elif move == "whole":
        page.click("#whole")
    for _ in range(6 * (move == "pan")):
        page.press("#tracks", "ArrowRight")
    assert page.input_value("#sort") == "group" and "row=" not in page.url


def test_the_box_takes_every_kind_of_name_that_the_page_prints(visit):
    page = visit(cghseg.segment(on_chromosome_1(noise(490, 2)), genome="hg19"))
    bands = "1:142,600,001-156,500,000"
    for typed in "1q21.1–q22", "1q21-q22", "chr1q21.1q22", "1q21.1–q22 deep loss":
        assert go(page, typed) == bands, typed
    for typed in (
        "1:15-25",
        "1:15-25Mb",
        "chr1 15.0–25.0 Mb",
        "1p 15.0–25.0 Mb",
        "arr[GRCh37] 1p36.21p36.11(15000000_25000000)x1",
    ):
        assert go(page, typed) == "1:15,000,000-25,000,000", typed
    nras = go(page, "NRAS")
    for typed in "n-ras", "1p13.2 (NRAS)", "1p13.2 (near NRAS) gain", "1p13.2 (NRAS, CSDE1)":
        go(page, "1q")
        assert go(page, typed) == nras, typed
    assert go(page, "nowhere").startswith("“nowhere” is not found. Try a gene")
    assert go(page, "SCA19") == go(page, "KCND3")  # an alias of a gene that is no cancer gene
    assert "Do you mean" in go(page, "AMY1")
