"""Samples in which a second level could as well be the normal one."""

import numpy as np

from cghseg.core.arrays import Floats
from cghseg.data.genome import WHOLE_GENOME
from cghseg.data.tested_genome import TestedGenome
from cghseg.parameters import SampleParameters

STEP = 0.01  # of the amplitudes that are tried, in log2
AMPLITUDES = np.arange(-150, 151) * STEP


def alternative_baselines(tested: TestedGenome, params: SampleParameters) -> Floats:
    """Each sample's level that holds nearly as much of the genome as its baseline, or NaN.

    None is reported among few chromosomes, where any gain would qualify.
    """
    segments = tested.segments
    if len(tested.intervals.spans) < WHOLE_GENOME:
        return np.full(segments.n_samples, np.nan)
    measured = np.maximum(tested.per_sample(tested.sizes), 1)
    bins = (
        ((segments.amplitude - AMPLITUDES[0]) / STEP)
        .round()
        .clip(0, len(AMPLITUDES) - 1)
        .astype(int)
    )
    near = np.exp(-(((AMPLITUDES[:, None] - AMPLITUDES) / params.state_sd) ** 2) / 2)
    shares = np.zeros((2, segments.n_samples, len(AMPLITUDES)))
    np.add.at(shares, ((segments.call != 0).astype(int), segments.sample, bins), tested.sizes)
    neutral, altered = shares @ near / measured[:, None]
    best = altered.max(axis=1)
    qualifies = best >= np.maximum(
        params.alternative_share, params.alternative_ratio * neutral.max(axis=1)
    )
    baselines = tested.per_sample(segments.baseline * tested.sizes) / measured
    return np.where(qualifies, (baselines + AMPLITUDES[altered.argmax(axis=1)]).round(2), np.nan)
