"""Learning the noise and the priors from the data that they will be used on.

Noise is what a fit leaves over, and a fit needs a noise model. So the two take turns.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import TypeVar

import numpy as np

from cghseg.core.arrays import LEAST_SD, Floats, Ints, Map, probe_noise
from cghseg.core.noise.medians import running_median
from cghseg.core.noise.model import NoiseModel, per_sample
from cghseg.core.noise.outliers import fit_heaviness
from cghseg.core.noise.shared import SharedNoise
from cghseg.core.noise.waves import Contrasts, Waves
from cghseg.core.refine.alternating_fit import Fit, Observed
from cghseg.core.refine.priors import Priors

T = TypeVar("T")

# More would only take longer. A large cohort needs fewer probes, as its samples borrow strength.
FEWEST_PROBES, MOST_PROBES, MOST_VALUES = 16_000, 60_000, 2_000_000
LONGEST_STRETCH = 6_000
WINDOWS_PER_STRETCH = 4
FIRST_GUESS = 1.6  # the long-run variance, over the white noise's
TYPICAL_COST = 30.0  # of a cut; sets the allowance for a variance estimated from few probes
RAW_TURNS, CLEAN_TURNS = 2, 2  # before and after the shared noise is removed
TURNS = RAW_TURNS + CLEAN_TURNS
# Events that a fit misses pass for waves, which then hide them. So the first fits are bold,
# as are all those of a sample whose cuts crowd. This is the log odds that their cuts must reach.
BOLD = -3.6


@dataclass(frozen=True)
class Learnt:
    noise: NoiseModel
    priors: Priors


def choose_stretches(bounds: Ints, samples: int) -> list[slice]:
    """Runs of probes from all over the genome, given the bounds of its chromosomes."""
    stretches = [
        slice(first, last)
        for start, end in pairwise(bounds.tolist())
        for first, last in pairwise(
            np.linspace(start, end, 2 + (end - start) // LONGEST_STRETCH).astype(int).tolist()
        )
    ]
    enough = min(max(MOST_VALUES // samples, FEWEST_PROBES), MOST_PROBES)
    if bounds[-1] <= enough:
        return stretches
    ends = [stretch.stop for stretch in stretches]
    typical = sum((stretch.stop - stretch.start) ** 2 for stretch in stretches) / bounds[-1]
    count = int(np.ceil(enough / typical))
    marks = (np.arange(count) + 0.5) * bounds[-1] / count
    return [stretches[i] for i in np.unique(np.searchsorted(ends, marks))]


def learn(
    stretches: Sequence[Observed], tumours: int, each: Map, turned: Callable[[], None]
) -> Learnt:
    """From stretches of probes. `turned` is called after each of the TURNS."""
    raw_sd = _noise_sd([stretch.values for stretch in stretches])
    fits = list(each(lambda stretch: Fit(stretch, raw_sd, tumours), stretches))
    lengths = np.array([stretch.values.shape[1] for stretch in stretches])
    widths = max(1, int((lengths**2).sum() / lengths.sum() / WINDOWS_PER_STRETCH)).bit_length()

    def for_each(work: Callable[[Fit], T]) -> list[T]:
        return list(each(work, fits))

    def priors() -> Priors:
        cuts = np.concatenate([fit.cuts for fit in fits])
        places = np.sum([fit.place_counts for fit in fits], axis=0)
        return Priors.learn(cuts, places, raw_sd[:tumours], lengths.sum())

    def search(waves: Waves, bar: Floats | float, pools: bool) -> None:
        known = priors()
        for_each(lambda fit: fit.search(waves, known, bar=bar, pools=pools))
        turned()

    def waves() -> Waves:
        total = Contrasts.total(
            for_each(lambda fit: Contrasts.within(*fit.winsorised, fit.stretches(), widths))
        )
        doubt = TYPICAL_COST / np.maximum(total.windows.max(axis=1), 5)
        return Waves.fit(total).scaled(np.expm1(doubt) / doubt)  # from F's tail to chi-square's

    def distances(fit: Fit) -> Floats:
        values, weights = fit.raw
        return (values - running_median(values)) * np.sqrt(weights) / per_sample(raw_sd)

    heaviness = fit_heaviness(np.hstack(for_each(distances)))
    for_each(partial(Fit.winsorise, sd=raw_sd, heaviness=heaviness))
    raw = Waves.none(FIRST_GUESS * raw_sd**2)
    for _ in range(RAW_TURNS):
        search(raw, BOLD, pools=False)
        raw = waves()
    first = [fit.winsorised for fit in fits]
    width = int(min(1 / (1 - raw.memory), lengths.sum() / 100)) // 2 * 2 + 1
    for turn in range(CLEAN_TURNS + 1):
        shared = SharedNoise.fit(for_each(lambda fit: fit.scores(raw_sd)), width)
        for_each(partial(Fit.clean, shared=shared, raw_sd=raw_sd))
        sd = _noise_sd([fit.cleaned.values for fit in fits])
        for_each(partial(Fit.weigh, sd=sd))
        for_each(partial(Fit.winsorise, sd=sd, heaviness=heaviness))
        own = waves()
        if turn < CLEAN_TURNS:
            search(own, BOLD * priors().crowding, pools=True)
    for fit, winsorised in zip(fits, first):
        fit.winsorised = winsorised
    return Learnt(NoiseModel(raw_sd, heaviness, waves(), shared, sd, own), priors())


def _noise_sd(parts: list[Floats]) -> Floats:
    return np.fmax(probe_noise(np.hstack(parts)), LEAST_SD)
