"""A search that is close to linear, for long signals.

Candidates are screened at every scale, the exact search runs over the candidates alone, and then
again over the rows around the breakpoints it chose, until they stop moving.
"""

from collections.abc import Callable

import numpy as np

from cghseg.core.arrays import Floats, Indices, Ints, Matrix
from cghseg.core.jit import kernel, reduction
from cghseg.core.search.exact import Sums

EXACT_UP_TO = 2000  # rows; below this, screening saves nothing
POLISH_ROUNDS = 10
# More candidates at each scale, since a signal with many breakpoints has many near misses
PER_BREAKPOINT = 8


def screened_search(
    scores: Floats, boundaries: Ints, search: Callable[[Sums], Ints], expected: int = 0
) -> Ints:
    """Run `search`, which maps sums to breakpoints, on a few of the boundaries at a time.

    `expected` is the number of breakpoints asked for, if one is. Some of those may fit only noise,
    and take more candidates to find.
    """
    everywhere = Sums.of(scores, boundaries)
    last = len(boundaries) - 1
    ranked = []  # at each scale, from the strongest contrast down
    for level in range(int(np.log2(last))):
        position, contrast = _peaks(everywhere.rows, last, 2**level)
        ranked.append(position[np.argsort(-contrast, kind="stable")])

    def search_near(breakpoints: Ints) -> Ints:
        # So many candidates keep the cost close to linear.
        quota = int(np.sqrt(last)) + PER_BREAKPOINT * max(3 * expected, len(breakpoints))
        grid = np.linspace(0, last, min(quota, last) + 1).astype(np.int64)
        around = _surroundings(everywhere, boundaries.searchsorted(breakpoints))
        offers = np.concatenate([grid, around, *(positions[:quota] for positions in ranked)])
        return search(everywhere.at(np.flatnonzero(np.bincount(offers))))

    breakpoints = search_near(boundaries[:0])
    for _ in range(POLISH_ROUNDS):
        previous, breakpoints = breakpoints, search_near(breakpoints)
        if np.array_equal(breakpoints, previous):
            break
    return breakpoints


def _surroundings(sums: Sums, breakpoints: Ints) -> Ints:
    """The boundaries next to each breakpoint, its best position between its neighbours, and the
    best new breakpoints.
    """
    last = len(sums.boundaries) - 1
    bounds = np.r_[0, breakpoints, last]
    starts, ends = np.r_[bounds[:-1], bounds[:-2]], np.r_[bounds[1:], bounds[2:]]
    splits = _best_splits(sums.rows, starts, ends)
    return np.clip(np.r_[splits, (breakpoints[:, None] + np.arange(-3, 4)).ravel()], 0, last)


@reduction
def _split_gain(rows: Floats, s: int, at: int, t: int) -> float:
    """What a breakpoint adds to the gain of the segment from boundary s to boundary t."""
    left, right = rows[at, -1] - rows[s, -1], rows[t, -1] - rows[at, -1]
    square = 0.0
    for j in range(rows.shape[1] - 2):
        step = (rows[t, j] - rows[at, j]) * left - (rows[at, j] - rows[s, j]) * right
        square += step * step
    return square / (left * right * (left + right))


@kernel
def _peaks(rows: Matrix, last: int, width: int) -> tuple[Ints, Floats]:
    """In each run of 2 * width boundaries, the strongest contrast between the windows on either
    side.
    """
    count = -(-(last - 1) // (2 * width))
    position, contrast = np.empty(count, np.int64), np.empty(count)
    for run in range(count):
        contrast[run], first = -1.0, 1 + 2 * width * run
        for at in range(first, min(first + 2 * width, last), max(1, width // 8)):
            gain = _split_gain(rows, max(at - width, 0), at, min(at + width, last))
            if gain > contrast[run]:
                position[run], contrast[run] = at, gain
    return position, contrast


@kernel
def _best_splits(rows: Matrix, starts: Indices, ends: Indices) -> Ints:
    """For each pair of a start and an end, the boundary between them at which a breakpoint gains
    most.
    """
    splits = np.empty(len(starts), np.int64)
    for i in range(len(starts)):
        splits[i], top = starts[i], -1.0
        for at in range(starts[i] + 1, ends[i]):
            gain = _split_gain(rows, starts[i], at, ends[i])
            if gain > top:
                splits[i], top = at, gain
    return splits
