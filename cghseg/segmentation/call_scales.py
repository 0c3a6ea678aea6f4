"""Calling each sample on its own scale.

A sample's neutral segments lie round its neutral level, each off by its error and by some scatter
that errors do not explain. Its gains and losses lie further out, by about its typical amplitude. A
call is the likelier of the two.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.options import COPY_THRESHOLDS, THRESHOLDS
from cghseg.parameters.calls import CallParameters

ITERATIONS = 15


class Scale(NamedTuple):
    """One sample's, or one entry for each segment."""

    scatter: Floats | float
    typical_amplitude: Floats | float
    altered_share: Floats | float
    deep_limit: Floats | float


class Calls(NamedTuple):
    code: Ints  # from -2 for a deep loss to 2 for an amplification
    confidence: Floats


def fit_scale(amplitudes: Floats, errors: Floats, probes: Floats, params: CallParameters) -> Scale:
    """By expectation-maximisation, from one sample's segments all over the autosomes."""
    # A long segment counts for more than a short one, and all for one each on average.
    weights = np.sqrt(probes) * len(probes) / max(np.sqrt(probes).sum(), 1)
    logs = np.log(np.hypot(amplitudes, params.scatter))
    scale = Scale(params.scatter, params.typical_amplitude, params.typical_altered, np.nan)
    for _ in range(ITERATIONS):
        altered = _altered(amplitudes, errors, scale, params)
        count, prior = weights @ altered, params.prior_segments
        log_sum = weights * altered @ logs + prior * np.log(params.typical_amplitude)
        typical = log_sum / (count + prior)
        share = (count + prior * params.typical_altered) / (len(probes) + prior)
        scatter = _scatter(amplitudes, errors, weights * (1 - altered), scale, params)
        scale = Scale(scatter, np.exp(typical), share, np.nan)
    is_lost = (altered > 0.5) & (amplitudes < 0)
    return scale._replace(deep_limit=_deep_limit(amplitudes, probes, is_lost, params))


def scaled_calls(amplitudes: Floats, errors: Floats, scale: Scale, params: CallParameters) -> Calls:
    altered = _altered(amplitudes, errors, scale, params)
    bound = np.where(amplitudes > 0, THRESHOLDS[-1], -scale.deep_limit)
    high = _normal_cdf((np.abs(amplitudes) - bound) / np.hypot(errors, scale.scatter))
    code = np.sign(amplitudes).astype(np.int8) * (altered > 0.5) * (1 + (high >= 0.5))
    return Calls(code, np.where(code, altered * np.maximum(high, 1 - high), 1 - altered))


def fixed_calls(amplitudes: Floats, errors: Floats, thresholds: Sequence[float]) -> Calls:
    """The confidence is the probability that the true amplitude is between the same thresholds."""
    deep_loss, loss, gain, amplification = thresholds
    code = (amplitudes >= gain).astype(np.int8) + (amplitudes >= amplification)
    code = code - (amplitudes <= loss) - (amplitudes <= deep_loss)
    bounds = np.array([-np.inf, *thresholds, np.inf])
    below, above = (_normal_cdf((bounds[code + k] - amplitudes) / errors) for k in (2, 3))
    return Calls(code, above - below)


def _normal_cdf(z: Floats) -> Floats:
    """SciPy's would be the only reason for segmenting to import its special functions."""
    return np.vectorize(math.erfc, otypes=[float])(-z / np.sqrt(2)) / 2


def _altered(amplitudes: Floats, errors: Floats, scale: Scale, params: CallParameters) -> Floats:
    """The probability that segments at these amplitudes are not neutral."""
    df, variances = params.neutral_df, scale.scatter**2 + errors**2
    neutral = (1 + amplitudes**2 / variances / df) ** (-(df + 1) / 2)  # Student's t
    neutral *= (1 - scale.altered_share) * math.gamma((df + 1) / 2) / math.gamma(df / 2)
    neutral /= np.sqrt(np.pi * df * variances)
    # The density of altered amplitudes vanishes at 0, like that of the steps in the fit.
    width = scale.typical_amplitude**2 + errors**2
    squares = amplitudes**2 + errors**2
    altered = scale.altered_share * 2 / np.pi * np.sqrt(width) * squares / (width + squares) ** 2
    return altered / (altered + neutral)


def _scatter(
    amplitudes: Floats, errors: Floats, neutral: Floats, scale: Scale, params: CallParameters
) -> float:
    """What the neutral segments' errors do not explain, with most weight on the precise ones.

    It is never above the prior guess, or it would grow to hide a tumour's small steps.
    """
    variances, df, prior = scale.scatter**2 + errors**2, params.neutral_df, params.prior_segments
    weights = neutral * (scale.scatter**2 / variances) ** 2
    squares = amplitudes**2 * (df + 1) / (df + amplitudes**2 / variances)  # as for Student's t
    excess = max(weights @ (squares - errors**2), 0)
    variance = (excess + prior * params.scatter**2) / (weights.sum() + prior)
    return float(min(np.sqrt(variance), params.scatter))


def _deep_limit(
    amplitudes: Floats, probes: Floats, is_lost: Flags, params: CallParameters
) -> float:
    """Midway, as ratios, between one copy and none; and -1 at most."""
    single = is_lost & (amplitudes > params.single_loss_limit)
    if probes[single].sum() <= params.least_altered * probes.sum():
        return params.single_loss_limit
    one_copy = 1 - 2 ** np.average(amplitudes[single], weights=probes[single])
    return float(np.log2(np.clip(1 - 1.5 * one_copy, 2 ** COPY_THRESHOLDS[0], 2 ** THRESHOLDS[0])))
