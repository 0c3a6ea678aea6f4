"""From read counts to log2 ratios. Matrices are L x n."""

from dataclasses import replace

import numpy as np
import pandas as pd

from cghseg.core.arrays import Flags, Floats
from cghseg.data.genome import autosomes_or_all
from cghseg.data.probes import Probes
from cghseg.data.ratios import Ratios

FLOOR = -5.0  # the log2 ratio of a deleted bin
WIDEST_TARGET = 5_000  # bases; the bins between the targets of a capture are wider
FEWEST_OF_A_KIND = 50  # bins
TILED = 0.9  # the share of the bins that must touch the next one
SHARES = "gc", "mappability"


def widths_of(bins: pd.DataFrame) -> Floats:
    return (bins["end"] - bins["start"] + 1).to_numpy(float).clip(1)


def depth_ratios(counts: Floats, bins: pd.DataFrame) -> Floats:
    """The log2 of each bin's reads per base, over the sample's median on the autosomes.

    An empty bin counts as half a read. Captured targets and the far wider bins between them have
    very different depths, so each kind is divided by its own median.
    """
    widths, ratios = widths_of(bins), np.full(counts.shape, np.nan)
    is_autosomal = bins["chrom"].isin(autosomes_or_all(list(bins["chrom"].unique()))).to_numpy()
    for row, reads in zip(ratios, counts):
        half_a_read = np.min(reads, where=reads > 0, initial=1) / 2
        depths = np.log2(np.maximum(reads, half_a_read) / widths)
        for is_of_kind in _kinds(widths):
            if len(usual := depths[is_of_kind & is_autosomal & (reads > 0)]):
                row[is_of_kind] = depths[is_of_kind] - np.median(usual)
    return np.maximum(ratios, FLOOR)


def of_counts(ratios: Ratios, counts: Floats, normal_counts: Floats | None) -> Ratios:
    """With these counts and their depth ratios, less those of any matched normals."""
    assert ratios.bins is not None
    values = depth_ratios(counts, ratios.bins)
    if normal_counts is not None:
        has_normal = (normal_counts > 0).any(axis=1)
        divisors = np.where(normal_counts > 0, depth_ratios(normal_counts, ratios.bins), np.nan)
        values[has_normal] -= divisors[has_normal]
    return replace(ratios, values=values, counts=counts, normal_counts=normal_counts)


def usual_counts(counts: Floats, bins: pd.DataFrame) -> Floats:
    """n: the reads that each bin would have at one sample's median depth."""
    widths, usual = widths_of(bins), np.zeros(len(bins))
    for is_of_kind in _kinds(widths):
        if len(depths := (counts / widths)[is_of_kind & (counts > 0)]):
            usual[is_of_kind] = np.median(depths) * widths[is_of_kind]
    return usual


def summed(ratios: Ratios, width: int) -> Ratios:
    """Counts in bins that tile the genome, added up in windows of this width. Others are kept."""
    if (bins := ratios.bins) is None or ratios.counts is None:
        return ratios
    starts, widths = bins["start"].to_numpy(), widths_of(bins)
    if np.median(widths) > width / 2 or np.mean(np.diff(starts) <= widths[:-1]) < TILED:
        return ratios
    is_new = (np.diff(starts // width, prepend=-1) != 0) | ~bins["chrom"].duplicated().to_numpy()
    firsts = np.flatnonzero(is_new)

    def total(amounts: Floats) -> Floats:
        return np.add.reduceat(amounts, firsts, axis=-1)

    columns = {name: total(bins[name].to_numpy() * widths) / total(widths) for name in SHARES}
    wide = bins.iloc[firsts].assign(end=starts[firsts] + total(widths) - 1, **columns)
    probes = Probes(ratios.probes.table.iloc[firsts].reset_index(drop=True))
    note = f"The bins were added up to {width:,} bases, the resolution of the GC table."
    result = replace(
        ratios,
        probes=probes,
        bins=wide.reset_index(drop=True),
        notes=(*ratios.notes, note),
        normals=ratios.normals and summed(ratios.normals, width),
    )
    if ratios.baf is not None and ratios.n_het is not None:
        n_het, squares = total(ratios.n_het), np.nan_to_num(ratios.baf - 0.5) ** 2 * ratios.n_het
        distances = np.sqrt(total(squares) / np.where(n_het, n_het, np.nan))
        result = replace(result, baf=0.5 + distances, n_het=n_het)
    normal_counts = None if ratios.normal_counts is None else total(ratios.normal_counts)
    return of_counts(result, total(ratios.counts), normal_counts)


def _kinds(widths: Floats) -> list[Flags]:
    is_wide = widths > WIDEST_TARGET
    are_both = min(is_wide.sum(), (~is_wide).sum()) >= FEWEST_OF_A_KIND
    return [is_wide, ~is_wide] if are_both else [np.ones(len(widths), bool)]
