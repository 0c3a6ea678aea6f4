"""What was found, in sentences made from the tables."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from cghseg.analysis.burden import MEASURES
from cghseg.analysis.findings import Findings
from cghseg.analysis.peak_names import (
    SIGNIFICANT,
    arm_name,
    leading_arms,
    leading_peaks,
    locus_name,
    peak_name,
    significant,
)
from cghseg.data.calls import GAINS, LOSSES
from cghseg.data.groups import EVERYONE
from cghseg.errors import counted, listing

CONFIDENT = 0.8  # the confidence from which an estimate of ploidy is counted
NAMED = 4  # loci in a sentence
COMPRESSION = {
    "given": "as given",
    "learnt": "as learnt from the cohort",
    "usual": "which is usual, and the cohort does not show otherwise",
}
SIDES = {"gains": GAINS, "losses": LOSSES}
CARRIED = {"gain": "in", "loss": "in", "amplification": "amplified in", "deep_loss": "deleted in"}


class Sentence(NamedTuple):
    topic: str
    text: str


ASSUMED_COMPRESSION = (
    "The log ratios were taken to be hardly compressed, as in sequencing and in TCGA's processed "
    "data. Raw arrays need --compression, which is about 0.55 for SNP arrays. "
)


def summary_sentences(findings: Findings, groups: list[str]) -> Iterator[Sentence]:
    segmented = findings.segmented
    yield Sentence("The cohort", _cohort(findings, groups))
    if len(segmented.groups) > 1:
        yield Sentence(
            "In all samples", _recurrent(findings["cohort_arms"], findings["cohort_recurrent"])
        )
    if len(segmented.samples) == 1:
        yield Sentence("Changes", _own_changes(segmented.tables["segments"]))
    else:
        for group in groups:
            tables = (
                table[table["group"] == group]
                for table in (findings["arms"], findings["recurrent"])
            )
            topic = "Recurrent changes" if group == EVERYONE else f"In {group}"
            yield Sentence(topic, _recurrent(*tables))
    if "ploidy" in findings.names:
        yield Sentence("Purity and ploidy", ploidy_finding(findings["ploidy"]))
    if len(segmented.comparable) > 1:
        yield Sentence("Burden", _burden(findings))
    if "comparison" in findings.names:
        yield Sentence(
            "Regions", comparison_finding(findings["comparison"], list(segmented.groups))
        )


def sample_warnings(findings: Findings) -> list[str]:
    """Everything that is said against the samples, wherever it was noticed."""
    segmented = findings.segmented
    warnings = [
        *segmented.run.get("cautions", []),
        *findings.warnings,
        *segmented.incomplete_fits(),
    ]
    quality = findings["quality"]
    for flag, fault in ("noisy", "Noisy arrays"), ("incomplete", "Arrays with many missing values"):
        if len(names := quality["sample"][quality["flag"].str.contains(flag)]):
            warnings.append(f"{fault}: {listing(names, 20)}.")
    if "scale" not in findings["recurrent"]:
        warnings.append(
            "These peaks were found by cghseg 1.0.0, whose test passes false ones in large "
            "cohorts. Run the cohort again before you report them."
        )
    return warnings


def _series(items: list[str], count: int | None = None) -> str:
    """The first few, as in "a, b and 3 more"."""
    more = (count or len(items)) - len(items[:NAMED])
    *first, last = [*items[:NAMED], f"{more:,} more"] if more else items
    return f"{', '.join(first)} and {last}" if first else last


def _cohort(findings: Findings, groups: list[str]) -> str:
    segmented = findings.segmented
    build, sizes = (
        segmented.run.get("genome_build"),
        [f"{group} ({counted(len(segmented.groups[group]), 'sample')})" for group in groups],
    )
    text = counted(len(segmented.samples), "sample")
    if segmented.ratios:
        text += f" at {counted(len(segmented.intervals), 'probe')}"
    else:
        text += f" in {counted(len(segmented.segments.row), 'segment')}"
    text += f" on {build}" if build else ""
    text += (
        "." if groups == [EVERYONE] else f", by {segmented.settings.group_by}: {_series(sizes)}."
    )
    altered = findings["quality"]["fraction_altered"].dropna()
    if altered.empty:
        return text
    subject = "The median sample" if len(altered) > 1 else "It"
    return f"{text} {subject} has {altered.median():.0%} of its autosomes altered."


def _own_changes(segments: pd.DataFrame) -> str:
    """Those of one sample, in which nothing can recur. The highest and the lowest come first."""
    segments, sentences = segments.sort_values("log2", key=abs, ascending=False, kind="stable"), []
    for side, calls in SIDES.items():
        own = segments[segments["call"].isin(calls)]
        named = [f"{locus_name(row)} ({row.log2:+.2f})" for row in own[:NAMED].itertuples()]
        if named:
            sentences.append(f"{side.capitalize()}, by log₂ ratio: {_series(named, len(own))}.")
    return " ".join(sentences) or "No gain or loss is called."


def _recurrent(arms: pd.DataFrame, peaks: pd.DataFrame) -> str:
    flagged = sum(
        int((own["q"] <= SIGNIFICANT).sum()) - len(significant(own)) for own in (arms, peaks)
    )
    arms, sentences = leading_arms(arms), []
    for kind, verb in ("loss", "lost"), ("gain", "gained"):
        named = [
            f"{arm_name(row)} ({row.frequency:.0%})"
            for row in arms[arms["kind"] == kind].itertuples()
        ]
        if named:
            sentences.append(f"Most often {verb}: {_series(named)}.")
    broad = leading_peaks(peaks, "broad")
    broad = broad[~broad["chrom"].isin(arms["chrom"])]  # An arm has said it already.
    for scale, found in (
        ("Focal" if "scale" in peaks else "Recurrent", leading_peaks(peaks)),
        ("Broad", broad),
    ):
        for side, kinds in SIDES.items():
            own = found[found["kind"].isin(kinds)]
            named = [
                f"{peak_name(row)} {CARRIED[row.kind]} {_carriers(row)}"
                for row in own[:NAMED].itertuples()
            ]
            if named:
                sentences.append(f"{scale} {side}: {_series(named, len(own))}.")
    if flagged:
        count = counted(flagged, "finding")
        sentences.append(f"Flagged as possible artefacts or inherited, and not named: {count}.")
    return " ".join(sentences) or "Nothing is altered more often than chance would explain."


def _carriers(row: Any) -> str:
    """Results of releases before 1.3.0 have the frequency alone."""
    if not hasattr(row, "n_measured"):
        return f"{row.frequency:.0%}"
    also = row.n_all_carriers > row.n_carriers
    broad = f" ({row.n_all_carriers:,} with broad events)" if also else ""
    return f"{row.n_carriers:,} of {row.n_measured:,}{broad}"


def ploidy_finding(table: pd.DataFrame) -> str:
    found = table.dropna(subset="ploidy")
    if found.empty:
        return "No sample has enough gains and losses for an estimate."
    is_assumed = found["compression_from"].iloc[0] == "usual"
    return (ASSUMED_COMPRESSION if is_assumed else "") + (
        f"{len(found):,} of {counted(len(table), 'sample')} have an estimate, and "
        f"{(found['confidence'] >= CONFIDENT).sum():,} a confidence of {CONFIDENT:g} or more. "
        f"The median purity is {found['purity'].median():.2f}, and the median ploidy "
        f"{found['ploidy'].median():.1f}. Log ratios were taken to be compressed by "
        f"{table['compression'].iloc[0]:.2f}, {COMPRESSION[table['compression_from'].iloc[0]]}."
    )


def _burden(findings: Findings) -> str:
    table = findings["burden"].set_index("measure")
    altered, p = table.loc["fraction_altered"], table["p"]
    medians = ", ".join(
        f"{value:.0%} in {name.removeprefix('median_')}"
        for name, value in altered.iloc[1:].dropna().items()
    )
    verb = "differs" if altered["p"] <= SIGNIFICANT else "does not clearly differ"
    text = (
        f"The altered share of the genome {verb} between the groups "
        f"(p = {altered['p']:.1g}): a median of {medians}."
    )
    others = [
        f"{MEASURES[name].lower()} (p = {p[name]:.1g})"
        for name in p.index[1:]
        if p[name] <= SIGNIFICANT
    ]
    return f"{text} They differ in {_series(others)}." if others else text


def comparison_finding(table: pd.DataFrame, groups: list[str]) -> str:
    if table.empty:
        return "There is no region on which to compare the groups."
    found = table[table["q"] <= SIGNIFICANT]
    best = (found if len(found) else table).sort_values("p", kind="stable").drop_duplicates("chrom")
    strongest = []
    for i, row in zip(best.index, best[: NAMED if len(found) else 1].itertuples()):
        means = (f"{g} {best.at[i, f'mean_{g}']:+.2f}" for g in groups if f"mean_{g}" in best)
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
        count = f"{counted(len(own), 'region')}, at {_series(named)}" if named else "none"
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
        f"at {_series(named)}."
    )


def association_finding(table: pd.DataFrame) -> str:
    sentences = []
    for variable, own in table.groupby("variable", sort=False):
        found = own[own["q"] <= SIGNIFICANT].sort_values("p", kind="stable")
        if found.empty:
            sentences.append(f"Nothing is associated with {variable}.")
            continue
        named = [f"{row.label} (q = {row.q:.1g})" for row in found[:NAMED].itertuples()]
        beyond = counted(int((own["q_beyond_burden"] <= SIGNIFICANT).sum()), "event")
        sentences.append(
            f"Associated with {variable}: {_series(named, len(found))}. With an allowance for how "
            f"altered each genome is, that holds for {beyond}."
        )
    return " ".join(sentences)
