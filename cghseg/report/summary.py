"""The report's first screen: a few numbers, and the leading findings in plain sentences."""

from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd
from markupsafe import Markup

from cghseg.analysis.comparison import least_q
from cghseg.analysis.findings import Findings
from cghseg.analysis.peak_flags import OK
from cghseg.analysis.peak_names import (
    SIGNIFICANT,
    arm_name,
    leading_arms,
    leading_peaks,
    locus_name,
    peak_name,
    significant,
    with_short_names,
)
from cghseg.data.bands import bands_in
from cghseg.data.calls import GAINS, LOSSES
from cghseg.data.groups import EVERYONE
from cghseg.errors import counted
from cghseg.report.cells import row_id
from cghseg.report.samples import own_changes
from cghseg.report.sentences import CONFIDENT
from cghseg.report.shares import allele_sentence, allele_shares, set_shares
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
        arms, peaks = (
            leading_arms(findings["cohort_arms"]),
            leading_peaks(findings["cohort_recurrent"]),
        )
        numbers += [
            (f"{len(arms):,}", f"recurrent {_whole(findings)}s"),
            (f"{len(peaks):,}", "focal peaks"),
        ]
    return [*numbers, (f"{(quality['flag'] != OK).sum():,}", "samples to check")]


def leading_findings(findings: Findings) -> list[Finding]:
    """Recurrent changes come first, but what the user asked about is never crowded out."""
    if len(findings.segmented.samples) == 1:
        return own_changes(findings)
    asked = [*_sets(findings), *_groups(findings), *_associations(findings)]
    room = MOST_FINDINGS - len(asked)
    if findings.has_recurrence:
        found = [*list(_recurrent(findings))[:room], *asked]
    else:
        found = [*asked, *own_changes(findings)[:room]]
    return [*found, *_alleles(findings), *_ploidy(findings)][:MOST_FINDINGS]


def _whole(findings: Findings) -> str:
    return "chromosome" if bands_in(findings.segmented.tables) is None else "arm"


def _recurrent(findings: Findings) -> Iterator[Finding]:
    peaks, arms = findings["cohort_recurrent"], leading_arms(findings["cohort_arms"])
    focal, broad = leading_peaks(peaks), leading_peaks(peaks, "broad")
    amplified = leading_peaks(peaks[peaks["kind"] == "amplification"])
    if len(amplified):
        yield _peaks("Amplifications", "Amplification recurs", amplified)
    elif len(gained := focal[focal["kind"].isin(GAINS)]):
        yield _peaks("Focal gains", "Short gains recur", gained)
    if len(lost := focal[focal["kind"].isin(LOSSES)]):
        yield _peaks("Focal losses", "Short losses recur", lost)
    arms, sentences = with_short_names(arms, findings.segmented.genome), list[str]()
    for kind, verb in ("loss", "lost"), ("gain", "gained"):
        own = arms[arms["kind"] == kind].sort_values("frequency", ascending=False, kind="stable")
        if named := _with_shares(own, arm_name, "cohort_arms", not sentences):
            sentences.append(
                Markup("The most often {} {} {}.").format(
                    verb, "is" if len(named) == 1 else "are", series(named)
                )
            )
    if sentences:
        yield Finding(f"Whole {_whole(findings)}s", Markup(" ").join(sentences), "arms-section")
    elif len(broad):
        yield _peaks("Broad changes", "Long gains or losses recur", broad)
    elif focal.empty:
        text = "Nothing is gained or lost more often than chance would explain."
        yield Finding("Recurrent changes", text, "recurrence")


def _peaks(topic: str, opening: str, peaks: pd.DataFrame) -> Finding:
    named = _with_shares(peaks, peak_name, "cohort_recurrent", True)
    return Finding(topic, Markup("{} at {}.").format(opening, series(named)), "recurrence")


def _with_shares(
    table: pd.DataFrame, name: Callable[[Any], str], target: str, is_first: bool
) -> list[str]:
    """Such as "9q in 36%", linked to its row. A finding's first one says "of the samples"."""
    found: list[str] = []
    for row in table.itertuples():
        of = " of the samples" if is_first and not found else ""
        deep = " (as a deep loss)" if row.kind == "deep_loss" else ""
        found.append(
            link(name(row), row_id(target, row.Index)) + f" in {row.frequency:.0%}{of}{deep}"
        )
    return found


def _groups(findings: Findings) -> Iterator[Finding]:
    if "comparison" not in findings.names:
        return
    burden = findings["burden"].set_index("measure").loc["fraction_altered"]
    medians = [
        f"{value:.0%} in {name.removeprefix('median_')}"
        for name, value in burden.iloc[1:].dropna().items()
    ]
    if len(medians) < 2:  # The other groups have no autosomes, or no patient of their own.
        return
    verb = "differs" if burden["p"] <= SIGNIFICANT else "does not clearly differ"
    text = (
        f"The altered share of the genome {verb} (p = {burden['p']:.1g}), with a median of "
        f"{series(medians)}. "
    )
    table = with_short_names(findings["comparison"], findings.segmented.genome)
    table = table.assign(least=least_q(table))
    found = table[table["least"] <= SIGNIFICANT].sort_values(["least", "p"], kind="stable")
    best = found.drop_duplicates("chrom")[: NAMED - 1]
    named = [link(locus_name(row), row_id("comparison", row.Index)) for row in best.itertuples()]
    if named:
        regions = Markup(
            "The level or the calls differ in {:,} of {:,} regions, most clearly at {}."
        ).format(len(found), len(table), series(named))
    else:
        regions = Markup("No single region differs, in its level or in its calls.")
    yield Finding(f"By {findings.segmented.settings.group_by}", text + regions, "groups")


def _associations(findings: Findings) -> Iterator[Finding]:
    if "associations" not in findings.names:
        return
    table, sentences = findings["associations"], []
    for variable, own in list(table.groupby("variable", sort=False))[:NAMED]:
        # Burden has no test beyond itself, and only events are named.
        found = significant(own).sort_values("p", kind="stable")
        events = found["label"][found["q_beyond_burden"].notna()].tolist()
        named = ["the overall burden"] * (len(found) > len(events))
        if events:
            named.append(f"{counted(len(events), 'event')}, led by {series(events[:2])}")
        name = variable[:1].upper() + variable[1:]
        sentences.append(
            f"{name} is associated with {' and with '.join(named) or 'nothing that was tested'}."
        )
        if events:
            beyond = int((found["q_beyond_burden"] <= SIGNIFICANT).sum()) or "none"
            sentences.append(f"When burden is allowed for, that holds for {beyond} of the events.")
    yield Finding("Clinical variables", " ".join(sentences), "clinical")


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
    yield Finding("Shared and private changes", text, "patients")


def _alleles(findings: Findings) -> Iterator[Finding]:
    if "maf" in findings.segmented.tables["segments"]:
        typical = allele_shares(findings)[["imbalanced", "neutral_imbalanced"]].dropna()
        if len(typical):
            yield Finding(
                "Alleles",
                f"In the median sample, {allele_sentence(typical.median())}",
                "allele-section",
            )


def _ploidy(findings: Findings) -> Iterator[Finding]:
    if "ploidy" in findings.names and len(found := findings["ploidy"].dropna(subset="ploidy")):
        text = (
            f"The median purity is {found['purity'].median():.2f}, and the median ploidy "
            f"{found['ploidy'].median():.1f}. {(found['confidence'] >= CONFIDENT).sum():,} of "
            f"{counted(len(found), 'estimate')} are confident."
        )
        yield Finding("Purity and ploidy", text, "ploidy-section")
