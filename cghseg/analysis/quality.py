"""How good each array is, and how altered its genome."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from cghseg.analysis.calls import call_codes
from cghseg.cohort import Cohort
from cghseg.core.arrays import Floats, probe_noise
from cghseg.genome import autosomes

if TYPE_CHECKING:
    from cghseg.result import Result

BLOCK = 15  # probes
MOST_BLOCKS = 2000  # A sample of this many, spread evenly, stands for a larger genome.
NOISY = 0.3  # the usual limit on an array's derivative log-ratio spread
NOISIER = 2.0  # times the cohort's median noise
MOST_MISSING = 0.3


def _blocks(cohort: Cohort, chroms: list[str]) -> Floats:
    """L x n values of the chromosomes, or of blocks of neighbouring probes from all over them."""
    rows = np.r_[tuple(cohort._spans[chrom] for chrom in chroms)]
    if len(rows) > BLOCK * MOST_BLOCKS:
        starts = np.linspace(0, len(rows) - BLOCK, MOST_BLOCKS).astype(int)
        rows = rows[(starts[:, None] + np.arange(BLOCK)).ravel()]
    return np.ascontiguousarray(cohort.values.T[:, rows])


def noise_levels(cohort: Cohort) -> Floats:
    """Each sample's probe-to-probe noise SD, or NaN if it has no two values."""
    return probe_noise(_blocks(cohort, list(cohort._spans)))


def missing_shares(cohort: Cohort) -> Floats:
    return np.array([np.count_nonzero(np.isnan(row)) / len(row) for row in cohort.values.T])


def neutral_levels(cohort: Cohort) -> Floats:
    """Each sample's commonest level on the autosomes: the densest third of its local medians."""
    neutral = np.zeros(len(cohort.samples))
    for j, row in enumerate(_blocks(cohort, autosomes(cohort._spans) or list(cohort._spans))):
        if len(row := row[~np.isnan(row)]):
            width = min(BLOCK, 1 + len(row) // 100 * 2)
            windows = np.sort(row[: len(row) // width * width].reshape(-1, width))
            medians, third = np.sort(windows[:, width // 2]), len(windows) // 3
            first = (medians[third:] - medians[: len(medians) - third]).argmin()
            neutral[j] = medians[first : first + third + 1].mean()
    return neutral


def sample_quality(result: "Result") -> pd.DataFrame:
    cohort, stretches = result.cohort, result._stretches(sex_chromosomes=False)
    noise, missing = noise_levels(cohort), missing_shares(cohort)
    levels, weights = result._steps.levels[:, stretches.index], stretches["n_probes"].to_numpy()
    altered = (call_codes(levels, result.run["parameters"]["thresholds"]) != 0) @ weights
    measured = ~np.isnan(levels) @ weights
    usual = np.nanmedian(noise) if np.isfinite(noise).any() else np.inf
    faults = {"noisy": noise > min(NOISY, NOISIER * usual), "incomplete": missing > MOST_MISSING}
    segments = result.segments["sample"].value_counts().reindex(cohort._names, fill_value=0)
    table = pd.DataFrame({
        "group": "",
        "sample": cohort.samples["sample"],
        "noise": noise,
        "missing": missing,
        "n_segments": segments.to_numpy(),
        "fraction_altered": altered / np.where(measured, measured, np.nan),
        "neutral_level": [result.run["neutral_levels"][name] for name in cohort._names],
        "flag": [",".join(k for k in faults if faults[k][j]) or "ok" for j in range(len(noise))],
    })  # fmt: skip
    groups = [table.iloc[rows].assign(group=group) for group, rows in result._members.items()]
    return pd.concat(groups, ignore_index=True)
