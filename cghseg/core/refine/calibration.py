"""Fitting the noise model to the data that it will be used on.

Noise is what a fit leaves over, and a fit needs a noise model. So a rough fit of each sample gives
a first model, and the refined fit under that model gives the final one.
"""

from collections.abc import Iterable

import numpy as np

from cghseg.core.arrays import Floats, Ints, Map
from cghseg.core.noise.model import NoiseModel
from cghseg.core.noise.outliers import Outliers
from cghseg.core.noise.waves import Waves
from cghseg.core.refine.cuts import Cuts
from cghseg.core.refine.profile import search_profiles
from cghseg.core.refine.refined import refine

ROUGH_COST = 12.0  # Low, as steps left in the residuals would pass for waves.
MOST_PROBES = 60_000  # More would only take longer.
LONGEST_STRETCH = 15_000
WINDOWS_PER_STRETCH = 4


def choose_stretches(bounds: Ints) -> list[slice]:
    """Runs of probes from all over the genome, given the bounds of its chromosomes."""
    stretches = [
        slice(first, min(first + LONGEST_STRETCH, end))
        for start, end in zip(bounds[:-1].tolist(), bounds[1:].tolist())
        for first in range(start, end, LONGEST_STRETCH)
    ]
    if bounds[-1] <= MOST_PROBES:
        return stretches
    ends = [stretch.stop for stretch in stretches]
    typical = sum((stretch.stop - stretch.start) ** 2 for stretch in stretches) / bounds[-1]
    count = int(np.ceil(MOST_PROBES / typical))
    marks = (np.arange(count) + 0.5) * bounds[-1] / count
    return [stretches[i] for i in np.unique(np.searchsorted(ends, marks))]


def fit_noise(stretches: list[Floats], each: Map = map) -> NoiseModel:
    """The noise model of L x n stretches of probes."""
    lengths = np.array([stretch.shape[1] for stretch in stretches])
    widest = max(1, int((lengths**2).sum() / lengths.sum() / WINDOWS_PER_STRETCH))
    outliers = Outliers.fit(np.hstack(stretches), each)
    tamed = list(each(outliers.tame, stretches))
    waves = Waves.fit(np.hstack(tamed), widest, each, robust=True)

    def rough_residuals(values: Floats) -> Floats:
        edges, costs = np.arange(values.shape[1] + 1), np.empty((len(values), 0))
        found = search_profiles(values, waves, edges, edges[:0], costs, ROUGH_COST)
        return values - Cuts.from_pairs(found.sample, found.place, len(values)).fit(values)

    def model_of(residuals: Iterable[Floats]) -> NoiseModel:
        return NoiseModel.from_residuals(outliers, list(residuals), widest, each)

    first = model_of(each(rough_residuals, tamed))

    def residuals(values: Floats, tamed: Floats) -> Floats:
        cuts, shared = refine(values, np.arange(values.shape[1] + 1), first)
        return tamed - cuts.fit(tamed - shared)

    return model_of(each(residuals, stretches, tamed))
