"""A search that is close to linear, for long signals.

Candidates are screened at every scale, the exact search runs over the candidates alone, and then
again over the rows around the cuts it chose, until they stop moving.
"""

from collections.abc import Callable

import numpy as np

from cghseg.core.arrays import Floats, Ints
from cghseg.core.jit import kernel, reduction
from cghseg.core.search.exact import Sums

EXACT_UP_TO = 2000  # rows; below this, screening saves nothing
POLISH_ROUNDS = 10
PER_CUT = 8  # more candidates at each scale, since a signal with many cuts has many near misses


def screened_search(
    scores: Floats, edges: Ints, search: Callable[[Sums], Ints], expected: int = 0
) -> Ints:
    """Run `search`, which maps sums to breakpoints, on a few of the edges at a time.

    `expected` is the number of breakpoints asked for, if one is. Some of those may fit only noise,
    and take more candidates to find.
    """
    everywhere = Sums.of(scores, edges)
    last = len(edges) - 1
    ranked = []  # at each scale, from the strongest contrast down
    for level in range(int(np.log2(last))):
        place, contrast = _peaks(everywhere.rows, last, 2**level)
        ranked.append(place[np.argsort(-contrast, kind="stable")])

    def search_near(cuts: Ints) -> Ints:
        quota = int(np.sqrt(last)) + PER_CUT * max(3 * expected, len(cuts))  # near O(n) in cost
        grid = np.linspace(0, last, min(quota, last) + 1).astype(np.int64)
        around = _surroundings(everywhere, edges.searchsorted(cuts))
        offers = np.concatenate([grid, around, *(places[:quota] for places in ranked)])
        return search(everywhere.at(np.flatnonzero(np.bincount(offers))))

    cuts = search_near(edges[:0])
    for _ in range(POLISH_ROUNDS):
        previous, cuts = cuts, search_near(cuts)
        if np.array_equal(cuts, previous):
            break
    return cuts


def _surroundings(sums: Sums, cuts: Ints) -> Ints:
    """The edges next to each cut, its best place between its neighbours, and the best new cuts."""
    last = len(sums.edges) - 1
    bounds = np.r_[0, cuts, last]
    starts, ends = np.r_[bounds[:-1], bounds[:-2]], np.r_[bounds[1:], bounds[2:]]
    splits = _best_splits(sums.rows, starts, ends)
    return np.clip(np.r_[splits, (cuts[:, None] + np.arange(-3, 4)).ravel()], 0, last)


@reduction
def _split_gain(rows: Floats, s: int, cut: int, t: int) -> float:
    """What a cut adds to the gain of the segment from edge s to edge t."""
    left, right = rows[cut, -1] - rows[s, -1], rows[t, -1] - rows[cut, -1]
    square = 0.0
    for j in range(rows.shape[1] - 2):
        step = (rows[t, j] - rows[cut, j]) * left - (rows[cut, j] - rows[s, j]) * right
        square += step * step
    return square / (left * right * (left + right))


@kernel
def _peaks(rows: Floats, last: int, width: int) -> tuple[Ints, Floats]:
    """In each run of 2 * width edges, the strongest contrast between the windows on either side."""
    count = -(-(last - 1) // (2 * width))
    place, contrast = np.empty(count, np.int64), np.empty(count)
    for run in range(count):
        contrast[run], first = -1.0, 1 + 2 * width * run
        for cut in range(first, min(first + 2 * width, last), max(1, width // 8)):
            gain = _split_gain(rows, max(cut - width, 0), cut, min(cut + width, last))
            if gain > contrast[run]:
                place[run], contrast[run] = cut, gain
    return place, contrast


@kernel
def _best_splits(rows: Floats, starts: Ints, ends: Ints) -> Ints:
    """For each pair of a start and an end, the edge between them at which a cut gains most."""
    splits = np.empty(len(starts), np.int64)
    for i in range(len(starts)):
        splits[i], top = starts[i], -1.0
        for cut in range(starts[i] + 1, ends[i]):
            gain = _split_gain(rows, starts[i], cut, ends[i])
            if gain > top:
                splits[i], top = cut, gain
    return splits
