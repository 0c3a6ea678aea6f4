"""Shrinking uncertain levels towards the levels that a sample has elsewhere.

A tumour has few copy-number states. So a segment is probably in the state of some other segment,
and its level is the posterior mean over those, and over a state of its own.
"""

import math
from dataclasses import dataclass

import numpy as np

from cghseg.core.arrays import Floats, Indices, Ints, Marks, Vector
from cghseg.core.jit import kernel
from cghseg.parameters.breakpoints import BreakpointParameters

MOST_OTHERS = 400  # A sample of so many stands for them all.


@dataclass(frozen=True)
class Levels:
    """One entry for each segment."""

    sample: Ints
    level: Floats
    error: Floats


def shrunk_to_states(here: Levels, elsewhere: Levels, params: BreakpointParameters) -> Floats:
    """The levels of one chromosome's segments, given those and the other chromosomes'."""
    sample = np.r_[here.sample, elsewhere.sample].astype(np.int64)
    order = np.argsort(sample, kind="stable")
    levels, errors = np.r_[here.level, elsewhere.level], np.r_[here.error, elsewhere.error]
    shrunk = np.empty(len(order))
    bounds = np.flatnonzero(np.diff(sample[order], prepend=-1, append=-1))
    wanted = order < len(here.level)
    shrunk[order] = _shrink(levels[order], errors[order] ** 2, bounds, wanted, params)
    return shrunk[: len(here.level)]


@kernel
def _shrink(
    levels: Vector, variances: Vector, bounds: Indices, wanted: Marks, params: BreakpointParameters
) -> Floats:
    """Each sample's segments lie between two of the bounds."""
    shrunk = levels.copy()
    for j in range(len(bounds) - 1):
        stride = 1 + (bounds[j + 1] - bounds[j]) // MOST_OTHERS
        for k in range(bounds[j], bounds[j + 1]):
            total, shift = params.new_state_weight, 0.0
            for other in range(bounds[j], bounds[j + 1] if wanted[k] else 0, stride):
                variance = variances[k] + variances[other] + params.step_scatter**2
                distance = levels[other] - levels[k]
                if other != k and distance**2 < 36 * variance:
                    bell = math.exp(-(distance**2) / variance / 2)
                    weight = stride * bell / math.sqrt(2 * math.pi * variance)
                    total += weight
                    shift += weight * distance * variances[k] / variance
            shrunk[k] += shift / total
    return shrunk
