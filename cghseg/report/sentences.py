"""What a command says of the table that it has added. The report repeats it in that section."""

import pandas as pd

from cghseg.analysis.peak_names import SIGNIFICANT, locus_name
from cghseg.errors import counted
from cghseg.report.wording import NAMED, series

CONFIDENT = 0.8  # the confidence from which an estimate of ploidy is counted
COMPRESSION = {
    "given": "as given",
    "learnt": "as learnt from the data",
    "usual": "which is usual, and the data do not show otherwise",
}
ASSUMED_COMPRESSION = (
    "The log ratios were taken to be hardly compressed, as in sequencing and in TCGA's processed "
    "data. Raw arrays need --compression, which is about 0.55 for SNP arrays. "
)


def ploidy_finding(table: pd.DataFrame) -> str:
    found = table.dropna(subset="ploidy")
    if found.empty:
        return "There are too few gains and losses for an estimate of purity and ploidy."
    first = next(found.itertuples())
    if len(table) == 1:
        text = (
            f"The purity is {first.purity:.2f} and the ploidy {first.ploidy:.1f}, with a "
            f"confidence of {first.confidence:.2f}."
        )
    else:
        text = (
            f"{len(found):,} of {counted(len(table), 'sample')} have an estimate, and "
            f"{(found['confidence'] >= CONFIDENT).sum():,} a confidence of {CONFIDENT:g} or more. "
            f"The median purity is {found['purity'].median():.2f}, and the median ploidy "
            f"{found['ploidy'].median():.1f}."
        )
    return (ASSUMED_COMPRESSION if first.compression_from == "usual" else "") + (
        f"{text} Log ratios were taken to be compressed by {first.compression:.2f}, "
        f"{COMPRESSION[first.compression_from]}."
    )


def comparison_finding(table: pd.DataFrame, groups: list[str]) -> str:
    if table.empty:
        return "There is no region on which to compare the groups."
    found = table[table["q"] <= SIGNIFICANT]
    best = (found if len(found) else table).sort_values("p", kind="stable").drop_duplicates("chrom")
    strongest = []
    for i, row in zip(best.index, best[: NAMED if len(found) else 1].itertuples()):
        levels = {name: best.loc[i].get(f"mean_{name}") for name in groups}
        means = (f"{name} {level:+.2f}" for name, level in levels.items() if pd.notna(level))
        strongest.append(f"{locus_name(row)} (q = {row.q:.2g}; mean log₂ ratio {', '.join(means)})")
    if found.empty:
        text = (
            f"None of {len(table):,} regions differs between groups in its mean level. "
            f"Closest: {strongest[0]}."
        )
    else:
        text = (
            f"The mean level differs between the groups in {len(found):,} of {len(table):,} "
            f"regions, on {counted(len(best), 'chromosome')}. The clearest: {'; '.join(strongest)}."
        )
    for kind, verb in ("gain", "gained"), ("loss", "lost"):
        own = table[table[f"q_{kind}"] <= SIGNIFICANT].sort_values(f"p_{kind}", kind="stable")
        named = [locus_name(row) for row in own.drop_duplicates("chrom").itertuples()]
        count = f"{counted(len(own), 'region')}, at {series(named)}" if named else "none"
        text += f" How often a region is {verb} differs in {count}."
    if "q_beyond_burden" not in table:
        return text
    beyond = table[table["q_beyond_burden"] <= SIGNIFICANT].sort_values(
        "p_beyond_burden", kind="stable"
    )
    if beyond.empty:
        return f"{text} No mean level differs beyond what burden explains."
    named = [locus_name(row) for row in beyond.drop_duplicates("chrom").itertuples()]
    verb = "differs" if len(beyond) == 1 else "differ"
    return (
        f"{text} Beyond what burden explains, {counted(len(beyond), 'region')} still {verb}, "
        f"at {series(named)}."
    )


def association_finding(table: pd.DataFrame) -> str:
    sentences = []
    for variable, own in table.groupby("variable", sort=False):
        found = own[own["q"] <= SIGNIFICANT].sort_values("p", kind="stable")
        if found.empty:
            sentences.append(f"Nothing is associated with {variable}.")
            continue
        named = [f"{row.label} (q = {row.q:.1g})" for row in found.itertuples()]
        beyond = counted(int((found["q_beyond_burden"] <= SIGNIFICANT).sum()), "event")
        sentences.append(
            f"Associated with {variable}: {series(named)}. With an allowance for how "
            f"altered each genome is, that holds for {beyond}."
        )
    return " ".join(sentences)
