"""Parting each tumour's gains, or its losses, into broad events and focal ones.

The broad level at a place is the highest that some long arc round it holds throughout: in most
places, the level of the arm. A focal event is whatever stands above that. Neither depends on
where the chromosomes end, so turning a tumour round the genome turns its events with it.
"""

from typing import NamedTuple

import numpy as np

from cghseg.analysis.tested_genome import Tested
from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.core.jit import kernel

KINDS = {"gain": 1, "loss": -1, "amplification": 2, "deep_loss": -2}
FOCAL_SHARE = 0.65  # of a typical arm: the length from which an event is broad
ARM_SHARE = 0.7  # Where no centromere is known, a long arm is taken as this much of a chromosome.
FILLED = 0.85  # of an arm
LEAST_RISE = 0.15  # of a focal event over a broad one, in log2
MOST_HEIGHT = 1.5  # in log2; more adds no weight
# Lengths as shares of the longest focal event. A short event is less likely to cover a place by
# chance, so it weighs three times as much. The very shortest are mostly inherited, or noise.
SHORT, SHORT_WEIGHT = 0.25, 2.0
SLIGHT, SLIGHT_WEIGHT = 0.002, 0.1


class Events(NamedTuple):
    """Pieces of even weight, by sample and then round the circle."""

    sample: Ints
    event: Ints  # counted from 0 through all samples
    first: Ints  # on the circle
    end: Ints
    weight: Floats

    def take(self, chosen: Flags) -> "Events":
        event = (np.diff(self.event[chosen], prepend=-1) > 0).cumsum() - 1
        return Events(
            self.sample[chosen], event, self.first[chosen], self.end[chosen], self.weight[chosen]
        )

    def extents(self) -> "Events":
        """Each event as one piece, with its highest weight."""
        opens = np.diff(self.event, prepend=-1) > 0
        weight = (
            np.maximum.reduceat(self.weight, np.flatnonzero(opens)) if len(opens) else self.weight
        )
        ends = self.first[opens], self.end[np.roll(opens, -1)]
        return Events(self.sample[opens], self.event[opens], *ends, weight)


def find_events(tested: Tested, kind: str) -> dict[str, Events]:
    """The focal and the broad events with this call, or a stronger one of the same sign."""
    steps, sign = tested.steps, np.sign(KINDS[kind])
    called = sign * steps.call >= abs(KINDS[kind])
    heights = np.where(called, np.maximum(sign * steps.height, 0.01), 0)
    arms = 1.0 * tested.bases[tested.arms.end] - tested.bases[tested.arms.first]
    typical = (arms @ arms) / max(arms.sum(), 1)  # round a random base
    longest = max(FOCAL_SHARE * typical * (1 if tested.boundaries else ARM_SHARE), 2.0)
    broad = opening(heights, tested.sizes, steps.bounds, longest)
    focal = np.where(heights - broad > LEAST_RISE * (broad > 0), heights - broad, 0)
    for own in _whole_arms(tested, focal > 0):
        if not broad[own].any():
            level = np.average(focal[own], weights=tested.sizes[own] * (focal[own] > 0) + 1e-9)
            broad[own] = focal[own] > 0
            focal[own] = np.where(focal[own] > level + LEAST_RISE, focal[own] - level, 0)
    short, slight = (
        focal - opening(focal, tested.sizes, steps.bounds, share * longest)
        for share in (SHORT, SLIGHT)
    )
    weights = np.minimum(focal, MOST_HEIGHT) + SHORT_WEIGHT * np.minimum(short, MOST_HEIGHT)
    weights *= 1 - (1 - SLIGHT_WEIGHT) * slight / np.maximum(focal, 1e-9)
    return {"focal": _pieces(tested, weights), "broad": _pieces(tested, 1.0 * (broad > 0))}


def _whole_arms(tested: Tested, marked: Flags) -> list[slice]:
    """The segments of each event that fills an arm and stops with it, and so is broad."""
    start, stop = tested.bases[tested.arms.first], tested.bases[tested.arms.end]
    if not len(start):
        return []
    margin = (stop - start) / 5
    beyond = tested.means(marked, start - margin, start) + tested.means(marked, stop, stop + margin)
    sample, arm = np.nonzero((tested.arm_shares(marked) > FILLED) & (beyond < 0.5))
    first, end = tested.steps.overlapping(sample, tested.arms.first[arm], tested.arms.end[arm])
    return list(map(slice, first.tolist(), end.tolist()))


def _pieces(tested: Tested, weights: Floats) -> Events:
    steps, kept = tested.steps, weights > 0
    event = (~tested.follows | ~np.roll(kept, 1))[kept].cumsum() - 1
    return Events(steps.sample[kept], event, steps.first[kept], steps.end[kept], weights[kept])


@kernel
def opening(heights: Floats, sizes: Ints, bounds: Ints, length: float) -> Floats:
    """The most that an arc of this length holds, round each segment.

    Each sample's segments lie between two of the bounds, and form a circle.
    """
    opened = np.zeros(len(heights))
    for j in range(len(bounds) - 1):
        first, count = bounds[j], bounds[j + 1] - bounds[j]
        for k in range(count):  # Spread each height over the segments beside it that are as high.
            level, left, right, reach = heights[first + k], k, k, sizes[first + k]
            if level <= opened[first + k]:
                continue
            while right - left + 1 < count and heights[first + (left - 1) % count] >= level:
                left -= 1
                reach += sizes[first + left % count]
            while right - left + 1 < count and heights[first + (right + 1) % count] >= level:
                right += 1
                reach += sizes[first + right % count]
            for other in range(left, right + 1 if reach >= length else left):
                opened[first + other % count] = max(opened[first + other % count], level)
    return opened
