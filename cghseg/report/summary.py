"""The report's first screen: a few numbers, and the leading findings in plain sentences."""

from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd
from markupsafe import Markup

from cghseg.analysis import peak_names
from cghseg.analysis.comparison import least_q
from cghseg.analysis.findings import Findings
from cghseg.analysis.peak_flags import OK
from cghseg.analysis.peak_names import SIGNIFICANT, leading_arms, leading_peaks, with_short_names
from cghseg.data.bands import bands_in
from cghseg.data.calls import GAINS, LOSSES
from cghseg.data.groups import EVERYONE
from cghseg.errors import counted
from cghseg.report.cells import row_id
from cghseg.report.changes import ranked_alterations, sample_changes, sharing
from cghseg.report.sentences import CONFIDENT, association_finding, median_ploidy
from cghseg.report.shares import allele_sentence, allele_shares, set_shares
from cghseg.report.tables import out_of
from cghseg.report.wording import NAMED, Finding, link, series

MOST_FINDINGS = 5


def description(findings: Findings, groups: list[str]) -> str:
    segmented = findings.segmented
    text = counted(len(segmented.samples), "sample")
    if segmented.ratios:
        text += f" at {counted(len(segmented.intervals), 'probe')}"
    else:
        text += f" in {counted(len(segmented.segments.row), 'segment')}"
    if build := segmented.run.build:
        text += f" on {build}"
    if segmented.run.gc_source:
        text += ", corrected for GC content"
    if groups != [EVERYONE]:
        sizes = [f"{name} ({len(segmented.groups[name]):,})" for name in groups]
        text += f", by {segmented.settings.group_by}: {series(sizes, most=6)}"
    return f"{text}."


def key_numbers(findings: Findings) -> list[tuple[str, str]]:
    """Each is a value and what it counts."""
    quality = findings["quality"]
    numbers = [(f"{len(quality):,}", "samples")]
    if len(altered := quality["fraction_altered"].dropna()):
        numbers.append((f"{altered.median():.0%}", "of the median genome is altered"))
    if findings.has_recurrence:
        arms = leading_arms(findings["cohort_arms"])
        numbers.append((f"{len(arms):,}", f"recurrent {_whole(findings)}s"))
        numbers.append((f"{len(leading_peaks(findings['cohort_recurrent'])):,}", "focal peaks"))
    return [*numbers, (f"{(quality['flag'] != OK).sum():,}", "samples to check")]


def counted_note(findings: Findings) -> str:
    if not findings.is_left_out.any():
        return ""
    why = "one for each patient, and " * (findings.unit == "patient")
    return (
        f"The tests count {findings.is_counted.sum():,} of the {len(findings.is_counted):,} "
        f"samples: {why}none with too many segments. A † marks the others."
    )


def leading_findings(findings: Findings) -> list[Finding]:
    """Recurrent changes come first, but what the user asked about is never crowded out."""
    if len(findings.segmented.samples) == 1:
        return sample_changes(findings)
    asked = [*_sets(findings), *_groups(findings), *_associations(findings)]
    room = MOST_FINDINGS - len(asked)
    if findings.has_recurrence:
        leading = [*list(_recurrent(findings))[:room], *asked]
    else:
        leading = [*asked, *sample_changes(findings)[:room]]
    return [*leading, *_alleles(findings), *_ploidy(findings)][:MOST_FINDINGS]


def _whole(findings: Findings) -> str:
    return "chromosome" if bands_in(findings.segmented.tables) is None else "arm"


def _recurrent(findings: Findings) -> Iterator[Finding]:
    peaks, arms = findings["cohort_recurrent"], leading_arms(findings["cohort_arms"])
    focal, broad = leading_peaks(peaks), leading_peaks(peaks, "broad")
    amplified = leading_peaks(peaks[peaks["kind"] == "amplification"])
    if len(amplified):
        yield _peaks(findings, "Amplifications", "Amplification recurs", amplified)
    elif len(gained := focal[focal["kind"].isin(GAINS)]):
        yield _peaks(findings, "Focal gains", "Short gains recur", gained)
    if len(lost := focal[focal["kind"].isin(LOSSES)]):
        yield _peaks(findings, "Focal losses", "Short losses recur", lost)
    arms, sentences = with_short_names(arms, findings.segmented.genome), list[str]()
    for kind, verb in ("loss", "lost"), ("gain", "gained"):
        changed = arms[arms["kind"] == kind].sort_values(
            "frequency", ascending=False, kind="stable"
        )
        if named := _with_shares(
            changed, peak_names.arm_name, "cohort_arms", "" if sentences else findings.unit
        ):
            are = "is" if len(named) == 1 else "are"
            sentences.append(Markup("The most often {} {} {}.").format(verb, are, series(named)))
    if sentences:
        yield Finding(f"Whole {_whole(findings)}s", Markup(" ").join(sentences), "arms-section")
    elif len(broad):
        yield _peaks(findings, "Broad changes", "Long gains or losses recur", broad)
    elif focal.empty:
        text = "Nothing is gained or lost more often than chance would explain."
        yield Finding("Recurrent changes", text, "recurrence")


