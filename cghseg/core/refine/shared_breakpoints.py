"""Finding the breakpoints that several samples share.

A shared breakpoint is carried by some fraction of the samples. Each sample's evidence for it is
weighed against the probability that the sample has a private breakpoint nearby, so ends that merely
lie close together are not drawn to one position. The strongest is taken first, and then explains
its carriers' steps, so that those do not count again.
"""

import math
from typing import Annotated, NamedTuple

import numpy as np

from cghseg.core.arrays import Floats, Indices, Ints, Matrix, Singles, Vector
from cghseg.core.jit import kernel, subkernel
from cghseg.core.noise.model import Weighted
from cghseg.core.refine import step_evidence
from cghseg.core.refine.sample_search import BreakpointTable
from cghseg.core.refine.step_evidence import COLUMNS, COUNT, Sample, Samples
from cghseg.core.refine.tournament_tree import enter
from cghseg.parameters.breakpoints import BreakpointParameters

CARRIER_FRACTIONS = 1 / (1 + np.exp(np.linspace(-5, 5, 9)))  # from 0.993 to 0.007
# In a large cohort most positions get some support, so only this many of the best are tested.
FEWEST_TESTED, PROBES_PER_TESTED = 80, 60
MOST_LOG_RATIO = 20.0  # of one sample's evidence


class Evidence(NamedTuple):
    """Rows 2s and 2s + 1 are for a fall and a rise at position s. Columns are samples."""

    ratios: Singles  # of the likelihoods with and without that step
    # The breakpoint or segment that gives it, which can explain only one step
    sources: Annotated[Ints, np.int32, 2]


def likely_positions(support: Floats, params: BreakpointParameters) -> Ints:
    """The boundaries at which a shared breakpoint is worth testing. See `SampleSearch`."""
    most = FEWEST_TESTED + len(support) // PROBES_PER_TESTED
    likeliest = np.argsort(-support, kind="stable")[:most]
    return np.sort(likeliest[support[likeliest] > params.shared_support])


def carrier_odds(evidence: Evidence, rates: Floats) -> tuple[Floats, Floats]:
    """Each sample's odds of each step, judged by the other samples alone.

    `rates` are the prior odds of a shared breakpoint at one boundary, for each of the
    CARRIER_FRACTIONS. The expected number of those that were found is returned too.
    """
    explained = np.ones(evidence.sources.max(initial=0) + 1)
    odds, counts = np.zeros(evidence.ratios.shape), np.zeros(len(CARRIER_FRACTIONS))
    _choose(evidence, np.log(rates / 2), explained, odds, counts)
    # Doubled, as a shared breakpoint's direction is known and the prior on sizes covers both.
    return 2 * odds, counts


@kernel
def weigh_positions(
    data: Weighted, samples: Samples, breakpoints: BreakpointTable, positions: Indices
) -> Evidence:
    """Each sample's evidence for a step at each position, given the breakpoints that it has.

    Such a step is a new breakpoint or a neighbouring one moved
    there, whichever is likelier.
    """
    (values, weights), n, shape = data, data.values.shape[1], (2 * len(positions), len(samples))
    evidence = Evidence(np.empty(shape, np.float32), np.empty(shape, np.int32))
    sums, start, stop = np.zeros((n + 1, COLUMNS)), 0, 0
    for j in range(len(samples)):
        start = stop
        while stop < len(breakpoints) and breakpoints[stop].sample == j:
            stop += 1
        sample, steps, k = samples[j], breakpoints[start:stop], 0
        step_evidence.fill_sums(values[j], weights[j], sums)
        for s in range(len(positions)):
            at = positions[s]
            while k < len(steps) and steps[k].boundary <= at:
                k += 1
            first, end = _boundary(steps, k - 1, n), _boundary(steps, k, n)
            fall, rise = _new_breakpoint(sums, sample, first, at, end)
            falls = rises = 2 * (start + j + k)
            for moved in range(max(k - 1, 0), min(k + 1, len(steps))):
                first, end = _boundary(steps, moved - 1, n), _boundary(steps, moved + 1, n)
                if not step_evidence.fits(sums, first, at, end):
                    continue
                step = step_evidence.plain_step(sums, sample, first, at, end)
                noise = step_evidence.local_noise(sums, sample, first, steps[moved].boundary, end)
                log_ratio = step_evidence.log_likelihood(step) / noise - steps[moved].otherwise
                if log_ratio < -MOST_LOG_RATIO:
                    continue
                scattered = step_evidence.step_at(sums, sample, first, at, end)
                ratio = 2 * step_evidence.size_factor(sample, scattered)
                ratio *= math.exp(min(log_ratio, MOST_LOG_RATIO))
                if step.size > 0 and ratio > rise:
                    rise, rises = ratio, 2 * (start + j + moved) + 1
                elif step.size < 0 and ratio > fall:
                    fall, falls = ratio, 2 * (start + j + moved) + 1
            evidence.ratios[2 * s, j], evidence.sources[2 * s, j] = fall, 2 * falls
            evidence.ratios[2 * s + 1, j], evidence.sources[2 * s + 1, j] = rise, 2 * rises + 1
    return evidence


