"""Finding the places where several samples step the same way.

A place is carried by some share of the samples. Each sample's evidence for it is weighed against
the chance that the sample has a cut of its own nearby, so ends that merely lie close together are
not drawn to one place. Places are taken strongest first, and each explains its carriers' steps.
"""

import math
from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Floats, Ints
from cghseg.core.jit import kernel, subkernel
from cghseg.core.refine.gaps import Places
from cghseg.core.refine.profiles import CutTable, Profiles, Room, Samples, nodes_of, track_of
from cghseg.core.refine.tournament import enter
from cghseg.core.refine.track import (
    SHORTEST,
    Track,
    discounted,
    log_likelihood,
    size_factor,
    step_at,
)

SHARES = np.array([0.9, 0.6, 0.35, 0.2, 0.1, 0.04, 0.015, 0.005])  # that may carry a place
SHORTEST_FLANK = 8
BOOST = 1.5  # of a sample's odds at a place; the others' evidence alone understates them
POOLED_TAILS = 0.3  # of a sample's own. Bursts of noise seldom strike several samples at once.
LEAST_SUPPORT = 0.05  # expected cuts at an edge, beyond one sample's, for it to be weighed
FEWEST_SITES, EDGES_PER_SITE = 80, 60  # In a large cohort, chance gives most edges that much.
LEAST_LOG_ODDS = -2.0  # of a place that is kept
MOST_LOG_RATIO = 20.0  # of one sample's evidence
NEARLY = 4.0  # A site within this of a place's log odds is in its interval.


class Pooled(NamedTuple):
    places: Places
    counts: Floats  # the expected number of places with each of the SHARES


class Evidence(NamedTuple):
    """Rows 2s and 2s + 1 are for a fall and a rise at site s. Columns are samples."""

    ratios: Floats  # of the likelihoods with and without that step
    sources: Ints  # the cut or segment that the evidence comes from; one source, one step


