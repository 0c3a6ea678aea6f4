"""A group's breakpoints, the regions between them, and how often each is gained and lost."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.data.names import name_list
from cghseg.data.probes import Probes, Rows
from cghseg.data.ratios import Ratios
from cghseg.data.segment_table import Steps, depth


def with_frequencies(
    regions: pd.DataFrame, probes: Probes, steps: Steps, members: dict[str, Ints]
) -> pd.DataFrame:
    shares, bounds = np.empty((2, len(regions))), probes.rows_within(regions)
    for group, rows in regions.groupby("group").indices.items():
        own = Rows(bounds.first[rows], bounds.end[rows])
        shares[:, rows] = _frequencies(own, steps, steps.among(members[group]))
    return regions.assign(gain_freq=shares[0], loss_freq=shares[1])


def _frequencies(regions: Rows, steps: Steps, chosen: Flags) -> Floats:
    first = regions.end.searchsorted(steps.first[chosen], "right")
    end = regions.first.searchsorted(steps.end[chosen])
    # A sample counts once in a region, even if a run of missing values parts its segment there.
    goes_on = np.diff(steps.sample[chosen], prepend=-1) == 0
    first, calls = np.where(goes_on, np.maximum(first, np.roll(end, 1)), first), steps.call[chosen]
    gains, losses, measured = (
        depth(first[own], end[own], len(regions.first)) for own in (calls > 0, calls < 0, calls < 9)
    )
    return np.array([gains, losses]) / np.where(measured, measured, np.nan)


def breakpoints_and_regions(
    ratios: Ratios, steps: Steps, members: dict[str, Ints]
) -> dict[str, pd.DataFrame]:
    """From segments alone. A sample breaks where its next segment starts at another level."""
    probes, chrom = ratios.probes, ratios.probes.chrom_numbers[steps.first]
    breaks = (np.diff(steps.sample, prepend=-1) == 0) & (np.diff(chrom, prepend=-1) == 0)
    breaks &= np.diff(steps.level, prepend=np.nan) != 0
    names = pa.array([name_list([name]) for name in ratios.samples])
    starts = [span.start for span in probes.spans.values()]
    markers = np.r_[0, probes.markers.cumsum()]
    breakpoints, regions = [], []
    for group, samples in members.items():
        own = np.flatnonzero(breaks & steps.among(samples))
        own = own[np.argsort(steps.first[own], kind="stable")]
        rows, counts = np.unique(steps.first[own], return_counts=True)
        lists = pa.LargeListArray.from_arrays(
            np.r_[0, counts.cumsum()], names.take(steps.sample[own])
        )
        breakpoints.append(
            _at(group, probes, rows).assign(
                left_pos=probes.ends[rows - 1],
                right_pos=probes.positions[rows],
                n_carriers=counts,
                carriers=pc.binary_join(lists, ",").to_pandas(),
            )
        )
        first = np.union1d(starts, rows)
        end = np.r_[first[1:], len(probes)]
        regions.append(
            _at(group, probes, first).assign(
                start=probes.positions[first],
                end=probes.ends[end - 1],
                n_probes=(markers[end] - markers[first]).round().astype(np.int64),
            )
        )
    tables = {"breakpoints": breakpoints, "regions": regions}
    return {name: pd.concat(parts, ignore_index=True) for name, parts in tables.items()}


def _at(group: str, probes: Probes, rows: Ints) -> pd.DataFrame:
    chrom = probes.table["chrom"].take(rows).reset_index(drop=True)
    return pd.DataFrame({"group": pd.Series(group, chrom.index, str), "chrom": chrom})
