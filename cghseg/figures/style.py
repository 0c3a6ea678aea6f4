"""One look for every figure: a journal's full width, small type, and colour-blind-safe colours."""

import sys
from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cghseg.analysis.study import Study
from cghseg.data.groups import EVERYONE, find_groups
from cghseg.data.ratios import SIMULATED
from cghseg.errors import InputError, counted, listing

P = ParamSpec("P")
T = TypeVar("T")

WIDTH, DPI = 7.2, 300  # inches
LETTER = 0.068  # inches; the width of a wide letter at the usual size
# Okabe and Ito's palette, less its yellow
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
LOSS, GAIN = PALETTE[:2]
DEEP_LOSS, AMPLIFICATION, PROBE, RULE = "#08306B", "#5E1A00", "#777777", "#BBBBBB"
INTERVAL: Any = {"facecolor": "#F0C64A", "alpha": 0.6, "lw": 0, "zorder": 2.2}  # over the probes
INTERVAL_LABEL = "95% interval of a breakpoint"
RATIO = "log₂ ratio"
RC: Any = {
    "font.size": 7,
    "figure.titlesize": 8,
    "axes.titlesize": 8,
    "axes.titlelocation": "left",
    "axes.titlepad": 4,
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


def styled(function: Callable[P, T]) -> Callable[P, T]:
    @wraps(function)
    def in_style(*args: P.args, **kwargs: P.kwargs) -> T:
        with mpl.rc_context(RC):
            return function(*args, **kwargs)

    return in_style


def new_figure(study: Study | None, height: float, width: float = WIDTH) -> Figure:
    """A figure that pyplot will show, if the caller uses pyplot."""
    pyplot = sys.modules.get("matplotlib.pyplot")
    figure = (pyplot.figure if pyplot else Figure)(figsize=(width, height), layout="constrained")
    if study and SIMULATED in study.run["notes"]:
        figure.supxlabel("Simulated data", x=0.995, ha="right", size=7, color="#666666")
    return figure


def checked(axes: Sequence[Axes], count: int) -> list[Axes]:
    if len(axes) != count:
        raise InputError(f"This figure takes {count} axes; got {len(axes)}.")
    return list(axes)


def literal(name: str, longest: int = 40) -> str:
    """A user's text, to be shown as typed and not as mathematics."""
    name = "".join(letter if letter.isprintable() else " " for letter in name)
    return (name if len(name) <= longest else name[: longest - 1] + "…").replace("$", r"\$")


def group_title(study: Study, group: str) -> str:
    count = counted(len(study.groups[group]), "sample")
    return f"All {count}" if group == EVERYONE else f"{literal(group)}, {count}"


def some_groups(study: Study, groups: Sequence[str] | None) -> list[str]:
    names = [groups] if isinstance(groups, str) else groups
    return find_groups(names, list(study.groups)) if names else list(study.groups)


def one_group(study: Study, group: str | None) -> str:
    if group is None and len(study.groups) > 1:
        raise InputError(f"Name one group of {listing(study.groups, 20)}.")
    return some_groups(study, group)[0]
