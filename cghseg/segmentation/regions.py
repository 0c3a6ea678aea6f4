"""A group's breakpoints, the regions between them, and how often each is gained and lost."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.data.intervals import Intervals, Rows
from cghseg.data.names import name_list
from cghseg.data.segment_table import SegmentTable, depth


def with_frequencies(
    regions: pd.DataFrame, intervals: Intervals, segments: SegmentTable, members: dict[str, Ints]
) -> pd.DataFrame:
    shares, bounds = np.empty((2, len(regions))), intervals.rows_within(regions)
    for group, rows in regions.groupby("group").indices.items():
        own = Rows(bounds.first[rows], bounds.end[rows])
        shares[:, rows] = _frequencies(own, segments, segments.among(members[group]))
    return regions.assign(gain_freq=shares[0], loss_freq=shares[1])


def _frequencies(regions: Rows, segments: SegmentTable, chosen: Flags) -> Floats:
    first = regions.end.searchsorted(segments.first[chosen], "right")
    end = regions.first.searchsorted(segments.end[chosen])
    # A sample counts once in a region, even if a run of missing values parts its segment there.
    goes_on = np.diff(segments.sample[chosen], prepend=-1) == 0
    first, calls = (
        np.where(goes_on, np.maximum(first, np.roll(end, 1)), first),
        segments.call[chosen],
    )
    gains, losses, measured = (
        depth(first[own], end[own], len(regions.first)) for own in (calls > 0, calls < 0, calls < 9)
    )
    return np.array([gains, losses]) / np.where(measured, measured, np.nan)


def breakpoints_and_regions(
    samples: list[str], intervals: Intervals, segments: SegmentTable, members: dict[str, Ints]
) -> dict[str, pd.DataFrame]:
    """From segments alone. A sample has a breakpoint where its next segment starts at another
    level.
    """
    chrom = intervals.chrom_numbers[segments.first]
    changes = (np.diff(segments.sample, prepend=-1) == 0) & (np.diff(chrom, prepend=-1) == 0)
    changes &= np.diff(segments.level, prepend=np.nan) != 0
    names = pa.array([name_list([name]) for name in samples])
    starts = [span.start for span in intervals.spans.values()]
    markers = np.r_[0, intervals.markers.cumsum()]
    breakpoints, regions = [], []
    for group, group_rows in members.items():
        own = np.flatnonzero(changes & segments.among(group_rows))
        own = own[np.argsort(segments.first[own], kind="stable")]
        rows, counts = np.unique(segments.first[own], return_counts=True)
        lists = pa.LargeListArray.from_arrays(
            np.r_[0, counts.cumsum()], names.take(segments.sample[own])
        )
        breakpoints.append(
            _at(group, intervals, rows).assign(
                left_pos=intervals.ends[rows - 1],
                right_pos=intervals.starts[rows],
                n_carriers=counts,
                carriers=pc.binary_join(lists, ",").to_pandas(),
            )
        )
        first = np.union1d(starts, rows)
        end = np.r_[first[1:], len(intervals)]
        regions.append(
            _at(group, intervals, first).assign(
                start=intervals.starts[first],
                end=intervals.ends[end - 1],
                n_probes=(markers[end] - markers[first]).round().astype(np.int64),
            )
        )
    tables = {"breakpoints": breakpoints, "regions": regions}
    return {name: pd.concat(parts, ignore_index=True) for name, parts in tables.items()}


def _at(group: str, intervals: Intervals, rows: Ints) -> pd.DataFrame:
    chrom = intervals.table["chrom"].take(rows).reset_index(drop=True)
    return pd.DataFrame({"group": pd.Series(group, chrom.index, str), "chrom": chrom})
