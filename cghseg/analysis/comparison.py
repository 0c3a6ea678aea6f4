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
from cghseg.analysis.tested_genome import Tested
from cghseg.core.arrays import Flags, Floats, Ints, segment_means
from cghseg.core.search.scores import centred_ranks
from cghseg.data.probes import Rows
from cghseg.data.segmented import Segmented

CELLS_AT_ONCE = 500_000
MOST_REGIONS = 10_000  # With more breakpoints than this, neighbouring regions are joined.


def compare_regions(
    study: Segmented, tested: Tested, members: dict[str, Ints], loadings: Floats
) -> pd.DataFrame:
    """Test the groups' samples against each other between the breakpoints of them all."""
    first, end = _regions(study, tested)
    samples, member = np.concatenate(list(members.values())), membership(members)
    steps, middles = tested.steps, (first + end) // 2
    sizes = np.maximum(tested.markers[end] - tested.markers[first], 1).round().astype(np.int64)
    means = _observed_means(study, tested, samples, Rows(first, end))
    heights = (means - np.nan_to_num(steps.at(middles, steps.baseline, samples))).T
    cleaned = np.ascontiguousarray(without_waves(heights, loadings[samples], sizes))
    p, effect = kruskal_wallis(cleaned, member)
    calls = steps.at(middles, steps.call, samples).astype(np.float16)
    called = ~np.isnan(calls)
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
        "chrom": tested.probes.table["chrom"].iloc[first].reset_index(drop=True),
        "start": tested.probes.positions[first],
        "end": tested.probes.ends[end - 1],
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
    beyond = _beyond_burden(tested, tested.probes.chrom_numbers[first], cleaned, members)
    columns |= {"p_beyond_burden": beyond, "q_beyond_burden": benjamini_hochberg(beyond)}
    return pd.DataFrame(columns)


def _regions(study: Segmented, tested: Tested) -> Rows:
    """On the circle."""
    edges = np.unique(tested.rows.searchsorted(study.edges))
    most = min(MOST_REGIONS, 40 * CELLS_AT_ONCE // len(study.samples))
    if len(edges) > most:
        starts = [span.start for span in tested.probes.spans.values()]
        edges = np.union1d(edges[:: -(-len(edges) // most)], [*starts, tested.n_probes])
    return Rows(edges[:-1], edges[1:])


def _observed_means(study: Segmented, tested: Tested, samples: Ints, regions: Rows) -> Floats:
    """L x R. A fitted level may depend on the group it was fitted in, which these do not."""
    if not study.probes.are_real or not tested.n_probes:
        return tested.steps.at((regions.first + regions.end) // 2, tested.steps.level, samples)
    masked, edges = study.masked[tested.rows], np.r_[regions.first, tested.n_probes]
    rows = (np.where(masked, np.nan, study.ratios.values[j, tested.rows]) for j in samples)
    means = np.array([segment_means(row, edges)[0] for row in rows])
    return means - study.shifts[samples, None]


def _beyond_burden(tested: Tested, chrom: Ints, values: Floats, members: dict[str, Ints]) -> Floats:
    """The p-values given the shares that each tumour gains and loses on the other chromosomes."""
    p, calls, member = np.ones(len(values)), tested.steps.call, membership(members)
    if not len(values):
        return p
    samples = np.concatenate(list(members.values()))
    sides = [
        burden_elsewhere(tested, side).take(samples, axis=1) for side in (calls > 0, calls < 0)
    ]
    burden, step = np.stack([*map(centred_ranks, sides)], axis=2), 1 + CELLS_AT_ONCE // len(member)
    for first in range(0, len(values), step):
        rows = slice(first, first + step)
        p[rows] = rank_ancova(values[rows], burden[chrom[rows]], member)
    return p
