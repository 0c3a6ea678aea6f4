"""Naming positions by arm and cytoband."""

import numpy as np
import pandas as pd

from cghseg.data.names import name_list
from cghseg.data.probes import Probes
from cghseg.errors import listing, warn


def arm_boundaries(bands: pd.DataFrame) -> dict[str, int]:
    """The first position of each chromosome's q arm, where its two centromeric bands meet."""
    return bands[bands["band"].str.startswith("q")].groupby("chrom")["start"].min().to_dict()


def check_build(probes: Probes, bands: pd.DataFrame) -> None:
    lengths = bands.groupby("chrom")["end"].max()
    last = {chrom: probes.positions[span.stop - 1] for chrom, span in probes.spans.items()}
    if beyond := [chrom for chrom in last if last[chrom] > lengths.get(chrom, np.inf)]:
        warn(
            f"Probes lie beyond the last cytoband of chromosome {listing(beyond)}. Check that the "
            "probes and the bands are on the same genome build."
        )


def with_bands(table: pd.DataFrame, bands: pd.DataFrame) -> pd.DataFrame:
    """Add `arm` (p, q or pq) and `band` (such as p21.3 or p24.3-p21.1) to a table of intervals."""
    ends = ["start", "end"] if "start" in table else ["left_pos", "right_pos"]
    names = np.full((len(table), 2), "", object)
    for chrom, rows in table.groupby("chrom").indices.items():
        own = bands[bands["chrom"] == chrom]
        found = own["end"].to_numpy().searchsorted(table[ends].to_numpy()[rows])
        if len(own):
            names[rows] = own["band"].to_numpy()[np.minimum(found, len(own) - 1)]
    arm = [a[:1] if a[:1] == b[:1] else a[:1] + b[:1] for a, b in names]
    band = [a if a == b else f"{a}-{b}" for a, b in names]
    return table.assign(
        arm=pd.Series(arm, table.index, str), band=pd.Series(band, table.index, str)
    )


def genes_near(peaks: pd.DataFrame, genes: pd.DataFrame, probes: Probes) -> list[str]:
    """The genes of each peak, which may reach up to the probes on either side of it."""
    lists = []
    for chrom, first, end in zip(peaks["chrom"], *probes.rows_within(peaks)):
        span, own = probes.spans[chrom], genes[genes["chrom"] == chrom]
        low = probes.positions[first - 1] if first > span.start else 0
        high = probes.positions[end] if end < span.stop else np.inf
        lists.append(name_list(own["gene"][(own["end"] > low) & (own["start"] < high)].unique()))
    return lists
