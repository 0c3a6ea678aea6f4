"""The posterior of one breakpoint's position, given its neighbours."""

import math
from typing import NamedTuple

from cghseg.core.arrays import Flags, Floats
from cghseg.core.jit import subkernel
from cghseg.core.refine.allele_evidence import allele_contrast, allele_noise, has_alleles
from cghseg.core.refine.step_evidence import (
    COUNT,
    Sample,
    fits,
    local_noise,
    log_likelihood,
    plain_step,
)

NEGLIGIBLE = 14.0  # Positions are tried outwards until the log likelihood is this far down.
TAIL = 0.025  # of the posterior lies on each side of the interval


class Position(NamedTuple):
    best: int
    low: int
    high: int
    peak: float  # the highest log likelihood ratio of a breakpoint against none
    private: float  # the log of that ratio, summed over the prior on private breakpoints
    shared: float  # the posterior share of the shared breakpoints


@subkernel
def locate(
    sums: Floats,
    sample: Sample,
    odds: Floats,
    allowed: Flags,
    flanks: tuple[int, int, int],
    posterior: Floats,
) -> Position:
    """Where the breakpoint between two others lies. `posterior` is filled with the probabilities of
    the positions, plain and tempered.
    """
    first, guess, end = flanks
    density, tempered = posterior[0], posterior[1]
    rises = plain_step(sums, sample, first, guess, end).size > 0
    noise = local_noise(sums, sample, first, guess, end)
    scatter = allele_noise(sums, sample, first, guess, end) if has_alleles(sums) else 0.0
    low, high, top, density[guess] = guess, guess, 0.0, 0.0
    for way in (-1, 1):
        at = guess
        while fits(sums, first, at, end):
            step = plain_step(sums, sample, first, at, end)
            density[at] = log_likelihood(step) / noise if (step.size > 0) == rises else 0.0
            if scatter:
                density[at] += log_likelihood(allele_contrast(sums, first, at, end)) / scatter
            low, high, top = min(low, at), max(high, at), max(top, density[at])
            if density[at] < max(top - NEGLIGIBLE, top / 4):
                break
            at += way

    total = private = wide = 0.0
    best = guess
    for at in range(low, high + 1):
        rate, fall = sample.rate * allowed[at], density[at] - top
        prior, likelihood = rate + odds[at, int(rises)], math.exp(fall)
        density[at] = prior * likelihood
        tempered[at] = prior * math.exp(sample.interval_temper * fall)
        total, private, wide = total + density[at], private + rate * likelihood, wide + tempered[at]
        if at == low or density[at] > density[best]:
            best = at
    if not odds[best, int(rises)]:
        best = _amid_missing(sums, best, allowed)
    start = min(best, _quantile(tempered, low, high, TAIL * wide))
    stop = max(best, _quantile(tempered, low, high, (1 - TAIL) * wide))
    for at in range(start, stop + 1):
        density[at] = density[at] / total if low <= at <= high else 0.0
    return Position(best, start, stop, top, top + math.log(private + 1e-300), 1 - private / total)


@subkernel
def _amid_missing(sums: Floats, at: int, allowed: Flags) -> int:
    """Where missing values leave a choice of boundaries, the middle one."""
    low = high = at
    while low > 1 and sums[low - 1, COUNT] == sums[at, COUNT]:
        low -= 1
    while high < len(sums) - 2 and sums[high + 1, COUNT] == sums[at, COUNT]:
        high += 1
    middle = (low + high + 1) // 2
    return middle if allowed[middle] else at


@subkernel
def _quantile(weights: Floats, low: int, high: int, mass: float) -> int:
    for at in range(low, high):
        mass -= weights[at]
        if mass < 0:
            return at
    return high
