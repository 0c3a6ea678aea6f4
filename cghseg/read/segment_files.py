"""Files of segments, as DNAcopy, the portals and the common callers write them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from cghseg.core.arrays import Floats
from cghseg.data.counts import FLOOR
from cghseg.data.genome import chromosome_keys, in_genome_order
from cghseg.data.names import tidy
from cghseg.data.ratios import Source
from cghseg.errors import InputError, counted, listing, warn
from cghseg.options import ReadOptions
from cghseg.read.annotation_checks import check_builds
from cghseg.read.barcodes import normal_tissue_warnings
from cghseg.read.cohorts import check_options
from cghseg.read.columns.callers import COPIES
from cghseg.read.columns.chromosome_codes import respelt
from cghseg.read.columns.layout import drop_summary_rows, sample_named_by
from cghseg.read.columns.loci import read_chromosomes, read_positions
from cghseg.read.columns.roles import is_probe_header
from cghseg.read.columns.scales import to_log2
from cghseg.read.columns.segment_columns import SegmentColumns, find_columns
from cghseg.read.containers.source import Input, open_table
from cghseg.read.containers.table import Table
from cghseg.read.formats.gatk import build_in, sample_in
from cghseg.read.limits import check_size
from cghseg.read.segment_checks import (
    drop_absurd_counts,
    judged_scale,
    omission_warnings,
    unnamed_sample_column,
)

LOCUS_COLUMNS = ["sample", "chrom", "start", "end"]


@dataclass(frozen=True, eq=False, repr=False)
class Segments:
    """Segments of some samples. Make them with `read_segments`.

    Attributes
    ----------
    table : DataFrame
        `sample`, `chrom`, `start` and `end` (1-based, inclusive), `n_probes` and `log2`.
    samples : DataFrame
        `sample`, then the sample sheet's other columns, as text.
    notes : tuple of str
        What was dropped, converted or assumed in reading.
    """

    table: pd.DataFrame
    samples: pd.DataFrame
    notes: tuple[str, ...] = ()
    sources: tuple[Source, ...] = ()  # for the package's own use

    def __repr__(self) -> str:
        return f"<{counted(len(self.table), 'segment')} of {counted(len(self.samples), 'sample')}>"


def read_segment_files(files: Sequence[Input], options: ReadOptions) -> Segments:
    """One table in order of sample and genome, in which no sample's segments overlap."""
    if not files:
        raise InputError("No file of segments was given. Give at least one.")
    parts, said, sources = zip(*(_read_file(given, options) for given in files))
    check_options(replace(options, encoding=None), set(), list(sources), [])
    reaches = [part.groupby("chrom")["end"].max().to_dict() for part in parts]
    notes = [*chain(*said), *check_builds(sources, reaches)]
    owner: dict[str, str] = {}
    for part, source in zip(parts, sources):
        for name in part["sample"].unique():
            if name in owner:
                files_with_it = f"{owner[name]} and {source.name}"
                raise InputError(f"{files_with_it}: both hold the sample {name!r}. Rename one.")
            owner[name] = source.name
    check_size(sources[0].name, 0, len(owner))
    notes += normal_tissue_warnings(list(owner))
    spelling: dict[str, str] = {}
    for part in parts:
        keys = chromosome_keys(part["chrom"].unique())
        spelt = {name: spelling.setdefault(key, name) for name, key in keys.items()}
        part["chrom"] = part["chrom"].map(spelt)
    table = pd.concat(parts, ignore_index=True)
    chrom = pd.Index(in_genome_order(spelling.values())).get_indexer(table["chrom"])
    table = table.iloc[np.lexsort([table["start"], chrom, pd.factorize(table["sample"])[0]])]
    table, overlaps = _without_overlaps(table.reset_index(drop=True), owner)
    sheet = pd.DataFrame({"sample": table["sample"].unique()})
    return Segments(table, sheet, tuple(dict.fromkeys(notes + overlaps)), tuple(sources))


