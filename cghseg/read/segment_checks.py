"""Judging a file of segments by its values: their scale, their samples and their counts."""

import numpy as np
import pandas as pd

from cghseg.core.arrays import Floats
from cghseg.data.builds import chromosomes_of
from cghseg.data.genome import WHOLE_GENOME, chromosome_keys
from cghseg.data.names import squash
from cghseg.errors import counted, listing, warn
from cghseg.options import SCALES
from cghseg.read.columns.callers import COPIES
from cghseg.read.columns.segment_columns import LEVELS
from cghseg.read.containers.table import Table

LONGEST_OVERHANG = 1_000_000  # bases; no caller's bins are longer


def judged_scale(table: Table, column: int, frame: pd.DataFrame) -> str:
    """From where the bulk of the genome lies, since a few rows may hold anything."""
    seen, name = frame.dropna(subset="log2"), table.label(column)
    if len(seen) < 2:
        return "log2"
    levels, quantiles = seen["log2"], [0.05, 0.5, 0.95]
    weights = _lengths(seen)
    low, middle, high = np.quantile(levels, quantiles, weights=weights, method="inverted_cdf")
    is_genome = seen["chrom"].nunique() >= WHOLE_GENOME and levels.nunique() > 3
    if ".af.igv" in table.name or (
        is_genome and low >= 0 and middle > 0.25 and levels.max() <= 0.501
    ):
        raise table.error(
            f"{name!r} holds allele fractions, from 0 to 0.5, and not log2 ratios. "
            "Give the file of copy ratios that goes with it, which GATK names .cr.igv.seg."
        )
    if middle > 1.3 and LEVELS[-1].fullmatch(squash(name)):
        return COPIES
    if (low >= 0 and middle > 0.7) or (is_genome and low >= 0 and middle > 0.3 and high <= 1):
        raise table.error(
            f"hardly any level in {name!r} is negative and the median is "
            f"{middle:.3g}, which is unlike log2 ratios. Say what they are with --scale: "
            f"{', '.join(SCALES)}."
        )
    return "log2"


def unnamed_sample_column(table: Table, frame: pd.DataFrame, used: set[int | None]) -> int | None:
    """If the rows cover the genome more than once, the column that divides them into samples."""
    if _repeated_share(frame.assign(sample=0)) < 1 / 3:
        return None
    fitting = []
    for i in sorted(set(range(table.width)) - used):
        split = frame.assign(sample=table.text(i).to_numpy())
        if 1 < split["sample"].nunique() <= len(split) / 2 and _repeated_share(split) < 0.01:
            fitting.append((split["sample"].nunique(), i))
    if not fitting:
        raise table.error(
            f"its segments cover the genome more than once, so it holds several "
            f"samples, but none of {listing(table.header or [])} names them. Give --sample-column."
        )
    return min(fitting)[1]


def _repeated_share(frame: pd.DataFrame) -> float:
    """The share of the segments' bases that another of the same sample covers too."""
    frame = frame.sort_values(["sample", "chrom", "start"])
    groups = [frame["sample"], frame["chrom"]]
    reach = frame["end"].groupby(groups).cummax().groupby(groups).shift(fill_value=0)
    repeated = (np.minimum(frame["end"], reach) - frame["start"]).clip(lower=0)
    return float(repeated.sum() / _lengths(frame).sum())


def drop_absurd_counts(file: str, frame: pd.DataFrame) -> list[str]:
    if not (absurd := frame["n_probes"] > np.maximum(10 * _lengths(frame), 1e6)).any():
        return []
    frame.loc[absurd, "n_probes"] = np.nan
    segments = counted(int(absurd.sum()), "segment")
    return [warn(f"{file}: {segments} with far more markers than bases; those counts are ignored.")]


def omission_warnings(file: str, frame: pd.DataFrame) -> list[str]:
    lengths, ends = _lengths(frame), frame.groupby("chrom")["end"].max()
    covered = lengths.sum() / frame["sample"].nunique() / ends.sum()
    neutral = lengths[frame["log2"].abs() < 0.1].sum() / lengths.sum()
    if len(ends) < 2 or covered > 0.7 or neutral > 0.05:
        return []
    message = (
        f"{file}: it seems to list gains and losses alone. A gap counts as missing and not as "
        "neutral, so frequencies will be too high. Give the caller's file of all the segments."
    )
    return [warn(message)]


def without_overhang(segments: pd.DataFrame, build: str) -> tuple[pd.DataFrame, list[str]]:
    """Cut back a last bin that ends at a round number, just past its chromosome."""
    known, keys = chromosomes_of(build), chromosome_keys(segments["chrom"].unique())
    length_of = {chrom: known[key].length for chrom, key in keys.items() if key in known}
    lengths = segments["chrom"].map(length_of)
    beyond = segments["end"] > lengths
    is_bin = (segments["end"] % 1000 <= 1) & (segments["end"] - lengths < LONGEST_OVERHANG)
    if not beyond.any() or not (is_bin & (segments["start"] <= lengths))[beyond].all():
        return segments, []
    ends = segments["end"].mask(beyond, lengths).astype(np.int64)
    chroms = listing(segments["chrom"][beyond].unique())
    note = f"The last bin of chromosome {chroms} was cut back to its end on {build}."
    return segments.assign(end=ends), [note]


def _lengths(frame: pd.DataFrame) -> Floats:
    return (frame["end"] - frame["start"] + 1).clip(lower=1).to_numpy(float)
