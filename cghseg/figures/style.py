"""One look for every figure: a journal's full width, small type, and colour-blind-safe colours."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation

from cghseg.core.arrays import Ints
from cghseg.data.groups import EVERYONE, chosen_samples, find_groups, with_panels
from cghseg.data.ratios import SIMULATED
from cghseg.data.segmented import Segmented
from cghseg.errors import InputError, counted, listing

P = ParamSpec("P")
T = TypeVar("T")
Point = tuple[float, float]

WIDTH, DPI = 7.2, 300  # inches
NARROW = 5.0  # inches; a narrower figure is laid out for one column of a journal
LETTER = 0.068  # inches; the width of a wide letter at the usual size
# Okabe and Ito's palette, less its yellow
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MORE_COLOURS = (  # from Paul Tol's muted and dark schemes
    *("#882255", "#999933", "#332288", "#44AA99", "#888888", "#663333", "#117733"),
    *("#DDCC77", "#AA4499", "#225555", "#CC6677", "#88CCEE", "#666633"),
)
LOSS, GAIN = PALETTE[:2]
DEEP_LOSS, AMPLIFICATION, PROBE, RULE = "#08306B", "#5E1A00", "#777777", "#BBBBBB"
INTERVAL: Any = {"facecolor": "#F0C64A", "alpha": 0.6, "lw": 0, "zorder": 2.2}  # over the probes
INTERVAL_LABEL = "95% interval of a breakpoint"
RATIO = "log₂ ratio"
AMPLITUDE = "log₂ ratio over neutral"
RC: Any = {
    "font.size": 7,
    "figure.titlesize": 8,
    "axes.titlesize": 8,
    "axes.titlelocation": "left",
    "axes.titlepad": 4,
    "axes.titley": 1.0,  # or matplotlib measures every label again to place each title
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "legend.frameon": False,
    "savefig.dpi": DPI,
    "pdf.fonttype": 42,
    "svg.hashsalt": "cghseg",
    "svg.fonttype": "none",
    "text.usetex": False,
    "text.parse_math": True,
}


@dataclass(frozen=True)
class Look:
    """What a user may set. Whatever is None is each figure's own choice."""

    width: float | None = None  # inches
    height: float | None = None
    dpi: int = DPI
    limits: tuple[float, float] | None = None  # of log2 ratios
    samples: tuple[str, ...] | None = None  # those that get a row or a line

    def __post_init__(self) -> None:
        if any(size is not None and not 1.5 <= size <= 60 for size in (self.width, self.height)):
            raise InputError("--width and --height must be from 40 to 1,500 mm.")
        if not 30 <= self.dpi <= 1200:
            raise InputError(f"--dpi must be from 30 to 1,200; got {self.dpi}.")
        if self.limits and not -100 < self.limits[0] < 0 < self.limits[1] < 100:
            raise InputError(
                f"--limits takes a log2 ratio below 0 and one above; got {self.limits}."
            )


_LOOK: ContextVar[Look | None] = ContextVar("look", default=None)


def look() -> Look:
    return _LOOK.get() or Look()


@contextmanager
def using(chosen: Look) -> Iterator[None]:
    token = _LOOK.set(chosen)
    try:
        yield
    finally:
        _LOOK.reset(token)


def styled(function: Callable[P, T]) -> Callable[P, T]:
    @wraps(function)
    def in_style(*args: P.args, **kwargs: P.kwargs) -> T:
        with mpl.rc_context(RC):
            return function(*args, **kwargs)

    return in_style


def ratio_label(segmented: Segmented) -> str:
    """Of an axis that shows probes."""
    return f"GC-corrected {RATIO}" if segmented.run.gc_source else RATIO


def new_figure(segmented: Segmented | None, height: float, width: float = WIDTH) -> Figure:
    """A figure that pyplot will show, if the caller uses pyplot."""
    pyplot = sys.modules.get("matplotlib.pyplot")
    size = look().width or width, look().height or height
    figure = (pyplot.figure if pyplot else Figure)(figsize=size, layout="constrained")
    if segmented and SIMULATED in segmented.run.notes:
        figure.supxlabel("Simulated data", x=0.995, ha="right", size=7, color="#666666")
    return figure