def pool(values: Floats, samples: Samples, profiles: Profiles, rates: Floats) -> Pooled:
    """The places of L x n values, given their prior `rates` per edge for each of the SHARES."""
    cuts, support = profiles
    likeliest = np.argsort(-support, kind="stable")[: FEWEST_SITES + len(support) // EDGES_PER_SITE]
    sites = np.sort(likeliest[support[likeliest] > LEAST_SUPPORT])
    shape = 2 * len(sites), len(values)
    evidence = Evidence(np.ones(shape, np.float32), np.zeros(shape, np.int32))
    thinned = samples._replace(tails=POOLED_TAILS * samples.tails)
    _weigh(values, thinned, cuts, sites, Room.of(values.shape[1]), evidence)
    explained = np.ones(4 * (len(cuts) + len(values)))
    odds, counts = np.empty(shape, np.float32), np.zeros(len(SHARES))
    rivals = np.full((2 * len(sites), 2), -1)
    _choose(evidence, np.log(rates / 2), explained, odds, counts, rivals)
    rows = np.flatnonzero(rivals[:, 0] >= 0)
    low, high = np.ascontiguousarray(sites[rivals[rows].T // 2])
    by_sample = np.ascontiguousarray(odds[rows].T, np.float64) * BOOST
    return Pooled(Places(sites[rows // 2], low, high, rows % 2 == 1, by_sample), counts)


@kernel
def _weigh(
    values: Floats, samples: Samples, cuts: CutTable, sites: Ints, room: Room, evidence: Evidence
) -> None:
    """A step at a site is a new cut or a neighbouring one moved there, whichever is likelier."""
    index, read = room.before, 0
    for j in range(len(values)):
        track = track_of(values[j], samples, j, room)
        nodes, k = nodes_of(cuts, read, j, index), 0
        for s in range(len(sites)):
            at = index[sites[s]]
            while k < len(nodes) - 2 and nodes[k + 1] <= at:
                k += 1
            fall, rise = _new_cut(track, nodes[k], at, nodes[k + 1])
            falls = rises = 2 * (read + j + k)
            for moved in range(max(k, 1), min(k + 2, len(nodes) - 1)):
                first, end = nodes[moved - 1], nodes[moved + 1]
                if min(at - first, end - at) < SHORTEST:
                    continue
                step, source = step_at(track, first, at, end), 2 * (read + j + moved) - 1
                log_ratio = log_likelihood(step) - cuts[read + moved - 1].otherwise
                if log_ratio < -MOST_LOG_RATIO:
                    continue
                ratio = 2 * size_factor(track, step) * math.exp(min(log_ratio, MOST_LOG_RATIO))
                if step.score > 0 and ratio > rise:
                    rise, rises = ratio, source
                elif step.score < 0 and ratio > fall:
                    fall, falls = ratio, source
            evidence.ratios[2 * s, j], evidence.sources[2 * s, j] = fall, 2 * falls
            evidence.ratios[2 * s + 1, j], evidence.sources[2 * s + 1, j] = rise, 2 * rises + 1
        read += len(nodes) - 2


@subkernel
def _new_cut(track: Track, first: int, at: int, end: int) -> tuple[float, float]:
    """The likelihood ratios of a fall and of a rise within a segment.

    The event may end well before the segment does, so they are averaged over flanks of all sizes.
    """
    if not first < at < end:
        return (0.0, 0.0) if 0 < at < len(track.sums) - 1 else (1.0, 1.0)
    fall = rise = 0.0
    flank, count = SHORTEST_FLANK, 0
    while True:
        step = step_at(track, max(first, at - flank), at, min(end, at + flank))
        gaussian, factor = log_likelihood(step), size_factor(track, step)
        against = factor / (1 + 1.13 * math.sqrt(gaussian))  # close to the exact Gaussian tail
        towards = 2 * factor * math.exp(min(discounted(track, step), MOST_LOG_RATIO)) - against
        rise += towards if step.score > 0 else against
        fall += against if step.score > 0 else towards
        count += 1
        if flank >= max(at - first, end - at):
            return fall / count, rise / count
        flank *= 3


@subkernel
def _log_odds(
    evidence: Evidence, row: int, priors: Floats, explained: Floats, logs: Floats
) -> float:
    """Of a place against none. `logs` gets them for each of the SHARES."""
    products, samples = np.ones(len(SHARES)), evidence.ratios.shape[1]
    for f in range(len(SHARES)):
        logs[f] = priors[f]
    for j in range(samples):
        ratio = evidence.ratios[row, j] / explained[evidence.sources[row, j]]
        for f in range(len(SHARES)):
            products[f] *= 1 + SHARES[f] * (ratio - 1)
        if j % 32 == 31 or j == samples - 1:  # before a product can overflow
            for f in range(len(SHARES)):
                logs[f], products[f] = logs[f] + math.log(products[f]), 1.0
    top, total = -np.inf, 0.0
    for f in range(len(SHARES)):
        top = max(top, logs[f])
    for f in range(len(SHARES)):
        total += math.exp(logs[f] - top)
    return top + math.log(total)


@kernel
def _choose(
    evidence: Evidence,
    priors: Floats,
    explained: Floats,
    odds: Floats,
    counts: Floats,
    rivals: Ints,
) -> None:
    """For each row that is a place, give each sample's odds, and the first and last rival rows.

    A row's odds only fall as others are taken, so it is weighed again only when it leads.
    """
    rows, samples = evidence.ratios.shape
    logs, weights = np.empty(len(SHARES)), np.empty(len(SHARES))
    weakness, tree = np.full(rows + 1, np.inf), np.full(2 * rows + 2, rows)
    for row in range(rows):
        weakness[row] = -_log_odds(evidence, row, priors, explained, logs)
        enter(tree, weakness, row)
    while -weakness[tree[1]] > LEAST_LOG_ODDS:
        row = tree[1]
        total = _log_odds(evidence, row, priors, explained, logs)
        weakness[row] = -total
        enter(tree, weakness, row)
        if tree[1] != row or total <= LEAST_LOG_ODDS:
            continue
        weakness[row] = np.inf
        enter(tree, weakness, row)
        none = math.exp(-total)
        for f in range(len(SHARES)):
            weights[f] = math.exp(logs[f] - total)
            counts[f] += weights[f] / (1 + none)
        for side in range(2):
            rivals[row, side], other = row, row + 4 * side - 2
            while 0 <= other < rows and _same_step(evidence, row, other):
                if _log_odds(evidence, other, priors, explained, logs) < total - NEARLY:
                    break
                rivals[row, side], other = other, other + 4 * side - 2
        for j in range(samples):
            source = evidence.sources[row, j]
            ratio = evidence.ratios[row, j] / explained[source]
            carries, lacks = 0.0, none
            for f in range(len(SHARES)):
                others = weights[f] / (1 + SHARES[f] * (ratio - 1))
                carries, lacks = carries + others * SHARES[f], lacks + others * (1 - SHARES[f])
            odds[row, j] = carries / lacks
            explained[source] *= 1 + ratio * carries / lacks


@subkernel
def _same_step(evidence: Evidence, row: int, other: int) -> bool:
    """Whether most of the evidence for two rows comes from the same sources."""
    balance = 0.0
    for j in range(evidence.ratios.shape[1]):
        weight = math.log(max(evidence.ratios[row, j], 1.0))
        balance += weight if evidence.sources[row, j] == evidence.sources[other, j] else -weight
    return balance > 0
