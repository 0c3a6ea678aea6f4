"""How altered each genome is, and whether that differs between groups."""

import numpy as np
import pandas as pd

from cghseg.analysis.statistics import kruskal_wallis, membership
from cghseg.analysis.tested import Tested
from cghseg.core.arrays import Flags, Floats, Ints

MEASURES = {
    "fraction_altered": "Share altered",
    "fraction_gained": "Share gained",
    "fraction_lost": "Share lost",
    "n_breakpoints": "Breakpoints",
    "n_amplifications": "Amplifications",
}


def sample_burden(tested: Tested) -> pd.DataFrame:
    """One row for each sample, and a column for each of the MEASURES."""
    sizes, seen = np.diff(tested.edges), np.isfinite(tested.heights)
    measured = np.where(seen.any(axis=1), seen @ sizes, np.nan)
    inside = np.diff(tested.chrom_numbers, prepend=-1) == 0
    amplified = tested.calls == 2
    heights = pd.DataFrame(tested.heights.T).groupby(tested.chrom_numbers).ffill().to_numpy().T
    steps = np.abs(np.diff(heights, prepend=np.nan)) > 1e-6
    return pd.DataFrame({
        "fraction_altered": (tested.calls != 0) @ sizes / measured,
        "fraction_gained": (tested.calls > 0) @ sizes / measured,
        "fraction_lost": (tested.calls < 0) @ sizes / measured,
        "n_breakpoints": (steps & inside).sum(axis=1),
        "n_amplifications": (amplified & ~(np.roll(amplified, 1, axis=1) & inside)).sum(axis=1),
    })  # fmt: skip


def compare_burden(burden: pd.DataFrame, members: dict[str, Ints]) -> pd.DataFrame:
    """The Kruskal-Wallis test of each measure, with NaN for `p` if there is one group."""
    values = burden[list(MEASURES)].where(burden["fraction_altered"].notna(), axis=0)
    p: Floats = np.full(len(MEASURES), np.nan)
    if len(members) > 1:
        samples = np.concatenate(list(members.values()))
        p = kruskal_wallis(values.to_numpy(float)[samples].T.copy(), membership(members))[0]
    medians = {
        f"median_{name}": [values[m].iloc[own].dropna().median() for m in MEASURES]
        for name, own in members.items()
    }
    return pd.DataFrame({"measure": list(MEASURES), "p": p, **medians})


def burden_elsewhere(tested: Tested, marked: Flags) -> Floats:
    """Chromosomes x L: the marked share of each sample's probes on the other chromosomes."""
    starts = np.flatnonzero(np.diff(tested.chrom_numbers, prepend=-1))
    sums = np.add.reduceat(marked * np.diff(tested.edges), starts, axis=1)
    return ((sums.sum(axis=1, keepdims=True) - sums) / tested.n_probes).T
