"""All samples' segments as arrays, with their ends as rows of the intervals."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.data.calls import CALLS
from cghseg.data.intervals import Intervals


@dataclass(frozen=True, eq=False)
class SegmentTable:
    """One entry for each segment, by sample and then along the genome."""

    n_samples: int
    n_intervals: int
    row: Ints  # of the table of segments
    sample: Ints
    first: Ints
    end: Ints
    level: Floats
    baseline: Floats  # the level that would be neutral
    call: Ints  # from -2 for a deep loss to 2 for an amplification
    maf: Floats  # the minor allele's fraction, or NaN
    n_het: Floats  # the heterozygous markers that it rests on

    @classmethod
    def of(cls, samples: list[str], intervals: Intervals, segments: pd.DataFrame) -> "SegmentTable":
        sample = pd.Index(samples).get_indexer(segments["sample"])
        first, end = intervals.rows_within(segments)
        row = np.lexsort([first, sample])
        return cls(
            n_samples=len(samples),
            n_intervals=len(intervals),
            row=row,
            sample=sample[row].astype(np.int64),
            first=first[row],
            end=end[row],
            level=segments["log2"].to_numpy()[row],
            # A result of release 1.0.0 has no baselines.
            baseline=np.asarray(segments.get("baseline", np.zeros(len(row))))[row],
            call=pd.Index(CALLS).get_indexer(segments["call"])[row] - 2,
            maf=np.asarray(segments.get("maf", np.full(len(row), np.nan)), float)[row],
            n_het=np.asarray(segments.get("n_het", np.zeros(len(row))), float)[row],
        )

    @cached_property
    def amplitude(self) -> Floats:
        """The log2 ratio relative to the baseline."""
        return self.level - self.baseline

    @property
    def meets_previous(self) -> Flags:
        """Whether each segment starts where its sample's previous one ends, with no gap."""
        return (np.diff(self.sample, prepend=-1) == 0) & (self.first == np.roll(self.end, 1))

    @cached_property
    def _keys(self) -> Ints:
        return self.sample * self.n_intervals + self.first

    @cached_property
    def _end_keys(self) -> Ints:
        return self.sample * self.n_intervals + self.end

    @cached_property
    def bounds(self) -> Ints:
        """Each sample's segments lie between two of these."""
        return self.sample.searchsorted(np.arange(self.n_samples + 1))

    def of_sample(self, sample: int) -> slice:
        return slice(*self.bounds[sample : sample + 2])

    def among(self, samples: Ints) -> Flags:
        return np.isin(np.arange(self.n_samples), samples)[self.sample]

    def boundaries(self, samples: Ints) -> Ints:
        """The rows that bound the regions between all the breakpoints of some samples."""
        chosen = self.among(samples)
        return np.union1d(self.first[chosen], self.end[chosen])

    def follows(self, intervals: Intervals) -> Flags:
        """Whether each segment comes after one of the same sample and chromosome."""
        chrom = intervals.chrom_numbers[self.first]
        return (np.diff(self.sample, prepend=-1) == 0) & (np.diff(chrom, prepend=-1) == 0)

    def has_call(self, code: int) -> Flags:
        """Whether each segment has this call, or a stronger one of the same sign."""
        return np.sign(code) * self.call >= abs(code)

    def at(self, rows: Ints, column: Floats | Ints, samples: Ints | None = None) -> Floats:
        """Samples x rows: the entry of the segment that holds each interval, or NaN."""
        samples = np.arange(self.n_samples) if samples is None else samples
        if not len(self.row):
            return np.full((len(samples), len(rows)), np.nan)
        k = self._keys.searchsorted(samples[:, None] * self.n_intervals + rows, "right") - 1
        held = (k >= 0) & (self.sample[k] == samples[:, None]) & (rows < self.end[k])
        return np.where(held, column[k], np.nan)

    def overlapping(
        self, sample: Ints | int, first: Ints | np.integer, end: Ints | np.integer
    ) -> tuple[Ints, Ints]:
        """The first of a sample's segments on each run of intervals, and the one after the last."""
        offset = sample * self.n_intervals
        low = self._end_keys.searchsorted(offset + first, "right")
        return low, self._keys.searchsorted(offset + end)

    def on(self, kept: Flags) -> "SegmentTable":
        """The segments on some of the intervals, which are numbered afresh."""
        before = np.r_[0, kept.cumsum()]
        moved = replace(self, first=before[self.first], end=before[self.end])
        remains = moved.end > moved.first
        arrays = {name: column[remains] for name, column in vars(moved).items() if np.ndim(column)}
        return SegmentTable(self.n_samples, int(before[-1]), **arrays)

    def depth(self, chosen: Flags) -> Ints:
        """The number of the chosen segments over each interval."""
        return depth(self.first[chosen], self.end[chosen], self.n_intervals)


def depth(first: Ints, end: Ints, n: int) -> Ints:
    """The number of runs that hold each of n rows."""
    opens, closes = (np.bincount(rows, minlength=n + 1) for rows in (first, end))
    return (opens - closes).cumsum()[:-1]
