"""The evidence for a step in one sample's level, in constant time for any place and any flanks.

A track is an (n + 1) x 4 array of running sums along the sample's chromosome.
"""

import math
from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Floats
from cghseg.core.jit import subkernel

WEIGHT, SUM, SQUARES, COUNT = range(4)  # of w, w y and w y^2, and of the observed values
SHORTEST = 2  # observed probes in a segment
BURST = 25.0  # probes; with flanks this long, the tails are half as heavy
SAMPLE = np.dtype([
    ("white", float),  # the variance of the white noise
    ("long_run", float),  # with the wave, that of a long sum, per probe
    ("variance", float),  # with the wave, that of one probe
    ("reach", np.int64),  # probes; so near a step, the wave is the same on both sides
    ("local", float),  # probes; what the genome's noise counts for, against a flank's own
    ("scatter", float),  # the variance of a step between two stretches of one state
    ("bursts", float),  # how heavy the tails of a step's z-score are; 0 if Gaussian
    ("size", float),  # the scale of the sample's steps
    ("rate", float),  # the prior odds of a cut of its own at any one edge
    ("bar", float),  # the log odds that a cut must reach
    ("sensitivity", float),  # the weight of the evidence in them
])  # fmt: skip
Sample = np.record  # of SAMPLE


class Step(NamedTuple):
    size: float
    variance: float
    flank: float  # the observed probes in the shorter one


@subkernel
def lay_track(values: Floats, weights: Floats, track: Floats) -> None:
    weight = total = squares = count = 0.0
    for i in range(len(values)):
        w = np.float64(weights[i])
        value = np.float64(values[i]) if w > 0 else 0.0
        weight, total, count = weight + w, total + w * value, count + (w > 0)
        squares += w * value * value
        track[i + 1, WEIGHT], track[i + 1, SUM] = weight, total
        track[i + 1, SQUARES], track[i + 1, COUNT] = squares, count


@subkernel
def fits(track: Floats, first: int, cut: int, end: int) -> bool:
    """Whether a cut leaves both flanks long enough."""
    here = track[cut, COUNT]
    return min(here - track[first, COUNT], track[end, COUNT] - here) >= SHORTEST


@subkernel
def contrast(track: Floats, first: int, cut: int, end: int) -> tuple[float, float]:
    """The difference of the flanks' means times its weight, and that weight."""
    left, right = track[cut, WEIGHT] - track[first, WEIGHT], track[end, WEIGHT] - track[cut, WEIGHT]
    before, after = track[cut, SUM] - track[first, SUM], track[end, SUM] - track[cut, SUM]
    share = 1 / (left + right + 1e-12)
    return (after * left - before * right) * share, left * right * share


@subkernel
def plain_step(track: Floats, sample: Sample, first: int, cut: int, end: int) -> Step:
    """From [first, cut) to [cut, end), in the noise of the sample's genome.

    As in generalised least squares, probes near the cut count for more, as they share its wave.
    """
    far, far_weight = contrast(track, first, cut, end)
    reach = sample.reach
    near, near_weight = contrast(track, max(first, cut - reach), cut, min(end, cut + reach))
    plain, extra = 1 / sample.long_run, 1 / sample.white - 1 / sample.long_run
    variance = 1 / (plain * far_weight + extra * near_weight + 1e-12)
    here = track[cut, COUNT]
    flank = min(here - track[first, COUNT], track[end, COUNT] - here)
    return Step((plain * far + extra * near) * variance, variance, flank)


@subkernel
def local_noise(track: Floats, sample: Sample, first: int, cut: int, end: int) -> float:
    """The variance of the flanks over that of the genome, pooled as in Welch's test."""
    total = weighted = 0.0
    for a, b in ((first, cut), (cut, end)):
        weight, sums = track[b, WEIGHT] - track[a, WEIGHT] + 1e-12, track[b, SUM] - track[a, SUM]
        squares = (track[b, SQUARES] - track[a, SQUARES] - sums * sums / weight) / sample.variance
        ratio = (sample.local + squares) / (sample.local + track[b, COUNT] - track[a, COUNT] - 1)
        total, weighted = total + 1 / weight, weighted + ratio / weight
    return weighted / total


@subkernel
def step_at(track: Floats, sample: Sample, first: int, cut: int, end: int) -> Step:
    """The same in the flanks' own noise, and with the scatter of levels within a state."""
    size, variance, flank = plain_step(track, sample, first, cut, end)
    variance *= local_noise(track, sample, first, cut, end)
    return Step(size, variance + sample.scatter, flank)


@subkernel
def log_likelihood(step: Step) -> float:
    """Of the best size of step against none, were the noise Gaussian: half its squared z-score."""
    return 0.5 * step.size * step.size / step.variance


@subkernel
def evidence(sample: Sample, step: Step) -> float:
    """The same under hyperbolic tails, for real noise has bursts. They thin as the flanks grow."""
    gaussian = log_likelihood(step)
    bursts = sample.bursts * BURST / (BURST + step.flank)
    return 2 * gaussian / (1 + math.sqrt(1 + 2 * bursts * gaussian))


@subkernel
def size_factor(sample: Sample, step: Step) -> float:
    """What summing over the step's size does to its best likelihood.

    The prior on a size d is proportional to d^2 / (size^2 + d^2)^2. It has heavy tails, and
    vanishes at 0, so no number of probes makes a trifling step likely.
    """
    square, scale = step.size**2 + step.variance, sample.size**2 + step.variance
    return math.sqrt(8 / math.pi * step.variance * scale) * square / (scale + square) ** 2
