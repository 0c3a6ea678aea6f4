"""How far beyond chance each peak and each arm is, along the genome."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from cghseg.analysis.naming import SIGNIFICANT, arm_name, leading_arms, leading_peaks, peak_name
from cghseg.analysis.study import Study
from cghseg.figures import style
from cghseg.figures.axis import Track, spread

SIDES = {1: ("gain", "amplification"), -1: ("loss", "deep_loss")}
COLOURS = {1: style.GAIN, -1: style.LOSS}
TOP = 4.0  # of the scale of -log10 q
GAP = 0.7  # from there to the names
LETTER = 0.015  # a name's letter, as a share of the axes' height
MOST_NAMES = 30  # on each side


@style.styled
def significance(
    study: Study, groups: Sequence[str] | None = None, axes: Sequence[Axes] | None = None
) -> list[Axes]:
    groups, track = style.some_groups(study, groups), Track.of(study)
    if axes is None:
        figure = style.new_figure(study, min(0.5 + 3.1 * len(groups), 60))
        axes = list(figure.subplots(len(groups), squeeze=False)[:, 0])
    for ax, group in zip(style.checked(axes, len(groups)), groups):
        arms, peaks = (table[table["group"] == group] for table in (study.arms, study.recurrent))
        for sign, kinds in SIDES.items():
            _draw_side(
                ax, track, sign, arms[arms["kind"].isin(kinds)], peaks[peaks["kind"].isin(kinds)]
            )
        ax.hlines(
            np.log10(SIGNIFICANT) * np.array([-1, 1]),
            0,
            track.bounds[-1],
            "#444444",
            lw=0.4,
            ls="--",
        )
        ax.axhline(0, color="black", lw=0.5)
        ax.set_yticks([-TOP, -2, 0, 2, TOP], [f"≥{TOP:g}", "2", "0", "2", f"≥{TOP:g}"])
        ax.spines["left"].set_bounds(-TOP, TOP)
        ax.set_title(style.group_title(study, group))
        ax.set_ylabel("Losses        −log₁₀ q        Gains")
        track.label(ax)
        ax.set_xlabel(ax.get_xlabel() if ax is axes[-1] else "")
    _make_room_for_names(axes)
    keys = [
        Line2D([], [], color="#444444", marker="o", ms=3, lw=0.8, label="Focal peak"),
        Patch(color="#444444", alpha=0.3, lw=0, label="Arm"),
        Line2D([], [], color="#444444", lw=0.5, ls="--", label=f"q = {SIGNIFICANT:g}"),
    ]
    axes[0].legend(handles=keys, loc="lower right", bbox_to_anchor=(1, 1), ncols=3, borderaxespad=0)
    return list(axes)


def _make_room_for_names(axes: Sequence[Axes]) -> None:
    """All groups keep one scale, so the longest name of any sets it."""
    lines = [line for ax in axes for text in ax.texts for line in text.get_text().split("\n")]
    letters = np.clip(max(map(len, lines), default=0), 12, 22)
    limit = (TOP + GAP) / (1 - 2 * LETTER * letters)
    for ax in axes:
        ax.set_ylim(-limit, limit)


def _heights(table: pd.DataFrame) -> np.ndarray:
    return -np.log10(table["q"].to_numpy().clip(10**-TOP, 1))


def _draw_side(ax: Axes, track: Track, sign: int, arms: pd.DataFrame, peaks: pd.DataFrame) -> None:
    colour, shown = COLOURS[sign], arms[arms["q"] < 0.5]
    left, right = track.ends(shown)
    ax.bar(left, sign * _heights(shown), right - left, align="edge", color=colour, alpha=0.3, lw=0)
    if "scale" in peaks:
        peaks = peaks[peaks["scale"] == "focal"]
    middles = np.mean(track.ends(peaks), axis=0)
    ax.vlines(middles, 0, sign * _heights(peaks), colour, lw=0.8, zorder=3)
    ax.plot(middles, sign * _heights(peaks), "o", ms=2.5, mew=0, color=colour, zorder=3)

    peaks = leading_peaks(peaks)[: MOST_NAMES * 2 // 3]
    arms = leading_arms(arms)[: MOST_NAMES - len(peaks)]
    names = [peak_name(row, genes=1).replace(" (", "\n").rstrip(")") for row in peaks.itertuples()]
    names += [arm_name(row) for row in arms.itertuples()]
    places = np.r_[np.mean(track.ends(peaks), axis=0), np.mean(track.ends(arms), axis=0)]
    heights, order, width = (
        np.r_[_heights(peaks), _heights(arms)],
        places.argsort(),
        track.bounds[-1],
    )
    for k, at in zip(
        order, spread(places[order], width / (MOST_NAMES + 2), width / 80, width * 79 / 80)
    ):
        ax.plot(
            [places[k], places[k], at],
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
