"""Samples in which a second level could as well be the normal one."""

import numpy as np

from cghseg.analysis.tested_genome import Tested
from cghseg.core.arrays import Floats
from cghseg.data.genome import WHOLE_GENOME
from cghseg.data.groups import numbers
from cghseg.data.segmented import Segmented

STEP = 0.01  # of the heights that are tried, in log2
HEIGHTS = np.arange(-150, 151) * STEP
STATE_SD = 0.04  # of the levels within one state
LEAST_SHARE = 0.25  # of the genome lies at a rival level
LEAST_RATIO = 0.65  # of that share to the baseline's own


def rival_baselines(study: Segmented, tested: Tested) -> Floats:
    """Each sample's level that holds nearly as much of the genome as its baseline, or NaN.

    Among few chromosomes any gain would pass, so there is none; nor where the sheet has chosen.
    """
    steps = tested.steps
    if len(tested.probes.spans) < WHOLE_GENOME:
        return np.full(steps.n_samples, np.nan)
    measured = np.maximum(tested.per_sample(tested.sizes), 1)
    bins = ((steps.height - HEIGHTS[0]) / STEP).round().clip(0, len(HEIGHTS) - 1).astype(int)
    near = np.exp(-(((HEIGHTS[:, None] - HEIGHTS) / STATE_SD) ** 2) / 2)
    shares = np.zeros((2, steps.n_samples, len(HEIGHTS)))
    np.add.at(shares, ((steps.call != 0).astype(int), steps.sample, bins), tested.sizes)
    neutral, altered = shares @ near / measured[:, None]
    best = altered.max(axis=1)
    is_rival = (best >= LEAST_SHARE) & (best >= LEAST_RATIO * neutral.max(axis=1))
    is_rival &= np.isnan(numbers(study.ratios.sheet, study.settings.baseline, "", (-5, 5)))
    baselines = tested.per_sample(steps.baseline * tested.sizes) / measured
    return np.where(is_rival, (baselines + HEIGHTS[altered.argmax(axis=1)]).round(2), np.nan)
