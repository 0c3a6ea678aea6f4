"""The level that is neutral in each sample: the densest one, unless it is too far from 0."""

from collections.abc import Sequence

import numpy as np

from cghseg.core.arrays import Floats, Ints, observed_medians
from cghseg.data.genome import WHOLE_GENOME, autosomes_or_all
from cghseg.data.ratios import Ratios
from cghseg.parameters.calls import CallParameters

GRID = np.arange(-150, 151) / 100  # of the levels that are tried, round 0 or round the median
WINDOWS, FEWEST_IN_WINDOW, MOST_IN_WINDOW = 150, 12, 400


def density(at: Floats, levels: Floats, sd: Floats | float, sizes: Floats) -> Floats:
    """For each level `at`, the sum of the sizes of the stretches that lie near it."""
    return np.exp(-(((at[:, None] - levels) / sd) ** 2) / 2) @ sizes


def neutral_level(
    levels: Floats, errors: Floats, sizes: Floats, chromosomes: int, params: CallParameters
) -> float:
    """The posterior mode, given the levels of one sample's stretches on so many autosomes.

    Ratios come normalised, so the prior lies round 0. A whole genome whose median is far from 0 was
    never centred, and its median takes that place.
    """
    if not len(levels):
        return 0.0
    median = np.quantile(levels, 0.5, weights=sizes, method="inverted_cdf")
    centre = median if abs(median) > params.centred_within and chromosomes >= WHOLE_GENOME else 0
    levels, sd = levels - centre, np.hypot(params.state_sd, errors)
    shares = density(GRID, levels, sd, sizes / sizes.sum())
    # Among few chromosomes the densest level may well be a gain or a loss.
    trust = np.clip(2 * chromosomes / WHOLE_GENOME, 0.5, 2)
    log_prior = -params.centre_tail * np.log1p((GRID / params.centre_sd) ** 2)
    best = (trust * np.log(shares + params.background) + log_prior).argmax()
    if shares[best] < params.background:  # Every stretch is gained or lost.
        return float(centre)
    near = np.exp(-(((levels - GRID[best]) / sd) ** 2) / 2)
    mode = np.average(levels, weights=near * sizes / sd**2)
    return float(centre + mode)


def neutral_levels(
    ratios: Ratios, sd: Floats, params: CallParameters, sets: Sequence[Ints] = ()
) -> Floats:
    """Each sample's, from its medians in fixed windows. `sd` is the noise of its probes.

    Where two levels are about as common, the choice between them decides every call. It is made
    without any fit, so that no other sample and no borderline breakpoint can change it. Only within
    the `sets` of related samples is it made once for all, as else they would seem to differ.
    """
    spans = [ratios.probes.spans[chrom] for chrom in autosomes_or_all(ratios.probes.chroms)]
    width = max(FEWEST_IN_WINDOW, sum(span.stop - span.start for span in spans) // WINDOWS)
    windows = [
        slice(first, min(first + width, span.stop, first + MOST_IN_WINDOW))
        for span in spans
        for first in range(span.start, span.stop, width)
    ]
    medians, counts = np.empty((2, len(sd), len(windows)))
    for k, window in enumerate(windows):
        medians[:, k], counts[:, k] = observed_medians(ratios.values[:, window].T)
    errors = np.nan_to_num(sd[:, None]) * np.sqrt(np.pi / 2 / counts.clip(1))
    neutral = np.zeros(len(sd))
    for j, seen in enumerate(counts > 0):
        stretches = medians[j, seen], errors[j, seen], counts[j, seen]
        neutral[j] = neutral_level(*stretches, len(spans), params)
    for rows in sets:
        if (seen := (counts[rows] > 0).all(axis=0)).sum() >= len(spans) > 1:
            windows_seen = medians[rows][:, seen], errors[rows][:, seen]
            neutral[rows] = _aligned(*windows_seen, neutral[rows], params)
    return neutral


def _aligned(medians: Floats, errors: Floats, neutral: Floats, params: CallParameters) -> Floats:
    """Each sample's level where the most altered one is neutral, if their profiles are alike."""
    lead = medians.clip(-1, 1).std(axis=1).argmax()
    is_neutral = np.abs(medians[lead] - neutral[lead]) < 2 * np.hypot(errors[lead], params.scatter)
    centred = medians - medians.mean(axis=1, keepdims=True)
    sizes = np.linalg.norm(centred, axis=1)
    is_alike = centred @ centred[lead] > params.related_correlation * sizes * sizes[lead]
    if not is_neutral.any():
        return neutral
    return np.where(is_alike, np.median(medians[:, is_neutral], axis=1), neutral)
