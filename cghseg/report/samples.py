"""What each sample's page says: all that is known of it, and its alterations."""

import shlex
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from markupsafe import Markup

from cghseg.analysis.alterations import genes_in
from cghseg.analysis.baselines import changed_shares
from cghseg.analysis.findings import Findings
from cghseg.analysis.review import EVERY_SAMPLE
from cghseg.data.groups import EVERYONE, patients_of_sheet
from cghseg.data.ratios import ALLELE_NORMAL
from cghseg.data.sample_models import UNKNOWN
from cghseg.errors import counted
from cghseg.report.cells import NUMBERS, Table, html_table
from cghseg.report.changes import LOH, change_names, ranked_alterations, sharing
from cghseg.report.sentences import CONFIDENT
from cghseg.report.shares import allele_sentence, allele_shares
from cghseg.report.tables import located
from cghseg.report.warnings import warnings_by_sample
from cghseg.report.wording import sample_link, series

MOST_ROWS = 30_000  # of alterations, on all the pages together
FEWEST_ROWS = 10  # on a page, however many samples there are
LEADING = "label call faint log2 amplitude copies major minor shared_by width known_genes n_genes"
Note = tuple[str, str]  # a topic and its sentences, which may be markup


class SamplePage(NamedTuple):
    name: str
    numbers: list[tuple[str, str]]  # each a value and what it is
    warnings: list[str]
    notes: list[Note]
    alterations: Table