def _peaks(findings: Findings, topic: str, opening: str, peaks: pd.DataFrame) -> Finding:
    named = _with_shares(peaks, peak_names.peak_name, "cohort_recurrent", findings.unit)
    return Finding(topic, Markup("{} at {}.").format(opening, series(named)), "recurrence")


def _with_shares(
    table: pd.DataFrame, name: Callable[[Any], str], target: str, unit: str
) -> list[str]:
    """Such as "9q in 20 of 53", linked to its row. The first says what is counted, if given."""
    phrases: list[str] = []
    for row, count in zip(table.itertuples(), out_of(table)):
        of = f" {unit}s" if unit and not phrases else ""
        remarks = ["as a deep loss"] * (row.kind == "deep_loss")
        is_focal = getattr(row, "scale", "") == "focal"
        if is_focal and getattr(row, "n_all_carriers", 0) > row.n_carriers:
            remarks.append(f"{row.n_all_carriers} with longer events")
        remark = f" ({'; '.join(remarks)})" if remarks else ""
        phrases.append(link(name(row), row_id(target, row.Index)) + f" in {count}{of}{remark}")
    return phrases


def _groups(findings: Findings) -> Iterator[Finding]:
    if "comparison" not in findings.names:
        return
    burden = findings["burden"].set_index("measure").loc["fraction_altered"]
    by_group = burden.iloc[1:].dropna().items()
    medians = [f"{share:.0%} in {name.removeprefix('median_')}" for name, share in by_group]
    if len(medians) < 2:  # The other groups have no autosomes, or no patient of their own.
        return
    verb = "differs" if burden["p"] <= SIGNIFICANT else "does not clearly differ"
    text = (
        f"The altered share of the genome {verb} (p = {burden['p']:.1g}), with a median of "
        f"{series(medians)}. "
    )
    table = with_short_names(findings["comparison"], findings.segmented.genome)
    table = table.assign(least=least_q(table))
    differing = table[table["least"] <= SIGNIFICANT].sort_values(["least", "p"], kind="stable")
    best = differing.drop_duplicates("chrom")[: NAMED - 1].itertuples()
    named = [link(peak_names.locus_name(row), row_id("comparison", row.Index)) for row in best]
    regions = Markup("No single region differs, in its level or in its calls.")
    if named:
        regions = Markup(
            "The level or the calls differ in {:,} of {:,} regions, most clearly at {}."
        )
        regions = regions.format(len(differing), len(table), series(named))
    yield Finding(f"By {findings.segmented.settings.group_by}", text + regions, "groups")


def _associations(findings: Findings) -> Iterator[Finding]:
    if "associations" in findings.names:
        text = association_finding(findings["associations"], NAMED)
        yield Finding("Clinical variables", text, "clinical")


def _sets(findings: Findings) -> Iterator[Finding]:
    if not findings.segmented.sets or (shares := set_shares(findings).dropna()).empty:
        return
    typical = shares.iloc[:, 2:].median()
    who = f"{shares['set'].iloc[0]}'s {shares['n_samples'].iloc[0]} samples"
    if len(shares) > 1:
        who = f"the samples of the median {findings.segmented.settings.joint_by}"
    text = (
        f"Of the bases that are gained or lost in any of {who}, {typical['in_all']:.0%} are "
        f"altered in all of them, {typical['in_some']:.0%} in some and {typical['in_one']:.0%} in "
        f"one alone. For {typical['in_unknown']:.0%}, the data cannot tell."
    )
    if len(shares) == 1:
        text += f" {sharing(findings, ranked_alterations(findings))}"
    yield Finding("Shared and private changes", text, "patients")


def _alleles(findings: Findings) -> Iterator[Finding]:
    if "maf" in findings.segmented.tables["segments"]:
        typical = allele_shares(findings)[["imbalanced", "neutral_imbalanced"]].dropna()
        if len(typical):
            text = f"In the median sample, {allele_sentence(typical.median())}"
            yield Finding("Alleles", text, "allele-section")


def _ploidy(findings: Findings) -> Iterator[Finding]:
    if "ploidy" in findings.names and len(table := findings["ploidy"].dropna(subset="ploidy")):
        confident = (table["confidence"] >= CONFIDENT).sum()
        estimates = counted(len(table), "estimate")
        text = f"{median_ploidy(table)} {confident:,} of {estimates} are confident."
        yield Finding("Purity and ploidy", text, "ploidy-section")
