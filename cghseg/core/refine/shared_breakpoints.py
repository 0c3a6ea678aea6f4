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
from cghseg.core.noise.model import Weighted
from cghseg.core.refine.sample_search import CutTable, Places, Profiles
from cghseg.core.refine.step_evidence import (
    COUNT,
    Sample,
    fits,
    lay_track,
    local_noise,
    log_likelihood,
    plain_step,
    size_factor,
    step_at,
)
from cghseg.core.refine.tournament_tree import enter

SHARES = np.array([0.9, 0.6, 0.35, 0.2, 0.1, 0.04, 0.015, 0.005])  # that may carry a place
SHORTEST_FLANK = 8  # probes
BOOST = 1.6  # of a sample's odds at a place; the others' evidence alone understates them
LEAST_HINT = 0.05  # expected cuts at an edge, beyond one sample's, for it to be weighed
FEWEST_SITES, EDGES_PER_SITE = 80, 60  # In a large cohort, chance gives most edges that much.
LEAST_LOG_ODDS = -2.0  # of a place that is kept
MOST_LOG_RATIO = 20.0  # of one sample's evidence


class Pooled(NamedTuple):
    places: Places
    counts: Floats  # the expected number of places with each of the SHARES


class Evidence(NamedTuple):
    """Rows 2s and 2s + 1 are for a fall and a rise at site s. Columns are samples."""

    ratios: Floats  # of the likelihoods with and without that step
    sources: Ints  # the cut or segment that the evidence comes from; one source, one step


