"""Every sample's segments on one chromosome: their bounds, their levels, and the
precision of both.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Flags, Floats, Indices, Ints, Vector
from cghseg.core.jit import kernel, reduction
from cghseg.core.means import run_means
from cghseg.core.noise.model import Weighted
from cghseg.parameters.breakpoints import BreakpointParameters

# Two or three usually do. Each moves a level by one limit at most, so a gross outlier takes many.
MOST_ITERATIONS = 1000


class Breakpoints(NamedTuple):
    """In order of sample, and then of boundary."""

    sample: Ints
    boundary: Ints  # the first probe of the new segment
    low: Ints  # with `high`, a 95% interval for the boundary
    high: Ints


@dataclass(frozen=True)
class SegmentLevels:
    """In order of sample, and then along the chromosome."""

    sample: Ints
    first: Ints
    end: Ints
    low: Ints  # with `high`, a 95% interval for `first`
    high: Ints
    level: Floats
    support: Floats  # the weight that the level rests on, in typical probes

    @classmethod
    def between(cls, breakpoints: Breakpoints, data: Weighted, limits: Floats) -> "SegmentLevels":
        """Huber's weighted means, with each sample's limit on a residual; or NaN where there is no
        value.
        """
        segments = cls._unmeasured(breakpoints, *data.values.shape)
        level, support = _huber_means(data, segments.sample, segments.first, segments.end, limits)
        return replace(segments, level=level, support=support)

    @classmethod
    def of_means(cls, breakpoints: Breakpoints, values: Floats) -> "SegmentLevels":
        segments = cls._unmeasured(breakpoints, *values.shape)
        level, counts = segments.plain_means(values)
        return replace(segments, level=level, support=1.0 * counts)

    @classmethod
    def _unmeasured(cls, breakpoints: Breakpoints, samples: int, n: int) -> "SegmentLevels":
        columns = np.zeros((4, len(breakpoints.boundary) + samples), np.int64)
        columns[:, np.arange(len(breakpoints.boundary)) + breakpoints.sample + 1] = breakpoints
        _, first, low, high = columns
        end = np.append(first[1:], 0)
        end[end == 0] = n
        return cls((first == 0).cumsum() - 1, first, end, low, high, *np.empty((2, len(first))))

    def at_probes(self) -> Floats:
        """L x n levels in single precision, of segments that leave no gaps."""
        levels = self.level.astype(np.float32).repeat(self.end - self.first)
        return levels.reshape(-1, self.end[-1])

    def take(self, rows: Ints) -> "SegmentLevels":
        return SegmentLevels(**{name: column[rows] for name, column in vars(self).items()})

    def holding(self, sample: Ints, probe: Ints) -> Ints:
        """The last segment that starts at or before each of these cells."""
        return _cells(self.sample, self.first).searchsorted(_cells(sample, probe), "right") - 1

    def plain_means(self, values: Floats) -> tuple[Floats, Ints]:
        """The mean of each segment's L x n values that are not missing, and their number."""
        return run_means(values, self.sample, self.first, self.end)

    def without_long_gaps(
        self, values: Floats, boundaries: Ints, left_out: Flags, params: BreakpointParameters
    ) -> "SegmentLevels":
        """Leave out each long run of missing values. A segment keeps its level on both sides.

        It is not divided by probes that were `left_out` of every sample, as centromeres are.
        """
        sample, start, stop = _long_runs(values, params)
        is_inside = (start > 0) & (stop < len(left_out)) & left_out[(start + stop) // 2]
        is_inside &= self.holding(sample, start - 1) == self.holding(sample, stop)
        sample, start, stop = (column[~is_inside] for column in (sample, start, stop))
        start = boundaries[boundaries.searchsorted(start)]
        stop = boundaries[boundaries.searchsorted(stop, "right") - 1]
        sample, start, stop = (column[start < stop] for column in (sample, start, stop))
        if not len(sample):
            return self
        bounds = np.r_[_cells(self.sample, self.first), _cells(sample, start), _cells(sample, stop)]
        owner, first = np.divmod(np.unique(bounds), 1 << 32)
        owner, first = owner[first < values.shape[1]], first[first < values.shape[1]]
        end = np.roll(first, -1)
        end[end == 0] = values.shape[1]
        pieces = replace(self.take(self.holding(owner, first)), first=first, end=end)
        pieces = pieces.take(np.flatnonzero(pieces.plain_means(values)[1]))
        # A piece that only goes on after a gap starts where it is seen to.
        goes_on = np.diff(self.holding(pieces.sample, pieces.first), prepend=-1) == 0
        low = np.where(goes_on, pieces.first, pieces.low)
        return replace(pieces, low=low, high=np.maximum(pieces.high, pieces.first))


def _cells(sample: Ints, probe: Ints) -> Ints:
    """One number for each cell, in order of sample and then of probe."""
    return (sample.astype(np.int64) << 32) + probe


def _long_runs(values: Floats, params: BreakpointParameters) -> tuple[Ints, Ints, Ints]:
    """The sample, start and stop of each run of missing values that is too long for chance."""
    missing = np.isnan(values)
    gappy = np.flatnonzero(np.count_nonzero(missing, axis=1) >= params.long_gap)
    row, bound = np.nonzero(np.diff(missing[gappy], prepend=False, append=False))
    row, start, stop = row[::2], bound[::2], bound[1::2]
    observed = values.shape[1] - np.bincount(row, stop - start)[row] + 2
    scattered = np.bincount(row)[row] / observed  # the chance that a value is followed by none
    long = stop - start >= params.long_gap
    long &= observed * scattered ** (stop - start) < params.false_alarm
    return gappy[row[long]], start[long], stop[long]


@kernel
def _huber_means(
    data: Weighted, sample: Indices, first: Indices, end: Indices, limits: Vector
) -> tuple[Floats, Floats]:
    """Each segment's mean, then Huber's iteration under its sample's limit; and its weight."""
    (values, weights), levels, support = data, np.empty(len(sample)), np.empty(len(sample))
    for k in range(len(sample)):
        level, limit, j, probes = 0.0, np.inf, sample[k], slice(first[k], end[k])
        for iteration in range(MOST_ITERATIONS):
            total, weight = _pull(values[j, probes], weights[j, probes], level, limit)
            level, limit = level + total / weight, limits[j]
            if iteration and not abs(total / weight) > 1e-3 * limit:
                break
        levels[k], support[k] = level, weight
    return levels, support


@reduction
def _pull(values: Floats, weights: Floats, level: float, limit: float) -> tuple[float, float]:
    total = weight = 0.0
    for i in range(len(values)):
        distance = min(max(values[i] - level, -limit), limit)
        total += weights[i] * distance if weights[i] > 0 else 0.0
        weight += weights[i]
    return total, weight