def sample_pages(findings: Findings) -> Iterator[SamplePage]:
    """In the order of the sheet."""
    segmented, every = findings.segmented, ranked_alterations(findings)
    table = every.groupby("sample").head(max(MOST_ROWS // len(segmented.samples), FEWEST_ROWS))
    table = located(table, segmented)  # This is slow, so only the rows that are shown are named.
    # The rows of all the pages are made at once, which is far quicker than a table for each.
    faint = np.where(table.get("faint", 0) == 1, "faint", "")
    frame = table.assign(faint=faint, **{".sample": table["sample"]})
    blank = [name for name in ("faint", "shared_by", "known_genes") if (frame[name] == "").all()]
    frame = frame.drop(columns=["sample", "position", *blank])
    whole = html_table("alterations", frame, [*LEADING.split(), "reference_freq"], most=len(table))
    rows, all_rows = (part.groupby("sample").indices for part in (table, every))
    facts, warnings, stretches = _facts(findings), warnings_by_sample(findings), _review(findings)
    typical = facts["noise"].median() if facts["noise"].count() > 2 else np.nan
    for sample in facts.itertuples():
        name = sample.sample
        shown, changes = rows.get(name, []), every.iloc[all_rows.get(name, [])]
        alterations = whole._replace(rows=[whole.rows[k] for k in shown], total=len(changes))
        is_doubted = name in warnings or name in stretches or sample.flag != "ok" or sample.related
        notes = [
            ("Quality", _quality(sample, typical, not is_doubted)),
            ("Patient", _patient(findings, sample, changes)),
            ("Neutral level", _neutral_level(findings, sample)),
            ("Faint changes", _faint(changes)),
            ("To look at", stretches.get(name, "")),
            ("Purity and ploidy", _ploidy_note(sample) if hasattr(sample, "ploidy") else ""),
            ("Alleles", _alleles(findings, sample, table.iloc[shown])),
        ]
        numbers, said = _numbers(sample, len(changes)), [note for note in notes if note[1]]
        yield SamplePage(name, numbers, warnings.get(name, []), said, alterations)


def _facts(findings: Findings) -> pd.DataFrame:
    """One row for each sample, with whatever is known of it."""
    segmented, names = findings.segmented, findings.segmented.samples
    facts = segmented.sheet[["sample"]].merge(findings["quality"], "left", "sample")
    if "ploidy" in findings.names:
        facts = facts.merge(findings["ploidy"], "left", "sample")
    if "maf" in segmented.tables["segments"]:
        facts = facts.merge(allele_shares(findings), "left", "sample")
    patients, related = dict[str, tuple[str, list[str]]](), dict[str, list[tuple[str, str]]]()
    for patient, rows in patients_of_sheet(segmented.sheet, segmented.settings).items():
        patients |= {names[j]: (patient, [names[k] for k in rows if k != j]) for j in rows}
    for a, b, relation in findings["related"][["sample_a", "sample_b", "relation"]].to_numpy():
        related.setdefault(a, []).append((b, relation))
        related.setdefault(b, []).append((a, relation))
    return facts.assign(
        patient=[patients.get(name) for name in names],
        related=[related.get(name, []) for name in names],
        is_left_out=findings.is_left_out,
        level=segmented.models.baselines,
        other_level=segmented.models.alternative_levels,
        other_line=segmented.models.alternative_baselines,
        changed=changed_shares(segmented, findings.params),
        normal=segmented.sheet.get(ALLELE_NORMAL, ""),
    )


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


def _quality(sample: Any, typical: float, has_passed: bool) -> str:
    """`typical` is the cohort's median noise, or NaN."""
    sentences = []
    if np.isfinite(sample.noise):
        usual = f", against a median of {typical:.2f} in the cohort" if typical > 0 else ""
        sentences.append(f"The noise from one probe to the next is {sample.noise:.2f}{usual}.")
    if has_passed:
        sentences.append("The sample passed every check.")
    sex = getattr(sample, "sex", UNKNOWN)
    sentences.append("Its sex is unknown." if sex == UNKNOWN else f"It was taken to be {sex}.")
    if sample.is_left_out:
        sentences.append("It is not counted in the cohort's tests.")
    return " ".join(sentences)


def _patient(findings: Findings, sample: Any, changes: pd.DataFrame) -> str:
    sentences = list[str]()
    if sample.patient:
        patient, others = sample.patient
        links = series([sample_link(name) for name in others], most=len(others))
        sentences.append(Markup("It is from patient {}, with {}.").format(patient, links))
        if findings.segmented.ratios:
            sentences.append(sharing(findings, changes))
    for relation, verb in ("duplicate", "is a duplicate of"), ("clonal", "is clonally related to"):
        if named := [sample_link(name) for name, kind in sample.related if kind == relation]:
            sentences.append(Markup("By its data, it {} {}.").format(verb, series(named, most=20)))
    return Markup(" ").join(sentences)


def _neutral_level(findings: Findings, sample: Any) -> str:
    level, settings = NUMBERS["level"], findings.segmented.settings
    text = f"It is a log₂ ratio of {level(sample.level)}, the dashed line."
    if abs(sample.level) >= 0.05:
        odd = "loss can have a positive" if sample.level > 0 else "gain can have a negative"
        text += f" Calls are relative to it, so a {odd} ratio."
    if np.isnan(sample.other_level):
        return text
    text += f" The green line, at {level(sample.other_line)}, could as well be normal."
    if np.isfinite(sample.changed):
        text += f" With that level, {sample.changed:.0%} of the autosomes would get another call."
    column = settings.baseline or "baseline"
    command = ["cghseg", "analyse", "RESULT", "--samples", "SHEET", "--baseline", column]
    command += ["--group-by", settings.group_by] if settings.group_by else []
    return Markup(
        "{} To choose it, take a sheet that lists every sample, and write {:g} in this sample's "
        "row of a column called {}. Leave the other cells empty, and run "
        "<code>{} -o corrected</code>."
    ).format(text, sample.other_level, column, shlex.join(command))


def _faint(changes: pd.DataFrame) -> str:
    if not (count := int(np.sum(changes.get("faint", 0)))):
        return ""
    return (
        f"{count:,} of its alterations {'is' if count == 1 else 'are'} too faint to be a whole "
        "copy. Such a change may be in only some of the cells, or be a wave of the platform."
    )


def _review(findings: Findings) -> dict[str, str]:
    """For each sample that has any, the stretches whose probes the segments do not follow."""
    segmented, table = findings.segmented, findings["review"]
    table = located(table[table["reason"] != EVERY_SAMPLE], segmented)
    genes, _ = genes_in(table, segmented)
    calls = np.where(table["log2_observed"] > 0, "gain", "loss")
    table = table.assign(known_genes=genes, call=calls)
    table["name"], level = change_names(findings, table), NUMBERS["level"]
    table = table.iloc[np.lexsort([-table["log2_observed"].abs(), table["known_genes"] == ""])]
    named: dict[str, list[str]] = {}
    for row in table.itertuples():
        probes = f"{counted(row.n_probes, 'probe')} with a log₂ ratio of {level(row.log2_observed)}"
        named.setdefault(row.sample, []).append(f"{probes} at {row.name}")
    ending = "A short change may have been missed there. All such probes are in review.tsv."
    return {name: f"The segments do not follow {series(named[name])}. {ending}" for name in named}


def _alleles(findings: Findings, sample: Any, changes: pd.DataFrame) -> str:
    if not np.isfinite(getattr(sample, "imbalanced", np.nan)):
        return ""
    normal = f" of the normal {sample.normal}" if sample.normal not in ("", sample.sample) else ""
    markers = f"{sample.n_het:,.0f} heterozygous markers{normal}"
    text = f"At {markers}, {allele_sentence(sample._asdict())}"
    if hasattr(sample, "loh"):
        text += f" Heterozygosity is lost on {sample.loh:.0%}."
    if named := change_names(findings, changes[changes["call"] == LOH]):
        text += f" There is copy-neutral loss of heterozygosity at {series(named)}."
    return text


def _ploidy_note(sample: Any) -> str:
    if np.isnan(sample.ploidy):
        return "There are too few gains and losses for an estimate."
    is_confident = sample.confidence >= CONFIDENT
    verdict = "confident" if is_confident else "uncertain, and so are the whole copies"
    text = f"With a posterior probability of {sample.confidence:.2f}, the estimate is {verdict}."
    if not is_confident and np.isfinite(sample.runner_up_ploidy):
        text += (
            f" The next best is a purity of {sample.runner_up_purity:.2f} and a ploidy of "
            f"{sample.runner_up_ploidy:.1f}; cghseg ploidy --runner-up chooses it."
        )
    return f"{text} It takes the log ratios to be compressed by {sample.compression:.2f}."
