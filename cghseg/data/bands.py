"""Naming positions by arm and cytoband."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from cghseg.data.probes import Probes
from cghseg.errors import listing, warn


def bands_in(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame | None:
    """The cytobands among a result's tables; or else its arms, as bands named p and q."""
    if "cytobands" in tables or "chromosomes" not in tables:
        return tables.get("cytobands")
    sizes = tables["chromosomes"]
    short = sizes.assign(start=1, end=sizes["short_arm"], band="p")
    long = sizes.assign(start=sizes["short_arm"] + 1, end=sizes["length"], band="q")
    return pd.concat([short, long]).query("end > 0").sort_values(["chrom", "start"])


def arm_boundaries(bands: pd.DataFrame) -> dict[str, int]:
    """The first position of each chromosome's q arm, where its two centromeric bands meet."""
    return bands[bands["band"].str.startswith("q")].groupby("chrom")["start"].min().to_dict()


def check_build(probes: Probes, bands: pd.DataFrame) -> None:
    lengths = bands.groupby("chrom")["end"].max()
    last = probes.last_positions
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
    table = table.assign(arm=pd.Series(arm, table.index, str))
    return table.assign(band=pd.Series(band, table.index, str)) if "stain" in bands else table


def genes_near(peaks: pd.DataFrame, genes: pd.DataFrame, probes: Probes) -> list[list[str]]:
    """The genes of each peak out to the probes on either side, nearest to its summit first."""
    lists, summits = [], (peaks["peak_start"] + peaks["peak_end"]) / 2
    for chrom, summit, first, end in zip(peaks["chrom"], summits, *probes.rows_within(peaks)):
        span, own = probes.spans[chrom], genes[genes["chrom"] == chrom]
        low = probes.positions[first - 1] if first > span.start else 0
        high = probes.positions[end] if end < span.stop else np.inf
        own = own[(own["end"] > low) & (own["start"] < high)]
        distances = np.maximum(own["start"] - summit, summit - own["end"]).clip(lower=0)
        off_centre = np.abs((own["start"] + own["end"]) / 2 - summit)
        lists.append(own["gene"].iloc[np.lexsort([off_centre, distances])].unique().tolist())
    return lists
