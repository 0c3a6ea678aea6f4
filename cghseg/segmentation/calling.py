"""Calling each sample on its own scale.

A sample's neutral segments lie round a centre, each off by its error and by some scatter that
errors do not explain. Its gains and losses lie further out, by about the size of its steps. All
of that is estimated from a coarse fit of its genome, and a call is the likeliest of the three.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr

from cghseg.core.arrays import Floats, Ints, observed_medians
from cghseg.data.calls import call_codes
from cghseg.options import THRESHOLDS
from cghseg.parameters import CallParameters

CENTRES = np.linspace(-1.5, 1.5, 301)
T_PEAK = 0.394  # the density of Student's t at 0, for about 20 degrees of freedom
ITERATIONS = 15
WHOLE_GENOME = 10  # chromosomes, which are not all gained or all lost
WINDOWS, FEWEST_IN_WINDOW, MOST_IN_WINDOW = 150, 12, 400  # for `neutral_guesses`


class Coarse(NamedTuple):
    """Segments from all over the autosomes."""

    sample: Ints
    level: Floats
    error: Floats
    probes: Floats
    guess: Floats | None = None  # its sample's neutral level as `neutral_guesses` gives it

    @classmethod
    def of(cls, sample: Ints, overview: pd.DataFrame) -> "Coarse":
        level, error, probes = overview[["level", "error", "probes"]].to_numpy().T
        return cls(
            sample,
            level,
            error,
            probes,
            overview["guess"].to_numpy() if "guess" in overview else None,
        )


class Calls(NamedTuple):
    code: Ints  # from -2 for a deep loss to 2 for an amplification
    confidence: Floats


@dataclass(frozen=True)
class Scales:
    """The mixture of each sample's levels. Each array has an entry for each sample."""

    params: CallParameters
    centre: Floats
    scatter: Floats
    step: Floats  # the typical amplitude of an altered segment
    share: Floats  # of the segments that are altered
    deep: Floats  # the amplitude under which a loss is deep

    @classmethod
    def fit(
        cls, found: Coarse, fixed: Floats, params: CallParameters, usual: float | None = None
    ) -> "Scales":
        """`fixed` is each sample's centre if a user has given it, and otherwise NaN.

        The scatter is shrunk towards the `usual` one of a reference, or else that of these samples.
        """
        sample, samples, ones = found.sample, len(fixed), np.ones(len(fixed))
        order = np.argsort(sample, kind="stable")
        rows = np.split(order, np.bincount(sample, minlength=samples).cumsum()[:-1])

        def total(weights: Floats) -> Floats:
            return np.bincount(sample, weights, samples).astype(float)

        # A long segment counts for more than a short one, and all for one each on average.
        weights = np.sqrt(found.probes)
        weights *= (total(np.ones(len(sample))) / np.maximum(total(weights), 1))[sample]
        centre = np.where(np.isnan(fixed), [_centre(found, own, params) for own in rows], fixed)
        amplitudes = found.level - centre[sample]
        scatter, step = params.typical_scatter * ones, params.typical_amplitude * ones
        scales = cls(params, centre, scatter, step, params.typical_altered * ones, deep=-ones)
        prior, df = params.prior_segments, params.neutral_df
        for _ in range(ITERATIONS):
            altered = scales.altered(sample, amplitudes, found.error)
            variances = scales.scatter[sample] ** 2 + found.error**2
            neutral = weights * (1 - altered) * (scales.scatter[sample] ** 2 / variances) ** 2
            excess = amplitudes**2 * (df + 1) / (df + amplitudes**2 / variances) - found.error**2
            cohort = ((neutral * excess).sum() + params.typical_scatter**2) / (neutral.sum() + 1)
            cohort = usual**2 if usual else cohort
            scatter = (total(neutral * excess) + prior * cohort) / (total(neutral) + prior)
            count, logs = total(weights * altered), np.log(np.abs(amplitudes) + 0.01)
            logs = total(weights * altered * logs) + params.amplitude_prior * np.log(
                params.typical_amplitude
            )
            step = logs / (count + params.amplitude_prior)
            pull = (1 - altered) / variances
            centre = total(pull * found.level) / (total(pull) + params.centre_sd**-2)
            centre = np.where(np.isnan(fixed), centre, fixed)
            amplitudes = found.level - centre[sample]
            scales = cls(
                params=params,
                centre=centre,
                scatter=_bounded(
                    np.sqrt(np.maximum(scatter, params.min_scatter**2)), usual, params
                ),
                step=np.exp(step),
                share=(count + prior * params.typical_altered) / (total(weights) + prior),
                deep=-ones,
            )
        lost = (altered > 0.5) & (amplitudes < 0)
        deep = [_deep(amplitudes[own], found.probes[own], lost[own], params) for own in rows]
        return replace(scales, deep=np.array(deep))

    def altered(self, sample: Ints, amplitudes: Floats, errors: Floats) -> Floats:
        """The probability that segments at these amplitudes over their baseline are not neutral."""
        params, df = self.params, self.params.neutral_df
        variances = self.scatter[sample] ** 2 + errors**2
        neutral = (1 + amplitudes**2 / variances / df) ** (-(df + 1) / 2)
        neutral *= (1 - self.share[sample]) * T_PEAK / np.sqrt(variances)
        # The sign changes gradually, so that rounding cannot choose the side of a level near 0.
        side = np.clip(amplitudes / params.min_scatter, -1, 1)
        scale = (
            params.amplitude_scale * self.step[sample] * params.loss_ratio**-side
        ) ** 2 + errors**2
        # The density of altered amplitudes vanishes at 0, like that of the steps in the fit.
        squares = amplitudes**2 + errors**2
        altered = self.share[sample] * 2 / np.pi * np.sqrt(scale) * squares / (scale + squares) ** 2
        return altered / (altered + neutral)

    def call(self, sample: Ints, amplitudes: Floats, errors: Floats) -> Calls:
        altered = self.altered(sample, amplitudes, errors)
        bound = np.where(amplitudes > 0, THRESHOLDS[-1], -self.deep[sample])
        high = ndtr((np.abs(amplitudes) - bound) / np.hypot(errors, self.scatter[sample]))
        code = np.sign(amplitudes).astype(np.int8) * (altered > 0.5) * (1 + (high >= 0.5))
        return Calls(code, np.where(code, altered * np.maximum(high, 1 - high), 1 - altered))


