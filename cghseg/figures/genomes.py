"""Profiles along the whole genome."""

from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from cghseg.analysis.study import Study
from cghseg.errors import InputError, listing
from cghseg.figures import style
from cghseg.figures.axis import COLUMNS, Track, run_ends, start_intervals, step_line, thinned


@style.styled
def profiles(study: Study, group: str | None = None, ax: Axes | None = None) -> Axes:
    """A group's smoothed profiles, superposed."""
    group, track = style.one_group(study, group), Track.of(study)
    ax = ax or style.new_figure(study, 2.6).subplots()
    levels = study.steps.levels[study.members[group]]
    weight = {"lw": 0.7, "alpha": 0.9} if len(levels) <= 20 else {"lw": 0.5, "alpha": 0.65}
    for row, colour in zip(levels, cycle(style.PALETTE)):
        ax.plot(*step_line(row, track.left, track.right), color=colour, **weight)  # type: ignore[arg-type]
    ax.set(title=style.group_title(study, group), ylabel=f"Smoothed {style.RATIO}")
    track.label(ax)
    return ax


@style.styled
def sample(study: Study, name: str, ax: Axes | None = None) -> Axes:
    """One sample's probes and segments, coloured by call."""
    if name not in study.samples:
        raise InputError(f"No sample is named {name!r}. Choose from {listing(study.samples)}.")
    j, track = study.samples.index(name), Track.of(study)
    ax = ax or style.new_figure(study, 2.6).subplots()
    values, levels = study.ratios.values[j], study.steps.levels[j]
    shown = thinned(values, 30_000)
    size = 1.8 if len(shown) < 8000 else 0.8
    ax.plot(track.x[shown], values[shown], ".", ms=size, mew=0, color=style.PROBE, rasterized=True)
    x, y = (corners.reshape(-1, 3) for corners in step_line(levels, track.left, track.right))
    y[:, 2] = np.nan
    x[:, 1] = np.maximum(
        x[:, 1], x[:, 0] + track.bounds[-1] / COLUMNS
    )  # so that none is too short to see
    calls = np.sign(study.steps.calls[j, run_ends(levels, track.left, track.right)])
    for code, colour, call in (
        (0, "black", "Neutral"),
        (1, style.GAIN, "Gain"),
        (-1, style.LOSS, "Loss"),
    ):
        ax.plot(
            x[calls == code].ravel(),
            y[calls == code].ravel(),
            color=colour,
            lw=1.5,
            label=call,
            zorder=3,
        )
    if boxes := start_intervals(study, track, j, slice(0, len(values))):
        ax.add_collection(PolyCollection(boxes, label=style.INTERVAL_LABEL, **style.INTERVAL))
    if np.isfinite(levels).any():  # Lone outliers must not flatten the picture.
        low, high = np.nanquantile(values, [0.001, 0.999])
        ax.set_ylim(min(low, np.nanmin(levels)) - 0.2, max(high, np.nanmax(levels)) + 0.2)
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=4, borderaxespad=0, handlelength=1.2)
    ax.set(title=f"Sample {style.literal(name)}", ylabel=style.RATIO)
    track.label(ax)
    return ax
