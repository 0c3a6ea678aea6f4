"""Arms that are gained or lost in more tumours than each tumour's own rate would give."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from cghseg.analysis.statistics import benjamini_hochberg
from cghseg.analysis.tested import Tested
from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.data.names import name_list
from cghseg.data.tables import typed

SIGNS = {"gain": 1, "loss": -1}
SHIFTS = 200  # evenly spaced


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


def arm_events(tested: Tested, members: dict[str, Ints], sample_names: list[str]) -> pd.DataFrame:
    """A tumour carries an arm's event if it has that call on over half of the arm's probes."""
    rows, names, arms = [], np.array(sample_names, object), tested.arms
    for group, samples in members.items() if len(arms.name) else []:
        measured = tested.shares(np.isfinite(tested.heights[samples]), arms.first, arms.end) > 0.5
        found = []
        for kind, sign in SIGNS.items():
            altered = sign * tested.calls[samples] > 0
            carried = tested.shares(altered, arms.first, arms.end) > 0.5
            rates = _rates(tested, altered, carried, measured) * measured
            counts, p = carried.sum(axis=0), at_least(carried.sum(axis=0), rates)
            found += [
                ArmRow(
                    group=group,
                    arm=arms.name[a],
                    kind=kind,
                    n_carriers=counts[a],
                    frequency=counts[a] / max(measured[:, a].sum(), 1),
                    q=np.nan,
                    chrom=arms.chrom[a],
                    start=arms.start_position[a],
                    end=arms.end_position[a],
                    expected=rates[:, a].sum(),
                    p=p[a] if counts[a] > 1 else 1.0,  # One tumour is no recurrence.
                    carriers=name_list(names[samples[carried[:, a]]]),
                )
                for a in range(len(counts))
            ]
        q = benjamini_hochberg(np.array([row.p for row in found]))
        rows += [row._replace(q=value) for row, value in zip(found, q)]
    return typed(rows, ArmRow)


def _rates(tested: Tested, altered: Flags, carried: Flags, measured: Flags) -> Floats:
    """L x arms: the chance of an event, were the tumour's events put elsewhere.

    It is the higher of two. Whole arms may be dealt out afresh. Or the calls may be turned round
    the genome, which covers a short arm more often than a long one.
    """
    dealt = carried.sum(axis=1) / np.maximum(measured.sum(axis=1), 1)
    shifts, arms = np.arange(SHIFTS)[:, None] * tested.n_probes / SHIFTS, tested.arms
    shares = tested.shares(altered, (arms.first + shifts).ravel(), (arms.end + shifts).ravel())
    turned = (shares > 0.5).reshape(len(altered), SHIFTS, -1).mean(axis=1)
    return np.maximum(dealt[:, None], turned)


def at_least(counts: Ints, rates: Floats) -> Floats:
    """For each column of L x A chances, that of so many independent events or more."""
    chances = np.zeros((len(rates) + 1, rates.shape[1]))
    chances[0] = 1
    for rate in rates:
        chances[1:] = chances[1:] * (1 - rate) + chances[:-1] * rate
        chances[0] *= 1 - rate
    return chances[::-1].cumsum(axis=0)[::-1][counts, np.arange(len(counts))].clip(0, 1)
