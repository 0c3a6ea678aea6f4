"""Exact least-squares segmentation by dynamic programming.

With S the running sum of the scores' rows, the segment (s, t] gains |S_t - S_s|^2 / (t - s).
The gains are made one small tile at a time and used at once, so no n x n table exists. Only the
best totals are stored, and the cuts are recovered from them afterwards. A tile is skipped where
the triangle inequality proves that none of its gains could raise a total.

Segments start and end at `edges`: ascending row numbers from 0 to n.
"""

from dataclasses import dataclass

import numpy as np

from cghseg.core.arrays import Floats, Ints
from cghseg.core.jit import kernel, reduction, subkernel
from cghseg.core.simd import LANES, divide, load, max_plus, multiply_add, splat, spread, store

TILE = 4 * LANES  # A tile and the sums behind it stay in the first-level cache.


@dataclass(frozen=True)
class Sums:
    """Running sums at the edges, padded to whole tiles."""

    edges: Ints
    rows: Floats  # for each edge: its L sums, their squared length, and the edge as a float

    @classmethod
    def of(cls, scores: Floats, edges: Ints) -> "Sums":
        edges = np.ascontiguousarray(edges, dtype=np.int64)
        return cls(edges, _running_sums(np.ascontiguousarray(scores, dtype=np.float64), edges))

    def at(self, chosen: Ints) -> "Sums":
        """The same sums at the chosen edges alone, the first and last among them."""
        padding = np.zeros(-len(chosen) % TILE, dtype=np.int64)
        return Sums(self.edges[chosen], self.rows[np.r_[chosen, padding]])


class CountSearch:
    """The best segmentation for each number of breakpoints from 0 to `most`."""

    def __init__(self, sums: Sums, most: int, min_size: int) -> None:
        self._sums, self._min_size = sums, float(min_size)
        most = min(most, len(sums.edges) - 2)
        self._best = _aligned(most + 2, len(sums.rows))
        _fill_by_count(sums.rows, self._min_size, self._best, _work(sums))
        totals = self._best[1:, len(sums.edges) - 1]
        self.totals: Floats = totals[totals > -np.inf]  # stops at the most breakpoints that fit

    def breakpoints(self, count: int) -> Ints:
        sums = self._sums
        return _trace(sums.rows, sums.edges, self._min_size, self._best, count)


def penalised_search(sums: Sums, penalty: float, min_size: int) -> Ints:
    """The breakpoints that maximise the total gain less `penalty` for each, however many."""
    previous = _fill_by_penalty(sums.rows, float(min_size), float(penalty), _work(sums))
    chosen = [previous[len(sums.edges) - 1]]
    while chosen[-1]:
        chosen.append(previous[chosen[-1]])
    return sums.edges[chosen[::-1][1:]]


def _aligned(rows: int, columns: int) -> Floats:
    """An empty matrix that starts on a cache line, so that no vector straddles two."""
    spare = np.empty(rows * columns + LANES)
    skip = -spare.__array_interface__["data"][0] // 8 % LANES
    return spare[skip : skip + rows * columns].reshape(rows, columns)


def _work(sums: Sums) -> Floats:
    """Room for one tile of gains, followed by the transposed rows of its ends."""
    return _aligned(TILE + sums.rows.shape[1], TILE)


