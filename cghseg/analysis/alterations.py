"""Each sample's gains, losses and copy-neutral imbalances, as a clinical laboratory lists them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from cghseg.analysis.copies import copies_of
from cghseg.core.arrays import Floats
from cghseg.core.purity_likelihood import one_copy
from cghseg.data.bands import bands_in, with_bands
from cghseg.data.calls import CALLS, GAINS
from cghseg.data.genes import known_roles, one_interval_each
from cghseg.data.genome import short_names
from cghseg.data.names import name_list
from cghseg.data.segmented import Segmented
from cghseg.options import THRESHOLDS

ISCN_BUILDS = {
    "hg17": "NCBI35",
    "hg18": "NCBI36",
    "hg19": "GRCh37",
    "hg38": "GRCh38",
    "hs1": "T2T-CHM13v2.0",
}
COLUMNS = [
    *("sample", "chrom", "start", "end", "bands", "call", "log2", "known_genes", "n_genes", "iscn"),
    *("size", "n_probes", "confidence", "copies"),
]
# Whatever the purity, a lower fraction at the neutral level takes a lost allele, or over 5 copies.
LOST_ALLELE = 0.2
SLIGHTEST = 0.45  # Above this, under a tenth of the cells lost an allele, or an array is biased.


def alterations(segmented: Segmented, tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """One row for each run of neighbouring segments with one call. `tables` may hold `ploidy`'s."""
    copies, estimates = tables.get("copies"), tables.get("ploidy")
    segments = segmented.segments
    rows = segmented.tables["segments"].iloc[segments.row].reset_index(drop=True)
    chrom = segmented.intervals.chrom_numbers[segments.first]
    is_listed = (segments.call != 0) | (segments.maf <= SLIGHTEST)
    opens = np.diff([segments.sample, chrom, segments.call, is_listed], prepend=-9).any(axis=0)
    opens |= segments.first != np.roll(segments.end, 1)
    probes = rows["n_probes"].clip(lower=1).fillna(1)
    excess = np.abs(segments.amplitude) - _faintest(segmented, estimates)[segments.sample]
    rows = rows.assign(
        weight=probes,
        log2=probes * rows["log2"],
        confidence=probes * rows.get("call_confidence", np.nan),
        maf=segments.n_het * segments.maf,
        n_het=segments.n_het * np.isfinite(segments.maf),
        **_copies(segmented, rows, copies),
        excess=probes * excess,
    )
    runs = rows[is_listed].groupby(opens.cumsum()[is_listed])
    table = runs[["sample", "chrom", "start", "call"]].first()
    sums = runs[["log2", "confidence", "n_probes", "weight", "excess"]].sum(min_count=1)
    table = table.join(runs[["end"]].last()).join(sums)
    table[["log2", "confidence"]] = table[["log2", "confidence"]].div(table["weight"], axis=0)
    is_even = 2 * runs["minor"].min() == runs["copies"].max()  # in whole copies
    is_faint = is_even.where(table["call"] == "neutral", table["excess"] < 0)
    table["faint"] = is_faint.astype(np.int64)
    fewest, most = (runs["copies"].agg(end).where(table["faint"] == 0) for end in ("min", "max"))
    table["size"], table["copies"] = table["end"] - table["start"] + 1, fewest.where(fewest == most)
    later = ["faint"]
    if "maf" in segmented.tables["segments"]:
        table, later = _with_alleles(table, runs), [*later, "maf", "major", "minor", "loh"]
    table = table.reset_index(drop=True)
    table["bands"] = _bands(table, segmented)
    table["known_genes"], table["n_genes"] = genes_in(table, segmented)
    table["iscn"] = _iscn(table, fewest.to_numpy(), most.to_numpy(), segmented)
    return table[COLUMNS].assign(**_in_reference(table, segmented)).join(table[later])


def _faintest(segmented: Segmented, estimates: pd.DataFrame | None) -> Floats:
    """Each sample's amplitude of half a copy; or with no purity, the fixed threshold of a gain."""
    if estimates is None:
        return np.full(len(segmented.samples), THRESHOLDS[2])
    step = one_copy(estimates["purity"].to_numpy(), estimates["ploidy"].to_numpy())
    half = estimates["compression"].to_numpy() * np.log2(1 + step / 2)
    return np.nan_to_num(half, nan=THRESHOLDS[2])


def _with_alleles(table: pd.DataFrame, runs: Any) -> pd.DataFrame:
    """`loh` is 1 if an allele is lost, and empty if that takes an estimate of the purity."""
    maf = (runs["maf"].sum() / runs["n_het"].sum()).round(4)
    minor = runs["minor"].min().where((runs["minor"].nunique() == 1) & (table["faint"] == 0))
    is_lost = (maf < LOST_ALLELE) & ~table["call"].isin(GAINS)
    loh = np.select([minor.notna(), is_lost, maf == 0.5], [minor == 0, 1, 0], np.nan)
    return table.assign(maf=maf, major=table["copies"] - minor, minor=minor, loh=loh)


