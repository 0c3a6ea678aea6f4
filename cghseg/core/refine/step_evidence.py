"""The evidence for a step in one sample's level, in constant time for any position and flanks.

The flanks of a breakpoint `at` are the probes [first, at) and [at, end). `sums` is an
(n + 1) x COLUMNS array of cumulative sums along the sample's chromosome.
"""

import math
from dataclasses import fields
from typing import Annotated, NamedTuple

import numpy as np

from cghseg.core.arrays import Floats
from cghseg.core.jit import subkernel
from cghseg.parameters.alleles import AlleleParameters
from cghseg.parameters.breakpoints import BreakpointParameters

# The sums of w, w y and w y^2; of the observed values; and of half the squared differences
WEIGHT, SUM, SQUARES, COUNT, DIFFERENCES = range(COLUMNS := 5)
SHORTEST = 2  # observed probes in a segment
# What the search knows of one sample, followed by the parameters under their own names
SAMPLE = np.dtype([
    ("white", float),  # the variance of the white noise
    ("long_run", float),  # with the wave, that of a long sum, per probe
    ("variance", float),  # with the wave, that of one probe
    ("neighbours", float),  # half that of the difference between two neighbouring probes
    ("reach", np.int64),  # probes; so near a step, the wave is the same on both sides
    ("scatter", float),  # the variance of a step between two long segments of one copy number
    ("neutral", float),  # the neutral level
    ("step_scale", float),  # the scale of the sample's steps
    ("rate", float),  # the prior odds of a private breakpoint at any one boundary
    ("threshold", float),  # the log odds that a breakpoint must reach
    ("sensitivity", float),  # the weight of the evidence in them
    ("allele_size", float),  # see `AlleleParameters.step_size`; in SDs of the frequencies
    *((field.name, float) for field in fields(BreakpointParameters) + fields(AlleleParameters)),
])  # fmt: skip
Sample = np.record  # of SAMPLE
Samples = Annotated[np.ndarray, SAMPLE, 1]


class Step(NamedTuple):
    size: float
    variance: float


@subkernel
def fill_sums(values: Floats, weights: Floats, sums: Floats) -> None:
    weight = total = squares = count = differences = last = last_weight = 0.0
    for i in range(len(values)):
        w = np.float64(weights[i])
        if w > 0:
            value = np.float64(values[i])
            weight, total, count = weight + w, total + w * value, count + 1
            squares += w * value * value
            differences += min(w, last_weight) * (value - last) ** 2 / 2
            last, last_weight = value, w
        sums[i + 1, WEIGHT], sums[i + 1, SUM], sums[i + 1, SQUARES] = weight, total, squares
        sums[i + 1, COUNT], sums[i + 1, DIFFERENCES] = count, differences


@subkernel
def fits(sums: Floats, first: int, at: int, end: int) -> bool:
    """Whether a breakpoint leaves both flanks long enough."""
    here = sums[at, COUNT]
    return min(here - sums[first, COUNT], sums[end, COUNT] - here) >= SHORTEST


@subkernel
def contrast(sums: Floats, first: int, at: int, end: int) -> tuple[float, float]:
    """The difference of the flanks' means times its weight, and that weight."""
    left, right = sums[at, WEIGHT] - sums[first, WEIGHT], sums[end, WEIGHT] - sums[at, WEIGHT]
    before, after = sums[at, SUM] - sums[first, SUM], sums[end, SUM] - sums[at, SUM]
    share = 1 / (left + right + 1e-12)
    return (after * left - before * right) * share, left * right * share


@subkernel
def plain_step(sums: Floats, sample: Sample, first: int, at: int, end: int) -> Step:
    """The step between the flanks, with the variance that the sample's genome-wide noise gives it.

    As in generalised least squares, probes near the breakpoint count for more, since they share
    its wave.
    """
    far, far_weight = contrast(sums, first, at, end)
    reach = sample.reach
    near, near_weight = contrast(sums, max(first, at - reach), at, min(end, at + reach))
    plain, extra = 1 / sample.long_run, 1 / sample.white - 1 / sample.long_run
    variance = 1 / (plain * far_weight + extra * near_weight + 1e-12)
    return Step((plain * far + extra * near) * variance, variance)


@subkernel
def local_noise(sums: Floats, sample: Sample, first: int, at: int, end: int) -> float:
    """The variance of the flanks over that of the genome, pooled as in Welch's test.

    A missed event would inflate a flank's variance, and so hide its neighbours. The variance is
    therefore limited by that of the differences between probes, which events barely move.
    """
    total = weighted = 0.0
    for a, b in ((first, at), (at, end)):
        weight, flank = sums[b, WEIGHT] - sums[a, WEIGHT] + 1e-12, sums[b, SUM] - sums[a, SUM]
        squares = (sums[b, SQUARES] - sums[a, SQUARES] - flank * flank / weight) / sample.variance
        differences = (sums[b, DIFFERENCES] - sums[min(a + 1, b), DIFFERENCES]) / sample.neighbours
        squares = min(squares, sample.local_noise_ratio * differences)
        freedom = sums[b, COUNT] - sums[a, COUNT] - 1
        ratio = (sample.local_noise_prior + squares) / (sample.local_noise_prior + freedom)
        total, weighted = total + 1 / weight, weighted + ratio / weight
    return weighted / total


@subkernel
def step_at(sums: Floats, sample: Sample, first: int, at: int, end: int) -> Step:
    """The step, with a variance that allows for the flanks' own noise and the scatter of levels."""
    size, variance = plain_step(sums, sample, first, at, end)
    variance *= local_noise(sums, sample, first, at, end)
    left = (sums[at, SUM] - sums[first, SUM]) / (sums[at, WEIGHT] - sums[first, WEIGHT] + 1e-12)
    amplitude = min(abs(left - sample.neutral), abs(left + size - sample.neutral))
    scatter = min(sample.scatter_per_level * amplitude, sample.max_level_scatter)
    return Step(size, variance + sample.scatter + scatter**2)


@subkernel
def log_likelihood(step: Step) -> float:
    """The Gaussian log likelihood ratio of the step against none: half its squared z-score."""
    return 0.5 * step.size * step.size / step.variance


@subkernel
def size_factor(sample: Sample, step: Step) -> float:
    """The factor by which integrating over the step's size reduces its maximum likelihood.

    The prior on a size d is proportional to d^2 / (scale^2 + d^2)^2. It has heavy tails, and
    vanishes at 0, so no number of probes makes a trifling step likely.
    """
    square, scale = step.size**2 + step.variance, sample.step_scale**2 + step.variance
    return math.sqrt(8 / math.pi * step.variance * scale) * square / (scale + square) ** 2
