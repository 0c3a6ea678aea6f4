"""Fonts and colours: the user's matplotlib settings, and a journal's style for all the others."""

from collections.abc import Callable
from functools import partial, wraps
from typing import Any, ParamSpec, TypeVar

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex, to_rgb

P = ParamSpec("P")
T = TypeVar("T")

SIZE = 7  # points; every other size is given for this one, and grows with font.size
# Okabe and Ito's palette, less its yellow, and then Paul Tol's muted and dark schemes
PALETTE = (
    *("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"),
    *("#882255", "#999933", "#332288", "#44AA99", "#888888", "#663333", "#117733"),
    *("#DDCC77", "#AA4499", "#225555", "#CC6677", "#88CCEE", "#666633"),
)
DARKER = {PALETTE[0]: "#08306B", PALETTE[1]: "#5E1A00"}
EDITABLE: Any = {"pdf.fonttype": 42, "ps.fonttype": 42, "svg.fonttype": "none"}
DEFAULTS: Any = {
    "font.size": SIZE,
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
    "legend.frameon": False,
    "image.cmap": "RdBu_r",
    "svg.hashsalt": "cghseg",
    **EDITABLE,
}
# Users' names are escaped for mathtext, and for nothing else.
REQUIRED: Any = {"text.usetex": False, "text.parse_math": True}


def _is_set(key: str) -> bool:
    """A number that was set is a new object even if it equals the default, as font.size 10 does."""
    value, default = mpl.rcParams[key], mpl.rcParamsDefault[key]  # type: ignore[index]
    return value is not default if isinstance(value, float) else value != default


def _unless_set(settings: dict[str, Any]) -> Any:
    return {key: value for key, value in settings.items() if not _is_set(key)}


def magnification() -> float:
    return mpl.rcParams["font.size"] / SIZE if _is_set("font.size") else 1.0


def points(size: float) -> float:
    """A size for the usual font, at the user's."""
    return size * magnification()


def styled(draw: Callable[P, T]) -> Callable[P, T]:
    """Draw in this style. The figure's text then stays text when the caller saves it."""

    @wraps(draw)
    def in_style(*args: P.args, **kwargs: P.kwargs) -> T:
        defaults = DEFAULTS | {"axes.titlesize": points(DEFAULTS["axes.titlesize"])}
        with mpl.rc_context(_unless_set(defaults) | REQUIRED):
            for ax in _axes_among([*args, *kwargs.values()]):  # They were made with other sizes.
                ax.tick_params("x", labelsize=mpl.rcParams["xtick.labelsize"])
                ax.tick_params("y", labelsize=mpl.rcParams["ytick.labelsize"])
                for axis in ax.xaxis, ax.yaxis:
                    axis.label.set_fontsize(mpl.rcParams["axes.labelsize"])
            drawn = draw(*args, **kwargs)
        for ax in _axes_among([drawn])[:1]:
            figure: Any = ax.figure.figure  # the whole, if the axes are in a subfigure
            figure.savefig = partial(_save_with_text, figure)
        return drawn

    return in_style


def _axes_among(arguments: list[Any]) -> list[Axes]:
    lists = (item if isinstance(item, list | tuple | np.ndarray) else [item] for item in arguments)
    return [ax for items in lists for ax in items if isinstance(ax, Axes)]


def _save_with_text(figure: Any, *args: Any, **kwargs: Any) -> None:
    with mpl.rc_context(_unless_set(EDITABLE)):
        type(figure).savefig(figure, *args, **kwargs)


def colours(count: int) -> list[str]:
    """From the colour cycle, if that was set. Otherwise up to twenty differ."""
    cycle = mpl.rcParams["axes.prop_cycle"].by_key() if _is_set("axes.prop_cycle") else {}
    chosen = [to_hex(colour) for colour in cycle.get("color", [])]
    return np.resize(chosen if len(chosen) > 1 else PALETTE, count).tolist()


def ink() -> str:
    return mpl.rcParams["text.color"]


def call_colour(code: int) -> str:
    """The first colour is for losses and the second for gains. The stronger calls are darker."""
    colour = colours(2)[code > 0] if code else ink()
    darker = DARKER.get(colour, to_hex(np.divide(to_rgb(colour), 2).tolist()))
    return darker if abs(code) > 1 else colour
