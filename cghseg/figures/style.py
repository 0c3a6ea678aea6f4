"""The size and the layout of figures, their legends, and which samples they show."""

import sys
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedLocator
from matplotlib.transforms import ScaledTranslation

from cghseg.core.arrays import Ints
from cghseg.data.groups import (
    EVERYONE,
    chosen_samples,
    find_groups,
    labels,
    stage_order,
    with_panels,
)
from cghseg.data.ratios import SIMULATED
from cghseg.data.segmented import Segmented
from cghseg.errors import InputError, counted, listing
from cghseg.figures.theme import magnification, points
from cghseg.options.commands import PlotOptions
from cghseg.options.declaration import Names

Point = tuple[float, float]
Panels = Sequence[Axes] | None  # the caller's own, if any

WIDTH = 7.2  # inches
INCH = 25.4  # mm
NARROW = 5.0  # inches; a narrower figure is laid out for one column of a journal
LETTER = 0.068  # inches; the width of a wide letter at the usual size
PROBE, RULE = "#777777", "#BBBBBB"
OURS = "cghseg"  # the id of a figure that was made here, and not by the caller
INTERVAL: Any = {"facecolor": "#F0C64A", "alpha": 0.6, "lw": 0, "zorder": 2.2}  # over the probes
COMPACT = {"borderaxespad": 0, "handlelength": 1.1, "handletextpad": 0.5, "columnspacing": 1}
INTERVAL_LABEL = "95% interval of a breakpoint"
RATIO = "log₂ ratio"
AMPLITUDE = "log₂ ratio over neutral"


USUAL = PlotOptions()
LOOK = ContextVar("look", default=USUAL)
look = LOOK.get


def ratio_label(segmented: Segmented) -> str:
    """Of an axis that shows probes."""
    return f"GC-corrected {RATIO}" if segmented.run.gc_source else RATIO


def figure_width(usual: float = WIDTH) -> float:
    """In inches."""
    return (look().width or 0) / INCH or usual


def new_figure(segmented: Segmented | None, height: float, width: float = WIDTH) -> Figure:
    """A figure that pyplot will show, if the caller uses pyplot."""
    pyplot = sys.modules.get("matplotlib.pyplot")
    size = figure_width(width), (look().height or 0) / INCH or points(height)
    figure = (pyplot.figure if pyplot else Figure)(figsize=size, layout="constrained")
    figure.set_gid(OURS)
    if segmented and SIMULATED in segmented.run.notes:
        figure.supxlabel("Simulated data", x=0.995, ha="right", size=points(7), color="#666666")
    return figure


def panels(
    segmented: Segmented, axes: Panels, shares: Sequence[float], height: float, sharex: bool = False
) -> list[Axes]:
    """The caller's axes, or a new figure's, stacked with these shares of its height."""
    if axes is not None:
        return checked(axes, len(shares))
    figure = new_figure(segmented, height)
    grid = figure.subplots(len(shares), sharex=sharex, squeeze=False, height_ratios=shares)
    return list(grid.flat)


def write(
    ax: Axes, text: str, point: Point, offset: Point, units: Any = "data", **font: Any
) -> None:
    """Write text at an offset, in points, from a point that is given in these `units`."""
    ax.annotate(text, point, (points(offset[0]), points(offset[1])), units, "offset points", **font)


def is_narrow(ax: Axes | None = None) -> bool:
    """Of the axes' figure, or of the next new one."""
    if ax and is_given(ax):
        return inches(ax) < NARROW - 1
    return (ax.figure.bbox.width / ax.figure.dpi if ax else figure_width()) < points(NARROW)


def is_given(ax: Axes) -> bool:
    """Whether the axes are the caller's own, beside which there may be anything."""
    return ax.figure.get_gid() != OURS


def inches(ax: Axes) -> float:
    """About the width that the axes will have, once the layout is settled.

    Like every measure of the room for text, it shrinks as the font grows.
    """
    return (1 if is_given(ax) else 1.08) * ax.bbox.width / ax.figure.dpi / magnification()


def columns(ax: Axes, most: int) -> int:
    """How many the axes can show, if each must have a pixel."""
    return min(most, int(0.75 * ax.bbox.width / ax.figure.dpi * look().dpi))


def panel_points(ax: Axes, margins: tuple[float, float]) -> tuple[float, float]:
    """About the width and height that the axes will have. A layout keeps `margins` inches free."""
    figure, spec = ax.figure, ax.get_subplotspec()
    width, height = ax.bbox.width / figure.dpi, ax.bbox.height / figure.dpi
    if spec and isinstance(figure, Figure) and not is_given(ax):
        rows, across, *_ = spec.get_geometry()
        width = figure.get_figwidth() * len(spec.colspan) / across - points(margins[0])
        height = figure.get_figheight() * len(spec.rowspan) / rows - points(margins[1])
    return 72 * max(width, 0.1) / magnification(), 72 * max(height, 0.1) / magnification()


def text_width(text: str, size: float) -> float:
    """In points. It errs on the wide side."""
    return size * sum(0.36 if c in "iIl.,: ()" else 0.92 if c in "MWm" else 0.68 for c in text)


