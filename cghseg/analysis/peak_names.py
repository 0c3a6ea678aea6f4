"""The findings that stand out, under the names that a biologist knows."""

import csv
from typing import Any

import pandas as pd

from cghseg.analysis.peak_flags import OK
from cghseg.data.genome import short_name, short_names
from cghseg.data.names import name_list

SIGNIFICANT = 0.05
# The roles of genes as the targets of a gain, and of a loss, from the likeliest
PREFERRED = (
    ("oncogene", "fusion", "unknown", "suppressor"),
    ("suppressor", "fusion", "unknown", "oncogene"),
)


def names_in(cell: str) -> list[str]:
    """Those of a `carriers` or `genes` cell."""
    if '"' not in cell:
        return cell.split(",") if cell else []
    return [name for row in csv.reader([cell]) for name in row]


def with_short_names(table: pd.DataFrame, genome: list[str]) -> pd.DataFrame:
    """A copy to take names from, in which chromosome 23 is X and its arm 23q is Xq."""
    chroms = table["chrom"].map(short_names(genome))
    if "arm" in table and "kind" in table and "peak_start" not in table:  # It is a table of arms.
        letters = [arm[len(short_name(chrom)) :] for arm, chrom in table[["arm", "chrom"]].values]
        table = table.assign(arm=chroms + pd.Series(letters, table.index, chroms.dtype))
    return table.assign(chrom=chroms)


def megabases(row: Any) -> str:
    start, end = (f"{position / 1e6:.1f}" for position in (row.start, row.end))
    return f"{start if start == end else f'{start}–{end}'} Mb"


def locus_name(row: Any) -> str:
    """9p21.3 if the bands are known, 9p 22.0 Mb if the arms are, and otherwise chr9 22.0 Mb."""
    chrom, arm = short_name(row.chrom), getattr(row, "arm", "")
    if band := getattr(row, "band", ""):
        return chrom + band.replace("-", "–")
    return f"{chrom}{arm} {megabases(row)}" if len(arm) == 1 else f"chr{chrom} {megabases(row)}"


def peak_name(row: Any) -> str:
    """A peak's label. Those of releases before 1.3.0 are made up from its genes."""
    return getattr(row, "label", "") or peak_label(row, [])


def target_name(row: Any) -> tuple[str, bool]:
    """A peak's shortest name, which is its known gene or else its locus; and whether it
    is a gene.
    """
    locus, _, gene = peak_name(row).removesuffix(")").partition(" (")
    is_known = bool(gene) and not gene.startswith("near ")
    return gene if is_known else locus, is_known


def peak_label(row: Any, known: list[str]) -> str:
    """The locus; and for a focal peak its `known` target, or else the gene nearest its summit."""
    near = names_in(getattr(row, "genes", ""))
    if not near or getattr(row, "scale", "focal") != "focal":
        return locus_name(row)
    return f"{locus_name(row)} ({known[0] if known else f'near {near[0]}'})"


def by_role(genes: list[str], roles: dict[str, str], call: str) -> tuple[list[str], list[str]]:
    """The known genes, from the likeliest target of such a change; and those that could be one.

    A gene whose role is against the change is no target.
    """
    order = PREFERRED["loss" in call]
    known = [name for name in genes if name in roles]
    known.sort(key=lambda name: order.index(roles[name]))
    return known, [name for name in known if roles[name] != order[-1]]


def with_labels(peaks: pd.DataFrame, roles: dict[str, str], genome: list[str]) -> pd.DataFrame:
    """Add `label` and `known_genes`."""
    labels, lists = [], []
    for row in with_short_names(peaks, genome).itertuples():
        known, targets = by_role(names_in(getattr(row, "genes", "")), roles, row.kind)
        if len(targets) > 1 and roles[targets[0]] == roles[targets[1]] == "fusion":
            targets = ["–".join(targets[:2])]
        labels.append(peak_label(row, targets))
        lists.append(name_list(known))
    columns = pd.DataFrame({"label": labels, "known_genes": lists}, peaks.index, dtype=str)
    return peaks.assign(**columns)


def arm_name(row: Any) -> str:
    return row.arm if row.arm != short_name(row.chrom) else f"chr{row.arm}"


def is_unflagged(table: pd.DataFrame) -> pd.Series:
    """The tables of the earliest releases have no flags."""
    return table.get("flag", pd.Series(OK, table.index)) == OK


def significant(table: pd.DataFrame) -> pd.DataFrame:
    """The significant rows that have no flag."""
    return table[(table["q"] <= SIGNIFICANT) & is_unflagged(table)]


def leading_arms(arms: pd.DataFrame, by_strength: bool = True) -> pd.DataFrame:
    arms = significant(arms)
    return arms.sort_values(["q", "p"], kind="stable") if by_strength else arms


def leading_peaks(
    peaks: pd.DataFrame, scale: str = "focal", by_strength: bool = True
) -> pd.DataFrame:
    """The significant peaks, the strongest first. An amplification is not named again as a gain."""
    peaks = significant(peaks)
    # The peaks of release 1.0.0 have no scale, and stand with the focal ones.
    peaks = peaks[peaks.get("scale", pd.Series("focal", peaks.index)) == scale]
    if not by_strength:
        return peaks
    mild = peaks[peaks["kind"].isin(["gain", "loss"])]
    pairs = mild.reset_index().merge(peaks.drop(mild.index).reset_index(), on=["group", "chrom"])
    same = (pairs["kind_x"] == "gain") == (pairs["kind_y"] == "amplification")
    same &= (pairs["start_x"] <= pairs["end_y"]) & (pairs["start_y"] <= pairs["end_x"])
    mostly_strong = 2 * pairs["n_carriers_y"] > pairs["n_carriers_x"]
    repeats = [*pairs["index_x"][same & mostly_strong], *pairs["index_y"][same & ~mostly_strong]]
    peaks = peaks.drop(repeats)
    return peaks.sort_values(["q", "n_carriers"], ascending=[True, False], kind="stable")
