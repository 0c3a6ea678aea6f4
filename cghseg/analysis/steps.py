"""Which samples change level at a breakpoint that the method gave to all of them."""

import numpy as np
import pandas as pd
import scipy

from cghseg.analysis.peak_names import SIGNIFICANT
from cghseg.core.arrays import Flags
from cghseg.data.names import name_list
from cghseg.data.segmented import Segmented
from cghseg.errors import InputError
from cghseg.segmentation.methods import method_of

KEY = ["group", "chrom", "right_pos"]


def shares_breakpoints(data: Segmented) -> bool:
    """Results of release 1.0.0 lack the standard errors that it takes to tell who steps."""
    is_joint = method_of(data.settings).is_joint and len(data.samples) > 1
    return is_joint and data.ratios is not None and "log2_se" in data.tables["segments"]


def starts_at_breakpoint(data: Segmented) -> Flags:
    """For each of `data.segments`: whether it meets the one before at its group's breakpoint."""
    segments, table = data.segments, data.tables["segments"].iloc[data.segments.row]
    starts = pd.MultiIndex.from_frame(table[["group", "chrom", "start"]])
    listed = pd.MultiIndex.from_frame(data.tables["breakpoints"][KEY])
    return starts.isin(listed) & segments.meets_previous


def shared_breakpoints(data: Segmented) -> pd.DataFrame:
    """One row for each breakpoint of each group, with its interval and the samples that step.

    A sample steps if its two levels differ by a z-test, with Bonferroni's correction for the
    samples that have the breakpoint.
    """
    if not shares_breakpoints(data):
        raise InputError("This result's samples share no breakpoints. Run with --method joint.")
    rows, levels = np.flatnonzero(starts_at_breakpoint(data)), data.shown_levels
    table = data.tables["segments"].iloc[data.segments.row]
    errors, after = table["log2_se"].to_numpy(), table.iloc[rows]
    # The interval of a segment's first probe reaches back to the probe before it.
    lowest = data.intervals.rows_within(after.assign(start=after["start_low"])).first
    steps = after[["group", "chrom", "sample"]].assign(
        right_pos=after["start"],
        low_pos=data.intervals.starts[lowest - 1],
        high_pos=after["start_high"],
        size=levels[rows] - levels[rows - 1],
    )
    tested = steps.groupby(KEY)["size"].transform("count").clip(lower=1)
    z = -scipy.special.ndtri(SIGNIFICANT / 2 / tested)
    least = z * np.hypot(errors[rows], errors[rows - 1])
    real = steps[steps["size"].abs() > least]
    real = real.iloc[np.argsort(-real["size"].abs(), kind="stable")]
    summary = steps.groupby(KEY).agg(low_pos=("low_pos", "min"), high_pos=("high_pos", "max"))
    summary["n_stepping"] = real.groupby(KEY).size().reindex(summary.index, fill_value=0)
    summary["largest_step"] = real.groupby(KEY)["size"].first()
    for name, side in ("up", real["size"] > 0), ("down", real["size"] < 0):
        names = real[side].groupby(KEY)["sample"].agg(name_list)
        summary[name] = names.reindex(summary.index).fillna("").astype(str)
    loci = data.tables["breakpoints"][["group", "chrom", "left_pos", "right_pos"]]
    return loci.merge(summary, on=KEY)
