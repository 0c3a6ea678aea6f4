"""Splitting each tumour's gains, or its losses, into broad events and focal ones.

The broad level at a position is the highest that some long stretch round it holds throughout, which
is usually the level of the arm. From a telomere, a shorter stretch will do. A focal event
is whatever stands above that.
"""

from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import LEAST_SD, Flags, Floats, Indices, Ints, Vector
from cghseg.core.jit import kernel
from cghseg.data.tested_genome import TestedGenome
from cghseg.parameters.findings import RecurrenceParameters

KINDS = {"gain": 1, "loss": -1, "amplification": 2, "deep_loss": -2}


class Events(NamedTuple):
    """Pieces of even weight, by sample and then along the genome."""

    sample: Ints
    event: Ints  # counted from 0 through all samples
    first: Ints  # among the tested intervals
    end: Ints
    weight: Floats

    def take(self, chosen: Flags) -> "Events":
        kept = Events._make(column[chosen] for column in self)
        return kept._replace(event=(np.diff(kept.event, prepend=-1) > 0).cumsum() - 1)

    def extents(self) -> "Events":
        """Each event as one piece, with its highest weight."""
        opens, weight = np.diff(self.event, prepend=-1) > 0, self.weight
        if len(opens):
            weight = np.maximum.reduceat(weight, np.flatnonzero(opens))
        ends = self.first[opens], self.end[np.roll(opens, -1)]
        return Events(self.sample[opens], self.event[opens], *ends, weight)


def find_events(tested: TestedGenome, kind: str, params: RecurrenceParameters) -> dict[str, Events]:
    """The focal and the broad events with this call, or a stronger one of the same sign."""
    segments, sign = tested.segments, np.sign(KINDS[kind])
    called = segments.has_call(KINDS[kind])
    amplitudes = np.where(called, np.maximum(sign * segments.amplitude, LEAST_SD), 0)
    arms = 1.0 * tested.arm_limits[1] - tested.arm_limits[0]
    typical = (arms @ arms) / max(arms.sum(), 1)  # round a random base
    longest = max(params.focal_length * typical, 2.0)
    bounds = np.flatnonzero(np.r_[~tested.follows, True])
    # Short dips are filled first, or inherited deletions would cut a gained arm into focal gains.
    gap = bridged_gap(tested, params)
    filled = -opening(-amplitudes, tested.sizes, bounds, gap, np.inf)
    broad = opening(filled, tested.sizes, bounds, longest, params.short_end).clip(0, amplitudes)
    focal = np.where(amplitudes - broad > params.min_rise * (broad > 0), amplitudes - broad, 0)
    short, tiny = (
        focal - opening(focal, tested.sizes, bounds, share * longest, np.inf).clip(0)
        for share in (params.short_length, params.tiny_length)
    )
    weights = np.minimum(focal, params.max_amplitude)
    weights += params.short_weight * np.minimum(short, params.max_amplitude)
    weights *= 1 - (1 - params.tiny_weight) * tiny / np.maximum(focal, 1e-9)
    scales = {"focal": weights, "broad": 1.0 * (broad > 0)}
    return {name: _pieces(tested, amounts, gap) for name, amounts in scales.items()}


def bridged_gap(tested: TestedGenome, params: RecurrenceParameters) -> float:
    """In bases. In a small genome, it is a hundredth of the mean chromosome."""
    chromosome = tested.bases[-1] / max(len(tested.intervals.spans), 1)
    return float(min(params.bridged_gap, chromosome / 100))


def _pieces(tested: TestedGenome, weights: Floats, gap: float) -> Events:
    """An event goes on over a short gap, since a few probes may also match another locus."""
    segments, kept = tested.segments, np.flatnonzero(weights > 0)
    first, end, chromosome = segments.first[kept], segments.end[kept], np.cumsum(~tested.follows)
    gaps = tested.bases[first] - tested.bases[np.roll(end, 1)]
    is_apart = (gaps > gap) & (np.diff(kept, prepend=-2) > 1)
    event = (is_apart | (np.diff(chromosome[kept], prepend=0) > 0)).cumsum() - 1
    return Events(segments.sample[kept], event, first, end, weights[kept])


@kernel
def opening(
    amplitudes: Vector, sizes: Indices, bounds: Indices, length: float, at_end: float
) -> Floats:
    """The morphological opening: the highest level that a stretch of this length holds.

    The segments of each sample's chromosome lie between two of the bounds. A stretch that runs to
    an end of it need only have the share `at_end` of its length.
    """
    opened = np.full(len(amplitudes), -np.inf)
    for j in range(len(bounds) - 1):
        from_end = min(length, at_end * sizes[bounds[j] : bounds[j + 1]].sum())
        # Spread each amplitude over the segments beside it that are as high.
        for k in range(bounds[j], bounds[j + 1]):
            level, left, right, reach = amplitudes[k], k, k + 1, sizes[k]
            if level <= opened[k]:
                continue
            while left > bounds[j] and amplitudes[left - 1] >= level:
                left, reach = left - 1, reach + sizes[left - 1]
            while right < bounds[j + 1] and amplitudes[right] >= level:
                right, reach = right + 1, reach + sizes[right]
            needed = from_end if left == bounds[j] or right == bounds[j + 1] else length
            for other in range(left, right if reach >= needed else left):
                opened[other] = max(opened[other], level)
    return opened
