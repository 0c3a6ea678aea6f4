"""Splitting each tumour's gains, or its losses, into broad events and focal ones.

The broad level at a position is the highest that some long stretch round it holds throughout, which
is usually the level of the arm. A focal event is whatever stands above that. Neither depends on
where the chromosomes end, so a cyclic shift of a tumour's profile shifts its events with it.
"""

from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import LEAST_SD, Flags, Floats, Ints
from cghseg.core.jit import kernel
from cghseg.data.tested_genome import TestedGenome
from cghseg.parameters import RecurrenceParameters

KINDS = {"gain": 1, "loss": -1, "amplification": 2, "deep_loss": -2}


class Events(NamedTuple):
    """Pieces of even weight, by sample and then round the circle."""

    sample: Ints
    event: Ints  # counted from 0 through all samples
    first: Ints  # on the circle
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
    broad = opening(amplitudes, tested.sizes, segments.bounds, longest)
    focal = np.where(amplitudes - broad > params.min_rise * (broad > 0), amplitudes - broad, 0)
    for arm in _whole_arms(tested, focal > 0, params):
        if not broad[arm].any():
            level = np.average(focal[arm], weights=tested.sizes[arm] * (focal[arm] > 0) + 1e-9)
            broad[arm] = focal[arm] > 0
            focal[arm] = np.where(focal[arm] > level + params.min_rise, focal[arm] - level, 0)
    short, tiny = (
        focal - opening(focal, tested.sizes, segments.bounds, share * longest)
        for share in (params.short_length, params.tiny_length)
    )
    weights = np.minimum(focal, params.max_amplitude)
    weights += params.short_weight * np.minimum(short, params.max_amplitude)
    weights *= 1 - (1 - params.tiny_weight) * tiny / np.maximum(focal, 1e-9)
    return {"focal": _pieces(tested, weights), "broad": _pieces(tested, 1.0 * (broad > 0))}


def _whole_arms(tested: TestedGenome, marked: Flags, params: RecurrenceParameters) -> list[slice]:
    """The segments of each event that fills an arm and stops with it, and so is broad."""
    start, stop = tested.arm_limits
    if not len(start):
        return []
    margin = (stop - start) * params.arm_margin
    beyond = tested.means(marked, start - margin, start) + tested.means(marked, stop, stop + margin)
    sample, arm = np.nonzero((tested.arm_shares(marked) > params.arm_filled) & (beyond < 0.5))
    first, end = tested.segments.overlapping(sample, tested.arms.first[arm], tested.arms.end[arm])
    return [slice(*ends) for ends in zip(first.tolist(), end.tolist())]


def _pieces(tested: TestedGenome, weights: Floats) -> Events:
    segments, kept = tested.segments, weights > 0
    event = (~tested.follows | ~np.roll(kept, 1)).cumsum()
    return Events(segments.sample, event, segments.first, segments.end, weights).take(kept)


@kernel
def opening(amplitudes: Floats, sizes: Ints, bounds: Ints, length: float) -> Floats:
    """The morphological opening: the highest level that a stretch of this length holds.

    Each sample's segments lie between two of the bounds, and form a circle.
    """
    opened = np.zeros(len(amplitudes))
    for j in range(len(bounds) - 1):
        first, count = bounds[j], bounds[j + 1] - bounds[j]
        # Spread each amplitude over the segments beside it that are as high.
        for k in range(count):
            level, left, right, reach = amplitudes[first + k], k, k, sizes[first + k]
            if level <= opened[first + k]:
                continue
            while right - left + 1 < count and amplitudes[first + (left - 1) % count] >= level:
                left -= 1
                reach += sizes[first + left % count]
            while right - left + 1 < count and amplitudes[first + (right + 1) % count] >= level:
                right += 1
                reach += sizes[first + right % count]
            for other in range(left, right + 1 if reach >= length else left):
                opened[first + other % count] = max(opened[first + other % count], level)
    return opened
