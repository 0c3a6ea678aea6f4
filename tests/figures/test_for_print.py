"""What an author sets for a paper: the place, the size, the samples and their order."""

import subprocess
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text
from PIL import Image

import cghseg
from cghseg import plot
from cghseg.core.context import setting
from cghseg.figures import style
from cghseg.options.commands import PlotOptions
from tests.builders import cohort_of, noise, on_chromosome_1, read_tsv


@pytest.fixture(scope="module")
def on_hg19():
    return cghseg.segment(on_chromosome_1(noise(490, 3)), genome="hg19")


def test_a_region_may_be_a_gene_or_a_band(on_hg19):
    low, high = plot.region(on_hg19, "nras")[-1].get_xlim()
    assert low < 115.25 < high < low + 10
    assert plot.region(on_hg19, "1q21")[-1].get_xlim() == pytest.approx((142.6, 155))
    with pytest.raises(cghseg.InputError, match="Did you mean 'NRAS'"):
        plot.region(on_hg19, "NRASS")


def test_a_chromosome_is_paged_and_a_level_off_the_scale_is_written_out(command):
    values = noise(100, 31)
    values[40:50, 0] += 3
    result = cghseg.segment(cohort_of(values))
    assert "3.0" in [text.get_text() for text in plot.chromosome(result, "1")[0].texts]
    result.write("out")
    command("plot", "out", "--chrom", 1, "--dpi", 50)
    pages = [Image.open(path) for path in Path("out/figures").iterdir()]
    assert len(pages) == 2 and max(page.height for page in pages) < 9 * 50
    for page in pages:
        page.close()


def test_size_resolution_limits_and_samples_are_as_asked(command, result, program):
    result.write("out")
    size = "--width", 85, "--height", 60, "--dpi", 254, "--format", "svg", "--format", "pdf"
    command("plot", "out", "--region", 2, *size, "--limits", -0.4, 0.7, "--show", "sim03")
    with Image.open("out/figures/region_2.png") as picture:
        assert picture.size == (850, 600)
    texts = {
        text.strip() for text in ElementTree.parse("out/figures/region_2.svg").getroot().itertext()
    }
    assert {"sim03", "−0.4", "0.7"} <= texts and "sim01" not in texts
    as_text = program("pdftotext"), "out/figures/region_2.pdf", "-"
    assert "sim03" in subprocess.check_output(as_text, text=True)


@pytest.mark.parametrize(
    "draw", [plot.frequency, plot.significance, plot.events, plot.burden, plot.clusters]
)
def test_at_one_column_text_is_readable_and_within_the_figure(result, draw):
    with setting(style.LOOK, PlotOptions(width=85)):
        figure = np.ravel(draw(result))[0].figure
    FigureCanvasAgg(figure).draw()
    axes = [ax for ax in figure.axes if ax.axison]
    texts = [text for ax in axes for text in (*ax.texts, *ax.get_xticklabels())]
    texts += [text for ax in figure.axes if ax.get_legend() for text in ax.get_legend().texts]
    boxes = [text.get_window_extent().padded(-0.5) for text in texts if text.get_text()]
    assert min(text.get_size() for text in figure.findobj(Text) if text.get_text()) >= 5
    assert all(box.x0 >= 0 and box.x1 <= figure.bbox.x1 for box in boxes)
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_like_samples_cluster_and_their_order_is_written(command):
    values = noise(400, 8)
    values[:100, ::2] += 0.5
    values[300:, 1::2] -= 0.5
    cghseg.segment(cohort_of(values, 4, subtype=["a", "b"] * 4)).write("out")
    command("plot", "out", "--track", "subtype", "--dpi", 50)
    assert "".join(read_tsv("out/clusters.tsv")["subtype"]) in ("aaaabbbb", "bbbbaaaa")
    assert Path("out/figures/clusters.png").exists()


def test_names_that_differ_only_in_case_get_files_of_their_own(command):
    cghseg.segment(cohort_of(noise(50, 2), names=["t1", "T1"])).write("out")
    command("plot", "out", "--sample", "t1", "--sample", "T1", "--dpi", 50)
    assert len({path.name.lower() for path in Path("out/figures").iterdir()}) == 2
