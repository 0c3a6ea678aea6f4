"""Learning the noise and the priors from the data that they will be used on.

Noise is what a fit leaves over, and a fit needs a noise model. So the two take turns.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from cghseg.core.arrays import Floats, Ints, Map
from cghseg.core.noise.model import NoiseModel
from cghseg.core.noise.outliers import Outliers
from cghseg.core.noise.shared import Rough, SharedNoise
from cghseg.core.noise.waves import Contrasts, Waves
from cghseg.core.refine.priors import Priors
from cghseg.core.refine.profiles import Demand
from cghseg.core.refine.rounds import Fit

# More would only take longer. A large cohort needs fewer probes, as its samples borrow strength.
FEWEST_PROBES, MOST_PROBES, MOST_VALUES = 16_000, 60_000, 2_000_000
LONGEST_STRETCH = 6_000
WINDOWS_PER_STRETCH = 4
FIRST_GUESS = 2.3  # the long-run variance, over the white noise's
TYPICAL_COST = 30.0  # of a cut; sets the allowance for a variance estimated from few probes
RAW_TURNS, CLEAN_TURNS = 2, 3  # before and after the shared noise is removed
TURNS = RAW_TURNS + CLEAN_TURNS
# Events that a fit misses pass for waves, which then hide them. So the first fits are bold.
BOLD = Demand(bar=-3.6)
# Where cuts crowd, many are missed at every turn, so that sample's later fits stay bold too: not at
# all at the first of these rates per probe, and fully at the second.
CROWDED = 0.005, 0.011


@dataclass(frozen=True)
class Learnt:
    noise: NoiseModel
    priors: Priors
    neutral: Floats  # each sample's commonest level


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
    stretches: Sequence[Floats], neutral: Floats, each: Map, turned: Callable[[], None]
) -> Learnt:
    """From L x n stretches of probes. `turned` is called after each of the TURNS."""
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

    def search(waves: Waves, demand: Demand, leeway: Floats | float = 0.0) -> None:
        known = priors()
        list(each(lambda fit: fit.search(waves, known, demand, leeway), fits))
        turned()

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
        search(raw, BOLD)
        raw = waves_of(cleaned=False)
    for _ in range(CLEAN_TURNS):
        clean(raw)
        leeway = np.interp(priors().rate, CROWDED, (0.0, -BOLD.bar))
        search(waves_of(cleaned=True), Demand(pools=True), leeway)
    shared = clean(raw)
    noise = NoiseModel(outliers, waves_of(cleaned=False), shared, waves_of(cleaned=True))
    return Learnt(noise, priors(), neutral)
