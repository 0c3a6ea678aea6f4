"""Exact least-squares segmentation by dynamic programming.

With S the running sum of the scores' rows, the segment (s, t] gains |S_t - S_s|^2 / (t - s).
The gains are made one small tile at a time and used at once, so no n x n table exists. Only the
best totals are stored, and the breakpoints are recovered from them afterwards. A tile is skipped
where a bound proves that none of its gains could raise a total.

Segments start and end at `boundaries`: ascending row numbers from 0 to n.
"""

from dataclasses import dataclass

import numpy as np

from cghseg.core.arrays import Floats, Indices, Ints, Matrix, Vector
from cghseg.core.jit import kernel
from cghseg.core.search.simd import LANES
from cghseg.core.search.tiles import (
    TILE,
    bound_gains,
    could_raise,
    extreme,
    make_gains,
    measure_offsets,
    raise_totals,
    square_distance,
)


@dataclass(frozen=True)
class Sums:
    """Running sums at the boundaries, padded to whole tiles."""

    boundaries: Ints
    rows: Floats  # for each boundary: its L sums, their squared length, and the boundary as a float

    @classmethod
    def of(cls, scores: Floats, boundaries: Ints) -> "Sums":
        sums = cls._empty(boundaries.astype(np.int64), scores.shape[1] + 2)
        later = sums.rows[1 : len(boundaries)]
        later[:, :-2] = running = scores.cumsum(axis=0, dtype=float)[boundaries[1:] - 1]
        later[:, -2], later[:, -1] = np.einsum("ij,ij->i", running, running), boundaries[1:]
        return sums

    def at(self, chosen: Ints) -> "Sums":
        """The same sums at the chosen boundaries alone, the first and last among them."""
        sums = self._empty(self.boundaries[chosen], self.rows.shape[1])
        sums.rows[: len(chosen)] = self.rows[chosen]
        return sums

    @classmethod
    def _empty(cls, boundaries: Ints, width: int) -> "Sums":
        rows = _aligned(-(-len(boundaries) // TILE) * TILE, width)
        rows[:] = 0  # The padding stays at row 0, where no segment can end.
        return cls(boundaries, rows)


class CountSearch:
    """The best segmentation for each number of breakpoints from 0 to `most`."""

    def __init__(self, sums: Sums, most: int, min_size: int) -> None:
        self._sums, self._min_size = sums, float(min_size)
        most = min(most, len(sums.boundaries) - 2)
        self._best = _aligned(most + 2, len(sums.rows))
        _fill_by_count(sums.rows, self._min_size, self._best, *_room(sums))
        totals = self._best[1:, len(sums.boundaries) - 1]
        self.totals: Floats = totals[totals > -np.inf]  # stops at the most breakpoints that fit

    def breakpoints(self, count: int) -> Ints:
        sums = self._sums
        return _trace(sums.rows, sums.boundaries, self._min_size, self._best, count)


def penalised_search(sums: Sums, penalty: float | Floats, min_size: int) -> Ints:
    """The breakpoints that maximise the total gain less `penalty` for each, however many.

    The penalty is one number, or one for a breakpoint before each row.
    """
    starts, penalties = sums.boundaries[:-1], np.zeros(len(sums.rows))
    penalties[: len(starts)] = np.broadcast_to(penalty, sums.boundaries[-1])[starts]
    previous = _fill_by_penalty(sums.rows, float(min_size), penalties, *_room(sums))
    chosen = [previous[len(sums.boundaries) - 1]]
    while chosen[-1]:
        chosen.append(previous[chosen[-1]])
    return sums.boundaries[chosen[::-1][1:]]


def _aligned(rows: int, columns: int) -> Floats:
    """An empty matrix that starts on a cache line, so that no vector straddles two."""
    spare = np.empty(rows * columns + LANES)
    skip = -spare.__array_interface__["data"][0] // 8 % LANES
    return spare[skip : skip + rows * columns].reshape(rows, columns)


def _room(sums: Sums) -> tuple[Floats, Floats]:
    """The rows transposed tile by tile, one block below another, and room for a tile of gains."""
    tiles = sums.rows.reshape(-1, TILE, sums.rows.shape[1]).transpose(0, 2, 1)
    columns = _aligned(sums.rows.size // TILE, TILE)
    columns.reshape(tiles.shape)[:] = tiles
    return columns, _aligned(TILE, TILE)


@kernel
def _fill_by_count(
    rows: Matrix, min_size: float, best: Matrix, columns: Matrix, gains: Matrix
) -> None:
    """Set best[k, t] to the largest total of k segments that end at boundary t.

    `best` is (segments + 1) x boundaries. It is filled in strips of TILE ends. Each earlier tile of
    starts offers its gains to the strip, unless a bound shows that none could raise a total.
    """
    counts, tiles = len(best), len(rows) // TILE
    offsets, tilts = np.empty(len(rows)), np.empty((2, TILE))
    radius, visited = np.empty(tiles), np.empty(tiles, np.int64)
    highest, lowest = np.empty((tiles, counts)), np.empty(counts)  # of the totals in a tile
    winner = np.empty(counts, np.int64)  # the tile that last raised each total
    for k in range(counts):
        winner[k] = 0
        for t in range(len(rows)):
            best[k, t] = -np.inf if k or t else 0.0
    for strip in range(tiles):
        t0 = strip * TILE
        radius[strip], visited[strip] = measure_offsets(rows, t0, offsets), -1
        for k in range(counts):
            lowest[k] = -np.inf
        # Recent winners go first, and then the nearest tiles, to set the bar high. The diagonal
        # goes last, so that its row k - 1 is final by the time row k reads it.
        for visit in range(-counts, strip + 1):
            tile = winner[visit + counts] if visit < 0 else (strip - 1 - visit) % (strip + 1)
            if visited[tile] == strip:
                continue
            visited[tile], s0, tilted, made = strip, tile * TILE, False, False
            # The triangle inequality gives a quick ceiling on the gains, before the close one.
            reach = square_distance(rows, s0 + TILE // 2, t0 + TILE // 2) ** 0.5
            reach += radius[tile] + radius[strip]
            quick, close = reach * reach / (rows[t0, -1] - rows[s0 + TILE - 1, -1]), 0.0
            for k in range(1, counts):
                if tile < strip < tiles - 1:  # The last strip holds padding.
                    if not highest[tile, k - 1] + quick > lowest[k]:
                        continue
                    if not tilted:
                        tilted, close = True, bound_gains(rows, columns, offsets, s0, t0, tilts)
                    if not could_raise(best, k, s0, t0, tilts, close):
                        continue
                if not made:
                    make_gains(rows, columns, min_size, s0, t0, gains)
                made, last = True, best[k, t0 + TILE - 1]
                raise_totals(best, k, s0, t0, gains)
                if best[k, t0 + TILE - 1] > last:
                    winner[k], lowest[k] = tile, -extreme(best, k, t0, -1.0)
        for k in range(counts):
            highest[strip, k] = extreme(best, k, t0, 1.0)


@kernel
def _trace(rows: Matrix, boundaries: Indices, min_size: float, best: Matrix, count: int) -> Ints:
    """Recover the breakpoints from the table of totals, last breakpoint first."""
    breakpoints, t = np.empty(count, np.int64), len(boundaries) - 1
    for k in range(count, 0, -1):
        top, choice = -np.inf, 0
        for s in range(t):
            if boundaries[t] - boundaries[s] >= min_size:
                total = best[k, s] + square_distance(rows, s, t) / (boundaries[t] - boundaries[s])
                if total > top:
                    top, choice = total, s
        t = choice
        breakpoints[k - 1] = boundaries[t]
    return breakpoints


@kernel
def _fill_by_penalty(
    rows: Matrix, min_size: float, penalties: Vector, columns: Matrix, gains: Matrix
) -> Ints:
    """For each boundary, the boundary before it in the best segmentation that ends there.

    One total is kept for each boundary, less the penalty at each segment's start, and tiles of
    gains raise it.
    """
    best, previous = np.empty(len(rows)), np.empty(len(rows), np.int64)
    for t in range(len(rows)):
        best[t], previous[t] = -np.inf if t else 0.0, 0
    for t0 in range(0, len(rows), TILE):
        for s0 in range(0, t0 + 1, TILE):
            make_gains(rows, columns, min_size, s0, t0, gains)
            for s in range(TILE):
                before = best[s0 + s] - penalties[s0 + s]
                for t in range(TILE):
                    if before + gains[s, t] > best[t0 + t]:
                        best[t0 + t], previous[t0 + t] = before + gains[s, t], s0 + s
    return previous
