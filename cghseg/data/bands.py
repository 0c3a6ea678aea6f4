"""Naming positions by arm and cytoband."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from cghseg.data.intervals import Intervals
from cghseg.errors import listing, warn

UNKNOWN_ARM = -1  # stands for the length of the short arm, where no centromere is known
UNNAMED = r"(LOC|FLJ|MGC|KIAA|DKFZ\w*?)[0-9]+|C[0-9XY]+orf[0-9]+"


def bands_in(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame | None:
    """The cytobands among a result's tables; or else its arms, as bands named p and q."""
    if "cytobands" in tables or "chromosomes" not in tables:
        return tables.get("cytobands")
    sizes = tables["chromosomes"]
    short = sizes.assign(start=1, end=sizes["short_arm"], band="p")
    long = sizes.assign(start=sizes["short_arm"].clip(lower=0) + 1, end=sizes["length"], band="q")
    long["band"] = long["band"].where(sizes["short_arm"] != UNKNOWN_ARM, "")
    return pd.concat([short, long]).query("end > 0").sort_values(["chrom", "start"])


def arm_boundaries(bands: pd.DataFrame) -> dict[str, int]:
    """The first position of each chromosome's q arm, where its two centromeric bands meet."""
    return bands[bands["band"].str.startswith("q")].groupby("chrom")["start"].min().to_dict()


def check_build(last: Mapping[str, int], bands: pd.DataFrame) -> None:
    lengths = bands.groupby("chrom")["end"].max()
    if beyond := [chrom for chrom in last if last[chrom] > lengths.get(chrom, np.inf)]:
        warn(
            f"Probes lie beyond the last cytoband of chromosome {listing(beyond)}. Check that the "
            "probes and the bands are on the same genome build."
        )


def with_bands(table: pd.DataFrame, bands: pd.DataFrame) -> pd.DataFrame:
    """Add `arm` (p, q or pq) and `band` (such as p21.3 or p24.3-p21.1) to a table of intervals."""
    ends = ["start", "end"] if "start" in table else ["left_pos", "right_pos"]
    band = np.full((len(table), 2), len(bands))
    positions, on_chrom = table[ends].to_numpy(), bands.groupby("chrom").indices
    for chrom, rows in table.groupby("chrom").indices.items():
        if (on_it := on_chrom.get(chrom)) is not None:
            at = bands["end"].to_numpy()[on_it].searchsorted(positions[rows])
            band[rows] = on_it[np.minimum(at, len(on_it) - 1)]
    names = [*bands["band"], ""]
    codes, pairs = pd.factorize(band[:, 0] * len(names) + band[:, 1])
    spans = [(names[pair // len(names)], names[pair % len(names)]) for pair in pairs.tolist()]
    columns = {"arm": [a[:1] if a[:1] == b[:1] else a[:1] + b[:1] for a, b in spans]}
    if "stain" in bands:
        columns["band"] = [a if a == b else f"{a}-{b}" for a, b in spans]
    named = pd.DataFrame(columns, dtype=str).take(codes).set_axis(table.index)
    return table.assign(**named)


def genes_near(peaks: pd.DataFrame, genes: pd.DataFrame, intervals: Intervals) -> list[list[str]]:
    """The genes of each peak out to the probes on either side, nearest to its summit first.

    Those that have only a provisional symbol come last.
    """
    lists, summits = [], (peaks["peak_start"] + peaks["peak_end"]) / 2
    by_chrom = dict(list(genes.groupby("chrom")))
    for chrom, summit, first, end in zip(peaks["chrom"], summits, *intervals.rows_within(peaks)):
        span, near = intervals.spans[chrom], by_chrom.get(chrom, genes[:0])
        low = intervals.ends[first - 1] if first > span.start else 0
        high = intervals.starts[end] if end < span.stop else np.inf
        near = near[(near["end"] > low) & (near["start"] < high)]
        distances = np.maximum(near["start"] - summit, summit - near["end"]).clip(lower=0)
        off_centre = np.abs((near["start"] + near["end"]) / 2 - summit)
        order = np.lexsort([off_centre, distances, near["gene"].str.fullmatch(UNNAMED)])
        lists.append(near["gene"].iloc[order].unique().tolist())
    return lists
