"""The horizontal axis: genomic position, and reducing many probes to the pixels that show them."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.data.bands import arm_boundaries, bands_in
from cghseg.data.genome import short_names
from cghseg.data.segmented import Segmented
from cghseg.figures.style import PROBE, RULE, inches, key, literal

Limits = tuple[float, float]  # of an axis
COLUMNS = 1500  # across a figure, at the most
FEW_PROBES = 3  # A segment with no more would hide them, so they are drawn over it.
OFF_SCALE = "Beyond the scale"
DOTS = 0, (1, 3)


class Line(NamedTuple):
    """One sample's segments, as they are drawn."""

    levels: Floats
    left: Floats
    right: Floats
    calls: Ints
    rows: Ints  # of the table of segments

    def corners(self) -> tuple[Floats, Floats]:
        """Three for each segment: its ends, and then a break unless the next one follows on."""
        goes_on = np.r_[np.abs(self.left[1:] - self.right[:-1]) < 1e-6, False][: len(self.left)]
        y = np.c_[self.levels, self.levels, np.where(goes_on, self.levels, np.nan)]
        return np.c_[self.left, self.right, self.right].ravel(), y.ravel()

    def dashes(self) -> tuple[Floats, Floats]:
        """A row of corners for each segment, with a break after every one."""
        x, y = (corners.reshape(-1, 3) for corners in self.corners())
        y[:, 2] = np.nan
        return x, y

    def levels_longer_than(self, megabases: float) -> Floats:
        return self.levels[self.right - self.left > megabases]


@dataclass(frozen=True)
class Track:
    """Chromosomes laid end to end, in megabases."""

    segmented: Segmented
    names: list[str]  # of the chromosomes, as a reader knows them
    bounds: Floats  # of the chromosomes
    x: Floats  # of each probe
    left: Floats  # of the bases that each probe covers
    right: Floats
    offsets: dict[str, float]  # where each chromosome's position 0 is
    centromeres: list[float]
    span: slice  # the probes that are in view
    limits: Limits  # of the view

    @classmethod
    def of(cls, segmented: Segmented, chrom: str | None = None) -> "Track":
        """A view of the whole genome, or of one chromosome from its position 0."""
        intervals, bands = segmented.intervals, bands_in(segmented.tables)
        known = {} if bands is None else bands.groupby("chrom")["end"].max().to_dict()
        lengths = [
            max(intervals.ends[span.stop - 1] / 1e6 * 1.002 + 1e-6, known.get(name, 0) / 1e6)
            for name, span in intervals.spans.items()
        ]
        bounds = np.r_[0, np.cumsum(lengths)]
        starts = bounds[:-1] * (chrom is None)
        offsets = dict(zip(intervals.chroms, starts.tolist()))
        bases = np.array([intervals.starts, intervals.left - 0.5, intervals.right + 0.5])
        x, left, right = bases / 1e6 + starts[intervals.chrom_numbers]
        arms = {} if bands is None else arm_boundaries(bands)
        shown = [name for name in offsets if chrom in (None, name) and arms.get(name, 0) > 1]
        centromeres = [offsets[name] + arms[name] / 1e6 for name in shown]
        short = short_names(segmented.genome)
        names = [short[name] for name in offsets]
        view = intervals.spans[chrom] if chrom else slice(0, len(x)), (0, bounds[-1])
        return cls(segmented, names, bounds, x, left, right, offsets, centromeres, *view)

    @property
    def centromere_keys(self) -> list[Artist]:
        is_in_view = any(self.limits[0] < at < self.limits[1] for at in self.centromeres)
        return [key("Centromere", PROBE, line=DOTS)] if is_in_view else []

    def mark_centromeres(self, ax: Axes) -> None:
        if self.centromeres:
            _draw_rules(ax, self.centromeres, DOTS)

    def name_of(self, chrom: str) -> str:
        return self.names[list(self.offsets).index(chrom)]

    def ends(self, table: pd.DataFrame) -> tuple[Floats, Floats]:
        """Where each row of a table with `chrom`, `start` and `end` starts and ends."""
        offsets = table["chrom"].map(self.offsets).to_numpy(float)
        return offsets + table["start"].to_numpy() / 1e6, offsets + table["end"].to_numpy() / 1e6

    def middles(self, table: pd.DataFrame) -> Floats:
        return np.mean(self.ends(table), axis=0)

    def line(self, sample: int, centred: bool = False) -> Line:
        """A sample's segments in the view. If `centred`, its neutral level is 0."""
        segmented, segments, span = self.segmented, self.segmented.segments, self.span
        rows = slice(*segments.overlapping(sample, np.int64(span.start), np.int64(span.stop)))
        left, right = self.left[segments.first[rows]], self.right[segments.end[rows] - 1]
        neutral = segmented.models.baselines[sample] if centred else 0
        levels = segmented.shown_levels[rows] - neutral
        return Line(levels, left, right, segments.call[rows], segments.row[rows])

    def label(self, ax: Axes, names: bool = True) -> None:
        """Separate the chromosomes and name them, on two lines where they are narrow."""
        ax.set_xlim(0, self.bounds[-1])
        self.mark_centromeres(ax)
        if len(self.names) == 1:
            ax.set_xlabel(position_label(self.names[0]) if names else "")
            return
        middles = (self.bounds[1:] + self.bounds[:-1]) / 2
        shown = np.flatnonzero(np.diff(self.bounds) / self.bounds[-1] > 0.002)
        _draw_rules(ax, self.bounds[shown])
        ticks, free = {}, [-1.0, -1.0]
        for i in shown if names else []:
            name, at = self.names[i], middles[i] / self.bounds[-1]
            half = (0.032 * len(name) + 0.012) / inches(ax)
            for line in (0, 1):
                if at - half >= free[line]:
                    ticks[middles[i]], free[line] = "\n" * line + literal(name), at + half
                    break
        ax.set_xticks(list(ticks), list(ticks.values()))
        ax.tick_params("x", length=0)
        ax.set_xlabel("Chromosome" if names else "")


