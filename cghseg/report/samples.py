"""What each sample's page says: its quality, its purity and ploidy, and its alterations."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from markupsafe import Markup

from cghseg.analysis.findings import Findings
from cghseg.analysis.peak_flags import OK
from cghseg.analysis.peak_names import by_role, names_in
from cghseg.data.genes import known_roles
from cghseg.data.groups import EVERYONE
from cghseg.report.cells import Table, html_table, row_id
from cghseg.report.sentences import CONFIDENT
from cghseg.report.shares import allele_sentence, allele_shares
from cghseg.report.tables import in_words, located
from cghseg.report.wording import NAMED, Finding, link, series

MOST_ROWS = 30_000  # of alterations, on all the pages together
FEWEST_ROWS = 10  # on a page, however many samples there are
FOCAL = 10_000_000  # bases; a longer change is not named after a gene
LEADING = "label call log2 copies major minor width known_genes n_genes reference_freq"
LOH, IMBALANCE = "copy-neutral LOH", "allelic imbalance"
FAULTS = {
    "noisy": "That is high, so short or faint changes may be missed.",
    "incomplete": "Many values are missing, so changes may be missed.",
    "inverted": "The profile is upside down against the cohort, as after a dye swap. If so, gains "
    "are called as losses. Check which channel is the tumour's.",
    "fragmented": "The segments are so many that they must be mostly noise.",
    "rival_baseline": "Two levels could each be the normal one. If the wrong one was chosen, the "
    "gains and losses are shifted. To choose, use --baseline.",
    "off_fit": "Some probes lie far from their segment, so a short change may have been missed. "
    "They are listed in review.tsv.",
}
TOPICS = {
    "amplification": ("Amplifications", "The highest"),
    "deep_loss": ("Deep losses", "The chief ones"),
    LOH: ("Copy-neutral loss of heterozygosity", "The longest"),
    "gain": ("Gains", "The longest"),
    "loss": ("Losses", "The longest"),
    IMBALANCE: ("Copy-neutral allelic imbalance", "The longest"),
}


class SamplePage(NamedTuple):
    name: str
    numbers: list[tuple[str, str]]  # each a value and what it is
    notes: list[tuple[str, str]]  # each a topic and its sentences
    alterations: Table


def sample_pages(findings: Findings) -> Iterator[SamplePage]:
    """In the order of the sheet."""
    segmented, table = findings.segmented, _alterations(findings)
    counts = table["sample"].value_counts()
    table = table.groupby("sample").head(max(MOST_ROWS // len(segmented.samples), FEWEST_ROWS))
    table = located(table, segmented)  # This is slow, so only the rows that are shown are named.
    # The rows of all the pages are made at once, which is far quicker than a table for each.
    unused = ["sample", "position"] + ["known_genes"] * ("genes" not in segmented.tables)
    whole = html_table("alterations", table.drop(columns=unused), LEADING.split(), most=len(table))
    rows, facts = table.groupby("sample").indices, _facts(findings)
    typical = facts["noise"].median() if facts["noise"].count() > 2 else np.nan
    for sample in facts.itertuples():
        shown = [whole.rows[k] for k in rows.get(sample.sample, [])]
        alterations = whole._replace(rows=shown, total=int(counts.get(sample.sample, 0)))
        numbers, notes = _numbers(sample, alterations.total), list(_notes(sample, typical))
        yield SamplePage(sample.sample, numbers, notes, alterations)


def sample_changes(findings: Findings) -> list[Finding]:
    """The leading changes of one sample or one patient, in which nothing can recur."""
    table = located(_alterations(findings), findings.segmented)
    roles, leading_changes = known_roles(findings.segmented.tables), []
    is_alone = len(findings.segmented.samples) == 1
    for call, (topic, leading) in TOPICS.items():
        changes = table[table["call"] == call.replace("_", " ")]
        changes = changes if is_alone else changes.drop_duplicates("chrom")
        named = [_name(row, roles, is_alone) for row in changes[:NAMED].itertuples()]
        if len(changes) > NAMED:
            count = f" of {len(changes):,}" if is_alone else ""
            text = Markup("{}{} are at {}.").format(leading, count, series(named))
        else:
            text = Markup("One lies at {}." if len(changes) == 1 else "They lie at {}.").format(
                series(named)
            )
        if named:
            leading_changes.append(
                Finding(topic, text, "alterations-section" if is_alone else "samples")
            )
    return leading_changes or [Finding("Changes", "No gain or loss is called.", "explorer")]


def _name(row: Any, roles: dict[str, str], is_linked: bool) -> str:
    """The locus; for a short change, with the known genes that it could be aimed at."""
    _, genes = by_role(names_in(row.known_genes), roles, row.call)
    name = f"{row.label} ({', '.join(genes[:2])})" if genes and row.width < FOCAL else row.label
    return link(name, row_id("alterations", row.Index)) if is_linked else name


def _alterations(findings: Findings) -> pd.DataFrame:
    """Amplifications first, and deep losses of known genes; then the rest from the longest.

    The many short changes that are merely inherited thus come last.
    """
    table = findings["alterations"]
    left, right = findings.segmented.intervals.reach(table)
    is_known_loss = (table["call"] == "deep_loss") & (table["known_genes"] != "")
    is_leading = (table["call"] == "amplification") | is_known_loss
    table = table.iloc[np.lexsort([left - right, -table["log2"].abs() * is_leading])]
    neutral = np.where(table.get("loh") == 1, LOH, IMBALANCE)
    calls = in_words(table["call"]).mask(table["call"] == "neutral", neutral)
    is_empty = table.select_dtypes("number").isna().all() & (len(table) > 0)
    table = table.drop(columns=[*is_empty.index[is_empty], "loh"], errors="ignore")
    return table.assign(call=calls, **{".sample": table["sample"]})


def _facts(findings: Findings) -> pd.DataFrame:
    """One row for each sample, with whatever is known of it."""
    segmented = findings.segmented
    facts = segmented.sheet[["sample"]].merge(findings["quality"], "left", "sample")
    if "ploidy" in findings.names:
        facts = facts.merge(findings["ploidy"], "left", "sample")
    if "maf" in segmented.tables["segments"]:
        facts = facts.merge(allele_shares(findings), "left", "sample")
    return facts


def _numbers(sample: Any, alterations: int) -> list[tuple[str, str]]:
    numbers = [] if sample.group == EVERYONE else [(sample.group, "group")]
    numbers.append((f"{alterations:,}", "alterations"))
    for name, style, meaning in (
        ("fraction_altered", ".0%", "of the autosomes is altered"),
        ("purity", ".2f", "purity"),
        ("ploidy", ".1f", "ploidy"),
    ):
        if np.isfinite(value := getattr(sample, name, np.nan)):
            numbers.append((format(value, style), meaning))
    return numbers


def _notes(sample: Any, typical: float) -> Iterator[tuple[str, str]]:
    """`typical` is the cohort's median noise, or NaN."""
    sentences = []
    if np.isfinite(sample.noise):
        usual = f", against a median of {typical:.2f} in the cohort" if typical > 0 else ""
        sentences.append(f"The noise from one probe to the next is {sample.noise:.2f}{usual}.")
    sentences += [text for flag, text in FAULTS.items() if flag in sample.flag.split(",")]
    if sample.flag == OK:
        sentences.append("The sample passed every check.")
    if getattr(sample, "sex", "unknown") != "unknown":
        sentences.append(f"It was taken to be {sample.sex}.")
    yield "Quality", " ".join(sentences)
    if hasattr(sample, "ploidy"):
        yield "Purity and ploidy", _ploidy_note(sample)
    if np.isfinite(getattr(sample, "imbalanced", np.nan)):
        loh = f" Heterozygosity is lost on {sample.loh:.0%}." if hasattr(sample, "loh") else ""
        shares = allele_sentence(sample._asdict())
        yield "Alleles", f"At {sample.n_het:,.0f} heterozygous markers, {shares}{loh}"


def _ploidy_note(sample: Any) -> str:
    if np.isnan(sample.ploidy):
        return "There are too few gains and losses for an estimate."
    is_confident = sample.confidence >= CONFIDENT
    verdict = "confident" if is_confident else "uncertain, and so are the whole copies"
    text = f"With a posterior probability of {sample.confidence:.2f}, the estimate is {verdict}."
    if not is_confident and np.isfinite(sample.runner_up_ploidy):
        text += (
            f" The next best is a purity of {sample.runner_up_purity:.2f} and a ploidy of "
            f"{sample.runner_up_ploidy:.1f}."
        )
    return f"{text} It takes the log ratios to be compressed by {sample.compression:.2f}."
