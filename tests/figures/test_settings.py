"""Figures follow matplotlib's settings, the caller's axes and the order that was asked for."""

import os
import subprocess
import sys
from pathlib import Path

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.text import Text
from PIL import Image

import cghseg
from cghseg import plot
from tests.builders import cohort_of, noise

ON_ONE_AXES = {
    "frequency": lambda result, ax: plot.frequency(result, ["T1"], [ax]),
    "significance": lambda result, ax: plot.significance(result, ["T2+"], [ax]),
    "events": lambda result, ax: plot.events(result, ax=ax),
    "sample": lambda result, ax: plot.sample(result, "sim01", ax),
    "profiles": lambda result, ax: plot.profiles(result, "T1", ax),
    "chromosome": lambda result, ax: plot.chromosome(result, "2", "T1", [ax]),
}


def texts(figure):
    figure.draw_without_rendering()
    return [text for text in figure.findobj(Text) if text.get_text() and text.get_visible()]


@pytest.mark.parametrize("size", [10, 14])
@pytest.mark.parametrize("draw", [plot.frequency, plot.heatmap, plot.events, plot.significance])
def test_the_font_and_its_size(result, draw, size):
    usual = min(text.get_size() for text in texts(np.ravel(draw(result))[0].figure))
    with mpl.rc_context({"font.size": size, "font.family": "serif"}):
        drawn = texts(np.ravel(draw(result))[0].figure)
    assert {text.get_family()[0] for text in drawn} == {"serif"}
    assert size >= min(text.get_size() for text in drawn) >= size * 5 / 7 > usual * 0.99


def test_the_colours(result):
    with mpl.rc_context({"axes.prop_cycle": mpl.cycler(color=["#00ff00", "#ff00ff"])}):
        keys = plot.frequency(result)[0].get_legend().get_patches()
    assert [to_hex(key.get_facecolor()) for key in keys[::2]] == ["#ff00ff", "#00ff00"]
    with mpl.rc_context({"image.cmap": "PuOr"}):
        assert plot.heatmap(result).images[0].get_cmap().name == "PuOr"


@pytest.mark.slow
def test_the_command_reads_a_matplotlibrc(result):
    result.write("out")
    Path("matplotlibrc").write_text("font.size: 10\nfont.family: serif\n")
    arguments = "plot", "out", "--sample", "sim01", "--format", "svg", "--format", "tiff"
    subprocess.run([sys.executable, "-m", "cghseg", *arguments], check=True, env=os.environ)
    svg = Path("out/figures/sample_sim01.svg").read_text()
    assert "10px" in svg and "7px" not in svg.replace(".57px", "") and "serif" in svg
    with Image.open("out/figures/sample_sim01.tiff") as image:
        assert (image.format, image.info["dpi"]) == ("TIFF", (300, 300))


@pytest.mark.parametrize("name", ON_ONE_AXES)
@pytest.mark.slow
def test_on_given_axes_the_legend_stays_inside_and_text_stays_text(result, name):
    before, figure = dict(mpl.rcParams), Figure((7, 5), layout="constrained")
    ax = figure.subplots(2, 2)[0, 0]
    ON_ONE_AXES[name](result, ax)
    figure.draw_without_rendering()
    corners = ax.get_legend().get_window_extent().corners()
    assert not figure.legends and all(ax.bbox.padded(1).contains(*at) for at in corners)
    figure.savefig("a.svg")
    figure.savefig("a.pdf")
    assert "</text>" in Path("a.svg").read_text() and b"/Type3" not in Path("a.pdf").read_bytes()
    assert dict(mpl.rcParams) == before


def test_samples_come_in_the_order_asked_for():
    sheet = {"stage": list("aabb"), "age": ["100", "9", "", "50"]}
    result = cghseg.segment(cohort_of(noise(200, 4), 2, **sheet), "stage")

    def rows(**options):
        return [label.get_text() for label in plot.heatmap(result, **options).get_yticklabels()]

    assert rows(show=["s3", "s0", "s2"]) == ["s3", "s0", "s2"]
    assert rows(order="age") == ["s1", "s3", "s0", "s2"]


def test_an_oncoprint_counts_only_its_samples():
    values = noise(200, 6)
    values[20:60, :3] += 0.6
    Path("genes.bed").write_text("1\t30000\t31000\tG\n")
    result = cghseg.segment(cohort_of(values, 2), genes="genes.bed")
    ax = plot.events(result, genes=["G"], show=["s5", "s0", "s1"])
    assert [label.get_text() for label in ax.get_xticklabels()] == ["s5", "s0", "s1"]
    assert [label.get_text() for label in ax.child_axes[0].get_yticklabels()] == ["2 of 3 (67%)"]


@pytest.mark.parametrize("dpi", [50, 72, 100])
def test_a_narrow_amplification_shows_at_any_resolution(dpi):
    values = noise(20_000, 3)
    for start in range(1000, 19_000, 1777):
        values[start : start + 4, 1] += 3
    ax = plot.heatmap(cghseg.segment(cohort_of(values)))
    ax.figure.savefig("a.png", dpi=dpi)
    pixels, box = np.asarray(Image.open("a.png")), ax.get_position()
    row = pixels[round(len(pixels) * (1 - box.y0 - box.height / 6)), :, 1]
    inside = row[round(len(row) * box.x0) + 3 : round(len(row) * box.x1) - 3]
    assert np.count_nonzero(np.diff((inside < 200).astype(int)) == 1) == 11
