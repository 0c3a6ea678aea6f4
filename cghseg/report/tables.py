"""The result's tables, with the rows and the columns that a reader comes for first."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from cghseg.analysis import peak_names
from cghseg.analysis.alterations import genes_in
from cghseg.analysis.burden import MEASURES
from cghseg.analysis.comparison import least_q
from cghseg.analysis.findings import Findings
from cghseg.analysis.peak_flags import MEANINGS, OK
from cghseg.analysis.peak_names import (
    SIGNIFICANT,
    arm_name,
    locus_name,
    peak_name,
    with_short_names,
)
from cghseg.analysis.review import EVERY_SAMPLE, EXTREME, OFF_FIT, ONE_PROBE
from cghseg.data.bands import bands_in, with_bands
from cghseg.data.run_record import ComparisonOptions
from cghseg.data.segmented import Segmented
from cghseg.report.cells import MOST_ROWS, Table, html_table
from cghseg.report.shares import allele_shares, set_shares

# The columns of each table that are always in sight
LEADING = {
    "recurrent": "label group kind q flag frequency carried scale width known_genes",
    "arms": "label group kind q flag frequency carried",
    "associations": "event variable q q_beyond_burden effect interval contrast",
    "quality": "sample group flag counted noise fraction_altered n_segments sex",
    "related": "sample_a sample_b q relation n_shared",
    "review": "label sample reason n_probes log2_observed log2 known_genes",
    "flagged": "label probe offset",
    "ploidy": "sample purity ploidy confidence",
}
FAULTS = {
    OK: "",
    "incomplete": "many values missing",
    "inverted": "upside down",
    "fragmented": "too many segments",
    "rival_baseline": "neutral level unclear",
    "off_fit": "probes off the fit",
}
REASONS = {
    OFF_FIT: "The probes lie off their segment.",
    EXTREME: "Very high probes were taken as outliers.",
    ONE_PROBE: "One probe lies far from its segment.",
    EVERY_SAMPLE: "Every sample has this change.",
}


def shown_tables(findings: Findings, groups: list[str]) -> dict[str, Table]:
    """Those that have any rows. The most significant rows come first, and flagged ones last."""
    tables = [*_recurrence(findings, groups), *_comparisons(findings), *_samples(findings)]
    if "associations" in findings.names:
        tables.append(_associations(findings))
    if "shared_breakpoints" in findings.names:
        tables.append(_shared_breakpoints(findings, groups))
    return {table.name: table for table in tables if table.rows}


def located(table: pd.DataFrame, segmented: Segmented) -> pd.DataFrame:
    """Add `label`, `position` and `width`, and where each row leads in the explorer."""
    intervals = segmented.intervals
    if "pos" in table:
        table = table.assign(start=table["pos"], end=table["pos"])
    if "arm" not in table and (bands := bands_in(segmented.tables)) is not None:
        table = with_bands(table, bands)
    short, (left, right) = with_short_names(table, segmented.genome), intervals.reach(table)
    name = peak_name if "peak_start" in table else arm_name if "expected" in table else locus_name
    summits = (table.get("peak_start", table["start"]) + table.get("peak_end", table["end"])) // 2
    chroms = pd.Index(intervals.chroms).get_indexer(table["chrom"])
    places = np.c_[chroms, table[["start", "end"]], summits, left, right]
    ends = (short[key].tolist() for key in ("chrom", "start", "end"))
    return table.assign(
        label=[name(row) for row in short.itertuples()],
        position=[f"{chrom}:{start:,}-{end:,}" for chrom, start, end in zip(*ends)],
        width=right - left + 1,
        **{".place": [" ".join(map(str, row)) for row in places.tolist()]},
    )


def in_words(calls: pd.Series) -> pd.Series:
    return calls.str.replace("_", " ")


def out_of(table: pd.DataFrame) -> list[str]:
    """Each arm's or peak's carriers, among the samples that were tested there."""
    counts = zip(table["n_carriers"], table["frequency"])
    return [f"{carriers:,} of {carriers / share:,.0f}" for carriers, share in counts]


def _numbered(lists: Iterable[str], segmented: Segmented) -> list[str]:
    """Lists of samples' names, as the numbers by which the script knows them."""
    numbers = {name: str(j) for j, name in enumerate(segmented.samples)}
    named = map(peak_names.names_in, lists)
    return [" ".join(numbers[name] for name in names if name in numbers) for names in named]


def _shared_breakpoints(findings: Findings, groups: list[str]) -> Table:
    """Those at which most samples step come first."""
    segmented, table = findings.segmented, findings["shared_breakpoints"]
    table = table[table["group"].isin(groups)]
    frame = table.sort_values("n_stepping", ascending=False, kind="stable")[:MOST_ROWS]
    between = {"start": frame["left_pos"], "end": frame["right_pos"]}
    frame = located(frame.assign(**between), segmented).drop(columns="width")
    limits = zip(frame["low_pos"], frame["high_pos"])
    frame["limits"] = [f"{low:,}-{high:,}" for low, high in limits]
    sides = zip(_numbered(frame["up"], segmented), _numbered(frame["down"], segmented))
    frame[".carriers"] = [" ".join(pair) for pair in sides]
    leading = ["label", *["group"] * (len(groups) > 1), "limits", "n_stepping", "up", "down"]
    return html_table("shared_breakpoints", frame, leading)._replace(total=len(table))


