"""Each tumour's purity and ploidy, with the priors and the compression that its cohort suggests."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from cghseg.core.arrays import Floats, Map
from cghseg.core.purity_likelihood import Levels, log_likelihoods
from cghseg.data.groups import chosen_samples
from cghseg.data.ratios import ALLELE_NORMAL
from cghseg.data.segmented import Segmented
from cghseg.data.tested_genome import TestedGenome
from cghseg.errors import InputError
from cghseg.parameters.ploidy import PloidyParameters

PURITIES, PLOIDIES = np.linspace(0.14, 1, 44), np.linspace(1.2, 5.6, 177)
NEAR = 0.1, 0.5  # A solution's confidence is the posterior within this of its purity and ploidy.
# Before the cohort is seen, a share of the ploidies lies round each mode, with an SD.
MODES = (0.65, 2.0, 0.17), (0.35, 3.4, 0.6)
COMPRESSIONS = np.linspace(0.45, 1.05, 11)
MOST_INFORMATIVE = 30  # the most altered tumours, from which the compression is learnt


class Tumour(NamedTuple):
    levels: Levels
    purities: Floats  # the grid, or the one value that is known
    ploidies: Floats
    params: PloidyParameters

    @classmethod
    def of(cls, levels: Levels, known: Floats, params: PloidyParameters) -> "Tumour":
        purity, ploidy = known
        purities = PURITIES if np.isnan(purity) else np.array([purity])
        return cls(levels, purities, PLOIDIES if np.isnan(ploidy) else np.array([ploidy]), params)

    def log_likelihoods(self, compression: float) -> Floats:
        return log_likelihoods(self.levels, compression, self.purities, self.ploidies, self.params)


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
        modes = (share / sd * _kernel(PLOIDIES - mode, sd) for share, mode, sd in MODES)
        ploidies = 0.02 + sum(modes)
        return cls(np.full(len(PURITIES), 1 / len(PURITIES)), ploidies / np.sum(ploidies))

    def logs(self, tumour: Tumour) -> Floats:
        purities = np.interp(tumour.purities, PURITIES, self.purities)
        return np.log(np.outer(purities, np.interp(tumour.ploidies, PLOIDIES, self.ploidies)))

    def updated(self, tumours: list[Tumour], likelihoods: list[Floats]) -> "Prior":
        """One step of expectation-maximisation, smoothed."""
        usual, weight = Prior.usual(), tumours[0].params.prior_tumours
        purities, ploidies = weight * usual.purities, weight * usual.ploidies
        for tumour, logs in zip(tumours, likelihoods):
            posterior, params = normalised(logs + self.logs(tumour)), tumour.params
            purities += _spread(posterior.sum(1), tumour.purities, PURITIES, params.bandwidth)
            ploidies += _spread(posterior.sum(0), tumour.ploidies, PLOIDIES, params.bandwidth)
        return Prior(purities / purities.sum(), ploidies / ploidies.sum())


def long_levels(tested: TestedGenome, sample: int, params: PloidyParameters) -> Levels | None:
    """The levels of a sample's long segments, or None if its genome is flat."""
    segments, rows = tested.segments, np.r_[tested.segments.of_sample(sample)]
    rows = rows[tested.sizes[rows] >= params.shortest * tested.bases[-1]]
    rows = rows[np.abs(segments.amplitude[rows]) < params.furthest_level]
    if len(set(segments.call[rows])) < 2 and not (segments.maf[rows] < 0.5).any():
        return None
    sizes = 1.0 * tested.sizes[rows]
    return Levels(segments.level[rows], sizes, segments.maf[rows], segments.n_het[rows])


def estimate(
    data: Segmented, given: Floats, compression: float | None, params: PloidyParameters, each: Map
) -> pd.DataFrame:
    """One row for each sample, given the L x 2 purities and ploidies that are known, or NaN."""
    tested, sheet = data.autosomal, data.sheet
    # A few given values are corrections, from which nothing is learnt, so that no other moves.
    are_usual = 2 * np.isfinite(given).any(axis=1).sum() > len(given)
    teaching = given if are_usual else np.full(given.shape, np.nan)
    levels = [long_levels(tested, j, params) for j in range(len(given))]
    altered = {j: Tumour.of(long, teaching[j], params) for j, long in enumerate(levels) if long}
    tumours, source, trust = list(altered.values()), "given", 1.0
    if compression is None:
        compression, source, trust = learn_compression(tumours, params, each)
    likelihoods = list(each(lambda tumour: tumour.log_likelihoods(compression), tumours))
    prior = Prior.usual()
    for _ in range(2 if tumours else 0):
        prior = prior.updated(tumours, likelihoods)
    rows, is_known = np.tile([*Solution(), *Solution()], (len(given), 1)), np.isfinite(given)
    for (j, tumour), logs in zip(altered.items(), likelihoods):
        rows[j] = np.ravel(solutions(tumour, normalised(logs + prior.logs(tumour))))
    # Allele frequencies give the purity whatever the compression is.
    is_assumed = source == "usual" and np.isnan(tested.segments.maf).all()
    purest = np.nanmax([rows[:, 0], teaching[:, 0]], initial=0)
    for j in altered:
        if is_known[j].any() and not are_usual:
            tumour = Tumour.of(altered[j].levels, given[j], params)
            posterior = normalised(tumour.log_likelihoods(compression) + prior.logs(tumour))
            rows[j] = np.ravel(solutions(tumour, posterior))
    rows[:, [2, 5]] *= trust
    rows[is_known.all(axis=1), :3] = np.c_[given, np.ones(len(given))][is_known.all(axis=1)]
    if is_assumed and purest < params.nearly_pure:
        rows[:, [2, 5]] *= np.where(is_known[:, :1], 1, params.unconfirmed)
    is_unguided = np.asarray(sheet.get(ALLELE_NORMAL) == "") & ~is_known[:, 0]
    rows[:, [2, 5]] *= np.where(is_unguided, params.without_normal, 1)[:, None]
    names = [*Solution._fields, *(f"runner_up_{name}" for name in Solution._fields)]
    table = sheet[["sample"]].join(pd.DataFrame(rows.round(3), columns=names))
    return table.assign(compression=compression, compression_from=source)


