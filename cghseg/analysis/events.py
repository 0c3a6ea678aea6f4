"""Parting each tumour's gains, or its losses, into broad events and focal ones.

The broad level at a probe is the highest that some long arc round it holds throughout: in most
places, the level of the arm. A focal event is whatever stands above that. Neither depends on
where the chromosomes end, so turning a tumour round the genome turns its events with it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cghseg.analysis.tested import Tested
from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.core.jit import kernel

FOCAL_SHARE = 0.5  # of a typical arm: the length from which an event is broad
FILLED = 0.85  # of an arm
LEAST_RISE = 0.15  # of a focal event over a broad one, in log2
MOST_HEIGHT = 3.0
CELLS_AT_ONCE = 200_000


class Events(NamedTuple):
    """Pieces of even weight, by sample and then round the circle. Touching ones are one event."""

    sample: Ints
    event: Ints  # counted from 0 through all samples
    first: Ints  # on the circle
    end: Ints
    weight: Floats


def find_events(tested: Tested, samples: Ints, code: int) -> dict[str, Events]:
    """The focal and the broad events with this call, or a stronger one of the same sign."""
    having = np.flatnonzero((np.sign(code) * tested.calls[samples] >= abs(code)).any(axis=1))
    batches = np.array_split(having, 1 + len(having) * len(tested.edges) // CELLS_AT_ONCE)
    found = [_find_events(tested, samples[batch], code) for batch in batches]
    return {scale: _joined([part[scale] for part in found], batches) for scale in found[0]}


def _joined(parts: list[Events], batches: Sequence[Ints]) -> Events:
    """Of batches of samples, which each number theirs from 0."""
    counts = np.cumsum([0] + [part.event.max(initial=-1) + 1 for part in parts])
    parts = [
        part._replace(sample=batch[part.sample], event=part.event + before)
        for part, batch, before in zip(parts, batches, counts)
    ]
    return Events(*map(np.concatenate, zip(*parts)))


def _find_events(tested: Tested, samples: Ints, code: int) -> dict[str, Events]:
    sign, arms = np.sign(code), tested.arms
    called = sign * tested.calls[samples] >= abs(code)
    heights = np.where(called, np.maximum(sign * tested.heights[samples], 0.01), 0)
    lengths = arms.end - arms.first
    typical = (lengths**2).sum() / max(lengths.sum(), 1)  # that of the arm round a random probe
    broad = _opening(heights, tested.edges, max(FOCAL_SHARE * typical, 2.0))
    focal = np.where(heights - broad > LEAST_RISE * (broad > 0), heights - broad, 0)
    for j, a in zip(*np.nonzero(_whole_arms(tested, focal > 0))):
        arm = slice(*tested.edges.searchsorted([arms.first[a], arms.end[a]]))
        if not broad[j, arm].any() and (focal[j, arm] > 0).any():
            level = np.median(focal[j, arm][focal[j, arm] > 0])
            broad[j, arm] = focal[j, arm] > 0
            focal[j, arm] = np.where(focal[j, arm] > level + LEAST_RISE, focal[j, arm] - level, 0)
    return {
        "focal": _pieces(tested, np.sqrt(np.minimum(focal, MOST_HEIGHT))),
        "broad": _pieces(tested, 1.0 * (broad > 0)),
    }


def _whole_arms(tested: Tested, marked: Flags) -> Flags:
    """L x arms: an event that fills an arm and stops with it is broad, however short the arm."""
    first, end = tested.arms.first, tested.arms.end
    if not len(first):
        return marked[:, :0]
    margin = (end - first) / 5
    before, after = (
        tested.shares(marked, first - margin, first),
        tested.shares(marked, end, end + margin),
    )
    return (tested.shares(marked, first, end) > FILLED) & (before + after < 0.5)


def _pieces(tested: Tested, weights: Floats) -> Events:
    opens = np.diff(tested.chrom_numbers, prepend=-1) != 0
    changes: Flags = np.ones(weights.shape, bool)
    changes[:, 1:] = (weights[:, 1:] != weights[:, :-1]) | opens[1:]
    cells = np.flatnonzero(changes)  # Each row is a series of runs, of which these are the starts.
    sample, first = np.divmod(cells, weights.shape[1])
    end, weight = np.diff(cells, append=weights.size) + first, weights.ravel()[cells]
    kept = weight > 0
    event = (opens[first] | ~np.roll(kept, 1))[kept].cumsum() - 1
    return Events(
        sample[kept], event, tested.edges[first[kept]], tested.edges[end[kept]], weight[kept]
    )


@kernel
def _opening(heights: Floats, edges: Ints, length: float) -> Floats:
    """For L x R heights on a circle, the most that an arc of this length holds, round each."""
    count, opened = heights.shape[1], np.zeros(heights.shape)
    bounds = np.empty(count + 1, np.int64)
    for j in range(len(heights)):
        row, runs = heights[j], 0
        for r in range(count):
            if r == 0 or row[r] != row[r - 1]:
                bounds[runs], runs = r, runs + 1
        bounds[runs] = count
        for k in range(runs):  # Spread each run's height over the runs beside it that are as high.
            level, left, right = row[bounds[k]], k, k
            if level == 0:
                continue
            while right - left + 1 < runs and row[bounds[(left - 1) % runs]] >= level:
                left -= 1
            while right - left + 1 < runs and row[bounds[(right + 1) % runs]] >= level:
                right += 1
            reach = 0
            for other in range(left, right + 1):
                reach += edges[bounds[other % runs + 1]] - edges[bounds[other % runs]]
            for other in range(left, right + 1 if reach >= length else left):
                start = bounds[other % runs]
                opened[j, start] = max(opened[j, start], level)
        for k in range(runs):
            for r in range(bounds[k] + 1, bounds[k + 1]):
                opened[j, r] = opened[j, bounds[k]]
    return opened
