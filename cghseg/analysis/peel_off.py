"""Peel-off, as in GISTIC: take the highest peak, remove the events that make it, and repeat.

The data and their random shifts go through this one kernel.
"""

from typing import NamedTuple

import numpy as np

from cghseg.analysis.broad_and_focal import Events
from cghseg.core.arrays import Floats, Ints
from cghseg.core.jit import kernel, subkernel

BOUNDS_AT_ONCE = 100_000
BLOCK, STALE, NUMBER = 128, -1, 0xFFFFFFFF
UNIT = 1024  # Weights are summed as whole multiples of 1 / UNIT, so that equal sums are equal.


class Peaks(NamedTuple):
    score: Ints  # falling
    summit: Ints  # a probe on the circle
    of_event: Ints  # the peak that took each event, or -1


def peel(events: Events, n: int) -> Peaks:
    """The peaks of two samples or more, on a circle of n probes."""
    peaks = _room(len(events.event))
    unshifted = np.zeros((1, events.sample.max(initial=0) + 1), int)
    count = _peel_once(_sorted_bounds(events, unshifted, n)[0], events, peaks)
    return Peaks(peaks.score[:count], peaks.summit[:count], peaks.of_event)


def shifted_scores(events: Events, shifts: Ints, n: int, floor: int) -> Ints:
    """The scores of the peaks down to a floor, after each row of shifts has moved the samples."""
    parts, step = [np.empty(0, np.int64)], 1 + BOUNDS_AT_ONCE // (2 * len(events.event) + 1)
    for first in range(0, len(shifts), step):
        orders = _sorted_bounds(events, shifts[first : first + step], n)
        scores = np.empty(orders.size // 4 + 1, np.int64)
        count = _peel_each(orders, events, int(floor), _room(len(events.event)), scores)
        parts.append(scores[:count].copy())
    return np.concatenate(parts)


def _room(pieces: int) -> Peaks:
    scores, summits = np.empty((2, pieces // 2 + 1), np.int64)
    return Peaks(scores, summits, np.full(pieces, -1))


def _sorted_bounds(events: Events, shifts: Ints, n: int) -> Ints:
    """For each row of shifts, the probes at which the P pieces start and end, each with its number
    among those 2P in its low bits. A piece passes the circle's end if it ends no later than it
    starts.
    """
    bounds = np.take(shifts, np.tile(events.sample, 2), axis=1) + np.r_[events.first, events.end]
    bounds -= n * (bounds >= n)  # It is quicker than a remainder.
    bounds <<= 32
    bounds |= np.arange(bounds.shape[1])
    bounds.sort()
    return bounds


@kernel
def _peel_once(order: Ints, events: Events, peaks: Peaks) -> int:
    return _peel(order, events.event, events.weight, 0, peaks)


@kernel
def _peel_each(orders: Ints, events: Events, floor: int, peaks: Peaks, scores: Ints) -> int:
    total = 0
    for order in orders:
        for k in range(len(peaks.of_event)):
            peaks.of_event[k] = -1
        for k in range(_peel(order, events.event, events.weight, floor, peaks)):
            scores[total], total = peaks.score[k], total + 1
    return total


@subkernel
def _peel(order: Ints, event: Ints, weight: Floats, floor: int, peaks: Peaks) -> int:
    """Fill the peaks, and count them. A cell is the arc between two neighbouring bounds.

    Each block of cells keeps its highest, so that taking a peak costs little beyond its own events.
    """
    pieces, cells = len(event), 0
    cell, opens = np.empty(2 * pieces, np.int64), np.empty(2 * pieces + 1, np.int64)
    for k in range(len(order)):
        if k == 0 or order[k] >> 32 != order[k - 1] >> 32:
            opens[cells], cells = k, cells + 1
        cell[order[k] & NUMBER] = cells - 1
    opens[cells] = len(order)
    # A piece's score is in the high bits and a count of 1 in the low, so one sum gives both.
    totals, amounts, longest = np.zeros(cells, np.int64), np.empty(pieces, np.int64), 0
    for p in range(pieces):
        first, end, amounts[p] = cell[p], cell[pieces + p], (int(weight[p] * UNIT + 0.5) << 20) + 1
        totals[first] += amounts[p]
        totals[end] -= amounts[p]
        totals[0] += amounts[p] * (end <= first)
        longest = max(longest, end - first + cells * (end <= first))
    for c in range(1, cells):
        totals[c] += totals[c - 1]

    tops, count = np.full((cells + BLOCK - 1) // BLOCK, STALE), 0
    while True:
        best = _highest(totals, tops)
        if best < 0 or totals[best] >> 20 < floor:
            return count
        peaks.score[count], peaks.summit[count] = totals[best] >> 20, order[opens[best]] >> 32
        # Meet each piece that starts within reach, until all are taken.
        for back in range(longest):
            start = best - back + cells * (back > best)
            for k in range(opens[start], opens[start + 1]):
                p = order[k] & NUMBER
                if p >= pieces or peaks.of_event[event[p]] >= 0:
                    continue
                if cell[pieces + p] - start + cells * (cell[pieces + p] <= start) > back:
                    peaks.of_event[event[p]] = count
                    _take(p, event, cell, amounts, totals, tops)
            if totals[best] == 0:
                break
        count += 1


@subkernel
def _highest(totals: Ints, tops: Ints) -> int:
    """The first cell with the highest total of two samples or more, or -1."""
    best = 0
    for block in range(len(tops)):
        if tops[block] == STALE:
            cells, top = totals[block * BLOCK : (block + 1) * BLOCK], 0
            for c in range(len(cells)):
                top = max(top, cells[c] if cells[c] & 0xFFFFF > 1 else 0)
            tops[block] = top
        if tops[block] > tops[best]:
            best = block
    if len(tops) == 0 or tops[best] == 0:
        return -1
    cell = best * BLOCK
    while totals[cell] != tops[best]:
        cell += 1
    return cell


@subkernel
def _take(piece: int, event: Ints, cell: Ints, amounts: Ints, totals: Ints, tops: Ints) -> None:
    """Take every piece of one's event off the totals."""
    pieces, other = len(event), piece
    while other > 0 and event[other - 1] == event[piece]:
        other -= 1
    while other < pieces and event[other] == event[piece]:
        first, end = cell[other], cell[pieces + other]
        wraps = end <= first
        for start, stop in ((first, len(totals) if wraps else end), (0, end if wraps else 0)):
            cells, amount = totals[start:stop], amounts[other]
            for c in range(len(cells)):
                cells[c] -= amount
            for block in range(start // BLOCK, (stop + BLOCK - 1) // BLOCK):
                tops[block] = STALE
        other += 1
