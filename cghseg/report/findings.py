"""What was found, in sentences made from the tables."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from cghseg.analysis.burden import MEASURES
from cghseg.analysis.naming import (
    SIGNIFICANT,
    arm_name,
    leading_arms,
    leading_peaks,
    peak_name,
    place_name,
)
from cghseg.analysis.study import Study
from cghseg.data.groups import EVERYONE
from cghseg.errors import counted, listing

NAMED = 4  # places in a sentence
PLURALS = {
    "amplification": "amplifications",
    "deep_loss": "deep losses",
    "gain": "gains",
    "loss": "losses",
}


class Finding(NamedTuple):
    topic: str
    text: str


def findings(study: Study, groups: list[str]) -> Iterator[Finding]:
    yield Finding("The cohort", _cohort(study, groups))
    for group in groups:
        yield Finding(
            "Recurrent changes" if group == EVERYONE else f"In {group}", _recurrent(study, group)
        )
    if len(study.comparable) > 1:
        yield Finding("Burden", _burden(study))
    if "comparison" in study.tables:
        yield Finding("Regions", comparison_finding(study.comparison, list(study.groups)))


def sample_warnings(study: Study) -> list[str]:
    """Everything that is said against the samples, wherever it was noticed."""
    warnings, quality = (
        [*study.run.get("cautions", []), *study.cautions(), *study.shortfalls()],
        study.quality,
    )
    for flag, fault in ("noisy", "Noisy arrays"), ("incomplete", "Arrays with many missing values"):
        if len(names := quality["sample"][quality["flag"].str.contains(flag)]):
            warnings.append(f"{fault}: {listing(names, 20)}.")
    if "scale" not in study.recurrent:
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


def _cohort(study: Study, groups: list[str]) -> str:
    build, sizes = (
        study.run.get("genome_build"),
        [f"{group} ({counted(len(study.groups[group]), 'sample')})" for group in groups],
    )
    text = f"{counted(len(study.samples), 'sample')} at {counted(len(study.probes), 'probe')}"
    text += f" on {build}" if build else ""
    text += "." if groups == [EVERYONE] else f", by {study.settings.group_by}: {_series(sizes)}."
    altered = study.quality["fraction_altered"].dropna()
    return (
        f"{text} The median sample has {altered.median():.0%} of its autosomal probes altered."
        if len(altered)
        else text
    )


def _recurrent(study: Study, group: str) -> str:
    arms, peaks = (table[table["group"] == group] for table in (study.arms, study.recurrent))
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
        for kind, plural in PLURALS.items():
            own = found[found["kind"] == kind]
            named = [
                f"{peak_name(row)} in {row.frequency:.0%}"
                + ("" if getattr(row, "flag", "ok") == "ok" else " (likely germline)")
                for row in own[:NAMED].itertuples()
            ]
            if named:
                sentences.append(f"{scale} {plural}: {_series(named, len(own))}.")
    return " ".join(sentences) or "Nothing is altered more often than chance would explain."


def _burden(study: Study) -> str:
    table = study.burden.set_index("measure")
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
        strongest.append(f"{place_name(row)} (q = {row.q:.2g}; mean log₂ ratio {', '.join(means)})")
    if found.empty:
        text = f"None of {len(table):,} regions differs between groups. Closest: {strongest[0]}."
    else:
        text = (
            f"{len(found):,} of {len(table):,} regions, on {counted(len(best), 'chromosome')}, "
            f"differ between the groups. The clearest: {'; '.join(strongest)}."
        )
    if "q_beyond_burden" not in table:
        return text
    beyond = table[table["q_beyond_burden"] <= SIGNIFICANT].sort_values(
        "p_beyond_burden", kind="stable"
    )
    if beyond.empty:
        return f"{text} No region differs beyond what burden explains."
    named = [place_name(row) for row in beyond.drop_duplicates("chrom").itertuples()]
    verb = "differs" if len(beyond) == 1 else "differ"
    return (
        f"{text} Beyond what burden explains, {counted(len(beyond), 'region')} still {verb}, "
        f"at {_series(named)}."
    )
