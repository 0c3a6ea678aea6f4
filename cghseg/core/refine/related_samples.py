"""The breakpoints of a set of related samples, such as the biopsies of one patient.

dynMKW finds them from all the samples together. Each sample then has high prior odds of a step at
exactly those positions, as far as the other samples show that the step is common.
"""

import numpy as np
from scipy.special import log_ndtr, logsumexp

from cghseg.core.arrays import Floats, segment_means
from cghseg.core.refine.alternating_fit import Observed
from cghseg.core.refine.calibration import FittedModel
from cghseg.core.refine.joint import joint_breakpoints
from cghseg.core.refine.sample_search import SharedBreakpoints
from cghseg.parameters import Parameters

FRACTIONS = np.array([0.995, 0.75, 0.5, 0.25, 0.1, 0.02])  # of the samples that have a breakpoint
MOST_LOG_RATIO = 30.0  # of one sample's evidence


def set_breakpoints(
    observed: Observed, fitted: FittedModel, params: Parameters, sensitivity: float
) -> SharedBreakpoints:
    samples = len(fitted.priors.size)
    values = observed.values[:samples]
    at = joint_breakpoints(values, observed.boundaries, fitted.noise, params, sensitivity, False)
    means, counts = segment_means(values, np.r_[0, at, values.shape[1]])
    owners = np.arange(samples).repeat(counts.shape[1])
    errors = fitted.noise.raw.level_errors(owners, counts.ravel(), 0).reshape(counts.shape)
    steps, variances = np.nan_to_num(np.diff(means)), errors[:, 1:] ** 2 + errors[:, :-1] ** 2
    odds = [
        _odds(_log_ratios(sign * steps, variances, fitted.priors.size[:, None]), params.sets.in_all)
        for sign in (-1, 1)
    ]
    # Each sample's odds are divided between the two directions by the other samples' evidence.
    evidence = np.array([own[1] for own in odds])
    shares = np.exp(evidence - np.logaddexp(*evidence))
    both = 2 * shares * np.minimum([own[0] for own in odds], params.sets.max_odds)
    return SharedBreakpoints(
        np.tile(at, 2).astype(np.int64), np.arange(2).repeat(len(at)), np.hstack(list(both))
    )


def _log_ratios(steps: Floats, variances: Floats, sizes: Floats) -> Floats:
    """L x K: the evidence for a rise against no step, under a half-normal prior on its size."""
    shrunk = sizes**2 / (sizes**2 + variances)
    z = steps * np.sqrt(shrunk / variances)
    return np.minimum(np.log(4 * (1 - shrunk)) / 2 + z**2 / 2 + log_ndtr(z), MOST_LOG_RATIO)


def _odds(log_ratios: Floats, in_all: float) -> tuple[Floats, Floats]:
    """L x K: each sample's odds of the step given the others, and the log of their evidence."""
    prior = np.r_[in_all, np.full(len(FRACTIONS) - 1, (1 - in_all) / (len(FRACTIONS) - 1))]
    each = np.log1p(FRACTIONS * np.expm1(log_ratios)[..., None])
    others = each.sum(axis=0) - each + np.log(prior)
    total = logsumexp(others, axis=2)
    carries = np.exp(others - total[..., None]) @ FRACTIONS
    return carries / (1 - carries), total
