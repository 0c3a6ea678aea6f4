"""Testing each significant event, and each measure of burden, against clinical variables."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cghseg.analysis import regressions
from cghseg.analysis.burden import MEASURES, burden_elsewhere, sample_burden
from cghseg.analysis.findings import Findings
from cghseg.analysis.regressions import Effect, log_rank, untested
from cghseg.analysis.statistics import benjamini_hochberg
from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.core.progress import tracked
from cghseg.data.survival import Survival
from cghseg.data.variables import Variable, per, readable_unit

COLUMNS = [
    *("event", "variable", "test", "n", "effect", "effect_low", "effect_high", "p", "q"),
    *("p_beyond_burden", "q_beyond_burden", "effect_beyond_burden", "p_log_rank"),
    *("n_carriers", "contrast", "label", "reason"),
]


Outcome = Variable | Survival


class Event(NamedTuple):
    name: str
    label: str
    values: Floats  # for each sample that counts
    burden: Floats | None  # the share altered on other chromosomes; None for a measure of burden


def associations(
    findings: Findings, samples: Ints, variables: list[Outcome], covariates: list[Variable]
) -> pd.DataFrame:
    """One row for each variable and event. The variables hold the `samples` that count."""
    events, rows = list(_events(findings, samples)), []
    for variable in variables:
        name = getattr(variable, "name", None)
        others = [other.design for other in covariates if other.name != name]
        adjust = np.hstack([np.empty((len(samples), 0)), *others])
        rows += [_row(event, variable, adjust) for event in tracked("Testing", events)]
    table = pd.DataFrame(rows, columns=COLUMNS)
    for suffix in "", "_beyond_burden":
        p = table[f"p{suffix}"].dropna().astype(float)
        table[f"q{suffix}"] = pd.Series(benjamini_hochberg(p.to_numpy()), p.index)
    return table


def _events(findings: Findings, samples: Ints) -> Iterator[Event]:
    tested = findings.recurrence.tested
    burden, chroms = sample_burden(tested).iloc[samples], tested.intervals.chroms
    elsewhere = burden_elsewhere(tested, tested.segments.call != 0)[:, samples]
    for event in findings.carried:
        others = elsewhere[chroms.index(event.chrom)]
        yield Event(event.name, event.label, event.states[samples], others)
    for name, label in MEASURES.items():
        values = burden[name].where(burden["fraction_altered"].notna())
        yield Event(name, label, values.to_numpy(float), None)


def _row(event: Event, variable: Outcome, adjust: Floats) -> dict[str, Any]:
    known = variable.time if isinstance(variable, Survival) else variable.values
    seen = np.isfinite(np.c_[event.values, known, adjust]).all(axis=1)
    row = {"event": event.name, "label": event.label, "n": seen.sum()}
    row |= _effect(event, variable, adjust, seen)._asdict()
    if event.burden is not None:
        beyond = _effect(event, variable, np.c_[adjust, event.burden], seen)
        row |= {"p_beyond_burden": beyond.p, "effect_beyond_burden": beyond.effect}
        row["n_carriers"] = event.values[seen].sum()
    if isinstance(variable, Variable):
        contrast = variable.among(seen).contrast if row["test"] != "none" else ""
        return row | {"variable": variable.name, "contrast": contrast}
    if event.burden is None:
        return row | {"variable": "survival", "contrast": per(readable_unit(event.values))}
    if row["test"] != "none":
        row["p_log_rank"] = log_rank(known[seen], variable.died[seen], event.values[seen])
    return row | {"variable": "survival", "contrast": "carriers against others"}


def _effect(event: Event, variable: Outcome, adjust: Floats, seen: Flags) -> Effect:
    values, adjust = event.values[seen], adjust[seen]
    if len(values) < 3:
        return untested("fewer than three patients have a value in every column")
    if np.ptp(values) == 0:
        return untested("the event is the same in all the patients")
    if isinstance(variable, Survival):
        values = values / readable_unit(event.values) if event.burden is None else values
        return regressions.cox(variable.time[seen], variable.died[seen], adjust, values)
    if np.ptp(variable.values[seen]) == 0:
        return untested("it has one value among the patients with a value in every column")
    fit = regressions.linear if event.burden is None else regressions.logistic
    effect = fit(values, adjust, variable.among(seen).design)
    is_trend = variable.kind == "ordered" and effect.test != "none"
    return effect._replace(test=f"{effect.test}_trend") if is_trend else effect
