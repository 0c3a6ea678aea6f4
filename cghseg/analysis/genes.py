"""Each gene's level and call in each sample."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cghseg.core.arrays import Floats, Ints
from cghseg.data.genes import one_interval_each
from cghseg.data.intervals import Intervals
from cghseg.data.segment_table import SegmentTable
from cghseg.data.tables import in_order
from cghseg.errors import InputError

COLUMNS = ["gene", "chrom", "start", "end"]
FAR_FROM_PROBES = 1_000_000  # bases


@dataclass(frozen=True)
class GeneSegments:
    genes: pd.DataFrame  # those on the chromosomes that were segmented, in genome order
    segment: Ints  # L x genes: the most extreme of the segments that overlap each; -1 if unknown

    @classmethod
    def of(
        cls, segments: SegmentTable, intervals: Intervals, genes: pd.DataFrame | None
    ) -> "GeneSegments":
        if genes is None:
            raise InputError("This result has no genes. Give --genome hg19, say, or --genes FILE.")
        genes = one_interval_each(genes)
        genes = genes.loc[genes["chrom"].isin(intervals.chroms), COLUMNS]
        genes = in_order(genes, chrom=intervals.chroms)
        first, end = intervals.rows_covering(genes)
        segment = np.empty((segments.n_samples, len(genes)), np.int32)
        # A gene may lie far from the probes on both sides of it, which then may disagree.
        before, after = intervals.rows_within(genes)[::-1]
        before, after = (before - 1).clip(0), after.clip(max=len(intervals) - 1)
        gaps = genes["start"] - intervals.ends[before], intervals.starts[after] - genes["end"]
        same_chrom = intervals.chrom_numbers[before] == intervals.chrom_numbers[after]
        in_gap = np.flatnonzero((np.minimum(*gaps) > FAR_FROM_PROBES) & same_chrom)
        left, right = (segments.at(rows[in_gap], segments.call) for rows in (before, after))
        extremity = np.abs(segments.amplitude)
        for j, best in enumerate(segment):
            low, high = segments.overlapping(j, first, end)
            best[:] = np.where((low < high) & (first < end), low, -1)
            open_genes, other = np.flatnonzero(best >= 0), low + 1
            while len(open_genes := open_genes[other[open_genes] < high[open_genes]]):
                wins = open_genes[extremity[other[open_genes]] > extremity[best[open_genes]]]
                best[wins] = other[wins]
                other[open_genes] += 1
        segment[:, in_gap] = np.where(left == right, segment[:, in_gap], -1)
        return cls(genes, segment)

    def table(self, column: Floats | Ints, samples: list[str]) -> pd.DataFrame:
        """With each sample's entry of a column of the segments."""
        cells = np.append(column, np.nan)[self.segment.T]
        return pd.concat([self.genes, pd.DataFrame(cells, columns=samples)], axis=1)
