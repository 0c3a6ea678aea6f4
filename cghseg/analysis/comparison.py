"""Testing groups against each other, region by region."""

import numpy as np
import pandas as pd

from cghseg.analysis.batches import without_waves
from cghseg.analysis.burden import burden_elsewhere
from cghseg.analysis.statistics import (
    benjamini_hochberg,
    fisher,
    kruskal_wallis,
    membership,
    rank_ancova,
)
from cghseg.analysis.tested import Tested
from cghseg.core.arrays import Flags, Floats, Ints, segment_means
from cghseg.core.search.scores import centred_ranks
from cghseg.data.segmented import Segmented

CELLS_AT_ONCE = 500_000


def compare_regions(
    study: Segmented, tested: Tested, members: dict[str, Ints], doses: Floats
) -> pd.DataFrame:
    """Test the groups' samples against each other on each stretch that is tested."""
    table, samples = tested.stretches, np.concatenate(list(members.values()))
    member, sizes = membership(members), table["n_probes"].to_numpy()
    means = _observed_means(study, samples)[:, table.index]
    heights = (means - study.steps.baselines[np.ix_(samples, table.index)]).T
    cleaned = np.ascontiguousarray(without_waves(heights, doses[samples], sizes))
    p, effect = kruskal_wallis(cleaned, member)
    calls, called = tested.calls[samples], np.isfinite(tested.heights[samples])
    p_gain, p_loss = (
        fisher(side.T, called.T, member, study.settings.seed) for side in (calls > 0, calls < 0)
    )
    q_gain, q_loss = benjamini_hochberg(np.r_[p_gain, p_loss]).reshape(2, -1)

    def by_group(values: Floats | Flags, seen: Flags) -> Floats:
        counts = seen.T.astype(float) @ member
        return np.where(seen, values, 0.0).T @ member / np.where(counts, counts, np.nan)

    summaries = {
        "mean": by_group(means, ~np.isnan(means)),
        "gain_freq": by_group(calls > 0, called),
        "loss_freq": by_group(calls < 0, called),
    }
    columns = {
        "p": p,
        "q": benjamini_hochberg(p),
        "n_probes": sizes,
        "effect": effect,
        "difference": np.fmax.reduce(summaries["mean"], 1) - np.fmin.reduce(summaries["mean"], 1),
        "p_gain": p_gain,
        "q_gain": q_gain,
        "p_loss": p_loss,
        "q_loss": q_loss,
    }
    for what, values in summaries.items():
        columns |= {f"{what}_{name}": values[:, i] for i, name in enumerate(members)}
    beyond = _beyond_burden(tested, cleaned, calls, member)
    columns |= {"p_beyond_burden": beyond, "q_beyond_burden": benjamini_hochberg(beyond)}
    places = table[["chrom", "start", "end"]].reset_index(drop=True)
    return pd.concat([places, pd.DataFrame(columns)], axis=1)


def _observed_means(study: Segmented, samples: Ints) -> Floats:
    """L x R. A fitted level may depend on the group it was fitted in, which these do not."""
    rows = (np.where(study.masked, np.nan, study.ratios.values[j]) for j in samples)
    means = np.array([segment_means(row, study.steps.edges)[0] for row in rows])
    if study.settings.recentre:
        means -= np.array([study.run["neutral_levels"][name] for name in study.samples])[
            samples, None
        ]
    return means


def _beyond_burden(tested: Tested, values: Floats, calls: Ints, member: Flags) -> Floats:
    """The p-values given the shares that each tumour gains and loses on the other chromosomes."""
    p = np.ones(len(values))
    if not len(values):
        return p
    sides = [
        np.ascontiguousarray(burden_elsewhere(tested, side)) for side in (calls > 0, calls < 0)
    ]
    burden, step = np.stack([*map(centred_ranks, sides)], axis=2), 1 + CELLS_AT_ONCE // len(member)
    for first in range(0, len(values), step):
        rows = slice(first, first + step)
        p[rows] = rank_ancova(values[rows], burden[tested.chrom_numbers[rows]], member)
    return p
