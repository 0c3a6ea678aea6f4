"""Gains and losses that run to a chromosome's end, which pile up there by chance alone.

One breakpoint anywhere makes such an event (Zack et al. 2013), so they cover the ends, and the
short chromosomes, more often than cyclic shifts allow for. Their null is that each could as well
start from any other end.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import pdtrc

from cghseg.analysis.broad_and_focal import Events
from cghseg.analysis.null_distribution import NullDistribution
from cghseg.core.arrays import Floats, Ints
from cghseg.data.tested_genome import TestedGenome
from cghseg.parameters import RecurrenceParameters


@dataclass(frozen=True)
class EndEvents:
    """The runs of one call, in some samples, that reach an end of their chromosome."""

    tested: TestedGenome
    limits: Floats  # chromosomes x 2: where each starts and stops on the circle, in bases
    sample: Ints
    chrom: Ints
    side: Ints  # 0 if it runs to the start, and 1 to the stop; a whole chromosome is listed twice
    length: Floats  # in bases

    @classmethod
    def of(
        cls, tested: TestedGenome, code: int, samples: Ints, params: RecurrenceParameters
    ) -> "EndEvents":
        segments, spans = tested.segments, tested.intervals.spans.values()
        limits = 1.0 * tested.bases[[[span.start, span.stop] for span in spans]]
        called = segments.has_call(code) & segments.among(samples)
        goes_on = called & np.roll(called, 1) & tested.follows
        first, last = called & ~goes_on, called & ~np.roll(goes_on, -1)
        ends = np.c_[tested.bases[segments.first[first]], tested.bases[segments.end[last]]]
        chrom = tested.intervals.chrom_numbers[segments.first[first]]
        slack = params.end_slack * np.diff(limits)[chrom]
        run, side = np.nonzero(np.abs(ends - limits[chrom]) <= slack)
        sample, length = segments.sample[first][run], np.diff(ends)[run, 0]
        return cls(tested, limits, sample, chrom[run], side, length)

    def explains(
        self,
        events: Events,
        summit: int,
        score: float,
        null: NullDistribution,
        params: RecurrenceParameters,
    ) -> bool:
        """Whether a peak rests on such events, and has no more of them than the other ends have."""
        chrom, sizes = self.tested.intervals.chrom_numbers[summit], np.diff(self.limits)[:, 0]
        distances = np.abs(self.tested.bases[summit] - self.limits[chrom])
        here = (self.chrom == chrom) & (self.length > distances[self.side])
        # An event that stands on a far longer run is an event of its own.
        lengths = np.zeros(self.tested.segments.n_samples)
        lengths[events.sample] = self.tested.bases[events.end] - self.tested.bases[events.first]
        counted = here & (self.length <= 1.5 * lengths[self.sample])
        gaps = np.abs(self.tested.bases[np.c_[events.first, events.end]] - self.limits[chrom])
        is_bound = (gaps <= params.end_slack * sizes[chrom]).any(axis=1)
        share = events.weight[is_bound].sum() / events.weight.sum()
        if len(sizes) < 3 or share < params.end_share or not counted.any():
            return False

        # Either the peak's own events or all those over its summit may be in excess.
        for chosen, longest in (counted, self.length[counted].max()), (here, np.inf):
            sides = distances[np.unique(self.side[chosen])]
            expected = sum(self._usual_count(chrom, distance, longest) for distance in sides)
            if pdtrc(chosen.sum() - 1, expected) < params.end_level / (2 * len(sizes)):
                return False
        return bool(null.by_formula(np.array([score * (1 - share)]))[0] > params.reported_q)

    def _usual_count(self, chrom: int, shortest: float, longest: float) -> float:
        """The mean number of events of such lengths at one end of another chromosome.

        The lengths may follow the chromosome's or not, so the likelier of the two counts.
        """
        sizes, others = np.diff(self.limits)[:, 0], self.chrom != chrom
        lengths = self.length, self.length * sizes[chrom] / sizes[self.chrom]
        most = max((others & (shortest < size) & (size <= longest)).sum() for size in lengths)
        return (most + 1) / (2 * len(sizes) - 2)
