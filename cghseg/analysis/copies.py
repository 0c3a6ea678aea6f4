"""Whole copy numbers, given each tumour's purity and ploidy."""

import numpy as np
import pandas as pd

from cghseg.analysis.ploidy import long_levels
from cghseg.core.purity_likelihood import Levels, minor_copies, one_copy
from cghseg.data.segmented import Segmented
from cghseg.data.tested_genome import TestedGenome
from cghseg.parameters.ploidy import PloidyParameters


def mean_ratios(tested: TestedGenome, compression: float, params: PloidyParameters) -> np.ndarray:
    """Each sample's linear ratio at its ploidy."""
    means = np.ones(tested.segments.n_samples)
    for j in range(len(means)):
        rows = tested.segments.of_sample(j)
        if rows.stop > rows.start:
            every = Levels(tested.segments.level[rows], 1.0 * tested.sizes[rows])
            levels = long_levels(tested, j, params) or every
            means[j] = levels.mean_ratio(compression)
    return means


def whole_copies(
    segmented: Segmented, estimates: pd.DataFrame, params: PloidyParameters
) -> pd.DataFrame:
    """One row for each segment of each tumour with an estimate. X and Y need a known sex."""
    segments, compression = segmented.segments, float(estimates["compression"].iloc[0])
    purity, ploidy = (estimates[name].to_numpy()[segments.sample] for name in ("purity", "ploidy"))
    at_ploidy = mean_ratios(segmented.autosomal, compression, params)[segments.sample]
    ratios = 2 ** ((segments.level - segmented.normal.offsets) / compression) / at_ploidy
    # A male's X and Y are judged against one copy, in the tumour and in the normal cells with it.
    # A female's Y is left out.
    normal = np.where(segmented.normal.copies == 0, np.nan, segmented.normal.copies)
    step = one_copy(purity, ploidy) * 2 / normal
    unrounded = ratios / step - normal * (1 - purity) / purity
    table = segmented.tables["segments"].iloc[segments.row]
    measured = np.log(2) * ratios * table.get("log2_se", 0)
    errors = np.hypot(measured, params.ratio_scatter * ratios**0.5) / compression / step
    copies = np.maximum(np.nan_to_num(unrounded).round(), 0)
    off = np.abs(unrounded - copies)
    is_subclonal = (off > params.subclonal_distance) & (off > params.subclonal_z * errors)
    table = table[["sample", "chrom", "start", "end"]].assign(
        copies=copies.astype(np.int64),
        unrounded=unrounded.round(3),
        subclonal=(is_subclonal & (unrounded > 0)).astype(np.int64),
    )
    if "maf" in segmented.tables["segments"]:
        minor = minor_copies(segments.maf, purity, copies).round().clip(0, copies // 2)
        minor = np.where(copies < 2, 0, minor)  # One copy has no other allele, markers or not.
        table = table.assign(major=copies - minor, minor=minor)
    return table[np.isfinite(unrounded)].reset_index(drop=True)


def copies_of(segments: pd.DataFrame, copies: pd.DataFrame) -> pd.DataFrame:
    """The `copies` and `minor` of each segment, from a table of `whole_copies`; or NaN."""
    key = ["sample", "chrom", "start"]
    table = segments[key].merge(copies.drop_duplicates(key), "left", key)
    return table.reindex(columns=["copies", "minor"]).set_axis(segments.index)
