"""Shares of the genome that sum up a patient's samples, and each sample's alleles."""

from collections.abc import Mapping

import pandas as pd

from cghseg.analysis.copies import copies_of
from cghseg.analysis.findings import Findings
from cghseg.data.genome import autosomes

SHARED_BY = "all", "some", "one", "unknown"


def set_shares(findings: Findings) -> pd.DataFrame:
    """For each set: how its altered bases divide among changes of all, some or one of its
    samples.
    """
    sets, table = findings.segmented.sets, findings["joint_regions"]
    table = table[table["status"] == "present"].drop_duplicates(["set", "chrom", "start"])
    bases = (table["end"] - table["start"] + 1).groupby([table["set"], table["shared_by"]]).sum()
    rows = []
    for name, samples in sets.items():
        parts = {f"in_{kind}": bases.get((name, kind), 0) for kind in SHARED_BY}
        total = sum(parts.values()) or float("nan")
        shares = {key: part / total for key, part in parts.items()}
        rows.append({"set": name, "n_samples": len(samples)} | shares)
    return pd.DataFrame(rows)


def allele_shares(findings: Findings) -> pd.DataFrame:
    """For each sample: the shares of its autosomes that are imbalanced, of those with a state."""
    segmented = findings.segmented
    table = segmented.tables["segments"]
    table = table[table["chrom"].isin(autosomes(segmented.genome))]
    is_imbalanced = table["allelic_state"] == "imbalanced"
    marks = pd.DataFrame({"imbalanced": is_imbalanced})
    marks["neutral_imbalanced"] = is_imbalanced & (table["call"] == "neutral")
    if "minor" in findings.stored.get("copies", ()):
        marks["loh"] = copies_of(table, findings["copies"])["minor"] == 0
    bases = (table["end"] - table["start"] + 1) * table["maf"].notna()
    sums = marks.mul(bases, axis=0).groupby(table["sample"]).sum()
    shares = sums.div(bases.groupby(table["sample"]).sum(), axis=0)
    shares.insert(0, "n_het", table.groupby("sample")["n_het"].sum())
    return shares.reindex(pd.Index(segmented.samples, name="sample")).reset_index()


def allele_sentence(shares: Mapping[str, float]) -> str:
    """The end of a sentence on one row of `allele_shares`."""
    return (
        f"the alleles are imbalanced on {shares['imbalanced']:.0%} of the autosomes, and on "
        f"{shares['neutral_imbalanced']:.0%} with no gain or loss."
    )
