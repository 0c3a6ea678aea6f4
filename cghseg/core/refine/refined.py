"""The default method on one chromosome: each sample's breakpoints, and the levels between them."""

import math
from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Floats
from cghseg.core.noise.model import Weighted, per_sample
from cghseg.core.noise.probes import ProbeQuality
from cghseg.core.refine.alternating_fit import Fit, Observed
from cghseg.core.refine.calibration import FittedModel
from cghseg.core.refine.related_samples import set_breakpoints
from cghseg.core.refine.segment_levels import SegmentLevels
from cghseg.core.refine.single_probes import (
    known_single_probes,
    single_probe_events,
    with_single_probes,
)
from cghseg.parameters import Parameters

# How often shared breakpoints are sought, on a chromosome of up to so many probes. With few probes,
# a faint event is about as long as a wave, and it takes more passes to tell them apart. A contig of
# very few has no room for either.
PASSES = {15: 1, 300: 4, 3000: 2, math.inf: 1}


class Refined(NamedTuple):
    segments: SegmentLevels
    probes: ProbeQuality


def refined_fit(
    observed: Observed,
    fitted: FittedModel,
    neutral: Floats,
    params: Parameters,
    sensitivity: float,
    are_related: bool = False,
) -> Refined:
    """Segment the tumours, which are the first rows: one for each of the `neutral` levels."""
    noise, priors, tumours = fitted.noise, fitted.priors, len(neutral)
    fit = Fit(observed, noise.raw_sd, tumours, params)
    if are_related:
        fit.shared = set_breakpoints(observed, fitted, params, sensitivity)
    # Clear events are fitted before any noise is removed, so that none is taken for shared noise.
    is_cohort, n = len(observed.values) > 1, observed.values.shape[1]
    is_cohort, is_cleaned = is_cohort and not are_related, is_cohort or observed.known
    fit.winsorise(noise.raw_sd, noise.inverse_df)
    fit.search(
        noise.raw,
        priors,
        threshold=params.breakpoints.unclean_log_odds if is_cleaned and not are_related else 0,
    )
    passes = (
        next(count for most, count in PASSES.items() if n <= most)
        if is_cohort
        else int(bool(is_cleaned))
    )
    for is_last in [False] * passes + [True]:
        fit.clean(noise.shared, noise.raw_sd)
        fit.weigh(noise.sd)
        fit.winsorise(noise.sd, noise.inverse_df)
        fit.search(
            noise.own,
            priors,
            pools=is_cohort and not is_last,
            sensitivity=sensitivity if is_last else 1,
        )
    fit.clean(noise.shared, noise.raw_sd)

    residuals, sd = fit.raw.values - fit.levels, per_sample(noise.raw_sd[:tumours])
    amplitudes = fit.levels[:tumours] - per_sample(neutral)
    sample, probe = single_probe_events(
        residuals[:tumours] / sd, amplitudes / sd, fit.allowed, params.breakpoints
    )
    if observed.known:
        scores = residuals * np.sqrt(fit.raw.weights) / sd
        sample, probe = known_single_probes(
            scores, observed.known.single, fit.allowed, params.breakpoints
        )
    values, weights = (part[:tumours] for part in fit.cleaned)
    values[sample, probe] = fit.raw.values[sample, probe]  # It is not shared noise.
    breakpoints = with_single_probes(fit.intervals(), sample, probe, values)
    segments = SegmentLevels.between(
        breakpoints, Weighted(values, weights), params.breakpoints.huber_limit * noise.raw_sd
    )
    return Refined(segments, ProbeQuality.of(residuals, fit.cleaned.weights))
