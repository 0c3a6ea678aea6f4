"""Testing groups against each other, region by region."""

from itertools import combinations

import numpy as np
import pandas as pd

from cghseg.analysis import statistics
from cghseg.analysis.batches import ArrayNoise, without_waves
from cghseg.analysis.burden import burden_elsewhere
from cghseg.analysis.fisher import fisher
from cghseg.analysis.statistics import benjamini_hochberg, kruskal_wallis, membership
from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.core.means import segment_means
from cghseg.core.search.scores import centred_ranks
from cghseg.data.intervals import Rows
from cghseg.data.ratios import Ratios
from cghseg.data.tables import LATE
from cghseg.data.tested_genome import TestedGenome
from cghseg.parameters.findings import SampleParameters

CELLS_AT_ONCE = 500_000
MOST_REGIONS = 10_000  # With more breakpoints than this, neighbouring regions are joined.
PAIR_COLUMNS = "group_a", "group_b", "chrom", "start", "end", "difference", "p", "q"


def compare_regions(
    tested: TestedGenome,
    regions: Rows,
    means: Floats,
    members: dict[str, Ints],
    noise: ArrayNoise,
    params: SampleParameters,
) -> pd.DataFrame:
    """Test the groups against each other in each region, given every sample's mean there."""
    first, end = regions
    samples, member = np.concatenate(list(members.values())), membership(members)
    segments, middles = tested.segments, (first + end) // 2
    means = means[samples]
    cleaned = _cleaned(tested, regions, means, samples, noise, params)
    p, effect = kruskal_wallis(cleaned, member)
    calls = segments.at(middles, segments.call, samples).astype(np.float16)
    called = ~np.isnan(calls)
    p_gain, p_loss = (fisher(side.T, called.T, member) for side in (calls > 0, calls < 0))
    q_gain, q_loss = benjamini_hochberg(np.r_[p_gain, p_loss]).reshape(2, -1)

    def by_group(values: Floats | Flags, seen: Flags) -> Floats:
        counts = seen.T.astype(float) @ member
        return np.where(seen, values, 0.0).T @ member / np.where(counts, counts, np.nan)

    summaries = {
        "mean": by_group(means, ~np.isnan(means)),
        "gain_freq": by_group(calls > 0, called),
        "loss_freq": by_group(calls < 0, called),
    }
    columns = tested.intervals.loci(regions) | {
        "p": p,
        "q": benjamini_hochberg(p),
        "n_probes": _probe_counts(tested, regions),
        "effect": effect,
        "difference": np.fmax.reduce(summaries["mean"], 1) - np.fmin.reduce(summaries["mean"], 1),
        "p_gain": p_gain,
        "q_gain": q_gain,
        "p_loss": p_loss,
        "q_loss": q_loss,
    }
    for what, values in summaries.items():
        columns |= {f"{what}_{name}": values[:, i] for i, name in enumerate(members)}
    beyond = _beyond_burden(tested, tested.intervals.chrom_numbers[first], cleaned, members)
    columns |= {"p_beyond_burden": beyond, "q_beyond_burden": benjamini_hochberg(beyond)}
    return pd.DataFrame(columns)


def compare_pairs(
    tested: TestedGenome,
    regions: Rows,
    means: Floats,
    members: dict[str, Ints],
    noise: ArrayNoise,
    params: SampleParameters,
) -> pd.DataFrame:
    """The same tests for each pair of groups, as if those two were all."""
    parts = []
    for (a, first), (b, second) in combinations(members.items(), 2):
        table = compare_regions(tested, regions, means, {"a": first, "b": second}, noise, params)
        table = table.assign(group_a=a, group_b=b, difference=table["mean_b"] - table["mean_a"])
        parts.append(table[[*PAIR_COLUMNS, *LATE["comparison_pairs"]]])
    return pd.concat(parts, ignore_index=True)


def least_q(regions: pd.DataFrame) -> pd.Series:
    """For each region, the lowest of the q-values of its level, its gains and its losses."""
    # The pairs of older folders have the first alone.
    return regions.filter(["q", "q_gain", "q_loss"]).min(axis=1)


def _cleaned(
    tested: TestedGenome,
    regions: Rows,
    means: Floats,
    samples: Ints,
    noise: ArrayNoise,
    params: SampleParameters,
) -> Floats:
    """R x L: these samples' means, less their baselines and their share of the waves."""
    segments, middles = tested.segments, (regions.first + regions.end) // 2
    amplitudes = (means - np.nan_to_num(segments.at(middles, segments.baseline, samples))).T
    sizes = _probe_counts(tested, regions)
    loadings, highest = noise.loadings[samples], noise.params.highest_wave
    return np.ascontiguousarray(without_waves(amplitudes, loadings, highest, sizes, params))


def _probe_counts(tested: TestedGenome, regions: Rows) -> Ints:
    counts = tested.markers[regions.end] - tested.markers[regions.first]
    return np.maximum(counts, 1).round().astype(np.int64)


def common_regions(tested: TestedGenome, breakpoints: Ints) -> Rows:
    """The tested regions between these breakpoints, which are rows of all the intervals."""
    boundaries = np.unique(tested.rows.searchsorted(breakpoints))
    most = min(MOST_REGIONS, 40 * CELLS_AT_ONCE // tested.segments.n_samples)
    if len(boundaries) > most:
        starts = [span.start for span in tested.intervals.spans.values()]
        boundaries = np.union1d(boundaries[:: -(-len(boundaries) // most)], [*starts, tested.size])
    return Rows(boundaries[:-1], boundaries[1:])


def region_means(
    tested: TestedGenome, regions: Rows, ratios: Ratios | None, masked: Flags, shifts: Floats
) -> Floats:
    """L x R: the means of the probes that are not masked, or without probes the segments' levels.

    Probes are preferred because a fitted level may depend on the group that it was fitted in.
    """
    if ratios is None or not tested.size:
        return tested.segments.at((regions.first + regions.end) // 2, tested.segments.level)
    masked, boundaries = masked[tested.rows], np.r_[regions.first, tested.size]
    rows = (np.where(masked, np.nan, row[None, tested.rows]) for row in ratios.values)
    return np.vstack([segment_means(row, boundaries)[0] for row in rows]) - shifts[:, None]


def _beyond_burden(
    tested: TestedGenome, chrom: Ints, values: Floats, members: dict[str, Ints]
) -> Floats:
    """The p-values given the shares that each tumour gains and loses on the other chromosomes."""
    p, calls, member = np.ones(len(values)), tested.segments.call, membership(members)
    if not len(values):
        return p
    samples = np.concatenate(list(members.values()))
    sides = [burden_elsewhere(tested, side).take(samples, 1) for side in (calls > 0, calls < 0)]
    burden, step = np.stack([*map(centred_ranks, sides)], axis=2), 1 + CELLS_AT_ONCE // len(member)
    for first in range(0, len(values), step):
        rows = slice(first, first + step)
        p[rows] = statistics.rank_ancova(values[rows], burden[chrom[rows]], member)
    return p