def _recurrence(findings: Findings, groups: list[str]) -> list[Table]:
    """The whole cohort's tables have the same ids, whether or not there are groups too."""
    segmented, tables = findings.segmented, []
    is_grouped = len(segmented.groups) > 1
    for name in "recurrent", "arms":
        frames = {f"cohort_{name}": findings[f"cohort_{name}"].drop(columns="group")}
        if is_grouped:
            frames[name] = findings[name][findings[name]["group"].isin(groups)]
        for key, frame in frames.items():
            frame = located(frame[frame["n_carriers"] > 0], segmented)
            frame = frame.iloc[np.lexsort([frame["q"], ~peak_names.is_unflagged(frame)])]
            frame[".carriers"] = _numbered(frame.get("carriers", [""] * len(frame)), segmented)
            frame["kind"], frame["carried"] = in_words(frame["kind"]), out_of(frame)
            if "flag" in frame:
                frame["flag"] = frame["flag"].replace({OK: "", **MEANINGS})
            file = f"{key if is_grouped else name}.tsv"
            tables.append(html_table(key, frame, LEADING[name].split(), file))
    return tables


def _comparisons(findings: Findings) -> list[Table]:
    segmented, tables = findings.segmented, []
    if "comparison" in findings.names:
        burden = findings["burden"].assign(measure=findings["burden"]["measure"].replace(MEASURES))
        frame = findings["comparison"].drop(columns="effect")
        frame = frame.iloc[np.lexsort([frame["p"], least_q(frame)])]
        means = [f"mean_{name}" for name in segmented.comparable[:4]]
        leading = ["label", "q", "q_gain", "q_loss", "q_beyond_burden", *means]
        tables.append(html_table("burden", burden, list(burden)))
        tables.append(_regions("comparison", frame, leading, segmented))
    if "comparison_pairs" in findings.names:
        frame = findings["comparison_pairs"]
        frame = frame.iloc[np.lexsort([frame["p"], least_q(frame)])]
        frame = frame.assign(pair=frame["group_a"] + " and " + frame["group_b"])
        leading = ["label", "pair", "q", "q_gain", "q_loss", "difference", "width"]
        tables += [_pairs(findings, frame), _regions("comparison_pairs", frame, leading, segmented)]
    return tables


def _associations(findings: Findings) -> Table:
    table = findings["associations"].sort_values("p", kind="stable")
    frame = table.drop(columns="label").rename(columns={"reason": "untested"})
    frame["event"], frame["test"] = table["label"], in_words(table["test"])
    frame["interval"] = list(map(_interval, table["effect_low"], table["effect_high"]))
    places = {event.name: event.locus for event in findings.carried}
    if len(loci := table["event"].map(places).dropna()):
        loci = pd.DataFrame(loci.tolist(), loci.index, ["chrom", "start", "end"])
        frame[".place"] = located(loci, findings.segmented)[".place"]
    return html_table("associations", frame.fillna({".place": ""}), LEADING["associations"].split())


def _interval(low: float, high: float) -> str:
    """With as many digits as tell its ends apart, which older results need."""
    digits = next((n for n in range(3, 8) if f"{low:.{n}g}" != f"{high:.{n}g}"), 3)
    return "" if np.isnan(low) else f"{low:.{digits}g} to {high:.{digits}g}"


def _regions(name: str, frame: pd.DataFrame, leading: list[str], segmented: Segmented) -> Table:
    shown = located(frame[:MOST_ROWS], segmented)
    return html_table(name, shown, leading)._replace(total=len(frame))


def _pairs(findings: Findings, regions: pd.DataFrame) -> Table:
    """One row for each pair of groups, given their regions from the most significant."""
    genome = findings.segmented.genome
    rows, pairs = [], regions.groupby(["group_a", "group_b", "pair"])
    for (first, second, pair), tests in sorted(pairs, key=lambda item: item[1].index.min()):
        differing = with_short_names(tests[least_q(tests) <= SIGNIFICANT], genome)
        clearest = "".join(map(locus_name, differing[:1].itertuples()))
        members = findings.compared(ComparisonOptions([first, second]))
        differences = findings.noise.batch_differences(members, findings.params.samples)
        batches = " and in ".join(differences)
        rows.append((pair, len(differing), clearest, batches and f"They differ in {batches}."))
    frame = pd.DataFrame(rows, columns=["pair", "n_regions", "clearest", "batches"])
    return html_table("pairs", frame, list(frame), "comparison_pairs.tsv")


def _samples(findings: Findings) -> list[Table]:
    segmented, quality = findings.segmented, findings["quality"]
    faults = (cell.split(",") for cell in quality["flag"])
    flags = [", ".join(FAULTS.get(flag, flag) for flag in some) for some in faults]
    if findings.is_left_out.any():
        counted = pd.Series(np.where(findings.is_counted, "yes", "no †"), segmented.samples)
        quality = quality.assign(counted=quality["sample"].map(counted))
    quality = quality.assign(flag=flags).dropna(axis=1, how="all")
    if len(segmented.groups) == 1:
        quality = quality.drop(columns="group")
    review = located(findings["review"], segmented)
    review["known_genes"], _ = genes_in(review, segmented)
    review["reason"], review[".sample"] = review["reason"].replace(REASONS), review["sample"]
    frames = {"quality": quality, "related": findings["related"], "review": review}
    frames["flagged"] = located(segmented.tables["flagged"], segmented)
    if "ploidy" in findings.names:
        frames["ploidy"] = findings["ploidy"]
    tables = [html_table(name, frame, LEADING[name].split()) for name, frame in frames.items()]
    if segmented.sets:
        sets = set_shares(findings)
        tables.append(html_table("sets", sets, list(sets), "joint_regions.tsv"))
    if "maf" in segmented.tables["segments"]:
        alleles = allele_shares(findings)
        tables.append(html_table("alleles", alleles, list(alleles), "segments.tsv"))
    return tables
