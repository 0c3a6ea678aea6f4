"""Arms that are gained or lost in more tumours than each tumour's own rate would give."""

from functools import reduce
from itertools import product

import numpy as np
import pandas as pd

from cghseg.analysis.peak_flags import PeakFlags, q_values
from cghseg.analysis.recurrence import Recurrence
from cghseg.core.arrays import Floats, Ints
from cghseg.data.names import name_list
from cghseg.data.tables import typed
from cghseg.data.tested_genome import TestedGenome
from cghseg.parameters.findings import RecurrenceParameters

SIGNS = {"gain": 1, "loss": -1}
SHIFTS = 100  # evenly spaced


COLUMNS = "group arm kind n_carriers frequency q chrom start end expected p carriers flag"


def arm_states(tested: TestedGenome, kind: str, params: RecurrenceParameters) -> Floats:
    """L x arms: 1 if a sample has that call on most of the arm's bases, and otherwise 0.

    It is NaN where the sample has data on too little of the arm.
    """
    measured = tested.arm_shares(np.ones(len(tested.sizes), bool)) > params.arm_altered
    called = tested.arm_shares(tested.segments.has_call(SIGNS[kind])) > params.arm_altered
    return np.where(measured, called, np.nan)


def arm_events(recurrence: Recurrence, members: dict[str, Ints], flags: PeakFlags) -> pd.DataFrame:
    tested, params = recurrence.tested, recurrence.params
    rows, names, arms = [], np.array(recurrence.names, object), tested.arms
    states = {kind: arm_states(tested, kind, params) for kind in SIGNS if arms.name}
    rates = {kind: _rates(tested, SIGNS[kind], states[kind], params) for kind in states}
    for (group, samples), kind, a in product(members.items(), states, range(len(arms.name))):
        carried, probabilities = states[kind][samples, a], rates[kind][samples, a]
        carriers, first, end = samples[carried == 1], arms.first[a], arms.end[a]
        row = {
            "group": group,
            "arm": arms.name[a],
            "kind": kind,
            "n_carriers": len(carriers),
            "frequency": len(carriers) / max(np.isfinite(carried).sum(), 1),
            "chrom": arms.chrom[a],
            "start": tested.intervals.starts[first],
            "end": tested.intervals.ends[end - 1],
            "expected": probabilities.sum(),
            # One tumour is no recurrence.
            "p": at_least(len(carriers), probabilities) if len(carriers) > 1 else 1.0,
            "carriers": name_list(names[carriers]),
            "flag": flags.of_stretch(slice(first, end), SIGNS[kind], carriers),
        }
        rows.append(row)
    table = typed(rows, COLUMNS.split())
    for _, tests in table.groupby("group"):
        table.loc[tests.index, "q"] = q_values(tests["p"].to_numpy(), tests["flag"].tolist())
    return table


def _rates(tested: TestedGenome, sign: int, states: Floats, params: RecurrenceParameters) -> Floats:
    """L x arms: the probability of an event under the null distribution.

    It is the higher of two: that when whole arms are permuted, and that when the calls are shifted
    cyclically along the genome, which covers a short arm more often than a long one.
    """
    measured, altered = np.isfinite(states), tested.segments.has_call(sign)
    permuted = np.nansum(states, axis=1) / np.maximum(measured.sum(axis=1), 1)
    start, stop = tested.arm_limits
    shifted = np.zeros(states.shape)
    for shifts in np.arange(SHIFTS).reshape(-1, 10, 1) * tested.bases[-1] / SHIFTS:
        shares = tested.means(altered, (start + shifts).ravel(), (stop + shifts).ravel())
        is_covered = (shares > params.arm_altered).reshape(len(states), len(shifts), -1)
        shifted += is_covered.sum(axis=1) / SHIFTS
    return np.maximum(permuted[:, None], shifted) * measured


def at_least(count: int, probabilities: Floats) -> float:
    """The probability of so many independent events or more, by convolving them in pairs."""
    parts = np.c_[1 - probabilities, probabilities]
    while len(parts) > parts.shape[1]:
        parts = np.r_[parts, np.eye(len(parts) % 2, parts.shape[1])]
        joined = np.zeros((len(parts) // 2, 2 * parts.shape[1] - 1))
        for k in range(parts.shape[1]):
            joined[:, k : k + parts.shape[1]] += parts[::2, k, None] * parts[1::2]
        parts = joined
    return float(min(reduce(np.convolve, parts)[count:].sum(), 1))
