"""The evidence for a step in one sample's level, in constant time for any place and any flanks.

Under white noise plus a wave, the inverse covariance is a mix of two filters: the identity, and
the identity less an exponential smoother. So generalised least squares for a step mixes two
contrasts: of the flanks' plain sums, and of their sums with weights that fade away from the step.
Each flank is mirrored at its far end, which makes the answer blind to the levels beyond it.

Kernels leave out a sample's missing values, so an index is a count of its observed probes.
"""

import math
from typing import NamedTuple

from cghseg.core.arrays import Floats
from cghseg.core.jit import subkernel

SHORTEST = 2  # observed probes in a segment
BURST = 50.0  # probes; with flanks this long, the tails are half as heavy
FADED = 1e-12  # A weight below this is 0.


class Track(NamedTuple):
    """Running sums of one sample's observed values, at each index from 0 to their number."""

    sums: Floats
    ahead: Floats  # of the values from the index on, with weights 1, theta, theta^2 ...
    behind: Floats  # likewise, of the values before it
    powers: Floats  # of theta, as far as the first that is 0
    plain: float  # the weight of the plain contrast: 1 / the long-run variance
    faded: float  # the weight of the faded contrast
    white: float  # the variance that limits how well a step is placed
    span: float  # the sum of all the powers
    size: float  # the typical size of this sample's steps
    tails: float  # how heavy those of its contrasts are; 0 if Gaussian


class Step(NamedTuple):
    score: float  # the estimate of the step, times the information
    information: float  # 1 / the estimate's variance
    flank: int  # the shorter one


@subkernel
def lay_track(
    observed: Floats,
    white: float,
    long_run: float,
    theta: float,
    size: float,
    tails: float,
    room: Floats,
) -> Track:
    """`room` is 4 x (n + 1), and holds the track's arrays until it is used again."""
    m = len(observed)
    sums, ahead, behind, powers = (
        room[0, : m + 1],
        room[1, : m + 1],
        room[2, : m + 1],
        room[3, : m + 1],
    )
    total = forward = backward = 0.0
    sums[0] = behind[0] = ahead[m] = 0.0
    for i in range(m):
        total += observed[i]
        forward = theta * forward + observed[i]
        backward = theta * backward + observed[m - 1 - i]
        sums[i + 1], behind[i + 1], ahead[m - 1 - i] = total, forward, backward
    count, power = 0, 1.0
    while count <= m and (count == 0 or powers[count - 1] > 0):
        powers[count], count = power, count + 1
        power = power * theta if power > FADED else 0.0
    faded = (1 / white - 1 / long_run) * theta / (1 + theta)
    return Track(
        sums,
        ahead,
        behind,
        powers[:count],
        1 / long_run,
        faded,
        white,
        1 / (1 - theta),
        size,
        tails,
    )


@subkernel
def step_at(track: Track, first: int, cut: int, end: int) -> Step:
    """The step from the level of [first, cut) to that of [cut, end)."""
    sums, ahead, behind = track.sums, track.ahead, track.behind
    left, right = cut - first, end - cut
    share = 1 / (end - first)
    plain = ((sums[end] - sums[cut]) * left - (sums[cut] - sums[first]) * right) * share
    last = len(track.powers) - 1
    p, q = track.powers[min(left, last)], track.powers[min(right, last)]
    after = ahead[cut] - q * ahead[end] + q * (behind[end] - q * behind[cut])
    before = behind[cut] - p * behind[first] + p * (ahead[first] - p * ahead[cut])
    echoes = track.faded / (1 - p * p * q * q)
    score = track.plain * plain + echoes * ((1 - p * p) * after - (1 - q * q) * before)
    information = track.plain * left * right * share
    information += echoes * (1 - p * p) * (1 - q * q) * track.span
    return Step(score, information, min(left, right))


@subkernel
def log_likelihood(step: Step) -> float:
    """Of the best size of step against none: half the square of its z-score."""
    return 0.5 * step.score * step.score / step.information


@subkernel
def discounted(track: Track, step: Step) -> float:
    """The log likelihood under hyperbolic tails: much the same if small, and far less if large.

    Bursts of noise are short, so the tails thin as the flanks grow.
    """
    gaussian, tails = log_likelihood(step), track.tails * BURST / (BURST + step.flank)
    return 2 * gaussian / (1 + math.sqrt(1 + 2 * tails * gaussian))


@subkernel
def size_factor(track: Track, step: Step) -> float:
    """What summing over the step's size does to its best likelihood.

    The prior on a size d is proportional to d^2 / (size^2 + d^2)^2. It has heavy tails, and
    vanishes at 0, so no number of probes makes a trifling step likely.
    """
    variance = 1 / step.information
    square = (step.score * variance) ** 2 + variance
    scale = track.size * track.size + variance
    return math.sqrt(8 / math.pi * variance * scale) * square / (scale + square) ** 2
