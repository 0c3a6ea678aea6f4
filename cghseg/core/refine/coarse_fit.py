"""A quick, coarse fit of the whole genome, which shows the levels that each sample takes."""

from dataclasses import dataclass, replace

import numpy as np

from cghseg.core.arrays import LEAST_SD, Floats, Ints, Map, probe_noise
from cghseg.core.noise.waves import Waves
from cghseg.core.refine.alternating_fit import AlternatingFit, Observed
from cghseg.core.refine.calibration import FittedModel
from cghseg.core.refine.level_shrinkage import Levels
from cghseg.core.refine.segment_levels import SegmentLevels
from cghseg.parameters import Parameters

TYPICAL_SEGMENT = 16  # bins; the noise is taken to be white, and right for a sum of so many


@dataclass(frozen=True)
class CoarseFit(Levels):
    probes: Floats
    span: Ints  # the number of the chromosome, among those given

    def beyond(self, span: int) -> Levels:
        kept = self.span != span
        return Levels(self.sample[kept], self.level[kept], self.error[kept])


def coarse_fit(
    bins: list[Floats], width: int, fitted: FittedModel, params: Parameters, each: Map
) -> CoarseFit:
    """Segment each chromosome's L x bins means over so many probes."""
    samples = len(fitted.priors.neutral)
    raw = fitted.noise.raw.first(samples)
    sd = np.fmax(probe_noise(np.hstack(bins)), LEAST_SD)
    white = raw.window_variance(np.array([TYPICAL_SEGMENT * width]))[:, 0] / width
    noise = Waves.none(white)
    priors = replace(fitted.priors, rate=fitted.priors.rate * width)

    def fit_one(span: int, means: Floats) -> tuple[np.ndarray, ...]:
        observed = Observed(means, None, np.arange(means.shape[1] + 1))
        fit = AlternatingFit(observed, sd, samples, params)
        fit.winsorise(sd, fitted.noise.inverse_df)
        fit.search(noise, priors)
        limits = params.breakpoints.huber_limit * sd
        segments = SegmentLevels.between(fit.intervals(), fit.raw, limits)
        counts = segments.plain_means(means)[1] * width
        segments, counts = segments.take(np.flatnonzero(counts)), counts[counts > 0]
        errors = raw.level_errors(segments.sample, counts)
        return segments.sample, segments.level, errors, 1.0 * counts, np.full(len(counts), span)

    return CoarseFit(*map(np.concatenate, zip(*each(fit_one, range(len(bins)), bins))))
