"""One chromosome of one group: its fit, and how the paper's method chose the number of cuts."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.ticker import MaxNLocator

from cghseg.analysis.study import Study
from cghseg.core.arrays import Floats
from cghseg.core.search.dynmkw import two_lines
from cghseg.data.genome import find_chromosomes, short_name
from cghseg.errors import InputError
from cghseg.figures import style
from cghseg.figures.axis import (
    Track,
    centromere_of,
    mark_centromeres,
    position_label,
    start_intervals,
    step_line,
    thinned,
)

PAPER = {"facecolor": "white", "edgecolor": "none", "pad": 0.3}
ROWS_PER_COLUMN, MOST_COLUMNS = 16, 3


def stretches_of(study: Study, chrom: str) -> tuple[str, slice, slice]:
    """The chromosome's own name, its probes, and its stretches of the result's steps."""
    [chrom] = find_chromosomes([str(chrom)], study.probes.chroms)
    span = study.probes.spans[chrom]
    return chrom, span, slice(*study.steps.edges.searchsorted([span.start, span.stop]))


@style.styled
def chromosome(
    study: Study, chrom: str, group: str | None = None, axes: Sequence[Axes] | None = None
) -> list[Axes]:
    """Each sample's probes and steps, with dashed boundaries. Samples are shared among the axes."""
    group, track = style.one_group(study, group), Track.of(study, end_to_end=False)
    (chrom, span, within), samples = stretches_of(study, chrom), study.members[group]
    if axes is None:
        columns = min(-(-len(samples) // ROWS_PER_COLUMN), MOST_COLUMNS)
        rows = -(-len(samples) // columns)
        figure = style.new_figure(study, min(0.8 + max(0.44 * rows, 1.4), 60))
        axes = list(figure.subplots(1, columns, squeeze=False)[0])
    rows, levels = -(-len(samples) // len(axes)), study.steps.levels[:, within]
    reach = float(np.clip(np.ceil(4.8 * np.abs(np.nan_to_num(levels[samples])).max()) / 4, 0.5, 1))
    spacing, x = 2.25 * reach, track.x[span]
    cuts = study.tables["breakpoints"].query("group == @group and chrom == @chrom")
    for column, ax in enumerate(axes):
        own = samples[column * rows : (column + 1) * rows]
        zeros = -spacing * np.arange(len(own))
        points, steps, ends, boxes = [], [], [], []
        for j, zero in zip(own, zeros):
            values = study.ratios.values[j, span]
            shown = thinned(values, 3000 // len(axes))
            shown = shown[np.abs(values[shown]) <= 1.1 * reach]
            points.append(np.c_[x[shown], zero + values[shown]])
            at, level = step_line(levels[j], track.left[within], track.right[within])
            steps.append(np.c_[at, zero + level.clip(-reach, reach)])
            between = at[1:-3:3][np.isfinite(level[1:-3:3] + level[3::3])]
            ends += [[(cut, zero - reach), (cut, zero + reach)] for cut in between]
            for box in start_intervals(study, track, j, span):
                boxes.append(np.c_[box[:, 0], zero + box[:, 1].clip(-reach, reach)])
            _mark_beyond(ax, at, level, zero, reach, x[-1] - x[0])
        size = 1.5 if len(x) > 500 else 3 if len(axes) == 1 else 2
        dots = np.concatenate([np.empty((0, 2)), *points]).T
        ax.plot(*dots, ".", ms=size, mew=0, color=style.PROBE, rasterized=dots.size > 20_000)
        ax.add_collection(LineCollection(steps, colors=style.GAIN, lw=0.8, zorder=3))
        shading = ax.add_collection(PolyCollection(boxes, **style.INTERVAL))
        dashed = {"colors": "#444444", "lw": 0.4, "linestyles": (0, (4, 3)), "zorder": 1}
        if study.settings.method == "refined":
            ax.add_collection(LineCollection(ends, **dashed))  # type: ignore[arg-type]
        else:
            middles = (cuts["left_pos"] + cuts["right_pos"]) / 2e6
            ax.vlines(middles, reach - spacing * len(own), reach, **dashed)  # type: ignore[arg-type]
        mark_centromeres(ax, centromere_of(study, chrom))
        ax.hlines(zeros, 0, x[-1], style.RULE, lw=0.4, zorder=0)
        ax.set_yticks(zeros, [style.literal(study.samples[j], 16) for j in own])
        ax.set(xlim=(0, x[-1] * 1.01 + 1e-6), ylim=(spacing * (0.5 - rows), spacing / 2))
        ax.set_xlabel(position_label(chrom))
    scale = axes[-1].secondary_yaxis("right")
    scale.set_ticks([-reach, 0, reach], [f"−{reach:g}", "0", f"{reach:g}"], size=6)
    scale.spines["right"].set_bounds(-reach, reach)
    scale.set_ylabel(f"{style.RATIO}, for every row", loc="top")
    axes[0].set_title(style.group_title(study, group))
    if "start_low" in study.tables["segments"]:
        corner: Any = {"loc": "lower right", "bbox_to_anchor": (1, 1), "borderaxespad": 0}
        axes[-1].legend([shading], [style.INTERVAL_LABEL], handlelength=1.2, **corner)
    return list(axes)


def _mark_beyond(
    ax: Axes, x: Floats, levels: Floats, zero: float, reach: float, width: float
) -> None:
    """Write the value of each level that is off its row's scale, the most extreme first."""
    middles, levels, written = (x[::3] + x[1::3]) / 2, levels[::3], [np.inf]
    for i in np.argsort(-np.abs(np.nan_to_num(levels))):
        if abs(levels[i]) > reach and np.abs(np.array(written) - middles[i]).min() > width / 8:
            written.append(middles[i])
            place, up = (middles[i], zero + np.sign(levels[i]) * reach), levels[i] > 0
            ax.plot(*place, "^" if up else "v", ms=3, mew=0, color=style.GAIN, zorder=4)
            text = f"{levels[i]:.1f}".replace("-", "−")
            ax.annotate(
                text, place, (3, -4 if up else 1), textcoords="offset points", size=5, bbox=PAPER
            )


@style.styled
def statistic(study: Study, chrom: str, group: str | None = None, ax: Axes | None = None) -> Axes:
    """The statistic against the number of breakpoints, with the slope heuristic's two lines."""
    group, chrom = style.one_group(study, group), stretches_of(study, chrom)[0]
    curves = study.tables["statistics"].query("group == @group and chrom == @chrom")
    if curves.empty:
        raise InputError(
            f"No curve of the statistic exists for group {group!r} on chromosome {chrom!r}. It "
            "takes --method paper, and more probes than samples."
        )
    ax = ax or style.new_figure(study, 2.8, style.WIDTH / 2).subplots()
    entries = [
        e
        for e in study.run["status"]
        if (e["group"], e["chrom"]) == (group, chrom) and "search" in e
    ]
    for (_, curve), entry in zip(curves.groupby("start"), entries):  # one for each arm
        draw_statistic(ax, curve["statistic"].to_numpy(), entry["n_breakpoints"])
    ax.set_title(
        f"{style.group_title(study, group)}, chromosome {style.literal(short_name(chrom))}"
    )
    return ax


def draw_statistic(ax: Axes, statistics: Floats, chosen: int) -> None:
    ax.plot(statistics, "o", ms=2.8, color="black", label="Best statistic", zorder=3)
    if 0 < chosen < len(statistics) - 1:
        for (counts, line), label in zip(two_lines(statistics, chosen), ["Two fitted lines", None]):
            ax.plot(counts, line, color=style.GAIN, lw=1.2, label=label)
    note = f"Chosen: {chosen}" if chosen else "No significant change"
    ax.axvline(chosen, color=style.LOSS, lw=0.8, ls=":", label=note)
    ax.set(xlabel="Number of breakpoints", ylabel="Statistic T")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    ax.legend(loc="lower right")
