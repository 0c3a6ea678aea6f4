"""Testing groups against each other, region by region."""

from itertools import combinations

import numpy as np
import pandas as pd

from cghseg.analysis.batches import ArrayNoise, without_waves
from cghseg.analysis.burden import burden_elsewhere
from cghseg.analysis.fisher import fisher
from cghseg.analysis.statistics import benjamini_hochberg, kruskal_wallis, membership, rank_ancova
from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.core.means import segment_means
from cghseg.core.search.scores import centred_ranks
from cghseg.data.intervals import Rows
from cghseg.data.segmented import Segmented
from cghseg.data.tables import LATE
from cghseg.data.tested_genome import TestedGenome
from cghseg.parameters.findings import SampleParameters

CELLS_AT_ONCE = 500_000
MOST_REGIONS = 10_000  # With more breakpoints than this, neighbouring regions are joined.
PAIR_COLUMNS = "group_a", "group_b", "chrom", "start", "end", "difference", "p", "q"


class Comparison:
    """The tested regions between all samples' breakpoints, and each sample's mean in each."""

    def __init__(self, data: Segmented, tested: TestedGenome, noise: ArrayNoise) -> None:
        self.tested, self.noise = tested, noise
        first, end = self.regions = _common_regions(tested, data.boundaries)
        self.middles = (first + end) // 2
        self.sizes = np.maximum(tested.markers[end] - tested.markers[first], 1).round().astype(int)
        # Probes are preferred, because a level may depend on the group that it was fitted in.
        if data.ratios is None or not tested.size:
            self.means = tested.segments.at(self.middles, tested.segments.level)
            return
        masked, boundaries = data.masked[tested.rows], np.r_[first, tested.size]
        rows = (np.where(masked, np.nan, row[None, tested.rows]) for row in data.ratios.values)
        means = np.vstack([segment_means(row, boundaries)[0] for row in rows])
        self.means = means - data.models.shifts[:, None]

    def of_groups(self, members: dict[str, Ints], params: SampleParameters) -> pd.DataFrame:
        """Test the groups against each other in each region."""
        samples, member = np.concatenate(list(members.values())), membership(members)
        segments, means, noise = self.tested.segments, self.means[samples], self.noise
        amplitudes = means - np.nan_to_num(segments.at(self.middles, segments.baseline, samples))
        loadings, highest = noise.loadings[samples], noise.params.highest_wave
        cleaned = without_waves(amplitudes.T, loadings, highest, self.sizes, params)
        p, effect = kruskal_wallis(cleaned, member)

        calls = segments.at(self.middles, segments.call, samples).astype(np.float16)
        called = ~np.isnan(calls)
        p_gain, p_loss = (fisher(side.T, called.T, member) for side in (calls > 0, calls < 0))
        q_gain, q_loss = benjamini_hochberg(np.r_[p_gain, p_loss]).reshape(2, -1)

        def by_group(values: Floats | Flags, seen: Flags) -> Floats:
            counts = seen.T.astype(float) @ member
            return np.where(seen, values, 0.0).T @ member / np.where(counts, counts, np.nan)

        levels = by_group(means, ~np.isnan(means))
        table = pd.DataFrame(self.tested.intervals.loci(self.regions))
        table = table.assign(p=p, q=benjamini_hochberg(p), n_probes=self.sizes, effect=effect)
        table["difference"] = np.fmax.reduce(levels, 1) - np.fmin.reduce(levels, 1)
        columns = {"p_gain": p_gain, "q_gain": q_gain, "p_loss": p_loss, "q_loss": q_loss}
        gains, losses = by_group(calls > 0, called), by_group(calls < 0, called)
        for what, values in ("mean", levels), ("gain_freq", gains), ("loss_freq", losses):
            columns |= {f"{what}_{name}": values[:, i] for i, name in enumerate(members)}
        beyond = self._beyond_burden(cleaned, samples, member) if len(p) else p
        columns |= {"p_beyond_burden": beyond, "q_beyond_burden": benjamini_hochberg(beyond)}
        return table.join(pd.DataFrame(columns))

    def of_pairs(self, members: dict[str, Ints], params: SampleParameters) -> pd.DataFrame:
        """The same tests for each pair of groups, as if those two were all."""
        parts = []
        for (a, first), (b, second) in combinations(members.items(), 2):
            table = self.of_groups({"a": first, "b": second}, params)
            table = table.assign(group_a=a, group_b=b, difference=table["mean_b"] - table["mean_a"])
            parts.append(table[[*PAIR_COLUMNS, *LATE["comparison_pairs"]]])
        return pd.concat(parts, ignore_index=True)

    def _beyond_burden(self, values: Floats, samples: Ints, member: Flags) -> Floats:
        """The p-values given the shares that each tumour gains and loses on other chromosomes."""
        tested, calls = self.tested, self.tested.segments.call
        sides = [burden_elsewhere(tested, side).take(samples, 1) for side in (calls > 0, calls < 0)]
        burden = np.stack([*map(centred_ranks, sides)], axis=2)
        chrom, step = tested.intervals.chrom_numbers[self.middles], 1 + CELLS_AT_ONCE // len(member)
        parts = (slice(first, first + step) for first in range(0, len(values), step))
        return np.hstack([rank_ancova(values[rows], burden[chrom[rows]], member) for rows in parts])


def least_q(regions: pd.DataFrame) -> pd.Series:
    """For each region, the lowest of the q-values of its level, its gains and its losses."""
    # The pairs of older folders have the first alone.
    return regions.filter(["q", "q_gain", "q_loss"]).min(axis=1)


def _common_regions(tested: TestedGenome, breakpoints: Ints) -> Rows:
    """The tested regions between these breakpoints, which are rows of all the intervals."""
    boundaries = np.unique(tested.rows.searchsorted(breakpoints))
    most = min(MOST_REGIONS, 40 * CELLS_AT_ONCE // tested.segments.n_samples)
    if len(boundaries) > most:
        starts = [span.start for span in tested.intervals.spans.values()]
        boundaries = np.union1d(boundaries[:: -(-len(boundaries) // most)], [*starts, tested.size])
    return Rows(boundaries[:-1], boundaries[1:])
