"""From segments that were fitted elsewhere, or earlier, to the tables of a result."""

import hashlib
from dataclasses import replace

import numpy as np
import pandas as pd

from cghseg.core.arrays import Floats
from cghseg.data.builds import sex_specific
from cghseg.data.genome import autosomes, in_genome_order, sex_chromosomes
from cghseg.data.intervals import Intervals
from cghseg.data.ratios import Source
from cghseg.data.run_record import FitStatus
from cghseg.data.segment_table import depth
from cghseg.data.segmented import Segmented
from cghseg.data.tables import SCHEMAS, in_order, stack
from cghseg.read.segment_files import part_of
from cghseg.segmentation.baselines import Caller
from cghseg.segmentation.cohorts import Request, chosen_groups, finished, record, with_sexes
from cghseg.segmentation.sex import find_sexes, normal_centres

# Where a file does not say, these stand in. They are about those of common arrays.
SPACING = 10_000  # bases between probes
NOISE = 0.2  # the SD of one probe
KEPT = "flagged", "probe_quality", "normal_events"  # of an earlier result's tables
FURTHEST = (
    1 << 40
)  # bases; a position in the genome is the chromosome's number times this, and more


def last_positions(segments: pd.DataFrame) -> dict[str, int]:
    last = segments.groupby("chrom")["end"].max()
    return {chrom: int(last[chrom]) for chrom in in_genome_order(last.index)}


def from_segments(
    segments: pd.DataFrame,
    sheet: pd.DataFrame,
    sources: tuple[Source, ...],
    notes: tuple[str, ...],
    request: Request,
) -> Segmented:
    """Call and group the segments that were read from files."""
    genome = list(last_positions(segments))
    for chrom, (first, last) in sex_specific(request.annotation.build, genome).items():
        segments = _split(_split(segments, chrom, first), chrom, last + 1)
    guessed = np.ceil((segments["end"] - segments["start"] + 1) / SPACING)
    counts = segments["n_probes"].where(segments["n_probes"] >= 1, guessed).astype(np.int64)
    segments = segments.assign(
        n_probes=counts,
        n_observed=counts,
        log2_se=segments["log2_se"].where(segments["log2_se"] > 0, NOISE / np.sqrt(counts)),
        start_low=segments["start"],
        start_high=segments["start"],
        log2_observed=segments["log2"],
    )
    hashes = pd.util.hash_pandas_object(segments[["sample", "chrom", "start", "end", "log2"]])
    checksum = hashlib.sha256(hashes.to_numpy().tobytes()).hexdigest()
    run = record(sheet, sources, notes, request, genome, checksum)
    tables = {"segments": segments, "flagged": stack("flagged", [])}
    found = Segmented(sheet, _intervals(segments, genome), None, sources, run, tables)
    return regrouped(found, sheet, request)


def regrouped(old: Segmented, sheet: pd.DataFrame, request: Request) -> Segmented:
    """The sheet's samples, in its groups and with their calls made afresh."""
    segments, members = old.tables["segments"], chosen_groups(sheet, request)
    whole = old.sheet[["sample"]].merge(sheet, "left").fillna("")
    overview = old.tables["overview"] if "overview" in old.tables else _overview(old)
    overview = overview[overview["sample"].isin(old.samples)]
    neutral = (
        old.run.neutral_levels or _medians(segments, old, autosomes(old.genome)).fillna(0).to_dict()
    )
    shifts = np.array([neutral[name] for name in old.samples]) * request.settings.recentre
    sexes = find_sexes(whole, _sex_levels(old, neutral), request.settings.sex, request.params.sex)
    caller = Caller(
        whole,
        request.settings,
        request.params,
        sexes,
        overview,
        shifts,
        old.genome,
        request.annotation.build,
    )
    if "log2_se" not in segments:  # as in a result of release 1.0.0
        segments = segments.assign(log2_se=NOISE / np.sqrt(segments["n_observed"].clip(lower=1)))
    segments = caller.with_calls(segments)

    group = {name: group for group, rows in members.items() for name in sheet["sample"].iloc[rows]}
    kept = pd.Index(old.samples).get_indexer([name for name in sheet["sample"] if name in group])
    own_sheet = whole.iloc[kept].reset_index(drop=True)
    samples = own_sheet["sample"].tolist()
    ratios = old.ratios and replace(old.ratios.subset(old.intervals.chroms, kept), sheet=own_sheet)
    segments = segments.assign(group=segments["sample"].map(group)).dropna(subset="group")
    segments = segments[[name for name in SCHEMAS["segments"] if name in segments]]
    segments = segments.iloc[np.argsort(segments["start"].to_numpy(), kind="stable")]
    segments = in_order(segments, group=list(members), sample=samples, chrom=old.genome)
    tables = {name: table for name, table in old.tables.items() if name in KEPT}
    tables |= {"segments": segments, "overview": overview, "statistics": stack("statistics", [])}
    run = replace(
        record(sheet, old.sources, old.run.notes, request, old.genome, old.run.data_sha256),
        neutral_levels=neutral,
        normals=old.run.normals,
        reference_sha256=old.run.reference_sha256,
        status=_status(old, list(members)),
    )
    run = with_sexes(run, sexes, old.samples)
    tables |= request.annotation.tables
    return finished(Segmented(own_sheet, old.intervals, ratios, old.sources, run, tables))


