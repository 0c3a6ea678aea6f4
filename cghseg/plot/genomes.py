"""Profiles along the whole genome."""

from itertools import cycle

import numpy as np
from matplotlib.axes import Axes

from cghseg.analysis.calls import call_codes
from cghseg.errors import InputError, listing
from cghseg.plot import style
from cghseg.plot.axis import COLUMNS, Track, step_line, thinned
from cghseg.result import Result


@style.styled
def profiles(result: Result, group: str | None = None, ax: Axes | None = None) -> Axes:
    """A group's smoothed profiles, superposed."""
    group, track = style.one_group(result, group), Track.of(result)
    ax = ax or style.new_figure(result, 2.6).subplots()
    levels = result._steps.levels[result._members[group]]
    weight = {"lw": 0.7, "alpha": 0.9} if len(levels) <= 20 else {"lw": 0.5, "alpha": 0.65}
    for row, colour in zip(levels, cycle(style.PALETTE)):
        ax.plot(*step_line(row, track.left, track.right), color=colour, **weight)  # type: ignore[arg-type]
    ax.set(title=style.group_title(result, group), ylabel=f"Smoothed {style.RATIO}")
    track.label(ax)
    return ax


@style.styled
def sample(result: Result, name: str, ax: Axes | None = None) -> Axes:
    """One sample's probes and segments, coloured by call."""
    if name not in result.cohort._names:
        raise InputError(
            f"No sample is named {name!r}. Choose from {listing(result.cohort._names)}."
        )
    j, track = result.cohort._names.index(name), Track.of(result)
    ax = ax or style.new_figure(result, 2.6).subplots()
    values, levels = result.cohort.values[:, j], result._steps.levels[j]
    shown = thinned(values, 30_000)
    size = 1.8 if len(shown) < 8000 else 0.8
    ax.plot(track.x[shown], values[shown], ".", ms=size, mew=0, color=style.PROBE, rasterized=True)
    x, y = (corners.reshape(-1, 3) for corners in step_line(levels, track.left, track.right))
    y[:, 2] = np.nan
    x[:, 1] = np.maximum(
        x[:, 1], x[:, 0] + track.bounds[-1] / COLUMNS
    )  # so that none is too short to see
    calls = np.sign(call_codes(y[:, 0], result.run["parameters"]["thresholds"]))
    for code, colour, call in (
        (0, "black", "Neutral"),
        (1, style.GAIN, "Gain"),
        (-1, style.LOSS, "Loss"),
    ):
        ax.plot(
            x[calls == code].ravel(), y[calls == code].ravel(), color=colour, lw=1.5, label=call
        )
    if np.isfinite(levels).any():  # Lone outliers must not flatten the picture.
        low, high = np.nanquantile(values, [0.001, 0.999])
        ax.set_ylim(min(low, np.nanmin(levels)) - 0.2, max(high, np.nanmax(levels)) + 0.2)
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, borderaxespad=0, handlelength=1.2)
    ax.set(title=f"Sample {style.literal(name)}", ylabel=style.RATIO)
    track.label(ax)
    return ax
