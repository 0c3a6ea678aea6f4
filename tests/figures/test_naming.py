"""Figures name what they show, where it is, and as the tables have it."""

from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import cghseg
from cghseg import plot
from cghseg.figures.labels import Label, place_labels
from tests.builders import cohort_of, frame_of, noise

pytestmark = pytest.mark.filterwarnings("ignore::cghseg.CghsegWarning")
NRAS, JUN = slice(228, 233), slice(116, 121)  # rows, at a probe every 500 kb


@pytest.fixture(scope="module")
def focal():
    """Every other sample gains NRAS, of which three amplify it, and five lose JUN."""
    values = noise(490, 16)
    values[NRAS, ::2] += 0.6
    values[NRAS, [2, 8, 14]] += 1.2
    values[JUN, 3:8] -= 0.7
    frame = frame_of(values).assign(pos=500_000 * np.arange(1, 491))
    return cghseg.segment(cghseg.Cohort.from_frame(frame), genome="hg19")


def texts_of(ax):
    return [text.get_text() for text in ax.texts]


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.tuples(st.floats(0, 299), st.floats(0, 60), st.floats(8, 60)), max_size=20))
def test_a_label_stands_over_its_peak_and_clear_of_the_others(triples):
    labels, skyline = [Label(*own) for own in triples], np.zeros(300)
    for own in labels:
        skyline[int(own.x)] = max(skyline[int(own.x)], own.y)
    found = [(own, at) for own, at in zip(labels, place_labels(labels, skyline, 8, 100)) if at]
    assert bool(found) == bool(labels)
    for own, at in found:
        assert at.left <= own.x <= at.left + own.width <= 300.001
        assert skyline[int(at.left) : int(at.left + own.width)].max() <= at.bottom <= 92.001
    for (a, first), (b, second) in combinations(found, 2):
        is_beside = first.left + a.width <= second.left or second.left + b.width <= first.left
        assert is_beside or abs(first.bottom - second.bottom) > 7.999


@pytest.mark.slow
def test_each_name_of_a_real_cohort_lies_over_its_own_chromosome(data):
    result = cghseg.analyse(data / "segmented" / "luad.seg.gz", genome="hg19")
    [ax] = plot.significance(result)
    FigureCanvasAgg(ax.figure).draw()
    chroms = {own.get_text().strip(): own.get_position()[0] for own in ax.get_xticklabels()}
    names = {own.get_text(): own.get_position()[0] for own in ax.texts}
    assert "X" in chroms and "23" not in chroms
    for gene, chrom in ("CDKN2A", "9"), ("NKX2-1", "14"), ("MYC", "8"), ("KRAS", "12"):
        assert abs(names[gene] - chroms[chrom]) < 130  # Mb, with half of the name's own width
    boxes = [own.get_window_extent().padded(-0.5) for own in ax.texts]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    assert {-2, 2} <= set(plot.events(result).images[0].get_array().compressed())


def test_the_user_chooses_the_labels(focal):
    assert texts_of(plot.significance(focal, labels=["nras", "1p32"])[0]) == ["nras", "1p32"]
    with pytest.warns(cghseg.CghsegWarning, match="'AKT3' is not drawn"):
        assert texts_of(plot.significance(focal, labels=["AKT3"])[0]) == []


def test_an_oncoprint_has_the_calls_of_the_genes_that_were_asked_for(focal):
    ax = plot.events(focal, genes=["JUN", "N-ras"])
    assert [own.get_text() for own in ax.get_yticklabels()] == ["JUN", "NRAS"]
    order = [own.get_text() for own in ax.get_xticklabels()]
    expected = focal.gene_calls.set_index("gene").loc[["JUN", "NRAS"], order].to_numpy()
    assert (ax.images[0].get_array() == expected).all() and (expected == 2).sum() == 3
    with pytest.raises(cghseg.InputError, match="'1q21' is no gene"):
        plot.events(focal, genes=["1q21"])


def test_the_command_draws_both_beside_the_standard_figures(focal, command):
    focal.write("out")
    command("plot", "out", "--gene", "NRAS", "--label", "NRAS", "--dpi", 50)
    names = {path.stem for path in Path("out/figures").iterdir()}
    assert names == {"oncoprint", "significance_labelled"}


@pytest.mark.parametrize("where", ["NRAS", "1:90-140", "1p21.1–p12", "1p13.2 (NRAS)"])
def test_a_region_has_its_carriers_together_and_its_known_genes_named(focal, where):
    _, heatmap, _, genes = plot.region(focal, where)
    order = [int(own.get_text()[1:]) for own in heatmap.get_yticklabels()]
    assert set(order[:3]) == {2, 8, 14} and set(order[:8]) == set(range(0, 16, 2))
    assert "NRAS" in texts_of(genes)


def test_the_differences_count_each_test_of_the_table(data):
    files = (data / "cohorts" / f"breast_lines.{end}" for end in ("tsv.gz", "samples.tsv"))
    result = cghseg.segment(cghseg.read_cohort(*files), "subtype")
    level, gain, loss = (cghseg.compare(result)[["q", "q_gain", "q_loss"]] <= 0.05).sum()
    title = plot.differences(result)[-1].get_title("left")
    assert gain > level  # so that one count cannot stand in for the other
    assert f"{level} differ in level, {gain} in gains and {loss} in losses" in title


def test_samples_with_no_group_get_a_panel_only_if_one_is_made_for_them():
    result = cghseg.segment(cohort_of(noise(200, 5), 2, stage=[*"aabb", ""]), "stage")
    for draw in plot.frequency, plot.significance:
        assert len(draw(result)) == 2
        assert draw(result, axes=Figure().subplots(3))[2].get_title("left").startswith("unassigned")
    assert len(plot.heatmap(result).images[0].get_array()) == 5


def test_the_bars_of_burden_are_the_medians_of_its_table(bladder):
    result = cghseg.segment(bladder, "stage", patient="patient")
    bars = [own.get_segments()[0][0, 1] for own in plot.burden(result)[0].collections]
    assert bars == result.burden.iloc[0, 2:].tolist()


def test_a_label_may_spell_its_chromosome_in_another_way(focal):
    assert texts_of(plot.significance(focal, labels=["chr1:110-120Mb"])[0]) == ["chr1:110-120Mb"]
    with pytest.raises(cghseg.InputError, match="No chromosome 'chr9'"):
        plot.significance(focal, labels=["chr9:15-30Mb"])