def _draw_rules(ax: Axes, positions: Floats | list[float], dashes: Any = "solid") -> None:
    across = ax.get_xaxis_transform()
    ax.vlines(positions, 0, 1, RULE, lw=0.4, ls=dashes, transform=across, zorder=1)


def start_intervals(track: Track, line: Line) -> list[Floats]:
    """The corners of a box for each step of a line: its interval wide, and its size high."""
    segmented = track.segmented
    segments = segmented.tables["segments"].iloc[line.rows]
    if "start_low" not in segments or segmented.ratios is None:  # as in release 1.0.0
        return []
    limits = segments.assign(start=segments["start_low"], end=segments["start_high"])
    low, end = segmented.intervals.rows_within(limits)
    chrom, level = segments["chrom"].to_numpy(), line.levels
    boxes = []
    for k in np.flatnonzero((chrom[1:] == chrom[:-1]) & (np.abs(np.diff(level)) > 0)) + 1:
        left, right = track.x[low[k] - 1], track.x[end[k] - 1]
        boxes.append(np.c_[[left, right, right, left], level[[k - 1, k - 1, k, k]]])
    return boxes


def position_label(name: str) -> str:
    return f"Position on chromosome {literal(name)} (Mb)"


def pixels(
    levels: Floats, left: Floats, right: Floats, limits: Limits, columns: int = COLUMNS
) -> Floats:
    """L x columns: the most extreme level in each column, so that a focal event always shows."""
    scale = columns / (limits[1] - limits[0])
    image = np.full((len(levels), columns), np.nan)
    shown = np.flatnonzero((right >= limits[0]) & (left <= limits[1]))
    ends = (np.array([left[shown], right[shown]]) - limits[0]) * scale
    first, last = ends.astype(int).clip(0, columns - 1)
    starts = last.searchsorted(np.arange(columns))
    stops = first.searchsorted(np.arange(columns), "right")
    filled = np.flatnonzero(starts < stops)
    if len(filled):
        padded = np.c_[levels[:, shown], np.full(len(levels), np.nan)]
        bounds = np.c_[starts[filled], stops[filled]].ravel()
        low, high = (pick.reduceat(padded, bounds, axis=1)[:, ::2] for pick in (np.fmin, np.fmax))
        image[:, filled] = np.where(-low > high, low, high)
    return image


def thinned(values: Floats, most: int) -> Ints:
    """About `most` probes: evenly spaced ones, and the highest and lowest between them."""
    if len(values) <= most:
        return np.arange(len(values))
    width = 8 * len(values) // most
    blocks = np.nan_to_num(np.r_[values, np.zeros(-len(values) % width)]).reshape(-1, width)
    starts = width * np.arange(len(blocks))
    extremes = np.r_[starts + blocks.argmin(axis=1), starts + blocks.argmax(axis=1)]
    evenly = np.arange(0, len(values), max(1, width // 6))
    return np.union1d(evenly, extremes[extremes < len(values)])


def draw_probes(ax: Axes, x: Floats, y: Floats) -> None:
    ax.plot(x, y, ".", ms=1.8 if len(x) < 8000 else 0.8, mew=0, color=PROBE, rasterized=True)


def mark_off_scale(ax: Axes, x: Floats, y: Floats, above: Flags, colour: str) -> None:
    """Arrowheads, at the scale's limits, for values that lie beyond them."""
    for side, marker in (above, "^"), (~above, "v"):
        if side.any():
            ax.plot(x[side], y[side], marker, ms=2, mew=0, color=colour, clip_on=False, zorder=2.5)


def mark_levels(ax: Axes, line: Line, limits: Floats | tuple[float, float], colour: str) -> None:
    off = (line.levels < limits[0]) | (line.levels > limits[1])
    middles, levels = (line.left + line.right)[off] / 2, line.levels[off]
    mark_off_scale(ax, middles, levels.clip(*limits), levels > 0, colour)