def panels(
    segmented: Segmented,
    axes: Sequence[Axes] | None,
    shares: Sequence[float],
    height: float,
    sharex: bool = False,
) -> list[Axes]:
    """The caller's axes, or a new figure's, stacked with these shares of its height."""
    if axes is not None:
        return checked(axes, len(shares))
    figure = new_figure(segmented, height)
    return list(
        figure.subplots(len(shares), sharex=sharex, squeeze=False, height_ratios=shares).flat
    )


def write(
    ax: Axes, text: str, point: Point, offset: Point, units: Any = "data", **font: Any
) -> None:
    """Write text at an offset, in points, from a point that is given in these `units`."""
    ax.annotate(text, point, offset, units, "offset points", **font)


def is_narrow(ax: Axes | None = None) -> bool:
    """Of the axes' figure, or of the next new one."""
    return (ax.figure.bbox.width / ax.figure.dpi if ax else look().width or WIDTH) < NARROW


def inches(ax: Axes) -> float:
    """About the width that the axes will have, once the layout is settled."""
    return 1.08 * ax.bbox.width / ax.figure.dpi


def panel_points(ax: Axes, margins: tuple[float, float]) -> tuple[float, float]:
    """About the width and height that the axes will have. A layout keeps `margins` inches free."""
    figure, spec = ax.figure, ax.get_subplotspec()
    width, height = ax.bbox.width / figure.dpi, ax.bbox.height / figure.dpi
    if spec and isinstance(figure, Figure) and figure.get_layout_engine():
        rows, columns, *_ = spec.get_geometry()
        width = figure.get_figwidth() * len(spec.colspan) / columns - margins[0]
        height = figure.get_figheight() * len(spec.rowspan) / rows - margins[1]
    return 72 * max(width, 0.1), 72 * max(height, 0.1)


def text_width(text: str, size: float) -> float:
    """In points. It errs on the wide side."""
    return size * sum(0.36 if c in "iIl.,: ()" else 0.92 if c in "MWm" else 0.68 for c in text)


def legend(ax: Axes, keys: Sequence[Artist], lift: float = 0) -> None:
    """Above the axes' right corner, by so many points more; in a narrow figure, over the title."""
    narrow = is_narrow(ax)
    lift += 11 * (narrow and bool(ax.get_title("left")))
    ax.legend(
        handles=keys,
        loc="lower right",
        bbox_to_anchor=(1, 1),
        bbox_transform=ax.transAxes + ScaledTranslation(0, lift / 72, ax.figure.dpi_scale_trans),
        ncols=2 if narrow and sum(len(str(key.get_label())) for key in keys) > 32 else len(keys),
        fontsize=6 if narrow else 7,
        borderaxespad=0,
        handlelength=1.1,
        handletextpad=0.5,
        columnspacing=1,
    )


def colours(count: int) -> list[str]:
    """Up to twenty differ."""
    return list(np.resize([*PALETTE, *MORE_COLOURS], count))


def shown(segmented: Segmented, group: str) -> Ints:
    """Those of a group's samples that get a row or a line."""
    if (names := look().samples) is None:
        return segmented.members[group]
    return np.intersect1d(segmented.members[group], chosen_samples(segmented.samples, names, []))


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


def some_groups(segmented: Segmented, groups: Sequence[str] | None) -> list[str]:
    names = [groups] if isinstance(groups, str) else groups
    chosen = find_groups(names, list(segmented.groups)) if names else list(segmented.groups)
    if not (chosen := [group for group in chosen if len(shown(segmented, group))]):
        raise InputError("None of the samples to show is in these groups. Name others.")
    return chosen


def panel_groups(
    segmented: Segmented,
    groups: Sequence[str] | None,
    axes: Sequence[Axes] | None = None,
    others: int = 0,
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
