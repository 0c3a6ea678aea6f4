"""Estimating the noise model and the priors from the data that they will be used on.

The noise is measured between the breakpoints of a fit, and a fit needs a noise model. So that the
two cannot feed each other, the breakpoints of a lenient first pass bound the noise in every pass.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import TypeVar

import numpy as np

from cghseg.core.arrays import LEAST_SD, Floats, Ints, Map, probe_noise
from cghseg.core.noise.model import NoiseModel, per_sample
from cghseg.core.noise.outliers import fit_inverse_df
from cghseg.core.noise.shared import SharedNoise
from cghseg.core.noise.waves import Contrasts, Waves
from cghseg.core.refine.alternating_fit import AlternatingFit, Known, Observed
from cghseg.core.refine.priors import Priors, step_scatter
from cghseg.core.refine.shared_breakpoints import CARRIER_FRACTIONS
from cghseg.parameters import Parameters

T = TypeVar("T")

# More would only take longer. A large cohort needs fewer probes, as its samples borrow strength.
FEWEST_PROBES, MOST_PROBES, MOST_VALUES = 16_000, 60_000, 2_000_000
LONGEST_STRETCH = 6_000
WINDOWS_PER_STRETCH = 4
CLEAN_PASSES = 2  # after the shared noise is removed


@dataclass(frozen=True)
class FittedModel:
    noise: NoiseModel
    priors: Priors


def choose_stretches(bounds: Ints, samples: int) -> list[slice]:
    """Runs of probes from all over the genome, given the bounds of its chromosomes."""
    stretches = []
    for start, end in pairwise(bounds.tolist()):
        limits = np.linspace(start, end, 2 + (end - start) // LONGEST_STRETCH).astype(int)
        stretches += [slice(first, last) for first, last in pairwise(limits.tolist())]
    enough = min(max(MOST_VALUES // samples, FEWEST_PROBES), MOST_PROBES)
    if bounds[-1] <= enough:
        return stretches
    ends = [stretch.stop for stretch in stretches]
    typical = sum((stretch.stop - stretch.start) ** 2 for stretch in stretches) / bounds[-1]
    count = int(np.ceil(enough / typical))
    marks = (np.arange(count) + 0.5) * bounds[-1] / count
    return [stretches[i] for i in np.unique(np.searchsorted(ends, marks))]


def learn(
    stretches: Sequence[Observed],
    stored: Sequence[Known],
    neutral: Floats,
    params: Parameters,
    each: Map,
) -> FittedModel:
    """Fit the model to stretches of probes.

    The first rows are tumours, one for each of the `neutral` levels. Any others are normals.
    `stored` is what a reference knows of each stretch, or is empty if there is none.
    """
    tumours = len(neutral)
    raw_sd = _noise_sd([stretch.values for stretch in stretches])
    fits = list(each(lambda stretch: AlternatingFit(stretch, raw_sd, tumours, params), stretches))
    lengths = np.array([stretch.values.shape[1] for stretch in stretches])
    counts = np.zeros(len(CARRIER_FRACTIONS))  # of the shared breakpoints
    widths = max(1, int((lengths**2).sum() / lengths.sum() / WINDOWS_PER_STRETCH)).bit_length()

    def for_each(work: Callable[[AlternatingFit], T]) -> list[T]:
        return list(each(work, fits))

    def priors() -> Priors:
        breakpoints = np.concatenate([fit.breakpoints for fit in fits])
        sd, probes = raw_sd[:tumours], lengths.sum()
        return Priors.learn(breakpoints, counts, neutral, sd, scatter, probes, params.breakpoints)

    def search(waves: Waves, threshold: float) -> Priors:
        current = priors()
        for_each(lambda fit: fit.search(waves, current, threshold=threshold))
        return current

    def waves() -> Waves:
        parts = for_each(lambda fit: Contrasts.within(*fit.winsorised, fit.stretches(), widths))
        return Waves.fit(Contrasts.total(parts), params.noise)

    def distances(fit: AlternatingFit) -> Floats:
        values, weights = fit.raw
        return (values - fit.medians) * np.sqrt(weights) / per_sample(raw_sd)

    inverse_df = fit_inverse_df(np.hstack(for_each(distances)), params.noise)
    for_each(partial(AlternatingFit.winsorise, sd=raw_sd, inverse_df=inverse_df))
    # The first pass knows only the differences between neighbours, which events barely move. It
    # uses a low penalty, because a missed event would inflate the estimate of the waves.
    scatter = step_scatter(fits[0].breakpoints, raw_sd[:tumours], params.breakpoints)
    raw = Waves.none(params.noise.first_variance * raw_sd**2)
    search(raw, params.breakpoints.candidate_log_odds)
    first_pass = np.concatenate([fit.breakpoints for fit in fits])
    scatter, raw = step_scatter(first_pass, raw_sd[:tumours], params.breakpoints), waves()
    first = [fit.winsorised for fit in fits]
    width = int(min(1 / (1 - raw.memory), lengths.sum() / 100)) // 2 * 2 + 1
    sd = raw_sd
    for number in range(CLEAN_PASSES + 1):
        shared = SharedNoise.fit(for_each(lambda fit: fit.scores(raw_sd)), width, params.noise)
        known = stored or for_each(
            partial(AlternatingFit.known_from_residuals, shared=shared, raw_sd=raw_sd, sd=sd)
        )
        sd = _noise_sd([fit.raw.values - part.noise for fit, part in zip(fits, known)])
        list(each(partial(AlternatingFit.use, sd=sd, inverse_df=inverse_df), fits, known))
        left = waves()
        if number < CLEAN_PASSES:
            rates = search(left, 0.0).shared
            counts = np.sum(for_each(partial(AlternatingFit.pool, rates=rates)), axis=0)
    for fit, winsorised in zip(fits, first):
        fit.winsorised = winsorised
    return FittedModel(NoiseModel(raw_sd, inverse_df, waves(), shared, sd, left), priors())


def _noise_sd(parts: list[Floats]) -> Floats:
    return np.fmax(probe_noise(np.hstack(parts)), LEAST_SD)
