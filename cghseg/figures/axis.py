"""The horizontal axis: genomic position, and reducing many probes to the pixels that show them."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from cghseg.analysis.study import Study
from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.data.genome import short_name
from cghseg.figures.style import RULE, literal

COLUMNS = 1500  # A figure has more pixels across than this, so no column is lost.


@dataclass(frozen=True)
class Track:
    """Chromosomes laid end to end, in megabases."""

    names: list[str]
    bounds: Floats  # of the chromosomes
    x: Floats  # of each probe
    left: Floats  # of each stretch of the result's steps; halfway to the probe before
    right: Floats

    @classmethod
    def of(cls, study: Study, end_to_end: bool = True) -> "Track":
        spans, x = study.probes.spans, study.probes.positions / 1e6
        bounds = np.r_[0, np.cumsum([x[span.stop - 1] * 1.002 + 1e-6 for span in spans.values()])]
        if end_to_end:
            x = x + bounds[:-1].repeat([span.stop - span.start for span in spans.values()])
        first, last = study.steps.edges[:-1], study.steps.edges[1:] - 1
        opens = np.isin(first, [span.start for span in spans.values()])
        left = np.where(opens, x[first], (x[first] + x[first - 1]) / 2)
        return cls(
            list(spans), bounds, x, left, np.where(np.roll(opens, -1), x[last], np.roll(left, -1))
        )

    def label(self, ax: Axes, names: bool = True) -> None:
        """Separate the chromosomes and name them, on two lines where they are narrow."""
        ax.set_xlim(0, self.bounds[-1])
        if len(self.names) == 1:
            ax.set_xlabel(position_label(self.names[0]) if names else "")
            return
        shares, middles = (
            np.diff(self.bounds) / self.bounds[-1],
            (self.bounds[1:] + self.bounds[:-1]) / 2,
        )
        shown = np.flatnonzero(shares > 0.002)
        ax.vlines(
            self.bounds[shown], 0, 1, RULE, lw=0.4, transform=ax.get_xaxis_transform(), zorder=1
        )
        ticks, free = {}, [-1.0, -1.0]
        for i in shown if names else []:
            name, at = short_name(self.names[i]), middles[i] / self.bounds[-1]
            half = 0.005 * len(name) + 0.0015
            for line in (0, 1):
                if at - half >= free[line]:
                    ticks[middles[i]], free[line] = "\n" * line + literal(name), at + half
                    break
        ax.set_xticks(list(ticks), list(ticks.values()))
        ax.tick_params("x", length=0)
        ax.set_xlabel("Chromosome" if names else "")


def start_intervals(study: Study, track: Track, sample: int, rows: slice) -> list[Floats]:
    """The corners of a box for each step on these probes: its interval wide, and its size high."""
    segments = study.segments_of(sample)
    if "start_low" not in segments:  # as in a result of release 1.0.0
        return []
    first = study.probes.rows_within(segments).first
    low, end = study.probes.rows_within(
        segments.assign(start=segments["start_low"], end=segments["start_high"])
    )
    chrom, level = segments["chrom"].to_numpy(), segments["log2"].to_numpy()
    steps = (chrom[1:] == chrom[:-1]) & (first[1:] >= rows.start) & (first[1:] < rows.stop)
    boxes = []
    for k in np.flatnonzero(steps & (level[1:] != level[:-1])) + 1:
        left, right = track.x[low[k] - 1], track.x[end[k] - 1]
        boxes.append(np.c_[[left, right, right, left], level[[k - 1, k - 1, k, k]]])
    return boxes


def position_label(chrom: str) -> str:
    return f"Position on chromosome {literal(short_name(chrom))} (Mb)"


def pixels(levels: Floats, left: Floats, right: Floats, limits: tuple[float, float]) -> Floats:
    """L x COLUMNS: the most extreme level in each column, so that a focal event always shows."""
    scale = COLUMNS / (limits[1] - limits[0])
    image = np.full((len(levels), COLUMNS), np.nan)
    for i in np.flatnonzero((right >= limits[0]) & (left <= limits[1])):
        a, b = (min(max(int((x - limits[0]) * scale), 0), COLUMNS - 1) for x in (left[i], right[i]))
        part, level = image[:, a : b + 1], levels[:, i, None]
        np.copyto(part, level, where=np.isnan(part) | (np.abs(level) > np.abs(part)))
    return image


def thinned(values: Floats, most: int) -> Ints:
    """About `most` probes: evenly spaced ones, and the highest and lowest between them."""
    if len(values) <= most:
        return np.arange(len(values))
    width = 8 * len(values) // most
    blocks = np.nan_to_num(np.r_[values, np.zeros(-len(values) % width)]).reshape(-1, width)
    extremes = (
        np.c_[blocks.argmin(axis=1), blocks.argmax(axis=1)]
        + width * np.arange(len(blocks))[:, None]
    )
    return np.union1d(
        np.arange(0, len(values), max(1, width // 6)), extremes[extremes < len(values)]
    )


def run_ends(levels: Floats, left: Floats, right: Floats) -> Flags:
    """Whether each stretch is the last of one sample's run at one level."""
    return np.r_[(left[1:] != right[:-1]) | (levels[1:] != levels[:-1]), True]


def step_line(levels: Floats, left: Floats, right: Floats) -> tuple[Floats, Floats]:
    """The corners of one sample's steps, with a break between chromosomes."""
    apart = np.r_[left[1:] != right[:-1], True]
    ends = run_ends(levels, left, right)
    starts = np.roll(ends, 1)
    x = np.c_[left[starts], right[ends], right[ends]]
    y = np.c_[levels[ends], levels[ends], np.where(apart[ends], np.nan, levels[ends])]
    return x.ravel(), y.ravel()
