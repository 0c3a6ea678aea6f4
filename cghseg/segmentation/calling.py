"""Calling each sample on its own scale.

A sample's neutral segments lie round a centre, each off by its error and by some scatter that
errors do not explain. Its gains and losses lie further out, by about the size of its steps. All
of that is learnt from a coarse fit of its genome, and a call is the likeliest of the three.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Floats, Ints, normal_cdf
from cghseg.data.calls import call_codes
from cghseg.data.settings import THRESHOLDS

CENTRES = np.linspace(-1.5, 1.5, 301)
CENTRE_SD = 0.14  # The ratios come normalised, so a centre far from 0 needs strong evidence.
CLUSTER_SD = 0.035
DEGREES = 20.0  # of freedom of a neutral level
PEAK = 0.394  # of Student's density with so many
LEAST_SCATTER, MOST_SCATTER = 0.008, 0.035
WIDER = 1.3  # the most that a sample's scatter may be, over the cohort's median
GUESSES = 5.0  # segments; what each first guess counts for
STEP_GUESSES = 1.5  # That of the step counts for less, since purity sets it and varies widely.
TYPICAL_SCATTER, TYPICAL_STEP, TYPICAL_SHARE = 0.022, 0.3, 0.18
STEP_SCALE = 0.8  # the scale of the altered levels' density, over their geometric mean
# In logs, a lost copy is a larger step than the typical one, and a gained one smaller.
DEEPER = 1.2
TURNS = 15


class Coarse(NamedTuple):
    """Segments from all over the autosomes."""

    sample: Ints
    level: Floats
    error: Floats
    probes: Floats


class Calls(NamedTuple):
    code: Ints  # from -2 for a deep loss to 2 for an amplification
    confidence: Floats


@dataclass(frozen=True)
class Scales:
    """Each array has an entry for each sample."""

    centre: Floats
    scatter: Floats
    step: Floats  # the typical height of an altered segment
    share: Floats  # of the segments that are altered
    deep: Floats  # the height under which a loss is deep

    @classmethod
    def fit(cls, found: Coarse, fixed: Floats) -> "Scales":
        """`fixed` is each sample's centre if a user has given it, and otherwise NaN."""
        sample, samples, ones = found.sample, len(fixed), np.ones(len(fixed))
        order = np.argsort(sample, kind="stable")
        rows = np.split(order, np.bincount(sample, minlength=samples).cumsum()[:-1])

        def total(weights: Floats) -> Floats:
            return np.bincount(sample, weights, samples).astype(float)

        # A long segment counts for more than a short one, and all for one each on average.
        weights = np.sqrt(found.probes)
        weights *= (total(np.ones(len(sample))) / np.maximum(total(weights), 1))[sample]
        centre = np.where(np.isnan(fixed), [_centre(found, own) for own in rows], fixed)
        heights = found.level - centre[sample]
        scales = cls(
            centre, TYPICAL_SCATTER * ones, TYPICAL_STEP * ones, TYPICAL_SHARE * ones, -ones
        )
        for _ in range(TURNS):
            altered = scales.altered(sample, heights, found.error)
            variances = scales.scatter[sample] ** 2 + found.error**2
            neutral = weights * (1 - altered) * (scales.scatter[sample] ** 2 / variances) ** 2
            excess = (
                heights**2 * (DEGREES + 1) / (DEGREES + heights**2 / variances) - found.error**2
            )
            cohort = ((neutral * excess).sum() + TYPICAL_SCATTER**2) / (neutral.sum() + 1)
            scatter = (total(neutral * excess) + GUESSES * cohort) / (total(neutral) + GUESSES)
            count, logs = total(weights * altered), np.log(np.abs(heights) + 0.01)
            logs = total(weights * altered * logs) + STEP_GUESSES * np.log(TYPICAL_STEP)
            step = logs / (count + STEP_GUESSES)
            pull = (1 - altered) / variances
            centre = total(pull * found.level) / (total(pull) + CENTRE_SD**-2)
            centre = np.where(np.isnan(fixed), centre, fixed)
            heights = found.level - centre[sample]
            scales = cls(
                centre=centre,
                scatter=_bounded(np.sqrt(np.maximum(scatter, LEAST_SCATTER**2))),
                step=np.exp(step),
                share=(count + GUESSES * TYPICAL_SHARE) / (total(weights) + GUESSES),
                deep=-ones,
            )
        lost = (altered > 0.5) & (heights < 0)
        deep = [_deep(heights[own], found.probes[own], lost[own]) for own in rows]
        return cls(centre, scales.scatter, scales.step, scales.share, np.array(deep))

    def altered(self, sample: Ints, heights: Floats, errors: Floats) -> Floats:
        """The chance that segments at these heights over their baseline are not neutral."""
        variances = self.scatter[sample] ** 2 + errors**2
        neutral = (1 + heights**2 / variances / DEGREES) ** (-(DEGREES + 1) / 2)
        neutral *= (1 - self.share[sample]) * PEAK / np.sqrt(variances)
        # A sign with no jump, lest rounding choose the side of a height that is on its baseline.
        side = np.clip(heights / LEAST_SCATTER, -1, 1)
        scale = (STEP_SCALE * self.step[sample] * DEEPER**-side) ** 2 + errors**2
        # The density of altered heights vanishes at 0, like that of the steps in the fit.
        squares = heights**2 + errors**2
        altered = self.share[sample] * 2 / np.pi * np.sqrt(scale) * squares / (scale + squares) ** 2
        return altered / (altered + neutral)

    def call(self, sample: Ints, heights: Floats, errors: Floats) -> Calls:
        altered = self.altered(sample, heights, errors)
        bound = np.where(heights > 0, THRESHOLDS[-1], -self.deep[sample])
        high = normal_cdf((np.abs(heights) - bound) / np.hypot(errors, self.scatter[sample]))
        code = np.sign(heights).astype(np.int8) * (altered > 0.5) * (1 + (high >= 0.5))
        return Calls(code, np.where(code, altered * np.maximum(high, 1 - high), 1 - altered))


