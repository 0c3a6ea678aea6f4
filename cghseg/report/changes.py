"""Each sample's alterations as a reader wants them: in order of interest, and in sentences."""

import numpy as np
import pandas as pd
from markupsafe import Markup

from cghseg.analysis.findings import Findings
from cghseg.analysis.joint_regions import joint_regions
from cghseg.analysis.peak_names import by_role, names_in
from cghseg.data.genes import known_roles
from cghseg.data.groups import patients_of_sheet
from cghseg.report.cells import row_id
from cghseg.report.tables import in_words, located
from cghseg.report.wording import NAMED, Finding, link, series

FOCAL = 10_000_000  # bases; a longer change is not named after a gene
LOH, IMBALANCE = "copy-neutral LOH", "allelic imbalance"
TOPICS = {
    "amplification": "Amplifications",
    "deep loss": "Deep losses",
    LOH: "Copy-neutral loss of heterozygosity",
    "gain": "Gains",
    "loss": "Losses",
    IMBALANCE: "Copy-neutral allelic imbalance",
}


def ranked_alterations(findings: Findings) -> pd.DataFrame:
    """First the amplifications and deep losses of cancer genes, and then other changes of those
    genes and long ones, each from the longest. Short inherited variants thus come last.
    """
    segmented, table = findings.segmented, findings["alterations"]
    left, right = segmented.intervals.reach(table)
    sample = pd.Index(segmented.samples).get_indexer(table["sample"])
    row, _ = segmented.segments.overlapping(sample, *segmented.intervals.rows_within(table))
    table = table.assign(amplitude=table["log2"] - segmented.segments.baseline[row])
    is_strong = table["call"].isin(["amplification", "deep_loss"])
    has_genes = table["known_genes"] != ""
    is_minor = ~has_genes & (right - left < FOCAL)
    is_leading = is_strong & (has_genes | is_minor)
    neutral = np.where(table.get("loh") == 1, LOH, IMBALANCE)
    table["call"] = in_words(table["call"]).mask(table["call"] == "neutral", neutral)
    table["shared_by"] = _shared_by(findings, table)
    table = table.iloc[np.lexsort([left - right, ~is_leading, is_minor])]
    is_empty = table.select_dtypes("number").isna().all() & (len(table) > 0)
    return table.drop(columns=[*is_empty.index[is_empty], "loh"], errors="ignore")


def _shared_by(findings: Findings, table: pd.DataFrame) -> pd.Series:
    """Which of its patient's samples have most of each gain and loss; or empty."""
    segmented = findings.segmented
    patients = patients_of_sheet(segmented.sheet, segmented.settings)
    if not patients or not segmented.ratios or table.empty:
        return pd.Series("", table.index)
    if segmented.sets:
        regions = findings["joint_regions"]
    else:
        regions = joint_regions(segmented, patients, findings.noise.sd, findings.params)
    regions = regions[regions["status"] == "present"].astype({"start": np.int64})
    starts = table[["sample", "chrom", "start"]].reset_index().sort_values("start")
    key = {"sample": object, "chrom": object}
    regions = regions.sort_values("start").astype(key)
    within = pd.merge_asof(regions, starts.astype(key), on="start", by=list(key))
    bases = (within["end"] - within["start"] + 1).groupby([within["index"], within["shared_by"]])
    largest = bases.sum().sort_values(kind="stable").reset_index().groupby("index").last()
    return largest["shared_by"].reindex(table.index).fillna("")


def change_names(findings: Findings, table: pd.DataFrame, is_linked: bool = False) -> list[str]:
    """The loci of `located` rows; for a short change, with the genes that it could be aimed at."""
    roles, names = known_roles(findings.segmented.tables), list[str]()
    for row in table.itertuples():
        _, genes = by_role(names_in(row.known_genes), roles, row.call)
        name = f"{row.label} ({', '.join(genes[:2])})" if genes and row.width < FOCAL else row.label
        names.append(link(name, row_id("alterations", row.Index)) if is_linked else name)
    return names


def sharing(findings: Findings, table: pd.DataFrame) -> str:
    """Sentences on which of these changes all of a patient's samples have, and which only one."""
    sentences, are_several = [], table["sample"].nunique() > 1
    alone = "one sample" if are_several else "this sample"
    for kind, who in ("all", "All of the patient's samples have"), ("one", f"Only {alone} has"):
        changes = table[table["shared_by"] == kind].drop_duplicates(["chrom", "call"])
        leading = located(changes[:NAMED], findings.segmented)
        named = list(map("{} {}".format, change_names(findings, leading), leading["call"]))
        if are_several and kind == "one":
            named = [f"{text} in {sample}" for text, sample in zip(named, leading["sample"])]
        more = ["others"] * (len(changes) > NAMED)
        sentences.append(f"{who} {series(named + more) or 'no change for certain'}.")
    return " ".join(sentences)


def sample_changes(findings: Findings) -> list[Finding]:
    """The leading changes of one sample or one patient, in which nothing can recur."""
    table, leading = ranked_alterations(findings), list[Finding]()
    is_alone = len(findings.segmented.samples) == 1
    for call, topic in TOPICS.items():
        changes = table[table["call"] == call]
        changes = changes if is_alone else changes.drop_duplicates("chrom")
        named = change_names(findings, located(changes[:NAMED], findings.segmented), is_alone)
        opening = "One lies" if len(changes) == 1 else "They lie"
        if len(changes) > NAMED:
            opening = f"The chief ones{f' of {len(changes):,}' if is_alone else ''} are"
        if named:
            text = Markup("{} at {}.").format(opening, series(named))
            leading.append(Finding(topic, text, "alterations-section" if is_alone else "samples"))
    return leading or [Finding("Changes", "No gain or loss is called.", "explorer")]
