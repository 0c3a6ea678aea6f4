"""A quick, coarse fit of the whole genome, which shows the levels that each sample takes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cghseg.core.arrays import LEAST_SD, Floats, Ints, Map, probe_noise
from cghseg.core.means import segment_means
from cghseg.core.noise.waves import Waves
from cghseg.core.refine.alternating_fit import AlternatingFit, Observed
from cghseg.core.refine.calibration import FittedModel
from cghseg.core.refine.level_shrinkage import Levels
from cghseg.core.refine.segment_levels import SegmentLevels
from cghseg.parameters import Parameters

MOST_BINS = 2500
TYPICAL_SEGMENT = 16  # bins; the noise is taken to be white, and right for a sum of so many


@dataclass(frozen=True)
class CoarseFit(Levels):
    probes: Floats
    span: Ints  # the number of the chromosome, among those given

    def beyond(self, span: int) -> Levels:
        kept = self.span != span
        return Levels(self.sample[kept], self.level[kept], self.error[kept])


def coarse_fit(
    values: Floats,
    samples: Ints,
    spans: Sequence[slice],
    fitted: FittedModel,
    params: Parameters,
    each: Map,
) -> CoarseFit:
    """Segment some rows of the L x n values in bins, on the chromosomes at `spans`."""
    probes = sum(span.stop - span.start for span in spans)
    width, raw = -(-probes // MOST_BINS), fitted.noise.raw.first(len(samples))
    bounds = (np.r_[span.start : span.stop : width, span.stop] for span in spans)
    bins = list(each(lambda edges: segment_means(values, edges, samples)[0], bounds))
    sd = np.fmax(probe_noise(np.hstack(bins)), LEAST_SD)
    white = raw.window_variance(np.array([TYPICAL_SEGMENT * width]))[:, 0] / width
    noise = Waves.none(white)
    priors = replace(fitted.priors, rate=fitted.priors.rate * width)

    def fit_one(span: int, means: Floats) -> tuple[np.ndarray, ...]:
        observed = Observed(means, None, np.arange(means.shape[1] + 1))
        fit = AlternatingFit(observed, sd, len(samples), params)
        fit.winsorise(sd, fitted.noise.inverse_df[: len(samples)])
        fit.search(noise, priors)
        limits = params.breakpoints.huber_limit * sd
        segments = SegmentLevels.between(fit.intervals(), fit.raw, limits)
        counts = segments.plain_means(means)[1] * width
        segments, counts = segments.take(np.flatnonzero(counts)), counts[counts > 0]
        errors = raw.level_errors(segments.sample, counts)
        return segments.sample, segments.level, errors, 1.0 * counts, np.full(len(counts), span)

    return CoarseFit(*map(np.concatenate, zip(*each(fit_one, range(len(bins)), bins))))
