"""Whole copy numbers, given each tumour's purity and ploidy."""

import numpy as np
import pandas as pd

from cghseg.analysis.ploidy import long_levels
from cghseg.analysis.tested_genome import Tested
from cghseg.core.purity_likelihood import SCATTER, Levels, one_copy
from cghseg.data.segmented import Segmented

LEAST_OFF = 0.2  # copies from a whole number, for a segment to look subclonal
CLEARLY = 2.5  # and standard errors


def mean_ratios(tested: Tested, compression: float) -> np.ndarray:
    """Each sample's linear ratio at its ploidy."""
    means = np.ones(tested.steps.n_samples)
    for j in range(len(means)):
        own = tested.steps.of_sample(j)
        if own.stop > own.start:
            levels = long_levels(tested, j) or Levels(
                tested.steps.level[own], 1.0 * tested.sizes[own]
            )
            means[j] = levels.mean_ratio(compression)
    return means


def whole_copies(study: Segmented, tested: Tested, estimates: pd.DataFrame) -> pd.DataFrame:
    """One row for each segment of each tumour that has an estimate, but for a female's Y."""
    steps, compression = study.steps, float(estimates["compression"].iloc[0])
    purity, ploidy = (estimates[name].to_numpy()[steps.sample] for name in ("purity", "ploidy"))
    ratios = (
        2 ** (study.shown_levels / compression) / mean_ratios(tested, compression)[steps.sample]
    )
    # A male's X and Y are judged against one copy, in the tumour and in the normal cells with it.
    is_male = np.array([study.run.get("sexes", {}).get(name) == "male" for name in study.samples])
    normal = np.where(is_male[steps.sample] & study.sex_specific_steps, 1, 2)
    step = one_copy(purity, ploidy) * 2 / normal
    unrounded = ratios / step - normal * (1 - purity) / purity
    table = study.tables["segments"].iloc[steps.row]
    errors = (
        np.hypot(np.log(2) * ratios * table.get("log2_se", 0), SCATTER * ratios**0.5)
        / compression
        / step
    )
    copies = np.maximum(np.nan_to_num(unrounded).round(), 0)
    off = np.abs(unrounded - copies)
    table = table[["sample", "chrom", "start", "end"]].assign(
        copies=copies.astype(np.int64),
        unrounded=unrounded.round(3),
        subclonal=((off > LEAST_OFF) & (off > CLEARLY * errors) & (unrounded > 0)).astype(np.int64),
    )
    return table[np.isfinite(unrounded)].reset_index(drop=True)
