"""Every sample's segments on one chromosome: their bounds, their levels, and how sure both are."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Floats, Ints
from cghseg.core.jit import kernel

LONG_RUN = 10  # missing probes in a row; the fewest that a segment may not stretch over
RUN_LEVEL = 0.01  # the chance that scattered missing cells make a long run in a chromosome


class Cuts(NamedTuple):
    """In order of sample, and then of edge."""

    sample: Ints
    edge: Ints  # the first probe of the new segment
    low: Ints  # with `high`, a 95% interval for the edge
    high: Ints


@dataclass(frozen=True)
class Segments:
    """In order of sample, and then along the chromosome."""

    sample: Ints
    first: Ints
    end: Ints
    low: Ints  # with `high`, a 95% interval for `first`
    high: Ints
    level: Floats
    support: Ints  # the number of values that the level rests on

    @classmethod
    def between(cls, cuts: Cuts, values: Floats, limits: Floats | None = None) -> "Segments":
        """The means of L x n values, or NaN where there are none.

        With `limits`, values further than their sample's limit from the level count as that far.
        """
        samples, n = values.shape
        starts = cuts.sample.searchsorted(np.arange(samples))
        sample = np.insert(cuts.sample, starts, np.arange(samples))
        first, low, high = (np.insert(edges, starts, 0) for edges in cuts[1:])
        end = np.roll(first, -1)
        end[end == 0] = n
        limits = np.full(samples, np.inf) if limits is None else limits
        level, support = np.empty(len(first)), np.empty(len(first), np.int64)
        _huber_means(values, sample, first, end, limits, level, support)
        return cls(sample, first, end, low, high, level, support)

    def take(self, rows: Ints) -> "Segments":
        return Segments(**{name: column[rows] for name, column in vars(self).items()})

    def holding(self, sample: Ints, probe: Ints) -> Ints:
        """The last segment that starts at or before each of these cells."""
        return _cells(self.sample, self.first).searchsorted(_cells(sample, probe), "right") - 1

    def observed(self, values: Floats) -> Ints:
        """The number of each segment's values that are not missing."""
        counts = np.empty(len(self.first), np.int64)
        _count_observed(values, self.sample, self.first, self.end, counts)
        return counts

    def without_long_gaps(self, values: Floats, edges: Ints) -> "Segments":
        """Leave out each long run of missing values. A segment keeps its level on both sides."""
        sample, start, stop = _long_runs(values)
        start, stop = edges[edges.searchsorted(start)], edges[edges.searchsorted(stop, "right") - 1]
        sample, start, stop = (column[start < stop] for column in (sample, start, stop))
        if not len(sample):
            return self
        bounds = np.r_[_cells(self.sample, self.first), _cells(sample, start), _cells(sample, stop)]
        owner, first = np.divmod(np.unique(bounds), 1 << 32)
        owner, first = owner[first < values.shape[1]], first[first < values.shape[1]]
        end = np.roll(first, -1)
        end[end == 0] = values.shape[1]
        pieces = replace(self.take(self.holding(owner, first)), first=first, end=end)
        pieces = pieces.take(np.flatnonzero(pieces.observed(values)))
        # A piece that only goes on after a gap starts where it is seen to.
        goes_on = np.diff(self.holding(pieces.sample, pieces.first), prepend=-1) == 0
        low = np.where(goes_on, pieces.first, pieces.low)
        return replace(pieces, low=low, high=np.maximum(pieces.high, pieces.first))


def _cells(sample: Ints, probe: Ints) -> Ints:
    """One number for each cell, in order of sample and then of probe."""
    return (sample.astype(np.int64) << 32) + probe


def _long_runs(values: Floats) -> tuple[Ints, Ints, Ints]:
    """The sample, start and stop of each run of missing values that is too long for chance."""
    missing = np.isnan(values)
    gappy = np.flatnonzero(np.count_nonzero(missing, axis=1) >= LONG_RUN)
    row, bound = np.nonzero(np.diff(missing[gappy], prepend=False, append=False))
    row, start, stop = row[::2], bound[::2], bound[1::2]
    observed = values.shape[1] - np.bincount(row, stop - start)[row] + 2
    scattered = np.bincount(row)[row] / observed  # the chance that a value is followed by none
    long = (stop - start >= LONG_RUN) & (observed * scattered ** (stop - start) < RUN_LEVEL)
    return gappy[row[long]], start[long], stop[long]


@kernel
def _count_observed(values: Floats, sample: Ints, first: Ints, end: Ints, counts: Ints) -> None:
    for k in range(len(sample)):
        count = 0
        for value in values[sample[k], first[k] : end[k]]:
            count += value == value
        counts[k] = count


@kernel
def _huber_means(
    values: Floats,
    sample: Ints,
    first: Ints,
    end: Ints,
    limits: Floats,
    levels: Floats,
    support: Ints,
) -> None:
    """Each segment's mean, then Huber's iteration under its sample's limit."""
    for k in range(len(sample)):
        level, limit = 0.0, np.inf
        for turn in range(20):
            total, count = 0.0, 0
            for value in values[sample[k], first[k] : end[k]]:
                if value == value:
                    total, count = total + min(max(value - level, -limit), limit), count + 1
            level, limit = level + total / count, limits[sample[k]]
            if limit == np.inf or (turn and not abs(total / count) > 1e-3 * limit):
                break
        levels[k], support[k] = level, count
