"""How altered each genome is, and whether that differs between groups."""

import numpy as np
import pandas as pd

from cghseg.analysis.statistics import kruskal_wallis, membership, rank_ancova
from cghseg.analysis.tested_genome import Tested
from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.core.search.scores import centred_ranks

BATCHED = 0.01  # the p-value under which the groups differ in a measure of noise
MEASURES = {
    "fraction_altered": "Share altered",
    "fraction_gained": "Share gained",
    "fraction_lost": "Share lost",
    "n_breakpoints": "Breakpoints",
    "n_amplifications": "Amplifications",
}


def sample_burden(tested: Tested) -> pd.DataFrame:
    """One row for each sample, and a column for each of the MEASURES."""
    steps, measured = tested.steps, tested.per_sample(tested.sizes)
    measured[measured == 0] = np.nan
    amplified, moves = steps.call == 2, np.abs(np.diff(steps.height, prepend=np.nan)) > 1e-6
    amplifications = amplified & ~(np.roll(amplified, 1) & tested.follows)
    return pd.DataFrame({
        "fraction_altered": tested.per_sample(tested.sizes * (steps.call != 0)) / measured,
        "fraction_gained": tested.per_sample(tested.sizes * (steps.call > 0)) / measured,
        "fraction_lost": tested.per_sample(tested.sizes * (steps.call < 0)) / measured,
        "n_breakpoints": tested.per_sample(moves & tested.follows).astype(np.int64),
        "n_amplifications": tested.per_sample(amplifications).astype(np.int64),
    })  # fmt: skip


def compare_burden(burden: pd.DataFrame, members: dict[str, Ints], noise: Floats) -> pd.DataFrame:
    """The Kruskal-Wallis test of each measure, with NaN for `p` if there is one group.

    Events are missed, or made up, more often on some arrays than on others. So where the groups
    differ in the L x k measures of `noise`, the test is of what those leave unexplained.
    """
    values = burden[list(MEASURES)].where(burden["fraction_altered"].notna(), axis=0)
    p: Floats = np.full(len(MEASURES), np.nan)
    if len(members) > 1:
        samples = np.concatenate(list(members.values()))
        own, member = values.to_numpy(float)[samples].T.copy(), membership(members)
        p, noise = kruskal_wallis(own, member)[0], noise[samples].T.copy()
        if len(batched := noise[kruskal_wallis(noise, member)[0] < BATCHED / len(noise)]):
            covariates = np.tile(centred_ranks(batched).T, (len(own), 1, 1))
            p = np.maximum(p, rank_ancova(own, covariates, member))
    medians = {
        f"median_{name}": [values[m].iloc[own].dropna().median() for m in MEASURES]
        for name, own in members.items()
    }
    return pd.DataFrame({"measure": list(MEASURES), "p": p, **medians})


def burden_elsewhere(tested: Tested, marked: Flags) -> Floats:
    """Chromosomes x L: the share of each sample's bases on the others that the marked hold."""
    sums = np.zeros((len(tested.probes.spans), tested.steps.n_samples))
    cells = tested.probes.chrom_numbers[tested.steps.first], tested.steps.sample
    np.add.at(sums, cells, marked * tested.sizes)
    return (sums.sum(axis=0) - sums) / tested.bases[-1]
