"""The part of the genome that the tests look at, with its chromosomes joined into a circle."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.data.bands import arm_boundaries
from cghseg.data.genome import short_name
from cghseg.data.intervals import Intervals
from cghseg.data.segment_table import SegmentTable

FEWEST_PROBES = 3  # of an arm
LEAST_COVERED = 0.2  # of an arm's bases. Acrocentric short arms have only a stray few probes.


class Arms(NamedTuple):
    name: list[str]
    chrom: list[str]
    first: Ints  # on the circle
    end: Ints


@dataclass(frozen=True, eq=False)
class TestedGenome:
    intervals: Intervals  # those on the circle
    rows: Ints  # their rows among all the intervals
    segments: SegmentTable  # on the circle
    bases: Ints  # n + 1: those that the intervals before each cover
    centromeres: dict[str, int]  # the first base of each long arm
    lengths: dict[str, int]  # of the chromosomes, where a build gives them

    @classmethod
    def of(
        cls, segments: SegmentTable, intervals: Intervals, kept: Flags, bands: pd.DataFrame | None
    ) -> "TestedGenome":
        return cls(
            intervals=intervals.take(kept),
            rows=np.flatnonzero(kept),
            segments=segments.on(kept),
            bases=np.r_[0, (intervals.right - intervals.left + 1)[kept].cumsum()],
            centromeres={} if bands is None else arm_boundaries(bands),
            lengths={} if bands is None else bands.groupby("chrom")["end"].max().to_dict(),
        )

    @property
    def size(self) -> int:
        return len(self.rows)

    @cached_property
    def markers(self) -> Floats:
        """n + 1: the probes before each interval."""
        return np.r_[0, self.intervals.markers.cumsum()]

    @cached_property
    def float_bases(self) -> Floats:
        """To interpolate in, which would otherwise convert them all each time."""
        return self.bases.astype(float)

    @cached_property
    def sizes(self) -> Ints:
        """Each segment's bases."""
        return self.bases[self.segments.end] - self.bases[self.segments.first]

    @cached_property
    def follows(self) -> Flags:
        return self.segments.follows(self.intervals)

    @cached_property
    def arms(self) -> Arms:
        """Whole chromosomes stand in for arms where no centromere is known."""
        arms = []
        for chrom, span in self.intervals.spans.items():
            parts = {"": (span.start, span.stop, self.lengths.get(chrom, 0))}
            if chrom in self.centromeres:
                at = self.centromeres[chrom]
                middle = span.start + self.intervals.starts[span].searchsorted(at)
                parts = {"p": (span.start, middle, at), "q": (middle, span.stop, parts[""][2] - at)}
            for letter, (a, b, length) in parts.items():
                is_covered = self.bases[b] - self.bases[a] >= LEAST_COVERED * length
                if is_covered and self.markers[b] - self.markers[a] >= FEWEST_PROBES:
                    arms.append((short_name(chrom) + letter, chrom, a, b))
        first, end = (np.array([arm[k] for arm in arms], np.int64) for k in (2, 3))
        return Arms([arm[0] for arm in arms], [arm[1] for arm in arms], first, end)

    @property
    def arm_limits(self) -> tuple[Ints, Ints]:
        """Where each arm starts and stops on the circle, in bases."""
        return self.bases[self.arms.first], self.bases[self.arms.end]

    def per_sample(self, amounts: Floats | Ints | Flags) -> Floats:
        """The sum over each sample's segments."""
        return np.bincount(self.segments.sample, amounts, self.segments.n_samples).astype(float)

    def means(self, amounts: Floats | Flags, start: Floats | Ints, stop: Floats | Ints) -> Floats:
        """L x arcs: the mean of the segments' amounts over each arc, whose ends are in bases.

        An arc may pass the circle's end. A base with no segment counts as 0.
        """
        rows, whole = np.flatnonzero(amounts), self.bases[-1]
        offsets = 1.0 * whole * np.arange(self.segments.n_samples + 1)
        ends = np.c_[self.segments.first[rows], self.segments.end[rows]]
        knots = np.r_[0, (self.bases[ends] + offsets[self.segments.sample[rows], None]).ravel()]
        sums = np.r_[0, np.c_[0 * rows, amounts[rows] * self.sizes[rows]].cumsum()]
        totals = np.diff(np.interp(offsets, knots, sums))[:, None]
        laps, at = np.divmod(np.r_[start, stop], whole)
        before = np.interp(offsets[:-1, None] + at, knots, sums) + laps * totals
        return (before[:, len(start) :] - before[:, : len(start)]) / (stop - start)

    def arm_shares(self, marked: Flags) -> Floats:
        """L x arms: the share of each arm's bases that the marked segments hold."""
        return self.means(marked, *self.arm_limits)
