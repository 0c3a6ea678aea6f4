"""The default method on one chromosome: each sample's cuts, and the levels between them."""

from typing import NamedTuple

from cghseg.core.arrays import Floats
from cghseg.core.noise.model import Weighted, per_sample
from cghseg.core.noise.probes import ProbeQuality
from cghseg.core.refine.alternating_fit import Fit, Observed
from cghseg.core.refine.calibration import Learnt
from cghseg.core.refine.segment_levels import Cuts, Segments
from cghseg.core.refine.single_probes import lone_events, with_lone_probes

# Shared places are sought once, and again for each of these that a chromosome's probes do not pass.
# Where they are few, a faint event is about as long as a wave, and is only slowly told from one.
SPARSE = 300, 3000


class Refined(NamedTuple):
    cuts: Cuts
    segments: Segments
    probes: ProbeQuality


def refined_fit(
    observed: Observed, learnt: Learnt, neutral: Floats, sensitivity: float = 1.0
) -> Refined:
    """Of the tumours, which are the first rows: one for each of the `neutral` levels."""
    noise, priors, tumours = learnt.noise, learnt.priors, len(neutral)
    fit = Fit(observed, noise.raw_sd, tumours)
    # Events are fitted before any noise is removed, so that a shared one is not taken for noise.
    fit.winsorise(noise.raw_sd, noise.heaviness)
    fit.search(noise.raw, priors)
    rounds = 1 + sum(observed.values.shape[1] <= most for most in SPARSE)
    for is_last in [False] * rounds + [True]:
        fit.clean(noise.shared, noise.raw_sd)
        fit.weigh(noise.sd)
        fit.winsorise(noise.sd, noise.heaviness)
        fit.search(noise.own, priors, pools=not is_last, sensitivity=sensitivity if is_last else 1)
    fit.clean(noise.shared, noise.raw_sd)

    residuals, sd = fit.raw.values - fit.levels, per_sample(noise.raw_sd[:tumours])
    heights = fit.levels[:tumours] - per_sample(neutral)
    sample, probe = lone_events(residuals[:tumours] / sd, heights / sd, fit.allowed)
    values, weights = (part[:tumours] for part in fit.cleaned)
    values[sample, probe] = fit.raw.values[sample, probe]  # Recurrence is no shared noise.
    cuts = with_lone_probes(fit.intervals(), sample, probe, values)
    segments = Segments.between(cuts, Weighted(values, weights), noise.raw_sd)
    return Refined(cuts, segments, ProbeQuality.of(residuals, fit.cleaned.weights))
