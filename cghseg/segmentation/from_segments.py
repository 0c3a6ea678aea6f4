"""From segments that were fitted elsewhere to the tables of a result."""

import hashlib
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from cghseg.data.builds import sex_specific
from cghseg.data.genome import in_genome_order
from cghseg.data.intervals import Intervals
from cghseg.data.run_record import FitStatus
from cghseg.data.segment_table import depth
from cghseg.data.segmented import Segmented
from cghseg.data.tables import stack
from cghseg.read.segment_files import Segments, part_of
from cghseg.segmentation.cohorts import chosen_groups, finished, record
from cghseg.segmentation.request import Request
from cghseg.segmentation.sample_fit import models_of_segments

# Where a file does not say, these stand in. They are about those of common arrays.
SPACING = 10_000  # bases between probes
NOISE = 0.2  # the SD of one probe
FURTHEST = 1 << 40  # bases, by which each chromosome's positions lie beyond the last one's


def last_positions(segments: pd.DataFrame) -> dict[str, int]:
    last = segments.groupby("chrom")["end"].max()
    return {chrom: int(last[chrom]) for chrom in in_genome_order(last.index)}


def from_segments(read: Segments, request: Request) -> Segmented:
    """Call and group the segments that were read from files."""
    segments, sheet, genome = read.table, read.samples, list(last_positions(read.table))
    for chrom, (first, last) in sex_specific(request.annotation.build, genome).items():
        segments = _split(_split(segments, chrom, first), chrom, last + 1)
    guessed = np.ceil((segments["end"] - segments["start"] + 1) / SPACING)
    counts = segments["n_probes"].where(segments["n_probes"] >= 1, guessed).astype(np.int64)
    segments = segments.assign(
        n_probes=counts,
        n_observed=counts,
        start_low=segments["start"],
        start_high=segments["start"],
        log2_observed=segments["log2"],
    )
    segments, intervals = with_errors(segments), _intervals(segments, genome)
    hashes = pd.util.hash_pandas_object(segments[["sample", "chrom", "start", "end", "log2"]])
    checksum = hashlib.sha256(hashes.to_numpy().tobytes()).hexdigest()
    members = chosen_groups(sheet, request)
    run = replace(record(sheet, request, genome, checksum, read.notes), inputs=read.sources)
    for group, (chrom, span) in product(members, intervals.spans.items()):
        run.status.append(FitStatus(group, chrom, round(intervals.markers[span].sum())))
    models, overview = models_of_segments(sheet, segments, run, request.params)
    tables = {"segments": segments, "overview": overview, **request.annotation.tables}
    tables |= {name: stack(name, []) for name in ("flagged", "statistics")}
    draft = Segmented(sheet, intervals, None, read.sources, run, models, tables)
    return finished(draft, request)


def with_errors(segments: pd.DataFrame) -> pd.DataFrame:
    """With a usual standard error wherever the segments have none."""
    errors = segments.get("log2_se", pd.Series(np.nan, segments.index))
    usual = NOISE / np.sqrt(segments["n_observed"].clip(lower=1))
    return segments.assign(log2_se=errors.where(errors > 0, usual))


def _split(segments: pd.DataFrame, chrom: str, at: int) -> pd.DataFrame:
    """With a new segment starting at this position, in each sample that spans it."""
    spans = (segments["chrom"] == chrom) & (segments["start"] < at) & (at <= segments["end"])
    spanning = segments[spans]
    halves = part_of(spanning, spanning["start"], at - 1), part_of(spanning, at, spanning["end"])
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
        (
            np.bincount(first, amounts, len(bounds)) - np.bincount(end, amounts, len(bounds))
        ).cumsum()[:-1]
        for amounts in (trust * counts / (stops - starts + SPACING), trust)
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
