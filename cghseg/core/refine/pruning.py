"""Choosing among one sample's candidate breakpoints, by dropping the least likely until all are
likely.

The two ends of a short event each look needed while the other stands, so neighbours are also
weighed, and dropped, as a pair. `odds` is (n + 1) x 2: those of a fall and of a rise at each
boundary that the shared breakpoints give the sample.
"""

import math

import numpy as np

from cghseg.core.arrays import Floats, Ints
from cghseg.core.jit import subkernel
from cghseg.core.refine import step_evidence
from cghseg.core.refine.allele_evidence import allele_log_ratio, has_alleles, with_alleles
from cghseg.core.refine.step_evidence import Sample, Step
from cghseg.core.refine.tournament_tree import enter

TOO_SHORT = 1e6  # taken off the log odds of a breakpoint that leaves a segment under the shortest


@subkernel
def log_odds(sums: Floats, sample: Sample, odds: Floats, first: int, at: int, end: int) -> float:
    """The log odds of one breakpoint near `at` in [first, end), against none."""
    step = step_evidence.step_at(sums, sample, first, at, end)
    information, of_alleles = step.size**2 / sample.white + 1e-300, 0.0
    if has_alleles(sums):
        of_alleles, further = allele_log_ratio(sums, sample, first, at, end)
        information += further
    boundaries = 1 + min(sample.position_blur / information, (end - first) / 4)
    private = _log_ratio(sums, sample, step, of_alleles) + math.log(sample.rate * boundaries)
    prior = odds[at, int(step.size > 0)]
    if prior == 0:
        return private
    # The scatter of levels does not make several samples step at one position.
    sharp = Step(step.size, step.variance - sample.scatter)
    shared = _log_ratio(sums, sample, sharp, of_alleles) + math.log(prior)
    return np.logaddexp(private, shared)


@subkernel
def _log_ratio(sums: Floats, sample: Sample, step: Step, of_alleles: float) -> float:
    """The log Bayes factor of a breakpoint, from all the signals that the sample has."""
    of_ratios = sample.sensitivity * step_evidence.log_likelihood(step)
    of_ratios += math.log(step_evidence.size_factor(sample, step))
    return with_alleles(sample, of_ratios, of_alleles) if has_alleles(sums) else of_ratios


@subkernel
def select(sums: Floats, sample: Sample, odds: Floats, candidates: Ints, threshold: float) -> Ints:
    """The candidates whose log odds reach the threshold, alone and with a neighbour.

    The first and last candidates are the chromosome's ends, and stay. The others form a linked
    list, and a tournament tree finds the weakest.
    """
    last = len(candidates) - 1
    links = np.zeros((4, last + 1), np.int64)
    previous, following, paired, kept = links[0], links[1], links[2], links[3]
    worth, tree = np.zeros(last + 1), np.zeros(2 * (last + 1), np.int64)
    for k in range(last + 1):
        previous[k], following[k], worth[k] = k - 1, k + 1, np.inf
    k, stop = 1, last
    while True:
        while k < stop:
            first, at, after = candidates[previous[k]], candidates[k], following[k]
            end = candidates[after]
            worth[k], paired[k] = log_odds(sums, sample, odds, first, at, end), 0
            if not step_evidence.fits(sums, first, at, end):
                worth[k] = min(worth[k], TOO_SHORT / 2) - TOO_SHORT
            elif after < last:
                beyond = candidates[following[after]]
                other = log_odds(sums, sample, odds, first, end, beyond)
                if other < worth[k]:
                    worth[k], paired[k] = (worth[k] + other) / 2, 1
            enter(tree, worth, k)
            k = following[k]
        weakest = tree[1]
        if worth[weakest] >= threshold:
            break
        before, after = previous[weakest], weakest
        for _ in range(1 + paired[weakest]):
            worth[after] = np.inf
            enter(tree, worth, after)
            after = following[after]
        following[before], previous[after] = after, before
        k, stop = max(previous[before], following[0]), min(after + 1, last)

    count = k = 0
    while k <= last:
        kept[count], count, k = candidates[k], count + 1, following[k]
    return kept[:count]