def _copies(
    segmented: Segmented, rows: pd.DataFrame, copies: pd.DataFrame | None
) -> dict[str, Floats]:
    """Each segment's whole `copies`, and those of its `minor` allele; or NaN."""
    total = minor = np.full(len(rows), np.nan)
    if copies is not None:
        total, minor = copies_of(rows, copies[copies["subclonal"] == 0]).to_numpy(float).T
    if not segmented.settings.constitutional:
        return {"copies": total, "minor": minor}
    segments, normal = segmented.segments, segmented.normal.copies
    # Arrays compress the ratios, so any call that is not faint is at least one copy.
    gained = np.maximum((normal * 2 ** segments.amplitude.clip(max=10)).round(), normal + 1)
    total = np.where(segments.call > 0, gained, np.maximum(normal + segments.call, 0))
    return {"copies": total, "minor": minor}


def _bands(table: pd.DataFrame, segmented: Segmented) -> list[str]:
    """Such as 9p21.3 or 9p24.3p21.1; or the chromosome and its arms, where there are no bands."""
    bands, names = bands_in(segmented.tables), [""] * len(table)
    if bands is not None:
        named = with_bands(table, bands)
        names = named.get("band", named["arm"]).tolist()
    chroms = table["chrom"].map(short_names(segmented.genome)).tolist()
    return [chrom + band.replace("-", "") for chrom, band in zip(chroms, names)]


def genes_in(table: pd.DataFrame, segmented: Segmented) -> tuple[list[str], Floats]:
    """The known cancer genes in each row, and the number of all genes.

    A change may end anywhere between two probes, so its genes are those of `gene_calls`.
    """
    counts, lists = np.full(len(table), np.nan), [""] * len(table)
    if table.empty or "genes" not in segmented.tables:
        return lists, counts
    roles, intervals = known_roles(segmented.tables), segmented.intervals
    first, stop = intervals.rows_within(table)
    left, right = intervals.left[first], intervals.right[stop - 1]
    every = one_interval_each(segmented.tables["genes"])
    every = every.assign(is_known=every["gene"].isin(list(roles)))
    by_chrom = dict(list(every.groupby("chrom")))
    for chrom, rows in table.groupby("chrom").indices.items():
        genes = by_chrom.get(chrom, every[:0]).sort_values("start")
        begun = genes["start"].searchsorted(right[rows], "right")
        counts[rows] = begun - np.sort(genes["end"]).searchsorted(left[rows])
        known = genes[genes["is_known"]]
        names, starts, ends = (known[column].to_numpy() for column in ("gene", "start", "end"))
        meets = (starts <= right[rows, None]) & (ends >= left[rows, None])
        for k in np.flatnonzero(meets.any(axis=1)):
            lists[rows[k]] = name_list(names[meets[k]])
    return lists, counts


def _iscn(table: pd.DataFrame, fewest: Floats, most: Floats, segmented: Segmented) -> list[str]:
    """ISCN's short form for arrays. With no whole copies, it gives the place alone."""
    build = segmented.run.build
    prefix = f"arr[{ISCN_BUILDS.get(build, build)}]" if build else "arr"
    descriptions = []
    columns = (table[name].tolist() for name in ("bands", "start", "end", "call"))
    is_homozygous = (table["call"] == "neutral") & (table.get("loh") == 1)
    marks = fewest.tolist(), most.tolist(), is_homozygous.tolist()
    for bands, start, end, call, low, high, is_hmz in zip(*columns, *marks):
        state = " amp" if call == CALLS[-1] else ""
        if low == low:
            state = f"x{low:.0f}" if low == high else f"x{low:.0f}~{high:.0f}"
        descriptions.append(f"{prefix} {bands}({start}_{end}){state}{' hmz' if is_hmz else ''}")
    return descriptions


def _in_reference(table: pd.DataFrame, segmented: Segmented) -> dict[str, Floats]:
    """The mean share of a stored reference's tumours with the same change at each row's probes."""
    probes = segmented.tables.get("probe_quality", {})
    if not segmented.run.reference_sha256 or "reference_gain_freq" not in probes:
        return {}
    first, stop = segmented.intervals.rows_within(table)
    gain, loss = (np.r_[0, probes[f"reference_{side}_freq"].cumsum()] for side in ("gain", "loss"))
    is_loss = table["call"].str.contains("loss")
    sums = np.where(is_loss, loss[stop] - loss[first], gain[stop] - gain[first])
    shares = np.where(table["call"] == "neutral", np.nan, sums / (stop - first))
    return {"reference_freq": shares.round(6)}
