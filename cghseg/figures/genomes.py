"""Profiles along the whole genome."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from cghseg.core.arrays import Floats
from cghseg.data.groups import chosen_samples
from cghseg.data.segment_table import depth
from cghseg.data.segmented import Segmented
from cghseg.figures import axis, style, theme
from cghseg.figures.axis import COLUMNS, OFF_SCALE, Limits, Line, Track, mark_levels

OTHER = "#009E73"  # for an alternative baseline, as in the report
MOST_NAMED = 20  # profiles; more are drawn alike, since no reader could tell their colours apart
USUAL_LIMITS = -2.0, 2.5  # A level beyond these is marked, and does not flatten the others.
CALLS = {"Neutral": 0, "Gain": 1, "Loss": -1}


@theme.styled
def profiles(segmented: Segmented, group: str | None = None, ax: Axes | None = None) -> Axes:
    """A group's smoothed profiles, superposed."""
    group, track = style.one_group(segmented, group), Track.of(segmented)
    samples = style.shown(segmented, group)
    ax = ax or style.new_figure(segmented, 3.0).subplots()
    lines = [track.line(j) for j in samples]
    levels = np.concatenate([[-0.3, 0.3], *(line.levels for line in lines)])
    extent = [1.08 * np.nanmin(levels), 1.08 * np.nanmax(levels)]
    limits = style.look().limits or np.clip(extent, *USUAL_LIMITS)
    if len(samples) <= MOST_NAMED:
        for j, line, colour in zip(samples, lines, theme.colours(len(samples))):
            x, y = line.corners()
            name = style.literal(segmented.samples[j], 14)
            ax.plot(x, y.clip(*limits), color=colour, lw=0.8, label=name)
            mark_levels(ax, line, limits, colour)
    else:
        alpha = max(0.08, 12 / len(samples))
        corners = [np.c_[x, y.clip(*limits)] for x, y in map(Line.corners, lines)]
        ax.add_collection(LineCollection(corners, colors="#333333", lw=0.4, alpha=alpha))
        mark_levels(ax, Line(*map(np.concatenate, zip(*lines))), limits, "#333333")
    ax.set(title=style.group_title(segmented, group), ylabel=f"Smoothed {style.RATIO}", ylim=limits)
    track.label(ax)
    keys = [*ax.get_legend_handles_labels()[0], *track.centromere_keys]
    if ((levels < limits[0]) | (levels > limits[1])).any():
        keys.append(style.key(OFF_SCALE, style.PROBE, "^"))
    if keys:
        style.legend(ax, keys, below=True)
    return ax


@theme.styled
def sample(segmented: Segmented, name: str, ax: Axes | None = None) -> Axes:
    """One sample's probes, if the result has any, and its segments, coloured by call."""
    [j], track = chosen_samples(segmented.samples, [name], []), Track.of(segmented)
    baf = segmented.ratios.baf if segmented.ratios and not ax else None
    if baf is not None:
        ax, below = style.new_figure(segmented, 4.2).subplots(2, height_ratios=[3, 2])
        _draw_frequencies(below, track, j, baf[j])
    ax = ax or style.new_figure(segmented, 2.8).subplots()
    values, line = segmented.shown_values(j), track.line(j)
    seen = values[np.isfinite(values)]
    # Single outliers must not flatten the picture.
    extent = np.r_[0, line.levels, np.quantile(seen, [0.001, 0.999]) if len(seen) else []]
    limits = style.look().limits or (np.nanmin(extent) - 0.2, np.nanmax(extent) + 0.2)
    keys = draw_profile(ax, track, j, limits)
    ax.set(title=f"Sample {style.literal(name)}", ylabel=style.ratio_label(segmented), ylim=limits)
    style.legend(ax, keys)
    track.label(ax, names=baf is None)
    return ax


