"""Which samples change where on one chromosome, and the levels that follow."""

from dataclasses import dataclass

import numpy as np

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.core.jit import kernel


@dataclass(frozen=True)
class Cuts:
    places: Ints  # P, ascending: the first probe of a new segment
    carried: Flags  # L x P: whether each sample changes at each place

    @classmethod
    def shared(cls, places: Ints, samples: int) -> "Cuts":
        return cls(places.astype(np.int64), np.ones((samples, len(places)), bool))

    @classmethod
    def from_pairs(cls, sample: Ints, place: Ints, samples: int) -> "Cuts":
        places, column = np.unique(place.astype(np.int64), return_inverse=True)
        carried = np.zeros((samples, len(places)), bool)
        carried[sample, column] = True
        return cls(places, carried)

    def with_single_probes(self, probes: Ints, carried: Flags, values: Floats) -> "Cuts":
        """Give each of the probes a segment of its own in the samples that carry it."""
        sample, column = np.nonzero(carried)
        before_and_after = np.tile(sample, 2), np.r_[probes[column], probes[column] + 1]
        sample, place = np.c_[before_and_after, self.pairs()]
        # Of cuts with no observed value between them, or beyond them, one or none is kept.
        seen = np.zeros((len(values), values.shape[1] + 1), np.int32)
        np.cumsum(~np.isnan(values), axis=1, out=seen[:, 1:])
        before = seen[sample, place]
        kept = np.unique(sample * seen.shape[1] + before, return_index=True)[1]
        kept = kept[(before[kept] > 0) & (before[kept] < seen[sample[kept], -1])]
        return Cuts.from_pairs(sample[kept], place[kept], len(values))

    def pairs(self) -> tuple[Ints, Ints]:
        """The sample and the place of every cut, by sample and then by place."""
        sample, column = np.nonzero(self.carried)
        return sample, self.places[column]

    def fit(self, values: Floats, limits: Floats | None = None) -> Floats:
        """L x n: the mean of each cell's segment, or NaN if nothing in it was observed.

        With `limits`, values further than their sample's limit from the level count as that far.
        """
        limits = np.full(len(values), np.inf) if limits is None else limits
        return _fit(values, self.places, self.carried, limits)


@kernel
def _fit(values: Floats, places: Ints, carried: Flags, limits: Floats) -> Floats:
    """L x n levels: each segment's mean, then Huber's iteration under its sample's limit."""
    levels = np.empty(values.shape)
    for j in range(len(values)):
        start = 0
        for p in range(len(places) + 1):
            if p < len(places) and not carried[j, p]:
                continue
            end = places[p] if p < len(places) else values.shape[1]
            level, limit = 0.0, np.inf
            for _ in range(20):  # Huber's iteration, from the plain mean
                total, count = 0.0, 0
                for i in range(start, end):
                    if values[j, i] == values[j, i]:
                        total += min(max(values[j, i] - level, -limit), limit)
                        count += 1
                level, limit, first = level + total / count, limits[j], limit == np.inf
                if limit == np.inf or not (first or abs(total / count) > 1e-3 * limit):
                    break
            for i in range(start, end):
                levels[j, i] = level
            start = end
    return levels