def with_runners_up(table: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """The estimates, with the two solutions of these samples exchanged."""
    table = table.copy()
    first, second = list(Solution._fields), [f"runner_up_{name}" for name in Solution._fields]
    for j in chosen_samples(table["sample"].tolist(), names, []):
        if np.isnan(table.at[j, "runner_up_ploidy"]):
            raise InputError(
                f"{table.at[j, 'sample']!r} has no second solution. Give its purity or its ploidy "
                "in the sample sheet, for --purity or --ploidy."
            )
        table.loc[j, first + second] = table.loc[j, second + first].to_numpy(float)
    return table


def learn_compression(
    tumours: list[Tumour], params: PloidyParameters, each: Map
) -> tuple[float, str, float]:
    """The compression, where it comes from, and the probability that it is near enough.

    It shows in how the steps shrink from one copy to the next.
    """
    from scipy.interpolate import PchipInterpolator  # slow to import

    spreads = [np.cov(one.levels.log2, aweights=one.levels.bases, ddof=0) for one in tumours]
    informative = [tumours[k] for k in np.argsort(spreads, kind="stable")[::-1][:MOST_INFORMATIVE]]
    usual, fine = Prior.usual(), np.linspace(COMPRESSIONS[0], COMPRESSIONS[-1], 61)

    def evidence(tumour: Tumour) -> Floats:
        logs = np.array([tumour.log_likelihoods(value) for value in COMPRESSIONS])
        return np.log(np.exp(logs - logs.max() + usual.logs(tumour)).sum(axis=(1, 2)) + 1e-300)

    totals = np.sum([np.zeros(len(COMPRESSIONS)), *each(evidence, informative)], axis=0)
    total, off = PchipInterpolator(COMPRESSIONS, totals)(fine), fine - params.usual_compression
    tempered = total * min(params.effective_tumours / max(len(informative), 1), 1)
    log_posterior = tempered - np.log1p((off / params.compression_scale) ** 2)
    best = round(float(fine[log_posterior.argmax()]), 2)
    is_usual = abs(best - params.usual_compression) < params.compression_scale
    # The confidence may not lean on what is usual, as the platform is not known.
    trust = float(normalised(total)[np.abs(fine / best - 1) <= 0.25].sum())
    return best, "usual" if is_usual else "learnt", trust


def solutions(tumour: Tumour, posterior: Floats) -> list[Solution]:
    """The likeliest neighbourhood of the grid, and then the likeliest outside it."""
    purities, ploidies, likeliest = tumour.purities, tumour.ploidies, []
    down = _kernel(purities[:, None] - purities, NEAR[0] / 2)
    across = _kernel(ploidies[:, None] - ploidies, NEAR[1] / 2)
    for _ in range(2):
        if posterior.sum() < 1e-3:
            likeliest.append(Solution())
            continue
        i, k = np.unravel_index((down @ posterior @ across).argmax(), posterior.shape)
        is_near_purity = np.abs(purities - purities[i]) <= NEAR[0] + 1e-9
        near = np.outer(is_near_purity, np.abs(ploidies - ploidies[k]) <= NEAR[1])
        # The lattice is exact only at a mode, so that is what is reported.
        weighted = posterior * np.outer(down[i], across[k]) * near
        i, k = np.unravel_index(weighted.argmax(), posterior.shape)
        likeliest.append(Solution(purities.item(i), ploidies.item(k), posterior[near].sum()))
        posterior = posterior * ~near
    return likeliest


def normalised(logs: Floats) -> Floats:
    posterior = np.exp(logs - logs.max())
    return posterior / posterior.sum()


def _kernel(distances: Floats, sd: float) -> Floats:
    return np.exp(np.maximum(-((distances / sd) ** 2) / 2, -60))


def _spread(posterior: Floats, points: Floats, grid: Floats, sd: float) -> Floats:
    kernel = _kernel(grid[:, None] - points, sd)
    return kernel @ (posterior / kernel.sum(axis=0))
