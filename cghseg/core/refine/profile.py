"""Segmenting one sample at a time, by generalised least squares under its waves.

A filter whitens the sample. A step in its level then shows as a spike that decays by theta for
each probe, so running sums give the exact gain of a segment in constant time, provided that each
path of the dynamic programme carries the mean and variance of what is left of its earlier steps.

Kernels number a sample's observed probes from 0, so an index is a count of observed probes.
"""

from dataclasses import dataclass

import numpy as np

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.core.jit import kernel, subkernel
from cghseg.core.noise.outliers import list_observed
from cghseg.core.noise.waves import Waves

SHORTEST = 2  # observed probes in a segment
SHIFT = 6  # How far pooling may move a cut.
SCREEN = 0.3  # A cut is a candidate if some pair of windows gives this share of its cost.
BY_CHANCE = 50  # On long rows the bar rises, so that noise gives about this many candidates.

PLAIN, FILTERED, DECAYING, CARRY, POWER = range(5)  # the rows of a track
# The lasting part of a step, 1 / (1 - theta), 1 / (1 - theta^2), and the variance of the start
Model = tuple[float, float, float, float]


@dataclass(frozen=True)
class Evidence:
    """One row for each cut of each sample."""

    sample: Ints
    place: Ints
    gains: Floats  # of the cut, were it moved by -SHIFT ... SHIFT; -inf where it cannot go


def search_profiles(
    values: Floats, waves: Waves, edges: Ints, places: Ints, costs: Floats, elsewhere: float
) -> Evidence:
    """The best cuts for each row of L x n values, among the edges.

    A cut at one of the P `places` costs what the L x P `costs` say, and any other `elsewhere`.
    """
    allowed = np.zeros(values.shape[1] + 1, bool)
    allowed[edges] = True
    variances = waves.contrast_variance(2 ** np.arange(values.shape[1].bit_length()))
    inputs = values, waves.filters(), variances, allowed, places, np.ascontiguousarray(costs)
    room, count = 0, 64 * len(values)
    while count > room:
        room, table = count, np.empty((count, 3 + 2 * SHIFT))
        count = _search(*inputs, float(elsewhere), table)
    sample, place = table[:count, :2].astype(np.int64).T
    return Evidence(sample, place, table[:count, 2:])


@kernel
def _search(
    values: Floats,
    filters: Floats,
    variances: Floats,
    allowed: Flags,
    places: Ints,
    costs: Floats,
    elsewhere: float,
    table: Floats,
) -> int:
    """Fill as much of the table of evidence as there is room for, and count its rows."""
    n, rows = values.shape[1], 0
    track, price, paths = np.empty((5, n + 1)), np.empty(n + 1), np.empty((n + 1, 3))
    numbers = np.empty((5, n + 1), np.int64)
    seen, index, edge, previous, open_starts = (
        numbers[0], numbers[1], numbers[2], numbers[3], numbers[4]
    )  # fmt: skip
    for j in range(len(values)):
        m = list_observed(values[j], seen)
        if m < 2 * SHORTEST:
            continue
        model = _lay_track(values[j], seen, m, filters[j], track)
        for c in range(m + 1):
            price[c], edge[c] = np.inf, -1
        c = 0
        for e in range(n + 1):  # Map edges to indices, and indices to their first allowed edge.
            index[e] = c
            if allowed[e] and edge[c] < 0:
                edge[c] = e
            c += e < n and values[j, e] == values[j, e]
        _screen(track[PLAIN], m, variances[j], edge, elsewhere, price)
        for p in range(len(places)):
            c = index[places[p]]
            if 0 < c < m and costs[j, p] <= price[c]:
                top = 0.0
                for level in range(variances.shape[1]):
                    top = max(top, _contrast(track[PLAIN], m, c, 1 << level) / variances[j, level])
                if top > SCREEN * costs[j, p]:
                    price[c], edge[c] = costs[j, p], places[p]
        _best_paths(track, model, m, price, elsewhere, paths, previous, open_starts)
        end, cut = m, previous[m]
        while cut > 0:
            if rows < len(table):
                table[rows, 0], table[rows, 1] = j, edge[cut]
                _weigh(track, model, previous[cut], edge[cut], end, index, allowed, table[rows])
            rows, end, cut = rows + 1, cut, previous[cut]
    return rows


@subkernel
def _lay_track(row: Floats, seen: Ints, m: int, whitening: Floats, track: Floats) -> Model:
    scale, phi, theta = 1 / whitening[0], whitening[1], whitening[2]
    plain = filtered = carry = 0.0
    power = 1.0
    for c in range(m + 1):
        track[PLAIN, c], track[FILTERED, c], track[CARRY, c] = plain, filtered, carry
        track[POWER, c], track[DECAYING, c] = power, 0.0
        if c < m:
            value = row[seen[c]] - row[seen[0]]
            track[DECAYING, c] = white = value * scale + carry
            plain, filtered = plain + value, filtered + white
            carry = theta * carry + (theta - phi) * scale * value
            power = power * theta if power > 1e-30 else 0.0
    for c in range(m - 1, -1, -1):
        track[DECAYING, c] += theta * track[DECAYING, c + 1]
    return (1 - phi) / (1 - theta), 1 / (1 - theta), 1 / (1 - theta * theta), whitening[3]


