"""Fisher's exact test for two rows and any number of groups (Freeman and Halton 1951).

The p-value is the probability of the tables that are no more probable than the observed one. As in
Mehta and Patel's (1983) network algorithm, tables are filled one group at a time, and a partial
table is done with once even its most probable completion counts.
"""

import math

import numpy as np

from cghseg.analysis.statistics import SMALLEST
from cghseg.core.arrays import Flags, Floats, Indices, Ints, Vector
from cghseg.core.jit import kernel, subkernel

# With more partial tables than this, those of nearly equal probability are merged into bins, and
# no more bins are kept than the next group can extend in so many steps.
MOST_TABLES, BINS, MOST_STEPS = 5000, 200, 100_000
TIE = 1 + 1e-7  # Probabilities within this ratio are equal but for rounding.
Partial = list[tuple[int, float, float]]


def fisher(altered: Flags, seen: Flags, member: Flags) -> Floats:
    """The test that the groups are altered equally often, for R x L calls and L x groups."""
    counts = np.hstack([flags.astype(float) @ member for flags in (altered, seen)])
    tables, which = np.unique(counts.astype(np.int64), axis=0, return_inverse=True)
    hits, sizes = np.hsplit(tables, 2)
    order = sizes.argsort(axis=1, kind="stable")  # The largest group takes what is left.
    hits, sizes = (np.take_along_axis(part, order, axis=1) for part in (hits, sizes))
    log_factorials = np.array([math.lgamma(n + 1) for n in range(len(member) + 1)])
    p = np.array([_p_value(*table, log_factorials) for table in zip(hits, sizes)])
    return p[which.ravel()]


@kernel
def _p_value(hits: Indices, sizes: Indices, log_factorials: Vector) -> float:
    """Each group's count is taken as binomial, and the condition is their total."""
    total, last = hits.sum(), len(sizes) - 1
    if total in (0, sizes.sum()):
        return 1.0
    # The probability of so many hits in a group, in the groups from it on, and in the likeliest
    # way to fill those
    single, rest, best = np.zeros((3, last + 1, total + 1))
    observed, rate = TIE, total / sizes.sum()
    for g in range(last + 1):
        _binomial(single[g], sizes[g], rate, log_factorials)
        _binomial(rest[g], sizes[g:].sum(), rate, log_factorials)
        _likeliest(best[g], sizes[g:], rate)
        observed *= single[g, hits[g]]
    if observed < SMALLEST:
        return SMALLEST
    # For each partial table: the hits left to place, its probability, and how many it stands for
    tables, tail = [(total, 1.0, 1.0)], 0.0
    for g in range(last):
        longer = tables[:0]
        for left, chance, count in tables:
            for x in range(min(left, sizes[g]) + 1):
                if chance * single[g, x] * best[g + 1, left - x] <= observed:
                    tail += count * chance * single[g, x] * rest[g + 1, left - x]
                elif g + 1 < last:
                    longer.append((left - x, chance * single[g, x], count))
        tables = longer
        if len(tables) > MOST_TABLES:
            tables = _merged(tables, best[g + 1], observed, best[0, total])
            # Under this power of a table's probability, the observed one is typical.
            power = min(last / (2 * math.log(best[0, total] / observed)), 1.0)
            most = MOST_STEPS // sizes[g + 1] + BINS
            tables = _thinned(tables, most, rest[g + 1], best[g + 1], power)
    return min(tail / rest[0, total], 1.0)


@subkernel
def _binomial(chances: Floats, size: int, rate: float, log_factorials: Floats) -> None:
    for x in range(min(size + 1, len(chances))):
        ways = log_factorials[size] - log_factorials[x] - log_factorials[size - x]
        chances[x] = math.exp(ways + x * math.log(rate) + (size - x) * math.log1p(-rate))


@subkernel
def _likeliest(chances: Floats, sizes: Ints, rate: float) -> None:
    """Each further hit goes to the group whose probability it raises most."""
    hits, log_chance = np.zeros(len(sizes)), sizes.sum() * math.log1p(-rate)
    for total in range(min(sizes.sum() + 1, len(chances))):
        chances[total], chosen, factor = math.exp(log_chance), 0, 0.0
        for g, size in enumerate(sizes):
            if (size - hits[g]) / (hits[g] + 1) > factor:
                chosen, factor = g, (size - hits[g]) / (hits[g] + 1)
        hits[chosen] += 1
        log_chance += np.log(factor * rate / (1 - rate))


@subkernel
def _merged(tables: Partial, best: Floats, lowest: float, highest: float) -> Partial:
    """A bin keeps the number of its tables and their total probability."""
    counts, sums = np.zeros((2, len(best), BINS + 1))
    width = math.log(highest / lowest) / BINS
    for left, chance, count in tables:
        k = min(int(math.log(chance * best[left] / lowest) / width), BINS)
        counts[left, k] += count
        sums[left, k] += count * chance
    merged = tables[:0]
    for (left, k), count in np.ndenumerate(counts):
        if count:
            merged.append((left, float(sums[left, k] / count), count))
    return merged


@subkernel
def _thinned(tables: Partial, most: int, rest: Floats, best: Floats, power: float) -> Partial:
    """A systematic sample, in proportion to what each is likely to add to the p-value."""
    shares = np.empty(len(tables))
    for k, (left, chance, count) in enumerate(tables):
        shares[k] = count * rest[left] / best[left] * (chance * best[left]) ** power
    kept, passed, step = tables[:0], 0.5, shares.sum() / most
    for k, (left, chance, count) in enumerate(tables):
        share = min(shares[k] / step, 1.0)
        passed += share
        if passed >= 1:
            kept.append((left, chance, count / share))
            passed -= 1
    return kept
