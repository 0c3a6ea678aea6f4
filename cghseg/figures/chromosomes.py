"""One chromosome of one group: its fit, and how the paper's method chose the number of
breakpoints.
"""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.ticker import MaxNLocator

from cghseg.core.arrays import Floats, Ints
from cghseg.core.search.dynmkw import two_lines
from cghseg.data.genome import find_chromosomes, short_names
from cghseg.data.segmented import Segmented
from cghseg.errors import InputError, counted
from cghseg.figures import axis, style, theme
from cghseg.figures.axis import Limits, Line, Track
from cghseg.figures.style import Panels
from cghseg.segmentation.methods import method_of

DASHED: Any = {"colors": "#444444", "lw": 0.4, "linestyles": (0, (4, 3)), "zorder": 1}
PAPER = {"facecolor": "white", "edgecolor": "none", "pad": 0.3}
ROWS_PER_COLUMN = 15


def columns_per_page() -> int:
    return 1 if style.is_narrow() else 2


def pages_of(segmented: Segmented, group: str) -> list[Ints]:
    samples = style.shown(segmented, group)
    return np.array_split(samples, -(-len(samples) // (ROWS_PER_COLUMN * columns_per_page())))


@theme.styled
def chromosome(
    segmented: Segmented,
    chrom: str,
    group: str | None = None,
    axes: Panels = None,
    page: int | None = None,
) -> list[Axes]:
    """Each sample's probes and steps, with dashed boundaries. Samples are shared among the axes."""
    segmented.need_probes("The figure of a chromosome")
    [chrom] = find_chromosomes([str(chrom)], segmented.intervals.chroms)
    group, track = style.one_group(segmented, group), Track.of(segmented, chrom)
    pages = pages_of(segmented, group)
    if page is not None and not 1 <= page <= len(pages):
        raise InputError(f"There is no page {page}. This group has {counted(len(pages), 'page')}.")
    samples = np.concatenate(pages) if page is None else pages[page - 1]
    if axes is None:
        columns = min(-(-len(samples) // ROWS_PER_COLUMN), columns_per_page() + (page is None))
        height = min(1.0 + max(0.44 * -(-len(samples) // columns), 1.4), 60)
        axes = list(style.new_figure(segmented, height).subplots(1, columns, squeeze=False)[0])
    is_shown = segmented.segments_on(chrom) & segmented.segments.among(np.concatenate(pages))
    levels = segmented.shown_levels[is_shown]
    reach = float(np.clip(np.ceil(4.8 * np.abs(np.nan_to_num(levels)).max(initial=0)) / 4, 0.5, 1))
    low, high = style.look().limits or (-reach, reach)
    rows, spacing = -(-len(samples) // len(axes)), 1.2 * (high - low)
    breakpoints = segmented.tables["breakpoints"].query("group == @group and chrom == @chrom")
    for column, ax in enumerate(axes):
        stack = samples[column * rows : (column + 1) * rows]
        zeros = -spacing * np.arange(len(stack))
        shading = _draw_rows(ax, track, dict(zip(stack, zeros)), (low, high))
        if method_of(segmented.settings).is_joint:
            middles = (breakpoints["left_pos"] + breakpoints["right_pos"]) / 2e6
            ax.vlines(middles, high - spacing * len(stack), high, **DASHED)
        track.mark_centromeres(ax)
        last, neutral = track.x[track.span][-1], segmented.models.baselines[stack].clip(low, high)
        ax.hlines(zeros + neutral, 0, last, style.RULE, lw=0.4, zorder=0)
        ax.set_yticks(zeros, [style.literal(segmented.samples[j], 12) for j in stack])
        margin = 0.1 * (high - low)
        ax.set_ylim(low - spacing * (rows - 1) - margin, high + margin)
        ax.set(xlim=(0, last * 1.01 + 1e-6), xlabel=axis.position_label(track.name_of(chrom)))
    scale = axes[-1].secondary_yaxis("right")
    scale.set_ticks([low, 0, high], [f"−{-low:g}", "0", f"{high:g}"], size=theme.points(6))
    scale.spines["right"].set_bounds(low, high)
    scale.set_ylabel(f"{style.ratio_label(segmented)}, for every row", loc="top")
    paged = f" (page {page} of {len(pages)})" if page and len(pages) > 1 else ""
    axes[0].set_title(style.group_title(segmented, group) + paged)
    keys = [
        style.key("Probe", style.PROBE, "."),
        style.key("Segment", theme.call_colour(1), line="-"),
        style.key("Neutral level", style.RULE, line="-"),
        style.key("Breakpoint", DASHED["colors"], line=DASHED["linestyles"]),
        *([shading] if "start_low" in segmented.tables["segments"] else []),
        style.key(axis.OFF_SCALE, style.PROBE, "^"),
    ]
    style.legend(axes[-1], keys + track.centromere_keys, below=True)
    for ax in axes:
        ax.set_ylim(axes[-1].get_ylim())
    return list(axes)


def _draw_rows(ax: Axes, track: Track, zeros: dict[int, float], limits: Limits) -> PolyCollection:
    """Each sample's row, round its zero. It returns the shading of the intervals."""
    segmented, span = track.segmented, track.span
    x, points, steps, ends, boxes = track.x[span], [np.empty((0, 3))], [], [], []
    for j, zero in zeros.items():
        values, line = segmented.shown_values(j)[span], track.line(j)
        shown = axis.thinned(values, int(400 * style.inches(ax)))
        points.append(np.c_[x[shown], values[shown], np.full(len(shown), zero)])
        at, level = line.corners()
        steps.append(np.c_[at, zero + level.clip(*limits)])
        ends += [np.c_[[x, x], np.add(zero, limits)] for x in at[2::3][np.isfinite(level[2::3])]]
        for box in axis.start_intervals(track, line):
            boxes.append(np.c_[box[:, 0], zero + box[:, 1].clip(*limits)])
        _mark_beyond(ax, line, zero, limits, x[-1] - x[0])
    at, values, offsets = np.concatenate(points).T
    off, y = (values < limits[0]) | (values > limits[1]), offsets + values.clip(*limits)
    over = 3.5 if len(x) <= 500 else 2  # More probes would hide the segments.
    size = 1.5 if len(x) > 500 else 3 if style.inches(ax) > 4 else 2
    dots: Any = {"ms": size, "mew": 0, "color": style.PROBE, "rasterized": len(at) > 10_000}
    ax.plot(at[~off], y[~off], ".", zorder=over, **dots)
    axis.mark_off_scale(ax, at[off], y[off], values[off] > 0, style.PROBE)
    ax.add_collection(LineCollection(steps, colors=theme.call_colour(1), lw=0.8, zorder=3))
    if not method_of(segmented.settings).is_joint:
        ax.add_collection(LineCollection(ends, **DASHED))
    shading = PolyCollection(boxes, label=style.INTERVAL_LABEL, **style.INTERVAL)
    ax.add_collection(shading)
    return shading


def _mark_beyond(ax: Axes, line: Line, zero: float, limits: Limits, width: float) -> None:
    """Write the value of each level that is off its row's scale, the most extreme first."""
    middles, levels, written = (line.left + line.right) / 2, line.levels, [np.inf]
    for i in np.argsort(-np.abs(np.nan_to_num(levels))):
        is_off = levels[i] < limits[0] or levels[i] > limits[1]
        if is_off and np.abs(np.array(written) - middles[i]).min() > width / 8:
            written.append(middles[i])
            point, up = (middles[i], zero + levels[i].clip(*limits)), levels[i] > 0
            ax.plot(*point, "^" if up else "v", ms=3, mew=0, color=theme.call_colour(1), zorder=4)
            text = f"{levels[i]:.1f}".replace("-", "−")
            style.write(ax, text, point, (3, -4 if up else 1), size=theme.points(5), bbox=PAPER)


@theme.styled
def statistic(
    segmented: Segmented, chrom: str, group: str | None = None, ax: Axes | None = None
) -> Axes:
    """The statistic against the number of breakpoints, with the slope heuristic's two lines."""
    group = style.one_group(segmented, group)
    [chrom] = find_chromosomes([str(chrom)], segmented.intervals.chroms)
    curves = segmented.tables["statistics"].query("group == @group and chrom == @chrom")
    if curves.empty:
        raise InputError(
            f"No curve of the statistic exists for group {group!r} on chromosome {chrom!r}. It "
            "takes --method paper, and more probes than samples."
        )
    ax = ax or style.new_figure(segmented, 2.8, style.WIDTH / 2).subplots()
    entries = [e for e in segmented.run.status if (e.group, e.chrom) == (group, chrom) and e.search]
    for (_, curve), entry in zip(curves.groupby("start"), entries):  # one for each arm
        draw_statistic(ax, curve["statistic"].to_numpy(), entry.n_breakpoints)
    name = style.literal(short_names(segmented.genome)[chrom])
    ax.set_title(f"{style.group_title(segmented, group)}, chromosome {name}")
    return ax


def draw_statistic(ax: Axes, statistics: Floats, chosen: int) -> None:
    ax.plot(statistics, "o", ms=2.8, color=theme.ink(), label="Best statistic", zorder=3)
    if 0 < chosen < len(statistics) - 1:
        for (counts, line), label in zip(two_lines(statistics, chosen), ["Two fitted lines", None]):
            ax.plot(counts, line, color=theme.call_colour(1), lw=1.2, label=label)
    note = f"Chosen: {chosen}" if chosen else "No significant change"
    ax.axvline(chosen, color=theme.call_colour(-1), lw=0.8, ls=":", label=note)
    ax.set(xlabel="Number of breakpoints", ylabel="Statistic T")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    ax.legend(loc="lower right")
