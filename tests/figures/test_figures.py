from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection

import cghseg
from cghseg import plot
from tests.builders import cohort_of, contents, noise, on_chromosome_1


def test_profiles_draw_every_level_and_name_the_chromosomes(result):
    ax = plot.profiles(result, "T1")
    assert [label.get_text() for label in ax.get_xticklabels()] == ["1", "2", "3", "4"]
    for line, sample in zip(ax.lines, result.groups["T1"], strict=True):
        y = line.get_ydata()
        assert set(y[y == y]) == set(result.smoothed[sample])


def test_frequency_shows_the_regions_frequencies_in_the_order_asked(result):
    axes = plot.frequency(result, ["T2+", "Ta"])
    assert [ax.get_title("left") for ax in axes] == ["T2+, 4 samples", "Ta, 4 samples"]
    gains, _, losses, _ = (patch.get_data().values for patch in axes[1].patches)
    regions = result.regions.query("group == 'Ta'")
    assert set(gains) | {0} == set(100 * regions["gain_freq"]) | {0}
    assert set(-losses) | {0} == set(100 * regions["loss_freq"]) | {0}


@pytest.mark.filterwarnings("ignore:The published rule chose")
def test_statistic_shows_the_curve_and_two_lines(cohort):
    result = cghseg.segment(cohort, method="paper")
    curve, left, right, chosen = plot.statistic(result, "1").lines
    fit = cghseg.dynmkw(cohort.values[cohort.probes["chrom"] == "1"])
    np.testing.assert_allclose(curve.get_ydata(), fit.statistics)
    assert (
        left.get_xdata()[-1]
        == right.get_xdata()[0]
        == chosen.get_xdata()[0]
        == len(fit.breakpoints)
    )


def test_a_focal_event_among_many_probes_still_shows():
    values = noise(200_000, 2)
    values[123_456:123_460, 0] += 3
    result = cghseg.segment(cohort_of(values, 10))
    top = result.segments.eval("log2 - baseline").max()
    assert np.nanmax(plot.heatmap(result).images[0].get_array()) == top > 2.5
    assert plot.frequency(result)[0].patches[1].get_data().values.max() == 50
    dots = plot.sample(result, "s0").lines[0].get_ydata()
    assert len(dots) < 40_000 and dots.max() == values.max()


@pytest.mark.parametrize("where", ["chr2:15-30Mb", "2:15,000,000-30,000,000", "2:15Mb-30000kb"])
def test_a_region_is_in_genomic_position(result, where):
    assert plot.region(result, where)[-1].get_xlim() == pytest.approx((15, 30))


@pytest.mark.parametrize("where", ["2:30-15Mb", "9:1-2Mb", "2:900-950Mb", "2:a-b"])
def test_a_bad_region_is_refused(result, where):
    with pytest.raises(cghseg.InputError, match=r"Write it as|Choose from|No probe lies near"):
        plot.region(result, where)


def test_plot_draws_from_a_folder_with_names_as_typed(command):
    names, values = ["$x$", "<script>", r"$\bad{$"], noise(100, 3)
    cghseg.segment(cohort_of(values, names=names, stage="$y$"), "stage").write("out")
    Path("genes.bed").write_text("chr1\t20000\t30000\t$g$\n")
    Path("bands.txt").write_text("chr1\t0\t200000\tp1\tgneg\n")
    asked = "--chrom", 1, "--sample", "$x$", "--region", "1:10-90kb", "--format", "svg"
    command(
        "plot", "out", *asked, "--format", "pdf", "--genes", "genes.bed", "--cytobands", "bands.txt"
    )
    texts = {
        path.name.split("_")[0]: {
            text.strip() for text in ElementTree.parse(path).getroot().itertext()
        }
        for path in Path("out/figures").glob("*.svg")
    }
    assert {*names, "$y$, 3 samples"} <= texts["chromosome"]
    assert {*names, "$g$", "p1"} <= texts["region"] and "Sample $x$" in texts["sample"]
    assert [path.read_bytes()[:4] for path in Path("out/figures").glob("*.pdf")] == [b"%PDF"] * 3


@pytest.mark.slow
def test_figures_are_the_same_bytes_every_time(command, result):
    for folder in "one", "two":
        result.write(folder)
        command("plot", folder, "--group", "T1", "--format", "svg", "--format", "pdf")
    assert contents("one") == contents("two")


def test_intervals_are_shaded_where_the_table_has_them():
    values = noise(400, 2)
    values[200:, 0] += 0.15
    result = cghseg.segment(cohort_of(values))
    step = result.segments.iloc[1]
    for ax in plot.sample(result, "s0"), plot.chromosome(result, "1")[0]:
        [[box]] = (own.get_paths() for own in ax.collections if isinstance(own, PolyCollection))
        assert box.get_extents().intervalx * 1e6 == pytest.approx(
            [step.start_low - 1000, step.start_high]
        )


@pytest.fixture(scope="module", params=[5, pytest.param(1000, marks=pytest.mark.slow)])
def crowded(request):
    """Many peaks side by side, in groups of very unequal size with long names."""
    count = request.param
    values, stage = (
        noise(1500, count),
        ["a long name for a stage"] * (count - 3) + ["another long one", "x", "x"],
    )
    for k in range(24):
        values[20 + 12 * k :][
            :4, np.random.default_rng(k).permutation(count)[: max(4, count // 4)]
        ] += 0.9 * (-1) ** (k // 3)
    return cghseg.segment(cohort_of(values, 3, stage=stage), "stage")


@pytest.mark.parametrize(
    "draw", [plot.significance, plot.events, plot.differences, plot.burden, plot.heatmap]
)
def test_labels_never_collide(crowded, draw):
    figure = np.ravel(draw(crowded))[0].figure
    FigureCanvasAgg(figure).draw()
    texts = [
        text for ax in figure.axes for text in (*ax.texts, *ax.get_xticklabels()) if text.get_text()
    ]
    if draw is plot.events:
        texts += figure.axes[0].get_yticklabels()
    boxes = [text.get_window_extent().padded(-0.5) for text in texts]
    assert len(boxes) > 2 and not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_the_longest_name_of_a_peak_stays_within_its_axes():
    values = noise(490, 12)
    values[220:260, :6] += 0.8
    values[400:440, 6:] -= 0.8
    [ax] = plot.significance(cghseg.segment(on_chromosome_1(values)))
    FigureCanvasAgg(ax.figure).draw()
    assert [len(text.get_text()) for text in ax.texts] == [19, 19]
    for text in ax.texts:
        assert ax.bbox.y0 < text.get_window_extent().y0 < text.get_window_extent().y1 < ax.bbox.y1


def test_the_papers_figures_show_what_the_tables_hold():
    values = noise(1000, 24)
    for j in range(12):
        values[140 - j : 146 + j, 12 + j] += 0.8
    values[600:700, :10] -= 0.5
    result = cghseg.segment(cohort_of(values, 10, stage=["a"] * 12 + ["b"] * 12), "stage")
    assert [[text.get_text() for text in ax.texts] for ax in plot.significance(result)] == [
        ["chr7"],
        ["chr2 0.1 Mb"],
    ]
    assert np.sign(plot.events(result).images[0].get_array()).sum(axis=1).tolist() == [12, -10]
    assert plot.differences(result)[-1].get_title("left").startswith("Of 34 regions")
    assert plot.burden(result)[2].lines[0].get_ydata().tolist() == [0.1] * 10 + [0] * 2