def _read_file(given: Input, options: ReadOptions) -> tuple[pd.DataFrame, list[str], Source]:
    table, source = open_table(given, lambda names: is_probe_header(names, options), options)
    columns = find_columns(table, options)
    notes = table.notes + drop_summary_rows(table, {columns.chrom, columns.sample})
    if not table.rows:
        raise table.error("a header but no rows. Check the step that wrote it.")
    chroms, chrom = read_chromosomes(table.text(columns.chrom))
    start = read_positions(table, columns.start, columns.unit, chrom)
    end = read_positions(table, columns.end, columns.unit, chrom)
    for column, bad in (columns.start, start < 0), (columns.end, end < start):
        table.check(bad & (chrom >= 0), column, "does not bound a segment. Correct the line.")
    frame = pd.DataFrame({
        "chrom": pd.Series([*chroms, ""], dtype=str).take(chrom).to_numpy(),
        "start": start,
        "end": end,
        "n_probes": _counts(table, columns.count),
        "log2_se": _numbers(table, columns.error),
    })  # fmt: skip
    if columns.sample is None and not columns.is_wide:
        used = {columns.chrom, columns.start, columns.end, columns.count, *columns.levels}
        columns = replace(columns, sample=unnamed_sample_column(table, frame[chrom >= 0], used))
    levels = [_numbers(table, i) for i in columns.levels]
    if columns.is_wide:
        names = map(table.label, columns.levels)
        parts = [frame.assign(sample=name, log2=level) for name, level in zip(names, levels)]
        frame = pd.concat(parts, ignore_index=True)
    else:
        frame = frame.assign(sample=_samples(table, columns), log2=np.sum(levels, axis=0))
    frame = frame[[*LOCUS_COLUMNS, "n_probes", "log2", "log2_se"]]
    if options.scale == "counts":
        raise table.error("it holds segments, and --scale counts is for bins. Drop that option.")
    scale = options.scale or (columns.caller and columns.caller.scale)
    scale = scale or judged_scale(table, columns.levels[0], frame)
    notes += _as_log2(table, columns, frame, scale) + drop_absurd_counts(table.name, frame)
    usable = (frame["chrom"] != "") & frame["log2"].notna()
    if not usable.any():
        raise table.error("no row has both a position and a level. Check the file.")
    if not usable.all():
        dropped = counted(int((~usable).sum()), "segment")
        notes.append(f"{table.name}: {dropped} with no level or no position left out, as no data.")
    if lost := sorted(set(frame["sample"].unique()) - set(frame["sample"][usable].unique())):
        notes.append(warn(f"{table.name}: no level at all for {listing(lost)}, so left out."))
    frame = frame[usable].reset_index(drop=True)
    if columns.zero_based or _abut(frame):
        frame["start"] += 1
        notes.append(f"{table.name}: starts converted from 0-based to 1-based.")
    frame["start"] = frame["start"].clip(lower=1)
    frame["end"] = np.maximum(frame["end"], frame["start"])
    spelling, said = respelt(frame.groupby("chrom")["end"].max().to_dict(), {})
    frame["chrom"] = frame["chrom"].replace(spelling)
    notes += [f"{table.name}: {said}."] if said else []
    notes += omission_warnings(table.name, frame)
    caller = "multipcf" if columns.is_wide else columns.caller and columns.caller.name
    dialect = f"{f'{caller} ' if caller else ''}segments ({table.format})"
    roles = _roles(table, columns, scale)
    source = replace(source, format=dialect, roles=roles, build=build_in(table), scale=scale)
    return frame, notes, source


def _roles(table: Table, columns: SegmentColumns, scale: str) -> list[tuple[str, str]]:
    said = {columns.sample: "sample name", columns.chrom: "chromosome", columns.start: "start"}
    said |= {columns.end: "end", columns.count: "probes", columns.error: "standard error"}
    said |= dict.fromkeys(columns.levels, f"level, as {scale}")
    return [(table.label(i), said.get(i, "ignored")) for i in range(table.width)]


def _samples(table: Table, columns: SegmentColumns) -> np.ndarray:
    if columns.sample is None:
        name = sample_in(table) or sample_named_by(table.name)
        if columns.caller and columns.caller.ending:
            name = re.sub(f"(?<=.){columns.caller.ending}$", "", name)
        return np.full(table.rows, name, object)
    encoded = pc.dictionary_encode(table.text(columns.sample).combine_chunks())
    # Our own tables put an apostrophe before a would-be formula.
    names = [re.sub("^'(?=[=+@-])", "", tidy(name)) for name in encoded.dictionary.to_pylist()]
    samples = np.array(names, object)[encoded.indices.to_numpy()]
    table.check(samples == "", columns.sample, "is no sample. Fill it in.")
    return samples


