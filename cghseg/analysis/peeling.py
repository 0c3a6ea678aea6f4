"""Finding peaks: take the highest, remove the events that make it, and repeat.

The data and their random shifts go through this one kernel.
"""

from typing import NamedTuple

import numpy as np

from cghseg.analysis.events import Events
from cghseg.core.arrays import Floats, Ints
from cghseg.core.jit import kernel

UNIT = 1024  # Weights are summed as whole multiples of 1 / UNIT, so that equal sums are equal.


class Peaks(NamedTuple):
    score: Ints  # falling
    summit: Ints  # a probe on the circle
    of_event: Ints  # the peak that took each event, or -1


def peel(events: Events, shifts: Ints, n: int, floor: int = 0) -> Peaks:
    """The peaks of two samples or more, down to a score, with each sample turned by its shift."""
    turned = shifts[events.sample]
    # A piece is an arc from the probe `first`, which passes the circle's end if `end` is no later.
    bounds = np.r_[(events.first + turned) % n, (events.end + turned) % n]
    order = np.sort(bounds << 32 | np.arange(len(bounds)))
    room = len(events.event) // 2 + 1
    peaks = Peaks(
        np.empty(room, np.int64), np.empty(room, np.int64), np.full(len(events.event), -1)
    )
    count = _peel(order, events.event, events.weight, floor, peaks)
    return Peaks(peaks.score[:count], peaks.summit[:count], peaks.of_event)


@kernel
def _peel(order: Ints, event: Ints, weight: Floats, floor: int, peaks: Peaks) -> int:
    """`order` holds each bound's probe and, in its low bits, its number among the 2P bounds."""
    pieces, cells = len(event), 0
    cell, probe = np.empty(2 * pieces, np.int64), np.empty(2 * pieces + 1, np.int64)
    for k in range(len(order)):
        if k == 0 or order[k] >> 32 != probe[cells - 1]:
            probe[cells], cells = order[k] >> 32, cells + 1
        cell[order[k] & 0xFFFFFFFF] = cells - 1
    # A piece's score is in the high bits and a count of 1 in the low, so one sum gives both.
    changes, amounts = np.zeros(cells + 1, np.int64), np.empty(pieces, np.int64)
    for p in range(pieces):
        amounts[p] = (int(weight[p] * UNIT + 0.5) << 20) + 1
        changes[cell[p]] += amounts[p]
        changes[cell[pieces + p]] -= amounts[p]
        changes[0] += amounts[p] * (cell[pieces + p] <= cell[p])
    count = 0
    while True:
        total, best, top = 0, -1, 0
        for c in range(cells):
            total += changes[c]
            if total > top and total & 0xFFFFF > 1:
                best, top = c, total
        if best < 0 or top >> 20 < floor:
            return count
        peaks.score[count], peaks.summit[count] = top >> 20, probe[best]
        for p in range(pieces):
            first, end = cell[p], cell[pieces + p]
            if (first <= best) + (best < end) + (end <= first) < 2 or peaks.of_event[event[p]] >= 0:
                continue
            peaks.of_event[event[p]], other = count, p
            while other > 0 and event[other - 1] == event[p]:
                other -= 1
            while other < pieces and event[other] == event[p]:
                changes[cell[other]] -= amounts[other]
                changes[cell[pieces + other]] += amounts[other]
                changes[0] -= amounts[other] * (cell[pieces + other] <= cell[other])
                other += 1
        count += 1
