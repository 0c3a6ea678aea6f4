"""Each tumour's purity and ploidy, with the priors and the compression that its cohort suggests."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from cghseg.analysis.tested_genome import Tested
from cghseg.core.arrays import Floats, Map
from cghseg.core.purity_likelihood import Levels, log_likelihoods

PURITIES, PLOIDIES = np.linspace(0.14, 1, 44), np.linspace(1.2, 5.6, 177)
LONG = 1 / 560  # of the genome, or 5 Mb of a human's: the shortest segment that is used
NEAR = 0.1, 0.5  # A solution's confidence is the posterior within this of its purity and ploidy.
# Before the cohort is seen, a share of the ploidies lies round each mode, with an SD.
MODES = (0.65, 2.0, 0.17), (0.35, 3.4, 0.6)
GUESSES = 15.0  # tumours; what that prior counts for against the cohort's own
COMPRESSIONS = np.linspace(0.45, 1.05, 11)
USUAL_COMPRESSION, COMPRESSION_SD = 0.93, 0.05  # of SNP 6.0 and of sequencing; Cauchy's scale
# Unless some tumour is nearly pure, all may be purer than they look, on a platform that compresses.
NEARLY_PURE, UNCONFIRMED = 0.9, 0.75
PURE_DOUBT = 3.0  # taken off the log odds that every sample is pure
MOST_TEACHERS = 30  # the most altered tumours, from which the compression is learnt
WORTH = 8.0  # tumours. The model's faults are common to all, so more count for no more than these.


class Tumour(NamedTuple):
    levels: Levels
    purities: Floats  # the grid, or the one value that is known
    ploidies: Floats

    def log_likelihoods(self, compression: float) -> Floats:
        return log_likelihoods(self.levels, compression, self.purities, self.ploidies)


class Solution(NamedTuple):
    purity: float = np.nan
    ploidy: float = np.nan
    confidence: float = 0.0


@dataclass(frozen=True)
class Prior:
    purities: Floats  # on the grids
    ploidies: Floats

    @classmethod
    def usual(cls) -> "Prior":
        ploidies = 0.02 + sum(
            share / sd * _kernel(PLOIDIES - mode, sd) for share, mode, sd in MODES
        )
        return cls(np.full(len(PURITIES), 1 / len(PURITIES)), ploidies / np.sum(ploidies))

    def logs(self, tumour: Tumour) -> Floats:
        purities = np.interp(tumour.purities, PURITIES, self.purities)
        return np.log(np.outer(purities, np.interp(tumour.ploidies, PLOIDIES, self.ploidies)))

    def learnt(self, tumours: list[Tumour], likelihoods: list[Floats]) -> "Prior":
        """One step of expectation-maximisation, smoothed."""
        usual = Prior.usual()
        purities, ploidies = GUESSES * usual.purities, GUESSES * usual.ploidies
        for tumour, logs in zip(tumours, likelihoods):
            chances = normalised(logs + self.logs(tumour))
            purities += _spread(chances.sum(axis=1), tumour.purities, PURITIES, 0.08)
            ploidies += _spread(chances.sum(axis=0), tumour.ploidies, PLOIDIES, 0.12)
        return Prior(purities / purities.sum(), ploidies / ploidies.sum())


def long_levels(tested: Tested, sample: int) -> Levels | None:
    """A sample's, or None if its genome is flat."""
    own = tested.steps.of_sample(sample)
    long = tested.sizes[own] >= LONG * tested.bases[-1]
    calls = tested.steps.call[own][long]
    if not len(calls) or (calls == calls[0]).all():
        return None
    return Levels(tested.steps.level[own][long].clip(-3, 3), 1.0 * tested.sizes[own][long])