def fixed_calls(heights: Floats, errors: Floats, thresholds: Sequence[float]) -> Calls:
    """The confidence is the chance that the true height lies between the same two thresholds."""
    code, bounds = call_codes(heights, thresholds), np.array([-np.inf, *thresholds, np.inf])
    below, above = (normal_cdf((bounds[code + k] - heights) / errors) for k in (2, 3))
    return Calls(code, above - below)


def _bounded(scatter: Floats) -> Floats:
    """Without bounds, the scatter of a tumour with many small steps would grow to hide them."""
    return np.minimum(scatter, min(WIDER * float(np.median(scatter)), MOST_SCATTER))


def _centre(found: Coarse, own: Ints) -> float:
    """The densest level, where that is near 0 or is shown by many segments."""
    levels, probes = found.level[own], found.probes[own]
    if not len(levels):
        return 0.0
    weights = np.sqrt(probes) / np.sqrt(probes).sum()
    variances = CLUSTER_SD**2 + found.error[own] ** 2
    near = np.exp(-((CENTRES[:, None] - levels) ** 2) / (2 * variances))
    trust = np.clip(0.1 / (weights**2).sum(), 0.5, 2.0)
    doubt = 1.5 * np.log1p((CENTRES / CENTRE_SD) ** 2)
    best = (trust * np.log(near @ weights + 0.05) - doubt).argmax()
    pull = near[best] / variances * probes / probes.mean()
    return float((pull @ levels + CENTRES[best] / CENTRE_SD**2) / (pull.sum() + CENTRE_SD**-2))


def _deep(heights: Floats, probes: Floats, lost: np.ndarray) -> float:
    """Midway, as ratios, between the loss of one copy and of both; but -1 at the highest."""
    single = lost & (heights > -1.2)
    if probes[single].sum() <= 0.02 * probes.sum():
        return THRESHOLDS[0]
    one_copy = 1 - 2 ** np.average(heights[single], weights=probes[single])
    return float(min(np.log2(max(1 - 1.5 * one_copy, 0.25)), THRESHOLDS[0]))
