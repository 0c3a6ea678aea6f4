"""The report's sentences: what was found, and how."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from cghseg.analysis.study import Study
from cghseg.data.genome import short_name
from cghseg.data.groups import EVERYONE
from cghseg.errors import counted

SIGNIFICANT = 0.05
NAMED = 4  # places in a sentence
PLURALS = {
    "amplification": "amplifications",
    "deep_loss": "deep losses",
    "gain": "gains",
    "loss": "losses",
}


def place(row: Any) -> str:
    chrom = short_name(row.chrom)
    start, end = (f"{position / 1e6:.1f}" for position in (row.start, row.end))
    span = f"{start if start == end else f'{start}–{end}'} Mb"
    return f"{chrom}{row.band}, {span}" if getattr(row, "band", "") else f"chr{chrom}:{span}"


def group_findings(study: Study, group: str) -> tuple[str, list[str]]:
    """A headline, and a line for each kind of recurrent event."""
    altered = study.quality.query("group == @group")["fraction_altered"].dropna()
    name = "The cohort" if group == EVERYONE else group
    headline = f"{name} ({counted(len(study.groups[group]), 'sample')})"
    if len(altered):
        headline += f": a median of {altered.median():.0%} of autosomal probes altered"
    peaks = study.recurrent.query("group == @group and q <= @SIGNIFICANT")
    peaks, lines = peaks.sort_values("n_carriers", ascending=False, kind="stable"), []
    for kind, plural in PLURALS.items():
        own = peaks[peaks["kind"] == kind]
        named = [f"{place(row)} ({row.frequency:.0%})" for row in own[:NAMED].itertuples()]
        if len(own) > NAMED:
            named.append(f"{len(own) - NAMED} more")
        if named:
            lines.append(f"Recurrent {plural}: {'; '.join(named)}.")
    return headline + ".", lines or ["No region is altered more often than chance would explain."]


def comparison_finding(table: pd.DataFrame, groups: list[str]) -> str:
    if table.empty:
        return "There is no region on which to compare the groups."
    found = table[table["q"] <= SIGNIFICANT]
    best = (found if len(found) else table).sort_values("p", kind="stable").drop_duplicates("chrom")
    strongest = []
    for i, row in zip(best.index, best[: NAMED if len(found) else 1].itertuples()):
        means = (f"{g} {best.at[i, f'mean_{g}']:+.2f}" for g in groups if f"mean_{g}" in best)
        strongest.append(f"{place(row)} (q = {row.q:.2g}; mean log₂ ratio {', '.join(means)})")
    if found.empty:
        return f"None of {len(table):,} regions differs between groups. Closest: {strongest[0]}."
    return (
        f"{len(found):,} of {len(table):,} regions, on {counted(len(best), 'chromosome')}, differ "
        f"between the groups. The clearest: {'; '.join(strongest)}."
    )


def methods(study: Study) -> Iterator[str]:
    settings = study.run["parameters"]
    by = f", for each {settings['group_by']} group" if settings["group_by"] else ""
    yield (
        f"Log₂ ratios of {counted(len(study.samples), 'sample')} at "
        f"{len(study.probes):,} probes were segmented jointly with cghseg "
        f"{study.run['package_version']}, by {'arm' if settings['by_arm'] else 'chromosome'}{by}."
    )
    yield "Breakpoints maximise the multivariate Kruskal–Wallis statistic of dynMKW [1]."
    if settings["method"] != "paper":
        yield "Ranks were whitened by a genome-wide model of the noise that samples share."
    if settings["n_breakpoints"] is not None:
        yield f"The number of breakpoints was fixed at {settings['n_breakpoints']}."
    elif settings["method"] == "paper":
        yield (
            f"Where a single-change test rejected at {settings['alpha']:g}, their number was "
            f"chosen by the slope heuristic, up to {settings['max_breakpoints']}."
        )
    else:
        yield f"Their number was set by a penalty, at sensitivity {settings['sensitivity']:g}."
    if settings["method"] == "refined":
        yield (
            "Each sample was then refitted by generalised least squares, with outliers clipped "
            "and shared noise removed, to find the breakpoints it carries and its private events."
        )
    if settings["recentre"]:
        yield "Each sample was recentred on its commonest level."
    yield (
        "Levels were called as deep loss, loss, gain and amplification beyond {:g}, {:g}, {:g} and "
        "{:g}.".format(*(settings["thresholds"] or (0, 0, 0, 0)))
    )
    yield (
        f"Recurrence was tested by 1,000 cyclic shifts of each tumour's calls (seed "
        f"{settings['seed']}), {'with' if settings['sex_chromosomes'] else 'without'} the sex "
        "chromosomes."
    )
    if settings["patient"]:
        yield "One tumour of each patient was counted."
    if "comparison" in study.tables:
        how = settings | study.run.get("comparison", {})
        yield (
            "Groups were compared by the Kruskal–Wallis test on each region's mean log₂ ratio, and "
            "by Fisher's test on its calls, with Benjamini–Hochberg control of the false discovery "
            f"rate, {'with' if how['sex_chromosomes'] else 'without'} the sex chromosomes"
            f"{', counting one tumour of each patient' if how['patient'] else ''}."
        )
