"""The whole cohort at a glance: frequencies, and a heatmap."""

from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import TwoSlopeNorm
from matplotlib.patches import Patch

from cghseg.analysis.burden import sample_burden
from cghseg.core.arrays import Floats, Ints
from cghseg.data.segmented import Segmented
from cghseg.figures import style, theme
from cghseg.figures.axis import COLUMNS, Track, pixels
from cghseg.figures.style import Panels
from cghseg.options.declaration import Names

KINDS = {"Gain": 1, "Amplification": 2, "Loss": -1, "Deep loss": -2}
NO_DATA = "#D0D0D0"
THINNEST = 0.8  # points; an amplification or a deep loss is never drawn narrower


@theme.styled
def frequency(segmented: Segmented, groups: Names = None, axes: Panels = None) -> list[Axes]:
    """How often each position is gained (up) and lost (down), with one panel for each group."""
    groups, track = style.panel_groups(segmented, groups, axes), Track.of(segmented)
    axes = style.panels(segmented, axes, [1] * len(groups), min(0.6 + 1.35 * len(groups), 40))
    for ax, group in zip(axes, groups):
        draw_frequency(ax, track, group)
        ax.set(title=style.group_title(segmented, group), ylabel="Samples (%)")
        track.label(ax, names=True)
        ax.set_xlabel(ax.get_xlabel() if ax is axes[-1] else "")
    add_call_legend(axes[0], track.centromere_keys)
    return axes


def frequencies(track: Track, samples: Ints) -> Floats:
    """KINDS x COLUMNS: the percentage of these samples with each call, negative for losses."""
    segments, span = track.segmented.segments, track.span
    chosen = segments.among(samples)
    counts = [np.sign(c) * segments.depth(chosen & segments.has_call(c)) for c in KINDS.values()]
    shares = 100 * np.array(counts)[:, span] / np.maximum(segments.depth(chosen)[span], 1)
    return np.nan_to_num(pixels(shares, track.left[span], track.right[span], track.limits))


def draw_frequency(ax: Axes, track: Track, group: str) -> None:
    heights = frequencies(track, track.segmented.members[group])
    for row, code in zip(heights, KINDS.values()):
        starts = np.flatnonzero(np.diff(row, prepend=np.inf))
        edges = np.linspace(*track.limits, COLUMNS + 1)[np.r_[starts, COLUMNS]]
        colour, levels = theme.call_colour(code), row[starts]
        ax.stairs(levels, edges, fill=True, color=colour, lw=0, zorder=2)
        if abs(code) > 1:
            middles = (edges[1:] + edges[:-1])[levels != 0] / 2
            ax.vlines(middles, 0, levels[levels != 0], colour, lw=THINNEST, zorder=2.1)
    ax.axhline(0, color=theme.ink(), lw=0.4, zorder=3)
    ax.set_yticks([-100, -50, 0, 50, 100], ["100", "50", "0", "50", "100"])
    ax.set_ylim(-100, 100)


def add_call_legend(ax: Axes, others: Sequence[Artist] = (), lift: float = 0) -> None:
    keys = [Patch(color=theme.call_colour(code), label=name) for name, code in KINDS.items()]
    style.legend(ax, [*keys, *others], lift)


@theme.styled
def heatmap(segmented: Segmented, groups: Names = None, ax: Axes | None = None) -> Axes:
    """Every sample's levels, by group and then from the least altered to the most."""
    groups, track = style.some_groups(segmented, groups), Track.of(segmented)
    height = 0.9 + heatmap_height(count_shown(segmented, groups))
    ax = ax or style.new_figure(segmented, height).subplots()
    draw_heatmap(ax, track, groups, sample_burden(segmented.autosomal)["fraction_altered"].values)
    track.label(ax)
    return ax


def count_shown(segmented: Segmented, groups: list[str]) -> int:
    return sum(len(style.shown(segmented, group)) for group in groups)


def heatmap_height(samples: int) -> float:
    return float(np.clip(0.085 * samples, 1.2, 7))


def draw_heatmap(
    ax: Axes, track: Track, groups: list[str], ranks: Floats, aligned: Sequence[Axes] = ()
) -> None:
    """Within each group, samples are in the order of their `ranks`."""
    segmented, limits = track.segmented, track.limits
    order, sizes = style.arranged(segmented, groups, lambda rows: ranks[rows].argsort(stable=True))
    draw_levels(ax, track, order, aligned)
    if len(segmented.groups) == 1:
        return
    ends = np.cumsum(list(sizes.values()))
    ax.hlines(ends[:-1], *limits, theme.ink(), lw=0.6)
    for (group, size), end in zip(sizes.items(), ends):
        # A name is cut to the height of its group, so that none runs into the next.
        room = int(_height(ax) * size / len(order) / style.LETTER)
        if room >= min(len(group), 3):
            name = style.literal(group, min(room, 24))
            point = 1, 1 - (end - size / 2) / len(order)
            style.write(ax, name, point, (3, 0), "axes fraction", rotation=90, va="center")


def draw_levels(ax: Axes, track: Track, order: Ints, aligned: Sequence[Axes] = ()) -> None:
    """A row of colours for each of these samples, with their names and the scale.

    On the caller's axes, the scale takes its room from them, and from any that are `aligned`.
    """
    segmented, limits = track.segmented, track.limits
    lines = [track.line(j, centred=True) for j in order]
    columns = style.columns(ax, COLUMNS)
    strips = [pixels(line.levels[None], line.left, line.right, limits, columns) for line in lines]
    image = np.vstack(strips)
    low, high = style.look().limits or (-1, 1)
    colours = mpl.colormaps[mpl.rcParams["image.cmap"]].with_extremes(bad=NO_DATA)
    scale, extent = TwoSlopeNorm(0, low, high), (*limits, len(order), 0)
    shown = ax.imshow(image, colours, scale, aspect="auto", interpolation="none", extent=extent)
    # Whatever the resolution at which the image is saved, these lines show.
    strong = np.vstack([
        np.c_[line.left, line.right, line.levels, np.full(len(line.left), row)][abs(line.calls) > 1]
        for row, line in enumerate(lines)
    ])  # fmt: skip
    is_narrow = strong[:, 1] - strong[:, 0] < np.ptp(limits) * THINNEST / 72 / style.inches(ax)
    left, right, levels, rows = strong[is_narrow & (strong[:, 0] < limits[1])].T
    ax.vlines((left + right) / 2, rows, rows + 1, colours(scale(levels)), lw=THINNEST)
    ax.set(xlim=limits, ylim=(len(order), 0))
    inch, place = 1 / style.inches(ax), dict[str, Any](ax=aligned or ax, pad=0.05, shrink=0.5)
    if not style.is_given(ax):
        place = {"cax": ax.inset_axes((1 + 0.25 * inch, 0.3, 0.08 * inch, 0.4))}
    bar = ax.figure.colorbar(shown, extend="both", ticks=[low, 0, high], **place)
    bar.set_label(style.AMPLITUDE + "\n(grey: no data)")
    points = 72 * _height(ax) / len(order)  # of one row, at the least
    longest = 12 if style.is_narrow(ax) else 24
    names = [style.literal(segmented.samples[j], longest) for j in order] if points >= 5 else []
    ax.set_yticks(np.arange(len(names)) + 0.5, names, size=theme.points(5 if points < 7 else 6))
    ax.tick_params("y", length=0, pad=2)
    ax.spines[:].set_visible(True)


def _height(ax: Axes) -> float:
    return ax.bbox.height / ax.figure.dpi / theme.magnification()