def legend(ax: Axes, keys: Sequence[Artist], lift: float = 0, below: bool = False) -> None:
    """Above the axes' right corner, by so many points more, or else `below` the figure.

    On the caller's axes it lies inside them, and their scale is lengthened to make room.
    """
    size, room = 6 if below or is_narrow(ax) else 7, 72 * inches(ax)
    if is_given(ax) and ax.figure.figure.get_layout_engine():
        room *= 0.75  # The layout has yet to make room for the labels of all the panels.
    widths = np.array([0.85 * text_width(str(key.get_label()), size) + 2.6 * size for key in keys])
    counts = range(len(keys), 1, -1)
    fitting = (count for count in counts if sum(map(max, np.array_split(widths, count))) <= room)
    rows = np.ceil(len(keys) / next(fitting, 1))
    layout: Any = {"handles": keys, "ncols": int(np.ceil(len(keys) / rows)), **COMPACT}
    layout["fontsize"] = points(size)
    if is_given(ax):
        layout |= {"frameon": True, "framealpha": 1, "edgecolor": "none", "borderaxespad": 0.2}
        height = ax.legend(loc="upper right", **layout).get_window_extent().height
        share = min((height + points(lift) * ax.figure.dpi / 72) / ax.bbox.height, 0.6)
        (bottom, top), ticks = ax.get_ylim(), ax.get_yticks()
        if not isinstance(ax.yaxis.get_major_locator(), FixedLocator):
            ax.set_yticks(ticks[(min(bottom, top) <= ticks) & (ticks <= max(bottom, top))])
        ax.set_ylim(bottom, bottom + (top - bottom) / (1 - share))
    elif below:
        ax.figure.legend(loc="outside lower center", **layout)
    else:
        title = ax.get_title("left")
        lift += 11 * (bool(title) and text_width(title, 8) + widths.sum() > room)
        above = ScaledTranslation(0, points(lift) / 72, ax.figure.dpi_scale_trans)
        layout |= {"bbox_to_anchor": (1, 1), "bbox_transform": ax.transAxes + above}
        ax.legend(loc="lower right", **layout)


def key(label: str, colour: str, marker: str = "", line: Any = "none") -> Line2D:
    """An entry of a legend, for a marker or a thin line."""
    return Line2D([], [], color=colour, marker=marker, ms=3, ls=line, lw=0.6, label=label)


def shown(segmented: Segmented, group: str) -> Ints:
    """Those of a group's samples that get a row or a line, in any order that was asked for."""
    rows = _in_order(segmented)
    return rows[np.isin(rows, segmented.members[group])]


def _in_order(segmented: Segmented) -> Ints:
    names, column = look().show or None, look().order
    rows = chosen_samples(segmented.samples, names, [])
    if names:
        rows = pd.Index(segmented.samples).get_indexer(list(dict.fromkeys(names)))
    if column is None:
        return rows
    cells = pd.Series(labels(segmented.sheet, column), dtype=object)
    ranks = pd.to_numeric(cells, errors="coerce")
    if ranks.count() < cells.count():
        stages = sorted({*cells.dropna()}, key=stage_order)
        ranks = cells.map({cell: k for k, cell in enumerate(stages)})
    return rows[ranks.to_numpy(float)[rows].argsort(kind="stable")]


def arranged(
    segmented: Segmented, groups: list[str], sort: Callable[[Ints], Ints]
) -> tuple[Ints, dict[str, int]]:
    """The samples in the order asked for, or else by group and then in the order that `sort` gives.

    Also the number of each group's samples in turn, unless the groups are mixed.
    """
    members = [shown(segmented, group) for group in groups]
    rows = np.concatenate([group[sort(group)] for group in members])
    if look().show or look().order:
        every = _in_order(segmented)
        rows = every[np.isin(every, rows)]
    runs = [(name, len(list(run))) for name, run in groupby(np.take(segmented.group_of_each, rows))]
    return rows, dict(runs) if len(runs) == len(groups) else {}


def checked(axes: Sequence[Axes], count: int) -> list[Axes]:
    if len(axes) != count:
        raise InputError(f"This figure takes {count} axes; got {len(axes)}.")
    return list(axes)


def literal(name: str, longest: int = 40) -> str:
    """A user's text, to be shown as typed and not as mathematics."""
    name = "".join(letter if letter.isprintable() else " " for letter in name)
    return (name if len(name) <= longest else name[: longest - 1] + "…").replace("$", r"\$")


def group_title(segmented: Segmented, group: str) -> str:
    count = counted(len(segmented.groups[group]), "sample")
    return f"All {count}" if group == EVERYONE else f"{literal(group)}, {count}"


def some_groups(segmented: Segmented, groups: Names) -> list[str]:
    names = [groups] if isinstance(groups, str) else groups
    chosen = find_groups(names, list(segmented.groups)) if names else list(segmented.groups)
    if not (chosen := [group for group in chosen if len(shown(segmented, group))]):
        raise InputError("None of the samples to show is in these groups. Name others.")
    return chosen


def panel_groups(
    segmented: Segmented, groups: Names, axes: Panels = None, others: int = 0
) -> list[str]:
    """The groups that get a panel each.

    Samples with no group get none, unless the caller names them or gives `axes` for them.
    `others` is the number of the figure's further panels.
    """
    chosen = some_groups(segmented, groups)
    if groups or (axes is not None and len(axes) == len(chosen) + others):
        return chosen
    return with_panels(chosen)


def one_group(segmented: Segmented, group: str | None) -> str:
    if group is None and len(segmented.groups) > 1:
        raise InputError(f"Name one group of {listing(segmented.groups, 20)}.")
    return some_groups(segmented, group)[0]
