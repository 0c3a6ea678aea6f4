"""Where each event could as well lie under the null hypothesis, which depends on its kind.

One breakpoint anywhere makes an event that runs to a telomere, so such events pile up at the ends
of chromosomes by chance. As in Zack et al. (2013), they are modelled apart from the others.
Lengths are in probes, so that a densely covered gene is no peak for that alone.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cghseg.analysis.broad_and_focal import Events, bridged_gap
from cghseg.analysis.null_distribution import Coverage
from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.data.tested_genome import TestedGenome
from cghseg.parameters.findings import RecurrenceParameters

POWERS = np.linspace(0, 1, 11)


@dataclass(frozen=True, eq=False)
class Placements:
    """Of the events of one kind and scale in one group. Each array has a value for each piece."""

    events: Events
    tested: TestedGenome
    params: RecurrenceParameters

    @cached_property
    def chrom(self) -> Ints:
        return self.tested.intervals.chrom_numbers[self.events.first]

    @cached_property
    def runs_to_end(self) -> Flags:
        bases, limits = self.tested.bases, self._limits[[self.chrom, self.chrom + 1]]
        distances = np.abs(bases[self._event_ends] - bases[limits]).min(axis=0)
        return distances <= bridged_gap(self.tested, self.params)

    @cached_property
    def anywhere(self) -> Coverage:
        """Each event is as likely to lie anywhere in the genome."""
        events, (start, stop) = self.events, self._piece_ends
        is_same_event = np.diff(events.event, prepend=-1) == 0
        goes_on = is_same_event & (events.first == np.roll(events.end, 1))
        rise = events.weight - np.roll(events.weight, 1) * goes_on
        share = (stop - start) / self.tested.markers[-1]
        return Coverage(events.sample, events.weight, rise, share, 1 / share)

    def at_any_end(self, summit: int) -> Coverage:
        """An event that runs to an end could as well run to any other, for the same share."""
        position, ends = _relative_position(self.tested, summit), 2 * len(self._limits) - 2
        low, high = self._relative_ends
        sides = sum((low <= at) & (at < high) for at in (position, 1 - position))
        share = self._shares_of_ends[self.tested.intervals.chrom_numbers[summit]] / 2
        probability = self.runs_to_end * sides * share
        return self.anywhere._replace(probability=probability, places=np.full(len(low), ends))

    def on_chromosome(self, summit: int, in_peak: Flags, in_higher_peak: Flags) -> Coverage:
        """Any other event could lie anywhere on its chromosome, short of the ends.

        Some regions break more often than others, so those near a peak could also lie anywhere in
        its surroundings. Only there do the events of a higher, true peak count.
        """
        tested, events, params = self.tested, self.events, self.params
        chrom, lengths = tested.intervals.chrom_numbers[summit], self._event_lengths
        start, stop = tested.markers[self._limits[chrom : chrom + 2]]
        middle = tested.markers[summit : summit + 2].mean()
        # Fewer of the possible starts cover a position that is near an end.
        starts = np.minimum(lengths, min(middle - start, stop - middle))
        room = np.maximum(stop - start - lengths, 1e-9)
        is_counted = (self.chrom == chrom) & ~in_higher_peak & ~self.runs_to_end
        local = is_counted * np.minimum(starts / room, 1)

        reach = tested.bases[summit] + np.array([-params.surroundings, params.surroundings])
        low, high = np.interp(reach, tested.float_bases, tested.markers).clip(start, stop)
        is_near = (self._piece_ends[1] > low) & (self._piece_ends[0] < high)
        local = np.maximum(local, (is_near & ~in_peak) * starts / (high - low + lengths))

        # The genome's rate stands in if it is higher, and as far as the chromosome's events are too
        # few to tell its own. Those of the peak tell it only if they would often meet by chance.
        parts = self.anywhere.probability * tested.markers[-1] / lengths * ~self.runs_to_end
        telling = parts @ np.where(in_peak, (local / params.chance_meeting) ** 3, is_counted)
        doubt, general = np.exp(-telling / params.chromosome_events), starts / tested.markers[-1]
        if (local - general) @ (parts * events.weight) < 0:
            doubt = 1.0
        return self.anywhere._replace(probability=((1 - doubt) * local + doubt * general) * parts)

    @cached_property
    def _shares_of_ends(self) -> Floats:
        """Each chromosome's share of the events at ends, as the likeliest power of its length."""
        shares = np.diff(self.tested.bases[self._limits]) ** POWERS[:, None]
        shares /= shares.sum(axis=1, keepdims=True)
        chroms = self.chrom[self.runs_to_end & (self.events.first == self._event_ends[0])]
        return shares[np.log(shares[:, chroms]).sum(axis=1).argmax()]

    @cached_property
    def _limits(self) -> Ints:
        return _chromosome_limits(self.tested)

    @cached_property
    def _event_ends(self) -> Ints:
        """2 x pieces: the first interval of each one's event, and the one after its last."""
        whole = self.events.extents()
        return np.array([whole.first, whole.end])[:, self.events.event]

    @cached_property
    def _event_lengths(self) -> Floats:
        return np.diff(self.tested.markers[self._event_ends], axis=0)[0]

    @cached_property
    def _piece_ends(self) -> Floats:
        """2 x pieces: the probes before each one's start, and before its end."""
        return self.tested.markers[[self.events.first, self.events.end]]

    @cached_property
    def _relative_ends(self) -> Floats:
        """2 x pieces: where each starts and stops, as shares of its chromosome."""
        start, stop = self.tested.markers[self._limits[[self.chrom, self.chrom + 1]]]
        return (self._piece_ends - start) / (stop - start)


def calls_against_like_positions(
    tested: TestedGenome, code: int, samples: Ints, summit: int
) -> float:
    """The mean number of null peaks with this call in as many tumours, from events of any length.

    A tumour has the call as often as it does at the same share of any chromosome, from either end.
    """
    limits, share = tested.markers[_chromosome_limits(tested)], _relative_position(tested, summit)
    positions = limits[:-1] + np.outer([share, 1 - share], np.diff(limits))
    rows = np.r_[summit, tested.markers.searchsorted(positions.ravel(), "right") - 1]
    calls = np.sign(code) * tested.segments.at(rows, tested.segments.call, samples) >= abs(code)
    ones, rates = np.ones(len(samples)), calls[:, 1:].mean(axis=1)
    null = Coverage(np.arange(len(samples)), ones, ones, rates, ones * (len(limits) - 1))
    return null.expected_peaks(calls[:, 0])


def _chromosome_limits(tested: TestedGenome) -> Ints:
    return np.array([0, *(span.stop for span in tested.intervals.spans.values())])


def _relative_position(tested: TestedGenome, summit: int) -> float:
    """The share of its chromosome's probes that lie before an interval's middle."""
    chrom = tested.intervals.chrom_numbers[summit]
    start, stop = tested.markers[_chromosome_limits(tested)[chrom : chrom + 2]]
    return float((tested.markers[summit : summit + 2].mean() - start) / (stop - start))