def estimate(tested: Tested, known: Floats, compression: float | None, each: Map) -> pd.DataFrame:
    """One row for each sample. `known` is L x 2: purities and ploidies, or NaN."""
    found = {}
    for j, (purity, ploidy) in enumerate(known):
        if levels := long_levels(tested, j):
            grids = (
                grid if np.isnan(own) else np.array([own])
                for own, grid in ((purity, PURITIES), (ploidy, PLOIDIES))
            )
            found[j] = Tumour(levels, *grids)
    tumours, source, trust = list(found.values()), "given", 1.0
    if compression is None:
        compression, source, trust = learn_compression(tumours, each)
    likelihoods, prior = (
        list(each(lambda own: own.log_likelihoods(compression), tumours)),
        Prior.usual(),
    )
    for _ in range(2):
        prior = prior.learnt(tumours, likelihoods)
    rows = np.tile([*Solution(), *Solution()], (len(known), 1))
    rows[:, :2] = np.where(np.isfinite(known).all(axis=1, keepdims=True), known, np.nan)
    rows[:, 2] = np.isfinite(known).all(axis=1)
    for (j, tumour), logs in zip(found.items(), likelihoods):
        rows[j] = np.ravel(solutions(tumour, normalised(logs + prior.logs(tumour))))
        rows[j, [2, 5]] *= 1 if np.isfinite(known[j]).all() else trust
    if source == "usual" and not np.nanmax(rows[:, 0], initial=0) >= NEARLY_PURE:
        rows[:, [2, 5]] *= np.where(np.isnan(known[:, :1]), UNCONFIRMED, 1)
    names = [*Solution._fields, *(f"runner_up_{name}" for name in Solution._fields)]
    table = pd.DataFrame(rows.round(3), columns=names)
    return table.assign(compression=compression, compression_from=source)


def learn_compression(tumours: list[Tumour], each: Map) -> tuple[float, str, float]:
    """The compression, where it comes from, and the chance that it is near enough.

    It shows in how the steps shrink from one copy to the next, and in a cohort of pure samples,
    such as cell lines, in the size of those steps.
    """
    from scipy.interpolate import PchipInterpolator  # slow to import

    spreads = [np.cov(own.levels.log2, aweights=own.levels.bases, ddof=0) for own in tumours]
    teachers = [tumours[k] for k in np.argsort(spreads, kind="stable")[::-1][:MOST_TEACHERS]]
    usual, fine = Prior.usual(), np.linspace(COMPRESSIONS[0], COMPRESSIONS[-1], 61)
    pure = Prior(normalised(np.log(0.01 + _kernel(PURITIES - 1, 0.04))), usual.ploidies)

    def evidence(tumour: Tumour) -> Floats:
        logs = np.array([tumour.log_likelihoods(value) for value in COMPRESSIONS])
        chances = np.exp(logs - logs.max())
        return np.log(
            [
                (chances * np.exp(own.logs(tumour))).sum(axis=(1, 2)) + 1e-300
                for own in (usual, pure)
            ]
        )

    totals = np.sum([np.zeros((2, len(COMPRESSIONS))), *each(evidence, teachers)], axis=0)
    mixed, as_pure = (PchipInterpolator(COMPRESSIONS, own)(fine) for own in totals)
    total, off = np.logaddexp(mixed, as_pure - PURE_DOUBT), fine - USUAL_COMPRESSION
    tempered = total * min(WORTH / max(len(teachers), 1), 1)
    best = round(float(fine[(tempered - np.log1p((off / COMPRESSION_SD) ** 2)).argmax()]), 2)
    source = "usual" if abs(best - USUAL_COMPRESSION) < 0.035 else "learnt"
    # The confidence may not lean on what is usual, as the platform is not known.
    return best, source, float(normalised(total)[np.abs(fine / best - 1) <= 0.25].sum())


def solutions(tumour: Tumour, chances: Floats) -> list[Solution]:
    """The likeliest neighbourhood of the grid, and then the likeliest outside it."""
    purities, ploidies, found = tumour.purities, tumour.ploidies, []
    smooth = (
        _kernel(grid[:, None] - grid, near / 2) for grid, near in zip((purities, ploidies), NEAR)
    )
    down, across = smooth
    for _ in range(2):
        if chances.sum() < 1e-3:
            found.append(Solution())
            continue
        i, k = np.unravel_index((down @ chances @ across).argmax(), chances.shape)
        near = np.outer(
            np.abs(purities - purities[i]) <= NEAR[0] + 1e-9,
            np.abs(ploidies - ploidies[k]) <= NEAR[1],
        )
        # The lattice is exact only at a mode, so that is what is reported.
        i, k = np.unravel_index(
            (chances * np.outer(down[i], across[k]) * near).argmax(), chances.shape
        )
        found.append(Solution(float(purities[i]), float(ploidies[k]), float(chances[near].sum())))
        chances = chances * ~near
    return found


def normalised(logs: Floats) -> Floats:
    chances = np.exp(logs - logs.max())
    return chances / chances.sum()


def _kernel(distances: Floats, sd: float) -> Floats:
    return np.exp(np.maximum(-((distances / sd) ** 2) / 2, -60))


def _spread(chances: Floats, points: Floats, grid: Floats, sd: float) -> Floats:
    kernel = _kernel(grid[:, None] - points, sd)
    return kernel @ (chances / kernel.sum(axis=0))
