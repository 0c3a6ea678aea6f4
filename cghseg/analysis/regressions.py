"""One event against one variable, by logistic, linear or Cox regression.

In each design the tested columns come last, and the effect is that of the very last.
"""

from typing import NamedTuple

import numpy as np
from scipy import special, stats
from statsmodels.api import GLM, OLS, PHReg, families
from statsmodels.duration.survfunc import survdiff

from cghseg.analysis.peak_names import SIGNIFICANT
from cghseg.core.arrays import Floats

Z = float(special.ndtri(1 - SIGNIFICANT / 2))
SPARSE = 5  # samples in a cell, or events in a group; with fewer, the usual tests fail
SEPARATED = 1e-6  # A fitted probability so near 0 or 1 means that the likelihood has no maximum.


class Effect(NamedTuple):
    test: str
    effect: float = np.nan
    effect_low: float = np.nan
    effect_high: float = np.nan
    p: float = np.nan

    @classmethod
    def of_ratio(cls, test: str, log: float, error: float, p: float) -> "Effect":
        effect, low, high = np.exp(np.clip(log + Z * error * np.array([0, -1, 1]), -700, 700))
        return cls(test, effect, low, high, p)


def logistic(carried: Floats, covariates: Floats, tested: Floats) -> Effect:
    """The odds ratio and the likelihood-ratio test, with Firth's penalty where data are sparse."""
    reduced = independent(np.c_[np.ones(len(carried)), covariates])
    full, df = np.c_[reduced, tested], tested.shape[1]
    if np.ptp(carried) == 0 or independent(full).shape != full.shape:
        return Effect("none")
    indicators = [column.astype(int) for column in tested.T if set(column) == {0, 1}]
    cells = [
        np.bincount(2 * column + carried.astype(int), minlength=4).min() for column in indicators
    ]
    if min([*cells, carried.sum() / 2, (1 - carried).sum() / 2]) >= SPARSE:
        fit, null = (GLM(carried, design, families.Binomial()).fit() for design in (full, reduced))
        if fit.converged and (np.abs(fit.mu - 0.5) < 0.5 - SEPARATED).all():
            p = special.chdtrc(df, max(null.deviance - fit.deviance, 0))
            return Effect.of_ratio("logistic", fit.params[-1], fit.bse[-1], p)
    scales = np.abs(full).max(axis=0)
    best, errors, top = _firth(carried, full / scales, full.shape[1])
    *_, bottom = _firth(carried, full / scales, reduced.shape[1])
    p = special.chdtrc(df, max(2 * (top - bottom), 0))
    return Effect.of_ratio("firth", best[-1] / scales[-1], errors[-1] / scales[-1], p)


def _firth(y: Floats, design: Floats, free: int) -> tuple[Floats, Floats, float]:
    """The coefficients, their errors and the penalised log likelihood (Heinze and Schemper 2002).

    All but the first `free` coefficients are held at 0.
    """
    beta = np.zeros(design.shape[1])
    for _ in range(200):
        mu = special.expit(design @ beta)
        weights = mu * (1 - mu)
        information = design.T * weights @ design
        leverages = weights * (design @ np.linalg.pinv(information) * design).sum(axis=1)
        score = design.T @ (y - mu + leverages * (0.5 - mu))
        curvature = design.T * (weights * (1 + leverages)) @ design
        step = np.linalg.pinv(curvature[:free, :free]) @ score[:free]
        beta[:free] += step / max(np.abs(step).max() / 2, 1)
        if np.abs(step).max() < 1e-7:
            break
    likelihood = special.log_expit((2 * y - 1) * (design @ beta)).sum()
    errors = np.sqrt(np.diag(np.linalg.pinv(information)))
    return beta, errors, likelihood + np.linalg.slogdet(information)[1] / 2


def linear(measure: Floats, covariates: Floats, tested: Floats) -> Effect:
    """The difference in the mean. The test is on ranks, since counts of events have long tails."""
    reduced = independent(np.c_[np.ones(len(measure)), covariates])
    full = np.c_[reduced, tested]
    is_estimable = len(measure) > full.shape[1] and independent(full).shape == full.shape
    if not is_estimable or np.ptp(measure) == 0:
        return Effect("none")
    fit, ranks = OLS(measure, full).fit(cov_type="HC1"), stats.rankdata(measure)
    p = OLS(ranks, full).fit().compare_f_test(OLS(ranks, reduced).fit())[1]
    low, high = fit.conf_int()[-1]
    return Effect("linear", fit.params[-1], low, high, p)


def cox(time: Floats, died: Floats, covariates: Floats, tested: Floats) -> Effect:
    """The hazard ratio of one column, with Efron's method for ties, and its test.

    That is the log-rank test for two groups with many events each, and otherwise the
    likelihood-ratio test, which holds its level better with few.
    """
    reduced = independent(np.c_[np.ones(len(time)), covariates])[:, 1:]
    full = np.c_[reduced, tested]
    if died.sum() < 2 or independent(np.c_[np.ones(len(time)), full]).shape[1] <= full.shape[1]:
        return Effect("none")
    scales = full.std(axis=0)
    full = (full - full.mean(axis=0)) / scales
    model, start = PHReg(time, full, died, ties="efron"), np.zeros(full.shape[1])
    if reduced.shape[1]:
        start[:-1] = _maximum(PHReg(time, full[:, :-1], died, ties="efron"), start[:-1])
    best = _maximum(model, start)
    p = special.chdtrc(1, max(2 * (model.loglike(best) - model.loglike(start)), 0))
    fewest = min(died @ tested, died @ (1 - tested)) if set(tested) == {0, 1} else np.nan
    if fewest == 0:  # The likelihood has no maximum, so the ratio is Peto's, from one step.
        variance = np.linalg.pinv(-model.hessian(start))[-1, -1]
        log = model.score(start)[-1] * variance
        return Effect.of_ratio("peto", log / scales[-1], variance**0.5 / scales[-1], p)
    error, test = np.linalg.pinv(-model.hessian(best))[-1, -1] ** 0.5, "cox"
    if fewest >= 4 * SPARSE and not reduced.shape[1]:
        test, p = "log_rank", log_rank(time, died, tested)
    return Effect.of_ratio(test, best[-1] / scales[-1], error / scales[-1], p)


def _maximum(model: PHReg, start: Floats) -> Floats:
    """Newton's method in limited steps, which also ends where the likelihood has no maximum."""
    beta = start.copy()
    for _ in range(25):
        step = np.linalg.pinv(-model.hessian(beta)) @ model.score(beta)
        beta += step / max(np.abs(step).max(), 1)
        if np.abs(step).max() < 1e-4:
            break
    return beta


def log_rank(time: Floats, died: Floats, carried: Floats) -> float:
    try:
        return float(survdiff(time, died, carried)[1]) if set(carried) == {0, 1} else np.nan
    except np.linalg.LinAlgError:  # No event came while both groups were at risk.
        return np.nan


def independent(design: Floats) -> Floats:
    """Without each column that the earlier ones imply."""
    if len(design) < design.shape[1]:
        return design[:, :0]
    sizes = np.linalg.norm(design, axis=0)
    kept: list[int] = []
    for k in map(int, np.flatnonzero(sizes)):
        if np.linalg.matrix_rank(design[:, [*kept, k]] / sizes[[*kept, k]], 1e-8) > len(kept):
            kept.append(k)
    return design[:, kept]
