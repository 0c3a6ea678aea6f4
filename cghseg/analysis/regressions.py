"""One event against one variable, by logistic, linear or Cox regression.

In each design the tested columns come last, and the effect is that of the very last.
"""

from collections.abc import Callable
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
MOST_STEPS, HALVINGS = 200, 0.5 ** np.arange(30)
CONVERGED = 1e-12  # the gain in log likelihood that a further step promises, as a share of it


Likelihood = Callable[[Floats], float]
Slopes = Callable[[Floats], tuple[Floats, Floats]]  # the score and the curvature


class Effect(NamedTuple):
    test: str
    effect: float = np.nan
    effect_low: float = np.nan
    effect_high: float = np.nan
    p: float = np.nan
    reason: str = ""  # why there was no test

    @classmethod
    def of_ratio(cls, test: str, log: float, error: float, p: float) -> "Effect":
        effect, low, high = np.exp(np.clip(log + Z * error * np.array([0, -1, 1]), -700, 700))
        return cls(test, effect, low, high, p)


def untested(reason: str) -> Effect:
    return Effect("none", reason=reason)


IMPLIED = untested("the covariates leave no variation to test")
DIVERGED = untested("the fit did not converge")


def logistic(carried: Floats, covariates: Floats, tested: Floats) -> Effect:
    """The odds ratio and the likelihood-ratio test, with Firth's penalty where data are sparse."""
    reduced = independent(np.c_[np.ones(len(carried)), covariates])
    full, df = np.c_[reduced, tested], tested.shape[1]
    if independent(full).shape != full.shape:
        return IMPLIED
    indicators = [column.astype(int) for column in tested.T if set(column) == {0, 1}]
    cells = [np.bincount(2 * x + carried.astype(int), minlength=4).min() for x in indicators]
    if min([*cells, carried.sum() / 2, (1 - carried).sum() / 2]) >= SPARSE:
        fit, null = (GLM(carried, design, families.Binomial()).fit() for design in (full, reduced))
        if fit.converged and null.converged and (np.abs(fit.mu - 0.5) < 0.5 - SEPARATED).all():
            p = special.chdtrc(df, max(null.deviance - fit.deviance, 0))
            return Effect.of_ratio("logistic", fit.params[-1], fit.bse[-1], p)
    full[:, 1:] -= full[:, 1:].mean(axis=0)
    scales = np.abs(full).max(axis=0)
    return _firth(carried, full / scales, df, scales[-1])


def _firth(y: Floats, design: Floats, df: int, scale: float) -> Effect:
    """The penalised likelihood-ratio test of the last `df` columns (Heinze and Schemper 2002)."""

    def information(beta: Floats) -> Floats:
        return design.T * (special.expit(design @ beta) * special.expit(-design @ beta)) @ design

    def likelihood(beta: Floats) -> float:
        plain = special.log_expit((2 * y - 1) * (design @ beta)).sum()
        return float(plain + np.linalg.slogdet(information(beta))[1] / 2)

    def slopes(beta: Floats) -> tuple[Floats, Floats]:
        mu, inverse = special.expit(design @ beta), np.linalg.pinv(information(beta))
        leverages = mu * (1 - mu) * (design @ inverse * design).sum(axis=1)
        curvature = design.T * (mu * (1 - mu) * (1 + leverages)) @ design
        return design.T @ (y - mu + leverages * (0.5 - mu)), curvature

    null = _maximum(likelihood, slopes, np.zeros(design.shape[1]), held=df)
    if null is None or (best := _maximum(likelihood, slopes, null)) is None:
        return DIVERGED
    p = special.chdtrc(df, 2 * (likelihood(best) - likelihood(null)))
    error = np.linalg.pinv(information(best))[-1, -1] ** 0.5
    return Effect.of_ratio("firth", best[-1] / scale, error / scale, p)


def linear(measure: Floats, covariates: Floats, tested: Floats) -> Effect:
    """The difference in the mean. The test is on ranks, since counts of events have long tails."""
    reduced = independent(np.c_[np.ones(len(measure)), covariates])
    full = np.c_[reduced, tested]
    if len(measure) <= full.shape[1] or independent(full).shape != full.shape:
        return IMPLIED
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
    if died.sum() < 2:
        return untested("fewer than two of the patients had an event")
    if independent(np.c_[np.ones(len(time)), full]).shape[1] <= full.shape[1]:
        return IMPLIED
    scales = full.std(axis=0)
    model = PHReg(time, (full - full.mean(axis=0)) / scales, died, ties="efron")

    def slopes(beta: Floats) -> tuple[Floats, Floats]:
        return model.score(beta), -model.hessian(beta)

    null = _maximum(model.loglike, slopes, np.zeros(full.shape[1]), held=1)
    if null is None or (best := _maximum(model.loglike, slopes, null)) is None:
        return DIVERGED
    test, p = "cox", special.chdtrc(1, 2 * (model.loglike(best) - model.loglike(null)))
    (score, before), after = slopes(null), slopes(best)[1]
    if before[-1, -1] < SEPARATED:
        return untested("no event came while the patients at risk differed")
    first, last = (np.linalg.pinv(curvature)[-1, -1] ** 0.5 for curvature in (before, after))
    if not first**2 * SEPARATED < last**2 < first**2 / SEPARATED:
        # The likelihood has flattened with no maximum, so the ratio is Peto's, from one step.
        return Effect.of_ratio("peto", score[-1] * first**2 / scales[-1], first / scales[-1], p)
    is_common = set(tested) == {0, 1} and min(died @ tested, died @ (1 - tested)) >= 4 * SPARSE
    if is_common and not reduced.shape[1]:
        test, p = "log_rank", log_rank(time, died, tested)
    return Effect.of_ratio(test, best[-1] / scales[-1], last / scales[-1], p)


def _maximum(likelihood: Likelihood, slopes: Slopes, start: Floats, held: int = 0) -> Floats | None:
    """Newton's method, in which a step is halved until it gains. None if it does not converge.

    The last `held` coefficients stay as they start.
    """
    beta, height, free = start, likelihood(start), len(start) - held
    for _ in range(MOST_STEPS):
        (score, curvature), step = slopes(beta), np.zeros(len(beta))
        if not np.isfinite(curvature).all():
            return None
        step[:free] = np.linalg.pinv(curvature[:free, :free]) @ score[:free]
        if abs(step @ score) < CONVERGED * (1 + abs(height)):
            return beta
        # A long step could pass the nearest maximum, as the penalty of Firth can make a second.
        step /= max(np.abs(step).max() / (2 + np.abs(beta).max() / 2), 1)
        trials = ((trial, likelihood(trial)) for trial in beta + np.outer(HALVINGS, step))
        if (gain := next((pair for pair in trials if height < pair[1] < np.inf), None)) is None:
            return None
        beta, height = gain
    return None


def log_rank(time: Floats, died: Floats, carried: Floats) -> float:
    try:
        return float(special.chdtrc(1, survdiff(time, died, carried)[0]))  # Its own p rounds to 0.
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
