"""Learning the noise and the priors from the data that they will be used on.

Noise is what a fit leaves over, and a fit needs a noise model. So the two take turns.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cghseg.core.arrays import Floats, Ints, Map
from cghseg.core.noise.model import NoiseModel
from cghseg.core.noise.outliers import Outliers
from cghseg.core.noise.shared import SharedNoise
from cghseg.core.noise.waves import Contrasts, Waves
from cghseg.core.refine.priors import Priors
from cghseg.core.refine.rounds import Fit

MOST_PROBES = 60_000  # More would only take longer.
LONGEST_STRETCH = 15_000
WINDOWS_PER_STRETCH = 4
FIRST_GUESS = 2.5  # the long-run variance, over the white noise's
ABSORBED = 1.0  # Residuals understate the waves, since a fit absorbs the largest.
ABSORBED_WAVE = 1.0
TYPICAL_COST = 30.0  # of a cut; sets the allowance for a variance estimated from few probes
RAW = 2
CLEAN = 3
WIDTH = 1.0
LOOSE0 = LOOSE = 0.0
SPLIT = 0.03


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
    fits = list(each(lambda part: Fit(outliers.tame(part), np.arange(part.shape[1] + 1)), stretches))
    lengths = np.array([stretch.shape[1] for stretch in stretches])
    widths = max(1, int((lengths**2).sum() / lengths.sum() / WINDOWS_PER_STRETCH)).bit_length()

    def priors() -> Priors:
        cuts = np.concatenate([fit.cuts for fit in fits])
        places = np.sum([fit.place_counts for fit in fits], axis=0)
        return Priors.learn(cuts, places, outliers.sd, lengths.sum())

    def search(waves: Waves, pools: bool) -> None:
        known = priors()
        list(each(lambda fit: fit.search(waves, known, pools, -(LOOSE if pools else LOOSE0)), fits))

    def waves_of(cleaned: bool) -> Waves:
        def contrasts(fit: Fit) -> Contrasts:
            values = fit.cleaned if cleaned else fit.tamed
            j, p = np.nonzero(fit.places.odds > SPLIT)
            sample, edge = np.divmod(np.unique(np.r_[fit.cuts["sample"], j] * 10**7 + np.r_[fit.cuts["edge"], fit.places.edge[p]]), 10**7)
            return Contrasts.within(values, sample, edge, widths)

        total = Contrasts.total(each(contrasts, fits))
        waves = Waves.fit(total)
        doubt = TYPICAL_COST / np.maximum(total.windows[:, 0], 5)
        waves = Waves(waves.white, waves.wave * ABSORBED_WAVE, waves.memory, total.tails())
        return waves.scaled(ABSORBED * np.expm1(doubt) / doubt)  # from the tail of F to chi-square's

    raw = Waves(FIRST_GUESS * outliers.sd**2, np.zeros(len(outliers.sd)), 0.5, np.zeros(len(outliers.sd)))
    for _ in range(RAW):
        search(raw, pools=False)
        raw = waves_of(cleaned=False)
    for turn in range(CLEAN + 1):
        width = int(min(WIDTH / (1 - raw.memory), lengths.sum() / 100)) // 2 * 2 + 1
        residuals = list(each(Fit.residuals, fits))
        shared = SharedNoise.fit(residuals, np.sqrt(raw.white + raw.wave), width, each)
        del residuals
        list(each(lambda fit: fit.clean(shared), fits))
        own = waves_of(cleaned=True)
        if turn < CLEAN:
            search(own, pools=True)
    return Learnt(NoiseModel(outliers, waves_of(cleaned=False), shared, own), priors(), neutral)
