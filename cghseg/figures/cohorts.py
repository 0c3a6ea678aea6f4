"""The whole cohort at a glance: frequencies, and a heatmap."""

from collections.abc import Sequence

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.transforms import ScaledTranslation

from cghseg.analysis.study import Study
from cghseg.figures import style
from cghseg.figures.axis import COLUMNS, Track, pixels

KINDS = {
    "Gain": (1, style.GAIN),
    "Amplification": (2, style.AMPLIFICATION),
    "Loss": (-1, style.LOSS),
    "Deep loss": (-2, style.DEEP_LOSS),
}
MOST_NAMES = 80


@style.styled
def frequency(
    study: Study, groups: Sequence[str] | None = None, axes: Sequence[Axes] | None = None
) -> list[Axes]:
    """How often each place is gained (up) and lost (down), with one panel for each group."""
    groups, track = style.some_groups(study, groups), Track.of(study)
    if axes is None:
        figure = style.new_figure(study, min(0.6 + 1.35 * len(groups), 40))
        axes = list(figure.subplots(len(groups), squeeze=False)[:, 0])
    for ax, group in zip(style.checked(axes, len(groups)), groups):
        draw_frequency(ax, study, group, track, (0, track.bounds[-1]))
        ax.set(title=style.group_title(study, group), ylabel="Samples (%)")
        track.label(ax, names=True)
        ax.set_xlabel(ax.get_xlabel() if ax is axes[-1] else "")
    add_call_legend(axes[0])
    return list(axes)


def draw_frequency(
    ax: Axes,
    study: Study,
    group: str,
    track: Track,
    limits: tuple[float, float],
    within: slice = slice(None),
) -> None:
    levels = study.steps.levels[study.members[group], within]
    calls = study.steps.calls[study.members[group], within]
    measured = np.maximum(np.isfinite(levels).sum(axis=0), 1)
    counts = [
        np.sign(code) * (calls * np.sign(code) >= abs(code)).sum(axis=0)
        for code, _ in KINDS.values()
    ]
    heights = pixels(
        100 * np.array(counts) / measured, track.left[within], track.right[within], limits
    )
    for row, (_, colour) in zip(np.nan_to_num(heights), KINDS.values()):
        starts = np.flatnonzero(np.diff(row, prepend=np.inf))
        edges = np.linspace(*limits, COLUMNS + 1)[np.r_[starts, COLUMNS]]
        ax.stairs(row[starts], edges, fill=True, color=colour, lw=0, zorder=2)
    ax.axhline(0, color="black", lw=0.4, zorder=3)
    ax.set_yticks([-100, -50, 0, 50, 100], ["100", "50", "0", "50", "100"])
    ax.set_ylim(-100, 100)


def add_call_legend(ax: Axes, lift: float = 0) -> None:
    """Above the axes' right corner, by so many points more."""
    keys = [Patch(color=colour, label=name) for name, (_, colour) in KINDS.items()]
    ax.legend(
        handles=keys,
        loc="lower right",
        bbox_to_anchor=(1, 1),
        bbox_transform=ax.transAxes + ScaledTranslation(0, lift / 72, ax.figure.dpi_scale_trans),
        ncols=4,
        borderaxespad=0,
        handlelength=1,
    )


@style.styled
def heatmap(study: Study, groups: Sequence[str] | None = None, ax: Axes | None = None) -> Axes:
    """Every sample's levels, by group and then from the least altered to the most."""
    groups, track = style.some_groups(study, groups), Track.of(study)
    ax = ax or style.new_figure(study, 0.9 + heatmap_height(study, groups)).subplots()
    draw_heatmap(ax, study, groups, track, (0, track.bounds[-1]))
    track.label(ax)
    return ax


def heatmap_height(study: Study, groups: list[str]) -> float:
    return float(np.clip(0.085 * sum(len(study.groups[group]) for group in groups), 1.2, 7))


def draw_heatmap(
    ax: Axes,
    study: Study,
    groups: list[str],
    track: Track,
    limits: tuple[float, float],
    within: slice = slice(None),
) -> None:
    altered = study.quality.set_index("sample")["fraction_altered"][study.samples].to_numpy()
    members = [study.members[group] for group in groups]
    order = np.concatenate([rows[altered[rows].argsort(kind="stable")] for rows in members])
    image = pixels(
        study.steps.levels[order, within], track.left[within], track.right[within], limits
    )
    colours = mpl.colormaps["RdBu_r"].with_extremes(bad="#D0D0D0")
    extent = (*limits, len(order), 0)
    shown = ax.imshow(
        image, colours, aspect="auto", interpolation="none", vmin=-1, vmax=1, extent=extent
    )
    bar = ax.figure.colorbar(
        shown, cax=ax.inset_axes((1.055, 0.3, 0.014, 0.4)), extend="both", ticks=[-1, 0, 1]
    )
    bar.set_label(f"Smoothed {style.RATIO}")
    names = []
    if len(order) <= MOST_NAMES:
        names = [style.literal(study.samples[j], 24) for j in order]
    ax.set_yticks(np.arange(len(names)) + 0.5, names, size=5 if len(names) > 16 else 6)
    ax.tick_params("y", length=0, pad=2)
    ax.spines[:].set_visible(True)
    if len(study.groups) == 1:
        return
    ends = np.cumsum([len(rows) for rows in members])
    ax.hlines(ends[:-1], *limits, "black", lw=0.6)
    inches = ax.figure.get_figheight() * ax.get_position().height  # type: ignore[union-attr]
    for group, end, rows in zip(groups, ends, members):
        # A name is cut to the height of its group, so that none runs into the next.
        room = int(inches * len(rows) / len(order) / style.LETTER)
        if room >= min(len(group), 3):
            place = 1.014, 1 - (end - len(rows) / 2) / len(order)
            ax.text(
                *place,
                style.literal(group, min(room, 24)),
                transform=ax.transAxes,
                rotation=90,
                va="center",
            )
