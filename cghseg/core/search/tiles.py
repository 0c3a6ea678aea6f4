"""The search's work on one tile: the segments from TILE boundaries at s0 to TILE boundaries at t0.

`rows` are those of `Sums`, and `columns` are the same numbers, transposed tile by tile.
"""

import numpy as np

from cghseg.core.arrays import Floats
from cghseg.core.jit import reduction, subkernel
from cghseg.core.search.simd import (
    LANES,
    divide,
    largest,
    load,
    max_plus,
    multiply_add,
    splat,
    spread,
    store,
)

TILE = 4 * LANES  # A tile and the sums behind it stay in the first-level cache.


@reduction
def square_distance(rows: Floats, s: int, t: int) -> float:
    """|S_t - S_s|^2, over the L sums at two boundaries."""
    square = 0.0
    for j in range(rows.shape[1] - 2):
        square += (rows[t, j] - rows[s, j]) * (rows[t, j] - rows[s, j])
    return square


@subkernel
def make_gains(
    rows: Floats, columns: Floats, min_size: float, s0: int, t0: int, gains: Floats
) -> None:
    """Set gains[s, t] to that of the segment from boundary s0 + s to boundary t0 + t."""
    width, top = rows.shape[1] - 2, t0 // TILE * rows.shape[1]
    one, minus_one, minus_two, least = splat(1.0), splat(-1.0), splat(-2.0), splat(min_size)
    for s in range(s0, s0 + TILE, 4):
        for t in range(0, TILE, 2 * LANES):
            # S_s.S_t for 4 starts by 2 vectors of ends, held in registers.
            a0 = b0 = c0 = d0 = a1 = b1 = c1 = d1 = splat(0.0)
            for j in range(width):
                low, high = load(columns, top + j, t), load(columns, top + j, t + LANES)
                a, b = spread(rows, s, j), spread(rows, s + 1, j)
                c, d = spread(rows, s + 2, j), spread(rows, s + 3, j)
                a0, a1 = multiply_add(a, low, a0), multiply_add(a, high, a1)
                b0, b1 = multiply_add(b, low, b0), multiply_add(b, high, b1)
                c0, c1 = multiply_add(c, low, c0), multiply_add(c, high, c1)
                d0, d1 = multiply_add(d, low, d0), multiply_add(d, high, d1)
            block = (a0, a1, b0, b1, c0, c1, d0, d1)
            for i in range(8):
                start, end = s + i // 2, t + i % 2 * LANES
                square = multiply_add(block[i], minus_two, load(columns, top + width, end))
                square = multiply_add(spread(rows, start, width), one, square)
                size = load(columns, top + width + 1, end)
                size = multiply_add(spread(rows, start, width + 1), minus_one, size)
                store(gains, start - s0, end, divide(square, size, least))


@subkernel
def raise_totals(best: Floats, k: int, s0: int, t0: int, gains: Floats) -> None:
    """Raise each best[k, t0 + t] to the largest best[k - 1, s0 + s] + gains[s, t]."""
    a, b = load(best, k, t0), load(best, k, t0 + LANES)
    c, d = load(best, k, t0 + 2 * LANES), load(best, k, t0 + 3 * LANES)
    for s in range(TILE):
        before = spread(best, k - 1, s0 + s)
        a = max_plus(before, load(gains, s, 0), a)
        b = max_plus(before, load(gains, s, LANES), b)
        c = max_plus(before, load(gains, s, 2 * LANES), c)
        d = max_plus(before, load(gains, s, 3 * LANES), d)
    store(best, k, t0, a)
    store(best, k, t0 + LANES, b)
    store(best, k, t0 + 2 * LANES, c)
    store(best, k, t0 + 3 * LANES, d)


@subkernel
def extreme(best: Floats, k: int, t0: int, sign: float) -> float:
    """The largest of a tile's totals, each times the sign."""
    top, zero = splat(-np.inf), splat(0.0)
    for t in range(t0, t0 + TILE, LANES):
        top = max_plus(multiply_add(splat(sign), load(best, k, t), zero), zero, top)
    return largest(top)


@subkernel
def measure_offsets(rows: Floats, t0: int, offsets: Floats) -> float:
    """Set each boundary's square distance from the middle one's sum, and return the
    largest's root.
    """
    furthest = 0.0
    for t in range(t0, t0 + TILE):
        offsets[t] = square_distance(rows, t, t0 + TILE // 2)
        furthest = max(furthest, offsets[t])
    return furthest**0.5


@subkernel
def bound_gains(
    rows: Floats, columns: Floats, offsets: Floats, s0: int, t0: int, tilts: Floats
) -> float:
    """Fill `tilts` and return a ceiling, with gains[s, t] <= ceiling + tilts[0, s] + tilts[1, t].

    For a segment of sum x and length l, and any m, |x|^2 / l = 2 m.x - l |m|^2 + |x - l m|^2 / l.
    The first two terms split into one for each end. With m the mean between the middle boundaries
    of the two sides, the last is small.
    """
    width, half = rows.shape[1] - 2, TILE // 2
    for side in range(2):
        top = (t0 if side else s0) // TILE * rows.shape[1]
        a = b = c = d = splat(0.0)
        for j in range(width):
            step = splat(rows[t0 + half, j] - rows[s0 + half, j])
            a = multiply_add(step, load(columns, top + j, 0), a)
            b = multiply_add(step, load(columns, top + j, LANES), b)
            c = multiply_add(step, load(columns, top + j, 2 * LANES), c)
            d = multiply_add(step, load(columns, top + j, 3 * LANES), d)
        store(tilts, side, 0, a)
        store(tilts, side, LANES, b)
        store(tilts, side, 2 * LANES, c)
        store(tilts, side, 3 * LANES, d)
    per_row = 1 / (rows[t0 + half, -1] - rows[s0 + half, -1])
    central = (tilts[1, half] - tilts[0, half]) * per_row  # the gain between the middles
    reach = 0.0  # the most that |x - l m| can be
    for side in range(2):
        first, middle, furthest = t0 if side else s0, tilts[side, half], 0.0
        for i in range(TILE):
            length = rows[first + i, -1] - rows[first + half, -1]
            tilt = (2 * (tilts[side, i] - middle) - length * central) * per_row
            tilts[side, i] = tilt if side else -tilt
            furthest = max(furthest, offsets[first + i] - length * tilt)
        reach += furthest**0.5
    return central + reach * reach / (rows[t0, -1] - rows[s0 + TILE - 1, -1])


@subkernel
def could_raise(best: Floats, k: int, s0: int, t0: int, tilts: Floats, ceiling: float) -> bool:
    """Whether the bound of `bound_gains` leaves room for the tile to raise any total of row k."""
    offered = lacking = splat(-np.inf)
    minus_one, zero = splat(-1.0), splat(0.0)
    for i in range(0, TILE, LANES):
        offered = max_plus(load(best, k - 1, s0 + i), load(tilts, 0, i), offered)
        short = multiply_add(minus_one, load(best, k, t0 + i), load(tilts, 1, i))
        lacking = max_plus(short, zero, lacking)
    return largest(offered) + ceiling + largest(lacking) > 0
