"""All samples' segments on one set of stretches."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cghseg.core.arrays import Floats, Ints
from cghseg.data.genome import autosomes
from cghseg.data.ratios import Ratios


@dataclass(frozen=True, eq=False)
class Steps:
    """Every sample's levels on the R stretches between the breakpoints of all samples together."""

    edges: Ints  # R + 1 rows of the probes; each chromosome starts at one
    levels: Floats  # L x R; NaN where a sample has no segment
    stretches: pd.DataFrame  # chrom, start, end and n_probes, indexed by the stretch's number

    @classmethod
    def of(cls, ratios: Ratios, segments: pd.DataFrame, regions: pd.DataFrame) -> "Steps":
        probes = ratios.probes
        bounds = probes.rows_within(segments)
        edges = np.unique(np.concatenate([*probes.rows_within(regions), *bounds]))
        levels = np.full((len(ratios.samples), len(edges) - 1), np.nan)
        samples = ratios.rows_of(segments["sample"]).tolist()
        first, end = (edges.searchsorted(rows).tolist() for rows in bounds)
        for j, a, b, level in zip(samples, first, end, segments["log2"].tolist()):
            levels[j, a:b] = level
        stretches = {
            "chrom": probes.table["chrom"].iloc[edges[:-1]].reset_index(drop=True),
            "start": probes.positions[edges[:-1]],
            "end": probes.positions[edges[1:] - 1],
            "n_probes": np.diff(edges),
        }
        return cls(edges, levels, pd.DataFrame(stretches))

    def at(self, rows: slice) -> Ints:
        """The stretch that holds each of these probes."""
        return self.edges.searchsorted(np.arange(rows.start, rows.stop), side="right") - 1

    def tested(self, genome: list[str], sex_chromosomes: bool = False) -> pd.DataFrame:
        """The stretches that a test looks at."""
        if sex_chromosomes:
            return self.stretches
        return self.stretches[self.stretches["chrom"].isin(autosomes(genome))]
