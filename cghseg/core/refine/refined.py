"""The default method on one chromosome: each sample's breakpoints, and the levels between them."""

from collections.abc import Callable

from cghseg.core.arrays import Floats
from cghseg.core.noise.model import Weighted, per_sample
from cghseg.core.noise.probes import ProbeQuality
from cghseg.core.refine.alternating_fit import AlternatingFit, Known, Observed
from cghseg.core.refine.calibration import FittedModel
from cghseg.core.refine.segment_levels import SegmentLevels
from cghseg.core.refine.single_probes import single_probe_events, with_single_probes
from cghseg.parameters import Parameters

Source = Callable[[AlternatingFit, FittedModel], Known]  # see `other_samples`


def refined_fit(
    observed: Observed, fitted: FittedModel, source: Source, params: Parameters, sensitivity: Floats
) -> tuple[SegmentLevels, ProbeQuality]:
    """Segment the tumours, which are the first rows. Each has its own `sensitivity`."""
    noise, priors, tumours = fitted.noise, fitted.priors, len(fitted.priors.neutral)

    # Clear events are fitted before any noise is removed, so that none is taken for shared noise.
    fit = AlternatingFit(observed, noise.raw_sd, tumours, params)
    fit.winsorise(noise.raw_sd, noise.inverse_df)
    fit.search(noise.raw, priors, threshold=params.breakpoints.clear_log_odds)

    known = source(fit, fitted)
    fit.use(known, noise.sd, noise.inverse_df)
    fit.search(noise.cleaned, priors, sensitivity=sensitivity)

    residuals = fit.raw.values - fit.update_levels(noise.raw_sd)
    scores = (residuals / per_sample(noise.raw_sd))[:tumours]
    sample, probe = single_probe_events(scores, known.single_probe_limits, fit.allowed)
    values, weights = (part[:tumours] for part in fit.cleaned)
    values[sample, probe] = fit.raw.values[sample, probe]  # It is not shared noise.
    breakpoints = with_single_probes(fit.intervals(), sample, probe, values)
    limits = params.breakpoints.huber_limit * noise.raw_sd
    segments = SegmentLevels.between(breakpoints, Weighted(values, weights), limits)
    return segments, ProbeQuality.of(residuals, known.weights)