@subkernel
def _boundary(breakpoints: BreakpointTable, k: int, n: int) -> int:
    """The position of one sample's k-th breakpoint, where the chromosome's ends lie before and
    after them all.
    """
    return 0 if k < 0 else n if k >= len(breakpoints) else breakpoints[k].boundary


@subkernel
def _new_breakpoint(
    sums: Floats, sample: Sample, first: int, at: int, end: int
) -> tuple[float, float]:
    """The likelihood ratios of a fall and of a rise within a segment.

    The event may end well before the segment does, so they are averaged over flanks of all sizes.
    """
    if not sums[first, COUNT] < sums[at, COUNT] < sums[end, COUNT]:
        return (0.0, 0.0) if 0 < sums[at, COUNT] < sums[-1, COUNT] else (1.0, 1.0)
    fall = rise = 0.0
    flank, count = int(sample.shared_flank), 0
    while True:
        step = step_evidence.step_at(sums, sample, max(first, at - flank), at, min(end, at + flank))
        factor = step_evidence.size_factor(sample, step)
        log_ratio = step_evidence.log_likelihood(step)
        # The likelihood of a step the other way, by an approximation to the Gaussian tail
        against = factor / (1 + 2 * math.sqrt(log_ratio / math.pi))
        towards = 2 * factor * math.exp(min(log_ratio, MOST_LOG_RATIO)) - against
        rise += towards if step.size > 0 else against
        fall += against if step.size > 0 else towards
        count += 1
        if flank >= max(at - first, end - at):
            return fall / count, rise / count
        flank *= 3


@subkernel
def _log_odds(
    evidence: Evidence, row: int, priors: Floats, explained: Floats, logs: Floats
) -> float:
    """The log odds of a shared breakpoint against none. `logs` gets them for each of the
    CARRIER_FRACTIONS.
    """
    products, samples = np.zeros(len(CARRIER_FRACTIONS)), evidence.ratios.shape[1]
    for f in range(len(CARRIER_FRACTIONS)):
        logs[f], products[f] = priors[f], 1.0
    for j in range(samples):
        ratio = evidence.ratios[row, j] / explained[evidence.sources[row, j]]
        for f in range(len(CARRIER_FRACTIONS)):
            products[f] *= 1 + CARRIER_FRACTIONS[f] * (ratio - 1)
        if j % 32 == 31 or j == samples - 1:  # before a product can overflow
            for f in range(len(CARRIER_FRACTIONS)):
                logs[f], products[f] = logs[f] + math.log(products[f]), 1.0
    top, total = -np.inf, 0.0
    for f in range(len(CARRIER_FRACTIONS)):
        top = max(top, logs[f])
    for f in range(len(CARRIER_FRACTIONS)):
        total += math.exp(logs[f] - top)
    return top + math.log(total)


@kernel
def _choose(
    evidence: Evidence, priors: Vector, explained: Vector, odds: Matrix, counts: Vector
) -> None:
    """For each row that is a shared breakpoint, give each sample's odds.

    A row's odds only fall as others are taken, so it is weighed again only when it leads.
    """
    rows, samples = evidence.ratios.shape
    logs, posterior = np.zeros(len(CARRIER_FRACTIONS)), np.zeros(len(CARRIER_FRACTIONS))
    weakness, tree = np.zeros(rows + 1), np.zeros(2 * rows + 2, np.int64)
    weakness[rows] = np.inf
    for match in range(len(tree)):
        tree[match] = rows
    for row in range(rows):
        weakness[row] = -_log_odds(evidence, row, priors, explained, logs)
        enter(tree, weakness, row)
    while weakness[tree[1]] < 0:
        row = tree[1]
        total = _log_odds(evidence, row, priors, explained, logs)
        weakness[row] = -total
        enter(tree, weakness, row)
        if tree[1] != row or total <= 0:
            continue
        weakness[row] = np.inf
        enter(tree, weakness, row)
        none = math.exp(-total)
        for f in range(len(CARRIER_FRACTIONS)):
            posterior[f] = math.exp(logs[f] - total)
            counts[f] += posterior[f] / (1 + none)
        for j in range(samples):
            source = evidence.sources[row, j]
            ratio = evidence.ratios[row, j] / explained[source]
            carries, lacks = 0.0, none
            for f in range(len(CARRIER_FRACTIONS)):
                others = posterior[f] / (1 + CARRIER_FRACTIONS[f] * (ratio - 1))
                carries += others * CARRIER_FRACTIONS[f]
                lacks += others * (1 - CARRIER_FRACTIONS[f])
            odds[row, j] = carries / lacks
            explained[source] *= 1 + ratio * carries / lacks
