"""Which samples carry each of the findings."""

from functools import cache, partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from cghseg.analysis.arms import arm_states
from cghseg.analysis.peak_names import (
    arm_name,
    leading_arms,
    leading_peaks,
    locus_name,
    peak_name,
    with_short_names,
)
from cghseg.analysis.recurrence import Recurrence
from cghseg.core.arrays import Floats


class Carried(NamedTuple):
    name: str  # for a column: it has letters, digits, points and underscores alone
    label: str  # for a reader
    kind: str
    scale: str  # arm, broad or focal
    states: Floats  # for each sample, 1, 0 or NaN
    locus: tuple[str, int, int]
    summit: int | None = None  # a peak's row of the tested intervals

    @property
    def chrom(self) -> str:
        return self.locus[0]


def carried_findings(
    recurrence: Recurrence, arms: pd.DataFrame, peaks: pd.DataFrame, genome: list[str]
) -> list[Carried]:
    """The significant, unflagged rows of the tables. Of rows for one locus, the first stands."""
    tested, carried = recurrence.tested, []
    states = cache(partial(arm_states, tested, params=recurrence.params))
    arms = leading_arms(arms, by_strength=False).drop_duplicates(["arm", "kind"])
    for row, shown in zip(arms.itertuples(), with_short_names(arms, genome).itertuples()):
        if row.arm in tested.arms.name:  # An earlier release may have tested more.
            carriers = states(row.kind)[:, tested.arms.name.index(row.arm)]
            locus = row.chrom, row.start, row.end
            name, label = f"{row.kind}_{arm_name(row)}", f"{arm_name(shown)} {row.kind}"
            carried.append(Carried(name, label, row.kind, "arm", carriers, locus))
    for scale in "focal", "broad":
        rows = leading_peaks(peaks, scale, by_strength=False)
        taken: list[str] = []
        rows = rows[rows["chrom"].isin(tested.intervals.chroms)]
        summits = tested.intervals.rows_within(rows.assign(start=rows["peak_start"])).first
        for row, summit in zip(rows.itertuples(), summits):
            if any(_is_repeat(row, other) for other in taken):
                continue
            taken.append(row)
            locus = row.chrom, row.start, row.end
            position = f"chr{row.chrom.removeprefix('chr')}_{row.start}_{row.end}"
            band = f"{locus_name(row)}_".replace("–", "_") if getattr(row, "band", "") else ""
            label = f"{peak_name(row)} {row.kind.replace('_', ' ')}"
            carriers = recurrence.states(row.kind, scale, summit)
            name = f"{row.kind}_{scale}_{band}{position}"
            carried.append(Carried(name, label, row.kind, scale, carriers, locus, summit))
    names = _distinct([one.name for one in carried], "{}_{}")
    labels = _distinct([one.label for one in carried], "{} ({})")
    return [Carried(name, label, *one[2:]) for one, name, label in zip(carried, names, labels)]


def _distinct(texts: list[str], numbered: str) -> list[str]:
    """Two peaks may have the same bounds, or lie in one band. The later ones are numbered."""
    counts = pd.Series(texts, dtype=object).groupby(np.array(texts)).cumcount()
    return [numbered.format(text, k + 1) if k else text for text, k in zip(texts, counts)]


def _is_repeat(row: pd.Series, other: pd.Series) -> bool:
    """Whether another group's peak lies at the same locus."""
    alike = row.group != other.group and (row.kind, row.chrom) == (other.kind, other.chrom)
    return alike and row.start <= other.end and other.start <= row.end


def events_table(carried: list[Carried], samples: list[str], groups: list[str]) -> pd.DataFrame:
    columns = {finding.name: finding.states for finding in carried}
    return pd.DataFrame({"sample": samples, "group": np.array(groups, object), **columns})
