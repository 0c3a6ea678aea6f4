"""What a command says of the table that it has added. The report repeats it in that section."""

import pandas as pd

from cghseg.analysis.peak_names import SIGNIFICANT, locus_name, significant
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


def median_ploidy(estimates: pd.DataFrame) -> str:
    purity, ploidy = estimates[["purity", "ploidy"]].median()
    return f"The median purity is {purity:.2f}, and the median ploidy {ploidy:.1f}."


def ploidy_finding(table: pd.DataFrame) -> str:
    estimates = table.dropna(subset="ploidy")
    if estimates.empty:
        return "There are too few gains and losses for an estimate of purity and ploidy."
    first = next(estimates.itertuples())
    if len(table) == 1:
        text = (
            f"The purity is {first.purity:.2f} and the ploidy {first.ploidy:.1f}, with a "
            f"confidence of {first.confidence:.2f}."
        )
    else:
        confident = (estimates["confidence"] >= CONFIDENT).sum()
        text = (
            f"{len(estimates):,} of {counted(len(table), 'sample')} have an estimate, and "
            f"{confident:,} a confidence of {CONFIDENT:g} or more. {median_ploidy(estimates)}"
        )
    return (ASSUMED_COMPRESSION if first.compression_from == "usual" else "") + (
        f"{text} Log ratios were taken to be compressed by {first.compression:.2f}, "
        f"{COMPRESSION[first.compression_from]}."
    )


def _differing(table: pd.DataFrame, test: str) -> tuple[int, str]:
    """How many regions differ by a test, and the clearest of each chromosome, in words."""
    regions = table[table[f"q_{test}"] <= SIGNIFICANT].sort_values(f"p_{test}", kind="stable")
    clearest = regions.drop_duplicates("chrom").itertuples()
    return len(regions), series([locus_name(row) for row in clearest])


def comparison_finding(table: pd.DataFrame, groups: list[str]) -> str:
    if table.empty:
        return "There is no region on which to compare the groups."
    count = (table["q"] <= SIGNIFICANT).sum()
    best = table[table["q"] <= SIGNIFICANT] if count else table
    best, strongest = best.sort_values("p", kind="stable").drop_duplicates("chrom"), []
    for row in best[: NAMED if count else 1].itertuples():
        levels = {name: best.loc[row.Index].get(f"mean_{name}") for name in groups}
        means = (f"{name} {level:+.2f}" for name, level in levels.items() if pd.notna(level))
        strongest.append(f"{locus_name(row)} (q = {row.q:.2g}; mean log₂ ratio {', '.join(means)})")
    if count:
        text = (
            f"The mean level differs between the groups in {count:,} of {len(table):,} "
            f"regions, on {counted(len(best), 'chromosome')}. The clearest: {'; '.join(strongest)}."
        )
    else:
        text = f"None of {len(table):,} regions differs between groups in its mean level. "
        text += f"Closest: {strongest[0]}."
    for kind, verb in ("gain", "gained"), ("loss", "lost"):
        count, named = _differing(table, kind)
        where = f"{counted(count, 'region')}, at {named}" if count else "none"
        text += f" How often a region is {verb} differs in {where}."
    if "q_beyond_burden" not in table:
        return text
    count, named = _differing(table, "beyond_burden")
    if not count:
        return f"{text} No mean level differs beyond what burden explains."
    verb = "differs" if count == 1 else "differ"
    regions = counted(count, "region")
    return f"{text} Beyond what burden explains, {regions} still {verb}, at {named}."


def association_finding(table: pd.DataFrame, most: int | None = None) -> str:
    """What each variable is associated with, or each of the first so many."""
    sentences = []
    for variable, tests in list(table.groupby("variable", sort=False))[:most]:
        associated = significant(tests).sort_values("p", kind="stable")
        if associated.empty:
            sentences.append(no_association(str(variable), tests))
            continue
        # Burden has no test beyond itself, and only events are named.
        events = associated["label"][associated["q_beyond_burden"].notna()].tolist()
        named = ["the overall burden"] * (len(associated) > len(events))
        if events:
            named.append(f"{counted(len(events), 'event')}, led by {series(events[:2])}")
        what = " and with ".join(named)
        sentences.append(f"{variable[:1].upper()}{variable[1:]} is associated with {what}.")
        if events:
            beyond = int((associated["q_beyond_burden"] <= SIGNIFICANT).sum()) or "none"
            sentences.append(f"When burden is allowed for, that holds for {beyond} of the events.")
    return " ".join(sentences)


def no_association(variable: str, tests: pd.DataFrame) -> str:
    """That none is significant, or why nothing was tested. Older results give no reason."""
    if made := int(tests["p"].notna().sum()):
        return f"No association with {variable} is significant, in {counted(made, 'test')}."
    reason = f", because {tests['reason'].mode()[0]}" if "reason" in tests else ""
    return f"No test against {variable} was possible{reason}."