@subkernel
def _extend(
    track: Floats, model: Model, s: int, t: int, left: float, doubt: float
) -> tuple[float, float, float]:
    """The gain of the segment (s, t], and the mean and variance of what it leaves to the next.

    Its level and the remnant of earlier steps, of mean `left` and variance `doubt`, are fitted
    together. The level acts through lasting + fading * theta^k, and the remnant through theta^k.
    """
    lasting, fading, power = model[0], 1 - model[0], track[POWER, t - s]
    decay, decay2 = (1 - power) * model[1], (1 - power * power) * model[2]
    decaying = track[DECAYING, s] - power * track[DECAYING, t]
    on_remnant = decaying - left * decay2
    on_level = lasting * (track[FILTERED, t] - track[FILTERED, s] - left * decay)
    on_level += fading * on_remnant
    overlap, weight = lasting * decay + fading * decay2, doubt / (1 + doubt * decay2)
    information = lasting * (lasting * (t - s) + fading * decay) + fading * overlap
    variance = 1 / (information - overlap * overlap * weight)
    level = (on_level - overlap * weight * on_remnant) * variance
    remnant, carried = weight * (on_remnant - overlap * level), fading * (power - 1)
    gain = left * (decaying + on_remnant) + level * on_level + remnant * on_remnant
    spread = carried - power * weight * overlap
    doubt = power * power * weight + spread * spread * variance
    return gain, (left + remnant) * power + carried * level, doubt


@subkernel
def _contrast(sums: Floats, m: int, c: int, width: int) -> float:
    """The squared z-score, under white noise of variance 1, of a step between two windows."""
    left, right = min(width, c), min(width, m - c)
    step = (sums[c + right] - sums[c]) * left - (sums[c] - sums[c - left]) * right
    return step * step / (float(left) * right * (left + right))


@subkernel
def _screen(
    sums: Floats, m: int, variances: Floats, edge: Ints, cost: float, price: Floats
) -> None:
    """Give a price to the peaks of the contrast at every width, and to their neighbours."""
    for level in range(1, len(variances)):
        width = 1 << level
        stride = max(1, width // 4)
        least = max(SCREEN * cost, 2 * np.log(m / BY_CHANCE)) * variances[level]
        for c in range(stride, m, stride):
            if width <= c <= m - width:  # the usual case, without a division
                step = sums[c + width] - 2 * sums[c] + sums[c - width]
                if step * step < 2 * width * least:
                    continue
            peak, top = c, _contrast(sums, m, c, width)
            before, after = max(c - stride, 1), min(c + stride, m - 1)
            rival = max(_contrast(sums, m, before, width), _contrast(sums, m, after, width))
            if top < max(least, rival):
                continue
            for near in range(before, after + 1):
                contrast = _contrast(sums, m, near, width)
                if contrast > top:
                    peak, top = near, contrast
            before, after = peak - 1, peak + 1
            while before > 0 and edge[before] < 0:
                before -= 1
            while after < m and edge[after] < 0:
                after += 1
            for near in range(before, after + 1):
                if edge[near] >= 0:
                    price[near] = cost


@subkernel
def _best_paths(
    track: Floats,
    model: Model,
    m: int,
    price: Floats,
    margin: float,
    paths: Floats,
    previous: Ints,
    starts: Ints,
) -> None:
    """Set paths[t] to the total, remnant and doubt of the best path to each priced index t."""
    paths[0, 0], paths[0, 1], paths[0, 2] = 0.0, 0.0, model[3]
    starts[0], count, price[m] = 0, 1, 0.0
    for t in range(SHORTEST, m + 1):
        if price[t] == np.inf or m - SHORTEST < t < m:
            continue
        best, kept = -np.inf, count
        for i in range(count - 1, -1, -1):
            s, total = starts[i], np.inf
            if t - s >= SHORTEST:
                gain, left, doubt = _extend(track, model, s, t, paths[s, 1], paths[s, 2])
                total = paths[s, 0] + gain
                if total >= best:
                    best, previous[t], paths[t, 1], paths[t, 2] = total, s, left, doubt
            if total > best - price[t] - 2 * margin:  # A start further behind never recovers.
                kept -= 1
                starts[kept] = s
        for i in range(count - kept):
            starts[i] = starts[kept + i]
        count += 1 - kept
        paths[t, 0], starts[count - 1] = best - price[t], t


@subkernel
def _weigh(
    track: Floats, model: Model, s: int, edge: int, t: int, index: Ints, allowed: Flags, row: Floats
) -> None:
    """Write the gains of the cut at `edge`, between the indices s and t."""
    cut, start = index[edge], track[CARRY, s]
    whole = _extend(track, model, s, t, start, model[3])[0]
    # The neighbouring cuts may move too, so each keeps to its own half of a segment.
    first = (s + cut + 1) // 2 + 1 if s else SHORTEST
    last = (cut + t) // 2 - 1 if t < index[-1] else t - SHORTEST
    for k in range(2 * SHIFT + 1):
        e, row[2 + k] = edge + k - SHIFT, -np.inf
        if 0 < e < len(index) and allowed[e] and min(first, cut) <= index[e] <= max(last, cut):
            gain, left, doubt = _extend(track, model, s, index[e], start, model[3])
            row[2 + k] = gain + _extend(track, model, index[e], t, left, doubt)[0] - whole
