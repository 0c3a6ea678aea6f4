"""Choosing the parameters that matter by cross-validation, with DNAcopy on the same folds.

The units are whole profiles and patients. In each fold, the setting with the least loss on the
other folds is scored on that fold, so no figure comes from a unit that informed its setting.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product

import numpy as np
import pandas as pd

import cghseg
from benchmarks import real
from benchmarks.harness import heading, row
from benchmarks.peer import dnacopy_levels
from cghseg.parameters import Parameters
from cghseg.parameters.breakpoints import BreakpointParameters

GRID = {
    "step_scatter": (0.014, 0.017),
    "scatter_per_level": (0.06, 0.09),
}
UNDO_SDS = 0, 1, 1.5, 2, 2.5, 3  # The first is DNAcopy's default.
FOLDS, DRAWS = 5, 2000
LABELS, MISSED, UNEXPLAINED = (
    "Errors on the experts' labels",
    "Obvious changes missed",
    "Melanomas, % unexplained",
)

Fitter = Callable[[cghseg.Cohort, bool], pd.DataFrame]


def scores(fit: Fitter) -> pd.Series:
    """The score of each unit on each measure. `fit` is told whether to run each sample alone.

    A label that is wrong, an obvious change that is missed, and a percent of a melanoma's variance
    each add 1 to the loss.
    """
    found = {}
    for name in real.labels():
        smoothed = fit(real.cohort(f"labelled/{name}"), False)
        found[LABELS, name] = np.count_nonzero(real.label_excess(name, smoothed))
    bladder, melanomas = real.bladder(), real.cohort("cohorts/melanoma_tumours")
    missed = (
        real.missed(bladder, fit(bladder, True))
        .groupby(bladder.samples["patient"].to_numpy())
        .sum()
    )
    for name, count in (*missed.items(), *real.missed(melanomas, fit(melanomas, True)).items()):
        found[MISSED, name] = count
    for name, share in real.unexplained_shares(fit(melanomas, False)).items():
        found[UNEXPLAINED, name] = 100 * share
    return pd.Series(found)


def _ours(params: Parameters, cohort: cghseg.Cohort, alone: bool) -> pd.DataFrame:
    return real.alone(cohort, params) if alone else real.segment(cohort, params).smoothed


def _theirs(undo_sd: float, cohort: cghseg.Cohort, _: bool) -> pd.DataFrame:
    return dnacopy_levels(cohort, undo_sd)


def held_out(table: pd.DataFrame) -> tuple[pd.Series, list[int]]:
    """Each unit's score under the column that the other folds choose, and each fold's choice."""
    units = table.index.get_level_values(1)
    names = np.random.default_rng(0).permutation(units.unique().to_numpy())
    fold = pd.Index(names).get_indexer(units) % FOLDS
    chosen = [int(table[fold != k].sum().to_numpy().argmin()) for k in range(FOLDS)]
    return pd.Series(
        table.to_numpy()[np.arange(len(table)), np.array(chosen)[fold]], table.index
    ), chosen


def _summary(own: pd.Series, is_mean: bool) -> str:
    """The sum or mean over the units, with a 95% interval from resampling them."""
    draws = np.random.default_rng(0).choice(own.to_numpy(), (DRAWS, len(own))).sum(axis=1)
    total, low, high = np.r_[own.sum(), np.quantile(draws, [0.025, 0.975])] / (
        len(own) if is_mean else 1
    )
    return "{0:.{3}f} ({1:.{3}f} to {2:.{3}f})".format(total, low, high, int(is_mean))


def table() -> Iterator[str]:
    settings = [dict(zip(GRID, values)) for values in product(*GRID.values())]
    params = [Parameters(breakpoints=BreakpointParameters(**own)) for own in settings]  # type: ignore[arg-type]
    with ProcessPoolExecutor() as pool:
        ours = pd.concat(pool.map(scores, [partial(_ours, own) for own in params]), axis=1)
    theirs = pd.concat([scores(partial(_theirs, undo)) for undo in UNDO_SDS], axis=1)
    (our_scores, our_choices), (_, their_choices) = held_out(ours), held_out(theirs)
    yield heading(
        "Cross-validated",
        "cghseg",
        "DNAcopy's default",
        "DNAcopy, tuned",
        "Less the default",
        "Less the tuned",
    )
    for measure in LABELS, MISSED, UNEXPLAINED:
        # We keep one setting for all the measures. The peer is tuned afresh for each.
        own, default = our_scores[measure], theirs.iloc[:, 0][measure]
        tuned = held_out(theirs.loc[[measure]])[0][measure]
        cells = own, default, tuned, own - default, own - tuned
        yield row(measure, *(_summary(cell, measure == UNEXPLAINED) for cell in cells))
    yield heading("Setting", LABELS, MISSED, UNEXPLAINED, "Loss", "Folds that chose it")
    names = [", ".join(f"{key} {value}" for key, value in own.items()) for own in settings]
    peers = [f"DNAcopy, undo.SD {undo}" for undo in UNDO_SDS]
    for titles, found, choices in (names, ours, our_choices), (peers, theirs, their_choices):
        for k, title in enumerate(titles):
            own = found.iloc[:, k]
            sums = (
                f"{own[LABELS].sum():.0f}",
                f"{own[MISSED].sum():.0f}",
                f"{own[UNEXPLAINED].mean():.1f}",
            )
            yield row(title, *sums, f"{own.sum():.0f}", choices.count(k))