def draw_profile(ax: Axes, track: Track, j: int, limits: Limits) -> list[Artist]:
    """Draw a sample's probes and segments, and return the keys for a legend."""
    segmented = track.segmented
    values, line = segmented.shown_values(j), track.line(j)
    shown = axis.thinned(values, 30_000)
    axis.draw_probes(ax, track.x[shown], values[shown])
    segments, rows = segmented.segments, segmented.segments.of_sample(j)
    is_short = (segments.end - segments.first)[rows] <= axis.FEW_PROBES
    hidden = depth(segments.first[rows][is_short], segments.end[rows][is_short], len(track.x)) > 0
    keys: list[Artist] = []
    if len(values):
        x, y = track.x[hidden], values[hidden]
        ax.plot(x, y, "o", ms=1.3, mew=0.25, c=style.PROBE, mec="w", zorder=4)
        keys.append(style.key("Probe", style.PROBE, "."))
    levels = {
        "Neutral level": (segmented.models.baselines[j], theme.ink()),
        "Other possible level": (segmented.models.alternative_baselines[j], OTHER),
    }
    for label, (level, colour) in levels.items():
        if np.isfinite(level):
            keys.append(ax.axhline(level, color=colour, lw=0.6, ls="--", label=label, zorder=2.1))
    x, y = line.dashes()
    x[:, 1] = np.maximum(x[:, 1], x[:, 0] + track.bounds[-1] / COLUMNS)  # so that each one shows
    for call, sign in CALLS.items():
        called, colour = np.sign(line.calls) == sign, theme.call_colour(sign)
        dashes = x[called].ravel(), y[called].ravel()
        keys += ax.plot(*dashes, color=colour, lw=1.5, label=call, zorder=3)
        # A short event is drawn as a square, which shows round its probes.
        short = np.flatnonzero(called & is_short & (sign != 0))
        ax.plot(x[short, :2].mean(axis=1), y[short, 0], "s", ms=2.8, mew=0, color=colour, zorder=3)
    if boxes := axis.start_intervals(track, line):
        shading = PolyCollection(boxes, label=style.INTERVAL_LABEL, **style.INTERVAL)
        keys.append(ax.add_collection(shading))
    off = np.flatnonzero((values < limits[0]) | (values > limits[1]))
    axis.mark_off_scale(ax, track.x[off], values[off].clip(*limits), values[off] > 0, style.PROBE)
    mark_levels(ax, line, limits, theme.ink())
    if len(off) or ((line.levels < limits[0]) | (line.levels > limits[1])).any():
        keys.append(style.key(OFF_SCALE, style.PROBE, "^"))
    return keys + track.centromere_keys


def _draw_frequencies(ax: Axes, track: Track, j: int, baf: Floats) -> None:
    """The heterozygous markers, and each segment's minor and major fraction."""
    seen = np.flatnonzero(np.isfinite(baf))
    shown = seen[axis.thinned(baf[seen], 30_000)]
    axis.draw_probes(ax, track.x[shown], baf[shown].clip(0, 1))
    segments, rows = track.segmented.segments, track.segmented.segments.of_sample(j)
    left, right = track.x[segments.first[rows]], track.x[segments.end[rows] - 1]
    maf = segments.maf[rows]
    kinds = {"Balanced": (maf == 0.5, theme.ink()), "Imbalanced": (maf < 0.5, "#7B3294")}
    for label, (is_drawn, colour) in kinds.items():
        levels = np.r_[maf[is_drawn], 1 - maf[is_drawn]]
        starts, ends = np.tile(left[is_drawn], 2), np.tile(right[is_drawn], 2)
        ax.hlines(levels, starts, ends, colour, lw=1.5, label=label, zorder=3)
    ax.set(ylabel="B-allele frequency", ylim=(-0.03, 1.03), yticks=[0, 0.5, 1])
    style.legend(ax, [style.key("Marker", style.PROBE, "."), *ax.get_legend_handles_labels()[0]])
    track.label(ax)