def _numbers(table: Table, column: int | None, whole: bool = False) -> Floats:
    if column is None:
        return np.full(table.rows, np.nan)
    numbers = table.numbers(column, whole)
    table.check(numbers.words, column, "is not a number. Correct it, or write NA.")
    return numbers.values.copy()


def _counts(table: Table, column: int | None) -> Floats:
    """A count has no fraction, so a point before three digits parts thousands."""
    counts = _numbers(table, column, whole=True)
    if column is not None and (counts % 1 > 0).any():
        grouped = pc.match_substring_regex(table.text(column), r"^\d{1,3}\.\d{3}$").to_numpy()
        counts[grouped] = (1000 * counts[grouped]).round()
    return counts


def _as_log2(table: Table, columns: SegmentColumns, frame: pd.DataFrame, scale: str) -> list[str]:
    """Convert the frame's levels in place, and say which column they came from."""
    rows = columns.levels if columns.is_wide else columns.levels[:1]
    levels = frame["log2"].to_numpy(copy=True).reshape(len(rows), -1)
    if columns.caller and scale == COPIES:
        levels = levels.clip(0)  # A fitted number of copies may be below none.
    notes = to_log2(table, list(rows), levels, scale)
    frame["log2"] = np.where(np.isneginf(levels), FLOOR, levels).ravel()
    if columns.caller:
        used = " + ".join(map(table.label, columns.levels))
        notes.append(f"In {columns.caller.name}'s segments, {used} was read as {scale}.")
    return notes


def _abut(frame: pd.DataFrame) -> bool:
    """Whether most segments start on the very base at which another of theirs ends."""
    ends = pd.MultiIndex.from_frame(frame[["sample", "chrom", "end"]][:5000])
    starts = pd.MultiIndex.from_frame(frame[["sample", "chrom", "start"]][:5000])
    later = len(starts) - len(starts.droplevel("start").unique())
    is_long = (frame["end"] > frame["start"])[:5000].to_numpy()
    return 2 * (starts.isin(ends) & is_long).sum() > later > 0


def _without_overlaps(table: pd.DataFrame, files: dict[str, str]) -> tuple[pd.DataFrame, list[str]]:
    """Where two segments of a sample overlap, the shorter one holds."""
    follows = (table[["sample", "chrom"]] == table[["sample", "chrom"]].shift()).all(axis=1)
    run = (~follows).cumsum()
    overlaps = follows & (table["start"] <= table["end"].shift())
    if not overlaps.any():
        return table, []
    faulty = run.isin(run[overlaps])
    mended = [_shorter_holds(part, files) for _, part in table[faulty].groupby(run[faulty])]
    whole = pd.concat([table[~faulty], *mended])
    whole = whole.iloc[np.lexsort([whole["start"], run[whole.index]])].reset_index(drop=True)
    names = listing(table["sample"][overlaps].unique())
    return whole, [warn(f"Segments overlap in {names}. There the shorter one's level is used.")]


def _shorter_holds(segments: pd.DataFrame, files: dict[str, str]) -> pd.DataFrame:
    segments = segments.drop_duplicates([*LOCUS_COLUMNS, "log2"])
    is_twice = segments.duplicated(LOCUS_COLUMNS) & (segments["end"] > segments["start"])
    if len(twice := segments[is_twice]):
        sample, chrom, start, end = twice[LOCUS_COLUMNS].iloc[0]
        raise InputError(
            f"{files[sample]}: {sample!r} has two levels on {chrom}:{start}-{end}, so two samples "
            "may share this name. Rename one."
        )
    starts, stops = segments["start"].to_numpy(), segments["end"].to_numpy() + 1
    bounds = np.union1d(starts, stops)
    holder = np.full(len(bounds), -1)
    for k in np.argsort(starts - stops, kind="stable"):
        holder[bounds.searchsorted(starts[k]) : bounds.searchsorted(stops[k])] = k
    changes = np.flatnonzero(np.diff(holder, prepend=-2))
    first, end = (part[holder[changes[:-1]] >= 0] for part in (changes[:-1], changes[1:]))
    return part_of(segments.iloc[holder[first]], bounds[first], bounds[end] - 1)


def part_of(segments: pd.DataFrame, start: np.ndarray | int, end: np.ndarray | int) -> pd.DataFrame:
    """The segments cut down to these bounds, each with its share of the probes."""
    share = (end - start + 1) / (segments["end"] - segments["start"] + 1)
    return segments.assign(start=start, end=end, n_probes=np.ceil(segments["n_probes"] * share))