def pool(data: Weighted, samples: np.ndarray, profiles: Profiles, rates: Floats) -> Pooled:
    """The places, given their prior `rates` per edge for each of the SHARES."""
    cuts, hints = profiles
    likeliest = np.argsort(-hints, kind="stable")[: FEWEST_SITES + len(hints) // EDGES_PER_SITE]
    sites = np.sort(likeliest[hints[likeliest] > LEAST_HINT])
    if not len(sites):
        return Pooled(Places.none(len(samples)), np.zeros(len(SHARES)))
    shape = 2 * len(sites), len(samples)
    found = Evidence(np.ones(shape, np.float32), np.zeros(shape, np.int32))
    samples = samples.copy()
    # Neither bursts of noise nor the scatter of levels strike several samples at one place.
    samples["bursts"] = samples["scatter"] = 0
    bounds = cuts["sample"].searchsorted(np.arange(len(samples) + 1))
    _weigh(*data, samples, cuts, bounds, sites, found)
    explained = np.ones(4 * (len(cuts) + len(samples)))
    odds, counts = np.zeros(shape), np.zeros(len(SHARES))
    _choose(found, np.log(rates / 2), explained, odds, counts)
    rows = np.flatnonzero(odds.any(axis=1))
    # Doubled, as a place's direction is known and the prior on sizes covers both.
    by_sample = np.ascontiguousarray(odds[rows].T) * (2 * BOOST)
    return Pooled(Places(sites[rows // 2], rows % 2, by_sample), counts)


@kernel
def _weigh(
    values: Floats,
    weights: Floats,
    samples: np.ndarray,
    cuts: CutTable,
    bounds: Ints,
    sites: Ints,
    found: Evidence,
) -> None:
    """A step at a site is a new cut or a neighbouring one moved there, whichever is likelier.

    Sample j's cuts are the rows from bounds[j] to bounds[j + 1].
    """
    n = values.shape[1]
    track = np.zeros((n + 1, 4))
    for j in range(len(samples)):
        sample, own, k = samples[j], cuts[bounds[j] : bounds[j + 1]], 0
        lay_track(values[j], weights[j], track)
        for s in range(len(sites)):
            at = sites[s]
            while k < len(own) and own[k].edge <= at:
                k += 1
            fall, rise = _new_cut(track, sample, _edge(own, k - 1, n), at, _edge(own, k, n))
            falls = rises = 2 * (bounds[j] + j + k)
            for moved in range(max(k - 1, 0), min(k + 1, len(own))):
                first, end = _edge(own, moved - 1, n), _edge(own, moved + 1, n)
                if not fits(track, first, at, end):
                    continue
                step = plain_step(track, sample, first, at, end)
                noise = local_noise(track, sample, first, own[moved].edge, end)
                log_ratio = log_likelihood(step) / noise - own[moved].otherwise
                if log_ratio < -MOST_LOG_RATIO:
                    continue
                ratio = 2 * size_factor(sample, step_at(track, sample, first, at, end))
                ratio *= math.exp(min(log_ratio, MOST_LOG_RATIO))
                if step.size > 0 and ratio > rise:
                    rise, rises = ratio, 2 * (bounds[j] + j + moved) + 1
                elif step.size < 0 and ratio > fall:
                    fall, falls = ratio, 2 * (bounds[j] + j + moved) + 1
            found.ratios[2 * s, j], found.sources[2 * s, j] = fall, 2 * falls
            found.ratios[2 * s + 1, j], found.sources[2 * s + 1, j] = rise, 2 * rises + 1


@subkernel
def _edge(cuts: CutTable, k: int, n: int) -> int:
    """That of one sample's k-th cut, where the chromosome's ends lie before and after them all."""
    return 0 if k < 0 else n if k >= len(cuts) else cuts[k].edge


@subkernel
def _new_cut(track: Floats, sample: Sample, first: int, at: int, end: int) -> tuple[float, float]:
    """The likelihood ratios of a fall and of a rise within a segment.

    The event may end well before the segment does, so they are averaged over flanks of all sizes.
    """
    if not track[first, COUNT] < track[at, COUNT] < track[end, COUNT]:
        return (0.0, 0.0) if 0 < track[at, COUNT] < track[-1, COUNT] else (1.0, 1.0)
    fall = rise = 0.0
    flank, count = SHORTEST_FLANK, 0
    while True:
        step = step_at(track, sample, max(first, at - flank), at, min(end, at + flank))
        factor = size_factor(sample, step)
        against = factor / (1 + 1.13 * math.sqrt(log_likelihood(step)))  # near the Gaussian tail
        towards = 2 * factor * math.exp(min(log_likelihood(step), MOST_LOG_RATIO)) - against
        rise += towards if step.size > 0 else against
        fall += against if step.size > 0 else towards
        count += 1
        if flank >= max(at - first, end - at):
            return fall / count, rise / count
        flank *= 3


@subkernel
def _log_odds(found: Evidence, row: int, priors: Floats, explained: Floats, logs: Floats) -> float:
    """Of a place against none. `logs` gets them for each of the SHARES."""
    products, samples = np.zeros(len(SHARES)), found.ratios.shape[1]
    for f in range(len(SHARES)):
        logs[f], products[f] = priors[f], 1.0
    for j in range(samples):
        ratio = found.ratios[row, j] / explained[found.sources[row, j]]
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
    found: Evidence, priors: Floats, explained: Floats, odds: Floats, counts: Floats
) -> None:
    """For each row that is a place, give each sample's odds.

    A row's odds only fall as others are taken, so it is weighed again only when it leads.
    """
    rows, samples = found.ratios.shape
    logs, posterior = np.zeros(len(SHARES)), np.zeros(len(SHARES))
    weakness, tree = np.zeros(rows + 1), np.zeros(2 * rows + 2, np.int64)
    weakness[rows] = np.inf
    for match in range(len(tree)):
        tree[match] = rows
    for row in range(rows):
        weakness[row] = -_log_odds(found, row, priors, explained, logs)
        enter(tree, weakness, row)
    while -weakness[tree[1]] > LEAST_LOG_ODDS:
        row = tree[1]
        total = _log_odds(found, row, priors, explained, logs)
        weakness[row] = -total
        enter(tree, weakness, row)
        if tree[1] != row or total <= LEAST_LOG_ODDS:
            continue
        weakness[row] = np.inf
        enter(tree, weakness, row)
        none = math.exp(-total)
        for f in range(len(SHARES)):
            posterior[f] = math.exp(logs[f] - total)
            counts[f] += posterior[f] / (1 + none)
        for j in range(samples):
            source = found.sources[row, j]
            ratio = found.ratios[row, j] / explained[source]
            carries, lacks = 0.0, none
            for f in range(len(SHARES)):
                others = posterior[f] / (1 + SHARES[f] * (ratio - 1))
                carries, lacks = carries + others * SHARES[f], lacks + others * (1 - SHARES[f])
            odds[row, j] = carries / lacks
            explained[source] *= 1 + ratio * carries / lacks
