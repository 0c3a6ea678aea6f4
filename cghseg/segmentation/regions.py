"""A group's breakpoints, the regions between them, and how often each is gained and lost."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.data.intervals import Intervals, Rows
from cghseg.data.names import name_list
from cghseg.data.segment_table import SegmentTable, depth
from cghseg.data.segmented import Segmented


def with_breakpoints_and_regions(data: Segmented) -> Segmented:
    """Make both tables from the called segments, and count the breakpoints in the run's record."""
    intervals, segments, pieces = data.intervals, data.segments, _pieces(data)
    names = pa.array([name_list([name]) for name in data.samples])
    markers = np.r_[0, intervals.markers.cumsum()]
    steps, groups = _steps(data, pieces), np.array([entry.group for entry in data.run.status])
    breakpoints, regions, counts = [], [], np.zeros(len(groups), int)
    for group, samples in data.members.items():
        is_member = segments.among(samples)
        stepping = np.flatnonzero(steps & is_member)
        at = segments.first[stepping] if data.ratios is None else _bridged(segments, stepping)
        rows, n_carriers = np.unique(at, return_counts=True)
        carriers = names.take(segments.sample[stepping[at.argsort(kind="stable")]])
        lists = pa.LargeListArray.from_arrays(np.r_[0, n_carriers.cumsum()], carriers)
        table = _at(group, intervals, rows)
        table["left_pos"], table["right_pos"] = intervals.ends[rows - 1], intervals.starts[rows]
        table["n_carriers"], table["carriers"] = n_carriers, pc.binary_join(lists, ",").to_pandas()
        breakpoints.append(table)

        starts, stops = pieces.first[groups == group], pieces.end[groups == group]
        counts[groups == group] = rows.searchsorted(stops) - rows.searchsorted(starts)
        between = Rows(np.union1d(starts, rows), np.union1d(rows, stops))
        table = _at(group, intervals, between.first).assign(**intervals.loci(between))
        table["n_probes"] = (markers[between.end] - markers[between.first]).round().astype(np.int64)
        table["gain_freq"], table["loss_freq"] = _frequencies(between, segments, is_member)
        regions.append(table)
    status = [replace(entry, n_breakpoints=n) for entry, n in zip(data.run.status, counts.tolist())]
    return replace(data, run=replace(data.run, status=status)).with_tables(
        breakpoints=pd.concat(breakpoints, ignore_index=True),
        regions=pd.concat(regions, ignore_index=True),
    )


def _pieces(data: Segmented) -> Rows:
    """The rows of each entry of the run's status. A file's chromosomes are each one piece."""
    bounds, stops = [], dict[tuple[str, str], int]()
    for entry in data.run.status:
        span = data.intervals.spans[entry.chrom]
        start = stops.get((entry.group, entry.chrom), span.start)
        stops[entry.group, entry.chrom] = start + entry.n_probes
        bounds.append((start, start + entry.n_probes if data.ratios else span.stop))
    return Rows(*np.transpose(bounds))


def _steps(data: Segmented, pieces: Rows) -> Flags:
    """Whether each segment starts at a breakpoint. One that merely starts a piece does not.

    A file may part its segments at no change of level, and so does a run of missing values.
    """
    segments = data.segments
    is_step = segments.level != np.roll(segments.level, 1)
    if data.ratios:
        is_step |= segments.meets_previous
    piece = np.unique(pieces.first).searchsorted(segments.first, "right")
    return is_step & (np.diff(segments.sample, prepend=-1) == 0) & (np.diff(piece, prepend=-1) == 0)


def _bridged(segments: SegmentTable, stepping: Ints) -> Ints:
    """Where these segments step. Across missing values, it is where another does, if any."""
    before, after = segments.end[stepping - 1], segments.first[stepping]
    exact = np.r_[np.unique(after[before == after]), segments.n_intervals]
    return np.minimum(exact[exact.searchsorted(before)], after)


def _frequencies(regions: Rows, segments: SegmentTable, chosen: Flags) -> Floats:
    """2 x regions: the shares of the measured samples with a gain, and with a loss."""
    first = regions.end.searchsorted(segments.first[chosen], "right")
    end = regions.first.searchsorted(segments.end[chosen])
    # A sample counts once in a region, even if a run of missing values parts its segment there.
    goes_on = np.diff(segments.sample[chosen], prepend=-1) == 0
    first = np.where(goes_on, np.maximum(first, np.roll(end, 1)), first)
    calls, count = segments.call[chosen], len(regions.first)
    altered = [depth(first[side], end[side], count) for side in (calls > 0, calls < 0)]
    measured = depth(first, end, count)
    return altered / np.where(measured, measured, np.nan)


def _at(group: str, intervals: Intervals, rows: Ints) -> pd.DataFrame:
    chrom = intervals.table["chrom"].take(rows).reset_index(drop=True)
    return pd.DataFrame({"group": pd.Series(group, chrom.index, str), "chrom": chrom})
