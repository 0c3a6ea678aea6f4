"""How altered each genome is, and whether that differs between groups."""

import numpy as np
import pandas as pd

from cghseg.analysis.batches import ArrayNoise
from cghseg.analysis.statistics import kruskal_wallis, membership, rank_ancova
from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.core.search.scores import centred_ranks
from cghseg.data.tested_genome import TestedGenome
from cghseg.parameters.findings import SampleParameters

MEASURES = {
    "fraction_altered": "Share altered",
    "fraction_gained": "Share gained",
    "fraction_lost": "Share lost",
    "n_breakpoints": "Breakpoints",
    "n_amplifications": "Amplifications",
}


def sample_burden(tested: TestedGenome) -> pd.DataFrame:
    """One row for each sample, and a column for each of the MEASURES."""
    segments, measured = tested.segments, tested.per_sample(tested.sizes)
    measured[measured == 0] = np.nan
    amplified = segments.call == 2
    moves = np.abs(np.diff(segments.amplitude, prepend=np.nan)) > 1e-6
    amplifications = amplified & ~(np.roll(amplified, 1) & tested.follows)
    return pd.DataFrame({
        "fraction_altered": tested.per_sample(tested.sizes * (segments.call != 0)) / measured,
        "fraction_gained": tested.per_sample(tested.sizes * (segments.call > 0)) / measured,
        "fraction_lost": tested.per_sample(tested.sizes * (segments.call < 0)) / measured,
        "n_breakpoints": tested.per_sample(moves & tested.follows).astype(np.int64),
        "n_amplifications": tested.per_sample(amplifications).astype(np.int64),
    })  # fmt: skip


def compare_burden(
    burden: pd.DataFrame, members: dict[str, Ints], noise: ArrayNoise, params: SampleParameters
) -> pd.DataFrame:
    """The Kruskal-Wallis test of each measure, with NaN for `p` if there is one group.

    Events are missed, or made up, more often on some arrays than on others. So where the groups
    differ in their `noise`, the test is of what those leave unexplained.
    """
    values = burden[list(MEASURES)].where(burden["fraction_altered"].notna(), axis=0)
    p: Floats = np.full(len(MEASURES), np.nan)
    if len(members) > 1:
        samples = np.concatenate(list(members.values()))
        measured, member = values.to_numpy(float)[samples].T.copy(), membership(members)
        p = kruskal_wallis(measured, member)[0]
        measures = np.c_[noise.sd, noise.loadings][samples].T.copy()
        differs = kruskal_wallis(measures, member)[0] < params.batch_level / len(measures)
        if len(batched := measures[differs]):
            covariates = np.tile(centred_ranks(batched).T, (len(measured), 1, 1))
            p = np.maximum(p, rank_ancova(measured, covariates, member))
    medians = {
        f"median_{name}": [values[m].iloc[rows].dropna().median() for m in MEASURES]
        for name, rows in members.items()
    }
    return pd.DataFrame({"measure": list(MEASURES), "p": p, **medians})


def burden_elsewhere(tested: TestedGenome, marked: Flags) -> Floats:
    """Chromosomes x L: the share of each sample's bases on the other chromosomes that are
    marked.
    """
    sums = np.zeros((len(tested.intervals.spans), tested.segments.n_samples))
    cells = tested.intervals.chrom_numbers[tested.segments.first], tested.segments.sample
    np.add.at(sums, cells, marked * tested.sizes)
    return (sums.sum(axis=0) - sums) / tested.bases[-1]
