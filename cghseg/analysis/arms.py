"""Arms that are gained or lost in more tumours than each tumour's own rate would give."""

from functools import reduce
from typing import NamedTuple

import numpy as np
import pandas as pd

from cghseg.analysis.peak_flags import Doubts
from cghseg.analysis.statistics import benjamini_hochberg
from cghseg.analysis.tested_genome import Tested
from cghseg.core.arrays import Floats, Ints
from cghseg.data.names import name_list
from cghseg.data.tables import typed

SIGNS = {"gain": 1, "loss": -1}
SHIFTS = 100  # evenly spaced


class ArmRow(NamedTuple):
    group: str
    arm: str
    kind: str
    n_carriers: int
    frequency: float
    q: float
    chrom: str
    start: int
    end: int
    expected: float
    p: float
    carriers: str
    flag: str


def arm_states(tested: Tested, kind: str) -> Floats:
    """L x arms: 1 if a sample has that call on over half of the arm's bases, and otherwise 0.

    It is NaN where the sample has data on less than half.
    """
    calls = tested.steps.call
    measured = tested.arm_shares(np.ones(len(calls), bool)) > 0.5
    return np.where(measured, tested.arm_shares(SIGNS[kind] * calls > 0) > 0.5, np.nan)


def arm_events(
    tested: Tested, members: dict[str, Ints], sample_names: list[str], doubts: Doubts
) -> pd.DataFrame:
    rows, names, arms = [], np.array(sample_names, object), tested.arms
    states = {kind: arm_states(tested, kind) for kind in SIGNS if arms.name}
    rates = {kind: _rates(tested, SIGNS[kind], own) for kind, own in states.items()}
    for group, samples in members.items():
        found = []
        for kind, own in states.items():
            for a, (first, end) in enumerate(zip(arms.first, arms.end)):
                carriers, chances = samples[own[samples, a] == 1], rates[kind][samples, a]
                row = ArmRow(
                    group=group,
                    arm=arms.name[a],
                    kind=kind,
                    n_carriers=len(carriers),
                    frequency=len(carriers) / max(np.isfinite(own[samples, a]).sum(), 1),
                    q=np.nan,
                    chrom=arms.chrom[a],
                    start=tested.probes.positions[first],
                    end=tested.probes.ends[end - 1],
                    expected=chances.sum(),
                    # One tumour is no recurrence.
                    p=at_least(len(carriers), chances) if len(carriers) > 1 else 1.0,
                    carriers=name_list(names[carriers]),
                    flag=doubts.of_stretch(slice(first, end), SIGNS[kind], carriers),
                )
                found.append(row)
        q = benjamini_hochberg(np.array([row.p for row in found]))
        rows += [row._replace(q=value) for row, value in zip(found, q)]
    return typed(rows, ArmRow)


def _rates(tested: Tested, sign: int, states: Floats) -> Floats:
    """L x arms: the chance of an event, were the tumour's events put elsewhere.

    It is the higher of two. Whole arms may be dealt out afresh. Or the calls may be turned round
    the genome, which covers a short arm more often than a long one.
    """
    measured, altered = np.isfinite(states), sign * tested.steps.call > 0
    dealt = np.nansum(states, axis=1) / np.maximum(measured.sum(axis=1), 1)
    start, stop = tested.bases[tested.arms.first], tested.bases[tested.arms.end]
    turned = np.zeros(states.shape)
    for shifts in np.arange(SHIFTS).reshape(-1, 10, 1) * tested.bases[-1] / SHIFTS:
        shares = tested.means(altered, (start + shifts).ravel(), (stop + shifts).ravel())
        turned += (shares > 0.5).reshape(len(states), len(shifts), -1).sum(axis=1) / SHIFTS
    return np.maximum(dealt[:, None], turned) * measured


def at_least(count: int, chances: Floats) -> float:
    """The chance of so many independent events or more. Their distributions are joined in pairs."""
    parts = np.c_[1 - chances, chances]
    while len(parts) > parts.shape[1]:
        parts = np.r_[parts, np.eye(len(parts) % 2, parts.shape[1])]
        joined = np.zeros((len(parts) // 2, 2 * parts.shape[1] - 1))
        for k in range(parts.shape[1]):
            joined[:, k : k + parts.shape[1]] += parts[::2, k, None] * parts[1::2]
        parts = joined
    return float(min(reduce(np.convolve, parts)[count:].sum(), 1))