def _split(segments: pd.DataFrame, chrom: str, at: int) -> pd.DataFrame:
    """With a new segment starting at this position, in each sample that spans it."""
    spans = (segments["chrom"] == chrom) & (segments["start"] < at) & (at <= segments["end"])
    own = segments[spans]
    halves = part_of(own, own["start"], at - 1), part_of(own, at, own["end"])
    return pd.concat([segments[~spans], *halves], ignore_index=True)


def _intervals(segments: pd.DataFrame, genome: list[str]) -> Intervals:
    """The intervals between all the segments' ends.

    The density of probes in each is estimated, mostly from the shortest segments that cover it.
    """
    offsets = pd.Index(genome).get_indexer(segments["chrom"]).astype(np.int64) * FURTHEST
    starts, stops = offsets + segments["start"].to_numpy(), offsets + segments["end"].to_numpy() + 1
    bounds, rows = np.unique(np.r_[starts, stops], return_inverse=True)
    first, end, counts = *rows.reshape(2, -1), segments["n_probes"].to_numpy()
    trust = 1 / (stops - starts + 1e6) * np.minimum(counts / 20, 1)
    density, total = (
        (np.bincount(first, own, len(bounds)) - np.bincount(end, own, len(bounds))).cumsum()[:-1]
        for own in (trust * counts / (stops - starts + SPACING), trust)
    )
    held = depth(first, end, len(bounds) - 1) > 0
    chrom, position = np.divmod(bounds[:-1][held], FURTHEST)
    lengths = np.diff(bounds)[held]
    table = {
        "chrom": pd.Series(genome, dtype=str).take(chrom).reset_index(drop=True),
        "pos": position,
        "end": position + lengths - 1,
        "markers": lengths * (density[held] / total[held].clip(1e-15)).clip(1e-9, 1),
    }
    return Intervals.from_frame(pd.DataFrame(table))


def _overview(old: Segmented) -> pd.DataFrame:
    own = old.tables["segments"]
    own = own[own["chrom"].isin(autosomes(old.genome) or old.genome)]
    errors = own.get("log2_se", NOISE / np.sqrt(own["n_observed"].clip(lower=1)))
    columns = {"level": own["log2"], "error": errors, "probes": 1.0 * own["n_probes"]}
    return pd.DataFrame({"pool": 0, "sample": own["sample"], **columns}).reset_index(drop=True)


def _medians(segments: pd.DataFrame, old: Segmented, chroms: list[str]) -> pd.Series:
    """Each sample's median level on these chromosomes, by probes; or NaN."""
    own = segments[segments["chrom"].isin(chroms)].sort_values("log2", kind="stable")
    counts = own.groupby("sample")["n_probes"]
    upper = own[2 * counts.cumsum() >= counts.transform("sum")]
    return upper.groupby("sample")["log2"].first().reindex(old.samples)


def _sex_levels(old: Segmented, neutral: dict[str, float]) -> Floats:
    if stored := old.run.sex_levels:
        return np.array([stored[name] for name in old.samples], float)
    names, segments = sex_chromosomes(old.genome), old.tables["segments"]
    levels = np.transpose([_medians(segments, old, [names.get(key, "")]) for key in "XY"])
    return (
        levels
        - normal_centres(old.intervals.chroms, np.array([neutral[s] for s in old.samples]))[:, None]
    )


def _status(old: Segmented, groups: list[str]) -> list[FitStatus]:
    if old.ratios is None:
        spans = old.intervals.spans.items()
        pieces = [(chrom, round(old.intervals.markers[span].sum())) for chrom, span in spans]
    else:
        first = {entry.chrom: entry.group for entry in old.run.status}
        pieces = [(e.chrom, e.n_probes) for e in old.run.status if e.group == first[e.chrom]]
    return [FitStatus(group, *piece) for group in groups for piece in pieces]
