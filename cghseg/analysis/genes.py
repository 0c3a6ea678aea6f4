"""Each gene's level and call in each sample."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cghseg.core.arrays import Floats, Ints
from cghseg.data.genes import one_interval_each
from cghseg.data.segmented import Segmented
from cghseg.data.tables import in_order
from cghseg.errors import InputError

COLUMNS = ["gene", "chrom", "start", "end"]


@dataclass(frozen=True)
class GeneSegments:
    genes: pd.DataFrame  # those on the chromosomes that were segmented, in genome order
    segment: Ints  # L x genes: the most extreme of the steps that overlap each, or -1

    @classmethod
    def of(cls, study: Segmented) -> "GeneSegments":
        if "genes" not in study.tables:
            raise InputError("This result has no genes. Give --genome hg19, say, or --genes FILE.")
        probes, steps, genes = study.probes, study.steps, one_interval_each(study.tables["genes"])
        genes = in_order(genes[genes["chrom"].isin(probes.chroms)], chrom=probes.chroms)[COLUMNS]
        first, end = probes.rows_speaking_for(genes)
        segment, extremity = np.empty((steps.n_samples, len(genes)), np.int32), np.abs(steps.height)
        for j, best in enumerate(segment):
            low, high = steps.overlapping(j, first, end)
            best[:] = np.where((low < high) & (first < end), low, -1)
            rivals, other = np.flatnonzero(best >= 0), low + 1
            while len(rivals := rivals[other[rivals] < high[rivals]]):
                wins = rivals[extremity[other[rivals]] > extremity[best[rivals]]]
                best[wins] = other[wins]
                other[rivals] += 1
        return cls(genes, segment)

    def table(self, column: Floats | Ints, samples: list[str]) -> pd.DataFrame:
        """With each sample's entry of a column of the steps."""
        cells = np.append(column, np.nan)[self.segment.T]
        return pd.concat([self.genes, pd.DataFrame(cells, columns=samples)], axis=1)