@kernel
def _running_sums(scores: Floats, edges: Ints) -> Floats:
    width = scores.shape[1]
    rows = np.empty((-(-len(edges) // TILE) * TILE, width + 2))
    for e in range(len(rows)):
        real = 0 < e < len(edges)
        for j in range(width + 2):
            rows[e, j] = rows[e - 1, j] if real and j < width else 0.0
        if real:  # The padding stays at row 0, where no segment can end.
            for i in range(edges[e - 1], edges[e]):
                for j in range(width):
                    rows[e, j] += scores[i, j]
            for j in range(width):
                rows[e, width] += rows[e, j] * rows[e, j]
            rows[e, width + 1] = edges[e]
    return rows


@subkernel
def _begin_strip(rows: Floats, t0: int, work: Floats) -> float:
    """Lay out the tile of ends from t0, and return how far their sums lie from the middle one."""
    width, radius = rows.shape[1] - 2, 0.0
    for t in range(TILE):
        for j in range(width + 2):
            work[TILE + j, t] = rows[t0 + t, j] * (-2.0 if j < width else 1.0)
        distance = _square_distance(rows, t0 + t, t0 + TILE // 2)
        radius = distance if distance > radius else radius
    return radius**0.5


@reduction
def _square_distance(rows: Floats, s: int, t: int) -> float:
    square = 0.0
    for j in range(rows.shape[1] - 2):
        square += (rows[t, j] - rows[s, j]) * (rows[t, j] - rows[s, j])
    return square


@subkernel
def _gain_tile(rows: Floats, min_size: float, s0: int, t0: int, work: Floats) -> None:
    """Set work[s, t] to the gain of the segment from edge s0 + s to edge t0 + t."""
    width = rows.shape[1] - 2
    one, minus_one, least = splat(1.0), splat(-1.0), splat(min_size)
    for s in range(s0, s0 + TILE, 4):
        for t in range(0, TILE, 2 * LANES):
            # |S_t|^2 - 2 S_s.S_t for 4 starts by 2 vectors of ends, held in registers.
            a0 = b0 = c0 = d0 = load(work, TILE + width, t)
            a1 = b1 = c1 = d1 = load(work, TILE + width, t + LANES)
            for j in range(width):
                low, high = load(work, TILE + j, t), load(work, TILE + j, t + LANES)
                a, b = spread(rows, s, j), spread(rows, s + 1, j)
                c, d = spread(rows, s + 2, j), spread(rows, s + 3, j)
                a0, a1 = multiply_add(a, low, a0), multiply_add(a, high, a1)
                b0, b1 = multiply_add(b, low, b0), multiply_add(b, high, b1)
                c0, c1 = multiply_add(c, low, c0), multiply_add(c, high, c1)
                d0, d1 = multiply_add(d, low, d0), multiply_add(d, high, d1)
            block = (a0, a1, b0, b1, c0, c1, d0, d1)
            for i in range(8):
                start, end = s + i // 2, t + i % 2 * LANES
                square = multiply_add(spread(rows, start, width), one, block[i])
                size = load(work, TILE + width + 1, end)
                size = multiply_add(spread(rows, start, width + 1), minus_one, size)
                store(work, start - s0, end, divide(square, size, least))


@kernel
def _fill_by_count(rows: Floats, min_size: float, best: Floats, work: Floats) -> None:
    """Set best[k, t] to the largest total of k segments that end at edge t."""
    counts, tiles = len(best), len(rows) // TILE
    radius, visited = np.empty(tiles), np.empty(tiles, np.int64)
    highest, lowest = np.empty((tiles, counts)), np.empty(counts)  # of the totals in a tile
    winner = np.empty(counts, np.int64)  # the tile that last raised each total
    for k in range(counts):
        winner[k] = 0
        for t in range(len(rows)):
            best[k, t] = -np.inf if k or t else 0.0
    for strip in range(tiles):
        t0 = strip * TILE
        radius[strip], visited[strip] = _begin_strip(rows, t0, work), -1
        for k in range(counts):
            lowest[k] = -np.inf
        # Recent winners go first, to set the bar high. The diagonal goes last, so that its row
        # k - 1 is final by the time row k reads it.
        for turn in range(-counts, strip + 1):
            tile = winner[turn + counts] if turn < 0 else turn
            if visited[tile] == strip:
                continue
            visited[tile], s0, made = strip, tile * TILE, False
            reach = _square_distance(rows, s0 + TILE // 2, t0 + TILE // 2) ** 0.5
            reach += radius[tile] + radius[strip]
            ceiling = reach * reach / (rows[t0, -1] - rows[s0 + TILE - 1, -1])
            for k in range(1, counts):
                if tile == strip or highest[tile, k - 1] + ceiling > lowest[k]:
                    if not made:
                        _gain_tile(rows, min_size, s0, t0, work)
                    made, last = True, best[k, t0 + TILE - 1]
                    _raise_totals(best, k, s0, t0, work)
                    if best[k, t0 + TILE - 1] > last:
                        winner[k], lowest[k] = tile, _extremes(best, k, t0)[0]
        for k in range(counts):
            highest[strip, k] = _extremes(best, k, t0)[1]


@subkernel
def _raise_totals(best: Floats, k: int, s0: int, t0: int, work: Floats) -> None:
    a, b = load(best, k, t0), load(best, k, t0 + LANES)
    c, d = load(best, k, t0 + 2 * LANES), load(best, k, t0 + 3 * LANES)
    for s in range(TILE):
        before = spread(best, k - 1, s0 + s)
        a = max_plus(before, load(work, s, 0), a)
        b = max_plus(before, load(work, s, LANES), b)
        c = max_plus(before, load(work, s, 2 * LANES), c)
        d = max_plus(before, load(work, s, 3 * LANES), d)
    store(best, k, t0, a)
    store(best, k, t0 + LANES, b)
    store(best, k, t0 + 2 * LANES, c)
    store(best, k, t0 + 3 * LANES, d)


@subkernel
def _extremes(best: Floats, k: int, t0: int) -> tuple[float, float]:
    low = high = best[k, t0]
    for t in range(t0 + 1, t0 + TILE):
        low = best[k, t] if best[k, t] < low else low
        high = best[k, t] if best[k, t] > high else high
    return low, high


@kernel
def _trace(rows: Floats, edges: Ints, min_size: float, best: Floats, count: int) -> Ints:
    """Recover the cuts from the table of totals, last cut first."""
    cuts, t = np.empty(count, np.int64), len(edges) - 1
    for k in range(count, 0, -1):
        top, choice = -np.inf, 0
        for s in range(t):
            if edges[t] - edges[s] >= min_size:
                total = best[k, s] + _square_distance(rows, s, t) / (edges[t] - edges[s])
                if total > top:
                    top, choice = total, s
        t = choice
        cuts[k - 1] = edges[t]
    return cuts


@kernel
def _fill_by_penalty(rows: Floats, min_size: float, penalty: float, work: Floats) -> Ints:
    """For each edge, the edge before it in the best segmentation that ends there."""
    best, previous = np.empty(len(rows)), np.empty(len(rows), np.int64)
    for t in range(len(rows)):
        best[t], previous[t] = -np.inf if t else 0.0, 0
    for t0 in range(0, len(rows), TILE):
        _begin_strip(rows, t0, work)
        for s0 in range(0, t0 + 1, TILE):
            _gain_tile(rows, min_size, s0, t0, work)
            for s in range(TILE):
                before = best[s0 + s] - penalty
                for t in range(TILE):
                    if before + work[s, t] > best[t0 + t]:
                        best[t0 + t], previous[t0 + t] = before + work[s, t], s0 + s
    return previous