def fixed_calls(amplitudes: Floats, errors: Floats, thresholds: Sequence[float]) -> Calls:
    """The confidence is the probability that the true amplitude lies between the same two
    thresholds.
    """
    code, bounds = call_codes(amplitudes, thresholds), np.array([-np.inf, *thresholds, np.inf])
    below, above = (ndtr((bounds[code + k] - amplitudes) / errors) for k in (2, 3))
    return Calls(code, above - below)


def _bounded(scatter: Floats, usual: float | None, params: CallParameters) -> Floats:
    """Without bounds, the scatter of a tumour with many small steps would grow to hide them."""
    return np.minimum(
        scatter,
        min(params.scatter_ratio * (usual or float(np.median(scatter))), params.max_scatter),
    )


def neutral_guesses(
    values: Floats,
    spans: Sequence[slice],
    sd: Floats,
    params: CallParameters,
    sets: Sequence[Ints] = (),
) -> Floats:
    """The densest level of each row of L x n values, from their medians in fixed windows.

    Where two levels are about as common, the choice between them decides every call. It is made
    here, without any fit, so that no other sample and no borderline breakpoint can change it. Only
    within the `sets` of related samples is it made once for all, as else they would seem to differ.
    """
    width = max(FEWEST_IN_WINDOW, sum(span.stop - span.start for span in spans) // WINDOWS)
    windows = [
        slice(first, min(first + width, span.stop, first + MOST_IN_WINDOW))
        for span in spans
        for first in range(span.start, span.stop, width)
    ]
    medians, counts = np.empty((2, len(values), len(windows)))
    for k, window in enumerate(windows):
        medians[:, k], counts[:, k] = observed_medians(values[:, window].T)
    errors, guesses = 1.2533 * sd[:, None] / np.sqrt(counts.clip(1)), np.zeros(len(values))
    for j, own in enumerate(counts > 0):
        if own.any():  # A chromosome is worth about two independent segments.
            middle, reach = np.median(medians[j, own]), params.centred_within
            shift = middle if abs(middle) > reach and len(spans) >= WHOLE_GENOME else 0
            guesses[j] = shift + _densest(
                medians[j, own] - shift, errors[j, own], counts[j, own], 2 * len(spans), params
            )
    for rows in sets:
        if (seen := (counts[rows] > 0).all(axis=0)).sum() >= len(spans) > 1:
            guesses[rows] = _aligned(
                medians[rows][:, seen], errors[rows][:, seen], guesses[rows], params
            )
    return guesses


def _aligned(medians: Floats, errors: Floats, guesses: Floats, params: CallParameters) -> Floats:
    """Each sample's level where the most altered one is neutral, if their profiles are alike."""
    lead = medians.clip(-1, 1).std(axis=1).argmax()
    is_neutral = np.abs(medians[lead] - guesses[lead]) < 2 * np.hypot(
        errors[lead], params.typical_scatter
    )
    centred = medians - medians.mean(axis=1, keepdims=True)
    sizes = np.linalg.norm(centred, axis=1)
    is_alike = centred @ centred[lead] > params.related_correlation * sizes * sizes[lead]
    if not is_neutral.any():
        return guesses
    return np.where(is_alike, np.median(medians[:, is_neutral], axis=1), guesses)


def _centre(found: Coarse, own: Ints, params: CallParameters) -> float:
    """The starting value of one sample's centre."""
    if not len(own):
        return 0.0
    if found.guess is not None:
        return float(found.guess[own[0]])
    probes = found.probes[own]
    segments = np.sqrt(probes).sum() ** 2 / probes.sum()
    return _densest(found.level[own], found.error[own], probes, segments, params)


def _densest(
    levels: Floats, errors: Floats, probes: Floats, segments: float, params: CallParameters
) -> float:
    """The densest level, where that is near 0 or is shown by many independent segments."""
    weights = np.sqrt(probes) / np.sqrt(probes).sum()
    variances = params.cluster_sd**2 + errors**2
    near = np.exp(-((CENTRES[:, None] - levels) ** 2) / (2 * variances))
    trust = np.clip(params.segment_weight * segments, 0.5, 2.0)
    penalty = params.centre_tail * np.log1p((CENTRES / params.centre_sd) ** 2)
    best = (trust * np.log(near @ weights + params.background) - penalty).argmax()
    pull = near[best] / variances * probes / probes.mean()
    return float(
        (pull @ levels + CENTRES[best] / params.centre_sd**2) / (pull.sum() + params.centre_sd**-2)
    )


def _deep(amplitudes: Floats, probes: Floats, lost: np.ndarray, params: CallParameters) -> float:
    """The limit of a deep loss: midway, as ratios, between one copy and none, and -1 at most."""
    single = lost & (amplitudes > params.single_loss_limit)
    if probes[single].sum() <= params.single_loss_share * probes.sum():
        return params.single_loss_limit
    one_copy = 1 - 2 ** np.average(amplitudes[single], weights=probes[single])
    return float(min(np.log2(max(1 - 1.5 * one_copy, params.min_deep_ratio)), THRESHOLDS[0]))


def typical_scatter(overview: pd.DataFrame, params: CallParameters) -> float:
    """The median scatter of neutral levels in a cohort's coarse fit."""
    sample, names = pd.factorize(overview["sample"])
    coarse = Coarse.of(sample, overview)
    return round(
        float(np.median(Scales.fit(coarse, np.full(len(names), np.nan), params).scatter)), 4
    )
