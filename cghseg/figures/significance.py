"""How far beyond chance each peak and each arm is, along the genome."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from cghseg.analysis.peak_flags import OK
from cghseg.analysis.peak_names import SIGNIFICANT, arm_name, leading_arms, leading_peaks, peak_name
from cghseg.data.calls import GAINS, LOSSES
from cghseg.data.groups import EVERYONE
from cghseg.data.segmented import Segmented
from cghseg.errors import counted
from cghseg.figures import style
from cghseg.figures.axis import Track, spread

SIDES = {1: GAINS, -1: LOSSES}
COLOURS = {1: style.GAIN, -1: style.LOSS}
TOP = 4.0  # of the scale, which is that of log(1 - log10 q)
TICKS = 2, 5, 10, 20, 50, 100, 300  # of -log10 q
GAP = 0.7  # from there to the names
LETTER = 0.015  # a name's letter, as a share of the axes' height
NAME = 0.2  # inches; the room that a name takes along the genome


@style.styled
def significance(
    segmented: Segmented,
    tables: Sequence[pd.DataFrame],
    groups: Sequence[str] | None = None,
    axes: Sequence[Axes] | None = None,
    whole: bool = False,
) -> list[Axes]:
    """Draw the tables of arms and of peaks: a panel for each group, or one for the `whole`."""
    groups, track = (
        [EVERYONE] if whole else style.some_groups(segmented, groups),
        Track.of(segmented),
    )
    if axes is None:
        figure = style.new_figure(segmented, min(0.5 + 3.1 * len(groups), 60))
        axes = list(figure.subplots(len(groups), squeeze=False)[:, 0])
    least = min(table["q"].to_numpy().min(initial=1e-3) for table in tables)
    top = next((tick for tick in TICKS if 10.0**-tick <= least), TICKS[-1])
    for ax, group in zip(style.checked(axes, len(groups)), groups):
        arms, peaks = (table if whole else table[table["group"] == group] for table in tables)
        for sign, kinds in SIDES.items():
            _draw_side(
                ax,
                track,
                sign,
                arms[arms["kind"].isin(kinds)],
                peaks[peaks["kind"].isin(kinds)],
                top,
            )
        ax.hlines(
            _heights(np.array(SIGNIFICANT), top) * np.array([-1, 1]),
            0,
            track.bounds[-1],
            "#444444",
            lw=0.4,
            ls="--",
        )
        ax.axhline(0, color="black", lw=0.5)
        ticks = np.array([tick for tick in TICKS if tick <= top])[::-2][::-1]
        heights = _heights(10.0**-ticks, top)
        ax.set_yticks([*-heights, 0, *heights], [str(tick) for tick in (*ticks, 0, *ticks)])
        ax.spines["left"].set_bounds(-TOP, TOP)
        ax.set_title(
            f"All {counted(len(segmented.samples), 'sample')}"
            if whole
            else style.group_title(segmented, group)
        )
        ax.set_ylabel("Losses        −log₁₀ q        Gains")
        track.label(ax)
        ax.set_xlabel(ax.get_xlabel() if ax is axes[-1] else "")
    _make_room_for_names(axes)
    keys = [
        Line2D([], [], color="#444444", marker="o", ms=3, lw=0.8, label="Focal peak"),
        Patch(color="#444444", alpha=0.3, lw=0, label="Arm"),
        Line2D([], [], color="#444444", lw=0.5, ls="--", label=f"q = {SIGNIFICANT:g}"),
    ]
    if any(
        len(table) and (table.get("flag", "ok") != OK).any() for table in tables if "flag" in table
    ):
        keys.insert(1, Line2D([], [], color=style.RULE, marker="o", ms=3, lw=0.8, label="Flagged"))
    style.legend(axes[0], keys)
    return list(axes)


def _make_room_for_names(axes: Sequence[Axes]) -> None:
    """All groups keep one scale, so the longest name of any sets it."""
    lines = [line for ax in axes for text in ax.texts for line in text.get_text().split("\n")]
    letters = np.clip(max(map(len, lines), default=0), 12, 22)
    limit = (TOP + GAP) / (1 - 2 * LETTER * letters)
    for ax in axes:
        ax.set_ylim(-limit, limit)


def _heights(q: np.ndarray | pd.Series, top: float) -> np.ndarray:
    return TOP * np.log1p(-np.log10(np.clip(np.asarray(q, float), 10.0**-top, 1))) / np.log1p(top)


def _draw_side(
    ax: Axes, track: Track, sign: int, arms: pd.DataFrame, peaks: pd.DataFrame, top: float
) -> None:
    if "scale" in peaks:
        peaks = peaks[peaks["scale"] == "focal"]
    for is_ok, colour in (False, style.RULE), (True, COLOURS[sign]):
        bars, points = (
            own[(own.reindex(columns=["flag"], fill_value=OK)["flag"] == OK) == is_ok]
            for own in (arms[arms["q"] < 0.5], peaks)
        )
        (left, right), heights = track.ends(bars), sign * _heights(bars["q"], top)
        corners = np.stack(
            [np.c_[left, left, right, right], np.outer(heights, [0, 1, 1, 0])], axis=2
        )
        ax.add_collection(PolyCollection(list(corners), color=colour, alpha=0.3, lw=0))
        middles, heights = np.mean(track.ends(points), axis=0), sign * _heights(points["q"], top)
        ax.vlines(middles, 0, heights, colour, lw=0.8, zorder=3)
        ax.plot(middles, heights, "o", ms=2.5, mew=0, color=colour, zorder=3)

    most = max(2, int(style.inches(ax) / NAME) - 2)
    peaks = leading_peaks(peaks)[: most * 2 // 3]
    arms = leading_arms(arms)[: most - len(peaks)]
    names = [peak_name(row).replace(" (", "\n").rstrip(")") for row in peaks.itertuples()]
    names += [arm_name(row) for row in arms.itertuples()]
    positions = np.r_[np.mean(track.ends(peaks), axis=0), np.mean(track.ends(arms), axis=0)]
    heights, order, width = (
        _heights(np.r_[peaks["q"], arms["q"]], top),
        positions.argsort(),
        track.bounds[-1],
    )
    gap = width / (most + 2)
    for k, at in zip(order, spread(positions[order], gap, gap / 2, width - gap / 2)):
        ax.plot(
            [positions[k], positions[k], at],
            sign * np.array([heights[k], TOP + 0.1, TOP + 0.6]),
            color="#888888",
            lw=0.3,
        )
        text = "\n".join(style.literal(line, 20) for line in names[k].split("\n"))
        weight = "normal" if k < len(peaks) else "bold"
        ax.text(
            at,
            sign * (TOP + GAP),
            text,
            size=5,
            weight=weight,
            rotation=90,
            ha="center",
            va="bottom" if sign > 0 else "top",
            linespacing=1,
        )
