"""All samples' segments on one set of stretches."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cghseg.core.arrays import Floats, Ints
from cghseg.data.calls import CALLS
from cghseg.data.ratios import Ratios


@dataclass(frozen=True, eq=False)
class Steps:
    """Every sample's levels on the R stretches between the breakpoints of all samples together."""

    edges: Ints  # R + 1 rows of the probes; each chromosome starts at one
    levels: Floats  # L x R; NaN where a sample has no segment
    calls: Ints  # L x R: from -2 for a deep loss to 2 for an amplification; 0 for no segment
    baselines: Floats  # L x R: the level that would be neutral
    stretches: pd.DataFrame  # chrom, start, end and n_probes, indexed by the stretch's number

    @classmethod
    def of(cls, ratios: Ratios, segments: pd.DataFrame, regions: pd.DataFrame) -> "Steps":
        probes = ratios.probes
        bounds = probes.rows_within(segments)
        edges = np.unique(np.concatenate([*probes.rows_within(regions), *bounds]))
        shape = len(ratios.samples), len(edges) - 1
        first, end = (edges.searchsorted(rows) for rows in bounds)
        owner = np.full(shape, -1, np.int32)  # the row of the segment that holds each cell
        samples = ratios.rows_of(segments["sample"])
        for k, (j, a, b) in enumerate(zip(samples.tolist(), first.tolist(), end.tolist())):
            owner[j, a:b] = k
        levels = np.r_[segments["log2"], np.nan][owner]
        calls = np.r_[pd.Index(CALLS).get_indexer(segments["call"]) - 2, 0].astype(np.int8)[owner]
        baselines = np.r_[segments.get("baseline", np.zeros(len(segments))), 0].astype(np.float32)[
            owner
        ]
        stretches = {
            "chrom": probes.table["chrom"].iloc[edges[:-1]].reset_index(drop=True),
            "start": probes.positions[edges[:-1]],
            "end": probes.positions[edges[1:] - 1],
            "n_probes": np.diff(edges),
        }
        return cls(edges, levels, calls, baselines, pd.DataFrame(stretches))

    def at(self, rows: slice) -> Ints:
        """The stretch that holds each of these probes."""
        return self.edges.searchsorted(np.arange(rows.start, rows.stop), side="right") - 1
