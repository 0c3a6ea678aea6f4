"""One tumour's levels against whole copies, beside the likelihood over purity and ploidy."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from cghseg.analysis.copies import mean_ratios
from cghseg.analysis.ploidy import PLOIDIES, PURITIES, long_levels
from cghseg.core.purity_likelihood import log_likelihoods, one_copy
from cghseg.data.groups import chosen_samples
from cghseg.data.segmented import Segmented
from cghseg.figures import style, theme
from cghseg.figures.axis import Track, mark_levels
from cghseg.figures.style import Panels
from cghseg.parameters.ploidy import PloidyParameters

DEPTH = 12.0  # of log likelihood that the colours span
MOST_COPIES = 12
MARKS = {"Estimate": ("", "o"), "Runner-up": ("runner_up_", "x")}  # a column's prefix, and a marker
RING: Any = {"mfc": "none", "ms": 6, "clip_on": False}


@theme.styled
def ploidy(
    segmented: Segmented, estimates: pd.DataFrame, name: str, axes: Panels = None
) -> list[Axes]:
    [j] = chosen_samples(segmented.samples, [name], [])
    estimate = estimates.iloc[j]
    if axes is None and style.is_narrow():
        axes = list(style.new_figure(segmented, 4.6).subplots(2))
    elif axes is None:
        axes = list(style.new_figure(segmented, 2.7).subplots(1, 2, width_ratios=[2.3, 1]))
    left, right = style.checked(axes, 2)
    _draw_levels(left, segmented, j, estimate)
    params = PloidyParameters()
    if levels := long_levels(segmented.autosomal, j, params):
        logs = log_likelihoods(levels, estimate["compression"], PURITIES, PLOIDIES, params)
        shading: Any = {"vmin": -DEPTH, "vmax": 0, "cmap": "Blues", "rasterized": True}
        image = right.pcolormesh(PLOIDIES, PURITIES, logs - logs.max(), **shading)
        right.figure.colorbar(image, ax=right, extend="min", label="Log likelihood, less its best")
        for label, (prefix, marker) in MARKS.items():
            point = estimate[[f"{prefix}ploidy", f"{prefix}purity"]]
            right.plot(*point, marker, label=label, color=theme.call_colour(1), **RING)
    right.set(xlabel="Ploidy", ylabel="Purity", xlim=PLOIDIES[[0, -1]], ylim=PURITIES[[0, -1]])
    if right.lines:
        style.legend(right, right.lines)
    return [left, right]


def _draw_levels(ax: Axes, segmented: Segmented, j: int, estimate: pd.Series) -> None:
    track = Track.of(segmented)
    line = track.line(j)
    x, y = line.dashes()
    ax.plot(x.ravel(), y.ravel(), color=theme.ink(), lw=1.5, solid_capstyle="butt")
    long = np.r_[0, line.levels_longer_than(track.bounds[-1] / 500)]
    limits = style.look().limits or (np.nanmin(long) - 0.3, np.nanmax(long) + 0.3)
    mark_levels(ax, line, limits, theme.ink())
    said = "no estimate, as the genome is flat"
    if np.isfinite(estimate["ploidy"]):
        purity, mean, compression = estimate[["purity", "ploidy", "compression"]]
        ratios = 1 + (np.arange(MOST_COPIES + 1) - mean) * one_copy(purity, mean)
        mean_ratio = mean_ratios(segmented.autosomal, compression, PloidyParameters())[j]
        levels = compression * np.log2(np.maximum(ratios, 1e-9) * mean_ratio)
        shown = np.flatnonzero((limits[0] < levels) & (levels < limits[1]))
        ax.hlines(levels[shown], 0, track.bounds[-1], theme.call_colour(1), lw=0.5, zorder=1)
        copies = ax.secondary_yaxis("right")
        copies.set_ticks(levels[shown], [str(count) for count in shown])
        copies.set_ylabel("Copies")
        said = f"purity {purity:.2f}, ploidy {mean:.1f}, confidence {estimate['confidence']:.2f}"
    between = ":\n" if style.is_narrow(ax) else ": "
    title = style.literal(segmented.samples[j], 24) + between + said
    ax.set(title=title, ylabel=style.RATIO, ylim=limits)
    track.label(ax)
