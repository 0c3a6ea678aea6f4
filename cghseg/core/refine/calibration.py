"""Learning the noise and the priors from the data that they will be used on.

Noise is what a fit leaves over, and a fit needs a noise model. So the two take turns.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cghseg.core.arrays import Floats, Ints, Map
from cghseg.core.noise.model import NoiseModel
from cghseg.core.noise.outliers import Outliers
from cghseg.core.noise.shared import Rough, SharedNoise
from cghseg.core.noise.waves import Contrasts, Waves
from cghseg.core.refine.priors import Priors
from cghseg.core.refine.profiles import Demand
from cghseg.core.refine.rounds import Fit

MOST_PROBES = 60_000  # More would only take longer.
LONGEST_STRETCH = 15_000
WINDOWS_PER_STRETCH = 4
FIRST_GUESS = 2.5  # the long-run variance, over the white noise's
TYPICAL_COST = 30.0  # of a cut; sets the allowance for a variance estimated from few probes
RAW_TURNS, CLEAN_TURNS = 2, 3  # before and after the shared noise is removed
# Events that a fit misses pass for waves, which then hide them for good. So the first fits are bold.
BOLD = Demand(bar=-2.8)


@dataclass(frozen=True)
class Learnt:
    noise: NoiseModel
    priors: Priors
    neutral: Floats  # each sample's commonest level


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


def learn(stretches: Sequence[Floats], neutral: Floats, each: Map = map) -> Learnt:
    """From L x n stretches of probes."""
    outliers = Outliers.fit(np.hstack(stretches), each)
    fits = list(
        each(lambda part: Fit(outliers.tame(part), np.arange(part.shape[1] + 1)), stretches)
    )
    lengths = np.array([stretch.shape[1] for stretch in stretches])
    widths = max(1, int((lengths**2).sum() / lengths.sum() / WINDOWS_PER_STRETCH)).bit_length()

    def priors() -> Priors:
        cuts = np.concatenate([fit.cuts for fit in fits])
        places = np.sum([fit.place_counts for fit in fits], axis=0)
        return Priors.learn(cuts, places, outliers.sd, lengths.sum())

    def search(waves: Waves, demand: Demand, pools: bool) -> None:
        known = priors()
        list(each(lambda fit: fit.search(waves, known, demand, pools), fits))

    def waves_of(cleaned: bool) -> Waves:
        def contrasts(fit: Fit) -> Contrasts:
            values = fit.cleaned if cleaned else fit.tamed
            return Contrasts.within(values, fit.suspected_bounds(), widths)

        total = Contrasts.total(each(contrasts, fits))
        doubt = TYPICAL_COST / np.maximum(total.windows[:, 0], 5)
        return Waves.fit(total).scaled(np.expm1(doubt) / doubt)  # from F's tail to chi-square's

    def clean(raw: Waves) -> SharedNoise:
        width = int(min(1 / (1 - raw.memory), lengths.sum() / 100)) // 2 * 2 + 1
        parts = [Rough(fit.tamed, fit.bounds()) for fit in fits]
        shared = SharedNoise.fit(parts, np.sqrt(raw.white + raw.wave), width, each)
        list(each(lambda fit: fit.clean(shared), fits))
        return shared

    raw = Waves.none(FIRST_GUESS * outliers.sd**2)
    for _ in range(RAW_TURNS):
        search(raw, BOLD, pools=False)
        raw = waves_of(cleaned=False)
    for _ in range(CLEAN_TURNS):
        clean(raw)
        search(waves_of(cleaned=True), Demand(), pools=True)
    shared = clean(raw)
    noise = NoiseModel(outliers, waves_of(cleaned=False), shared, waves_of(cleaned=True))
    return Learnt(noise, priors(), neutral)
