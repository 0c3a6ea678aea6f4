"""The three sources of what is known about some probes: a cohort, a patient, and a reference.

Each takes a fit of the clear breakpoints, which it may improve, and returns a `Known`.
"""

import math

import numpy as np

from cghseg.core.arrays import Ints
from cghseg.core.noise.model import per_sample
from cghseg.core.refine.alternating_fit import AlternatingFit, Known
from cghseg.core.refine.calibration import FittedModel
from cghseg.core.refine.joint import best_positions, joint_scores
from cghseg.core.refine.sample_search import SharedBreakpoints
from cghseg.core.refine.shared_breakpoints import CARRIER_FRACTIONS, Evidence, carrier_odds
from cghseg.core.refine.single_probes import recurrent_limits
from cghseg.core.search.penalty import penalised_breakpoints
from cghseg.parameters.breakpoints import BreakpointParameters

# How often shared breakpoints are sought, on a chromosome of up to so many probes. With few probes,
# a faint event is about as long as a wave, and it takes more passes to tell them apart. A contig of
# very few has no room for either.
PASSES = {15: 1, 300: 4, 3000: 2, math.inf: 1}


def from_cohort(fit: AlternatingFit, fitted: FittedModel) -> Known:
    """Alternate between the noise that the samples share and the breakpoints that they share."""
    samples, n = fit.raw.values.shape
    passes = next(count for most, count in PASSES.items() if n <= most) if samples > 1 else 0
    for _ in range(passes):
        _search_cleaned(fit, fitted, _from_residuals(fit, fitted))
        fit.pool(fitted.priors.shared)
    return _with_single_probes(fit, fitted)


def from_patient(fit: AlternatingFit, fitted: FittedModel, sensitivity: float) -> Known:
    """dynMKW finds the set's breakpoints, and each is expected to be in most of its samples."""
    values, boundaries = fit.raw.values[: fit.tumours].astype(float), np.flatnonzero(fit.allowed)
    scores, penalties = joint_scores(values, fitted.noise, fit.params)
    positions = penalised_breakpoints(scores, boundaries, penalties / sensitivity, 2, exact=False)
    winsorised = fit.winsorised.values[: fit.tumours].astype(float)
    positions = best_positions(positions, winsorised, boundaries, fitted.noise).astype(np.int64)
    rates = np.full(len(CARRIER_FRACTIONS), 1 / len(CARRIER_FRACTIONS))
    rates[0] = fit.params.sets.odds_in_all
    fit.pool(rates, positions)
    # Steps that all the samples have must be fitted before they can be taken for shared noise.
    fit.search(fitted.noise.raw, fitted.priors)
    fit.pool(rates, positions)  # One end of a short event is clearer once the other is fitted.
    return _with_single_probes(fit, fitted)


def from_reference(fit: AlternatingFit, fitted: FittedModel, known: Known) -> Known:
    """All is known beforehand. One pass under it shows how often this chromosome breaks."""
    fit.update_levels(fitted.noise.raw_sd)
    _search_cleaned(fit, fitted, known)
    fit.update_levels(fitted.noise.raw_sd)
    return known


def _search_cleaned(fit: AlternatingFit, fitted: FittedModel, known: Known) -> None:
    fit.use(known, fitted.noise.sd, fitted.noise.inverse_df)
    fit.search(fitted.noise.cleaned, fitted.priors)


def _from_residuals(fit: AlternatingFit, fitted: FittedModel) -> Known:
    return fit.known_from_residuals(fitted.noise.shared, fitted.noise.raw_sd, fitted.noise.sd)


def _with_single_probes(fit: AlternatingFit, fitted: FittedModel) -> Known:
    known, tumours = _from_residuals(fit, fitted), slice(fit.tumours)
    sd, levels = per_sample(fitted.noise.raw_sd[tumours]), fit.levels[tumours]
    scores = fit.raw.values[tumours] - levels
    amplitudes = levels - per_sample(fitted.priors.neutral)
    limits = recurrent_limits(scores / sd, amplitudes / sd, fit.params.breakpoints)
    return known._replace(single_probe_limits=limits)


def from_counts(
    carriers: Ints, tumours: int, probes: int, params: BreakpointParameters
) -> SharedBreakpoints:
    """A new sample's odds, given the n x 2 carriers of a fall and a rise in a reference.

    A carrier's step is as much evidence as a private breakpoint would be rare among the `probes`.
    """
    positions = np.flatnonzero(carriers.any(axis=1))
    counts, which = np.unique(carriers[positions], return_inverse=True)
    ratios = np.where(np.arange(tumours + 1) < counts[:, None], probes / params.shared_prior, 0)
    ratios[:, -1] = 1  # The new sample is the last.
    sources = np.arange(ratios.size, dtype=np.int32).reshape(ratios.shape)
    rates = np.full(len(CARRIER_FRACTIONS), params.shared_prior / len(CARRIER_FRACTIONS) / probes)
    odds, _ = carrier_odds(Evidence(ratios.astype(np.float32), sources), rates)
    return SharedBreakpoints.of(positions, odds[which.ravel(), -1:])
