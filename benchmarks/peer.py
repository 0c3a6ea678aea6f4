"""DNAcopy's fit of a cohort, by default and with its one tuning parameter."""

import hashlib
import os
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from scipy.stats import norm

import cghseg
from benchmarks.harness import dnacopy
from cghseg.core.arrays import Floats

TRIM = 0.025  # DNAcopy's default


@cache
def _segments(cohort: cghseg.Cohort) -> pd.DataFrame:
    """DNAcopy is slow, so its segments are kept in CGHSEG_PEER_CACHE if that names a folder."""
    text = cohort.to_frame().to_csv(sep="\t", index=False)
    with TemporaryDirectory() as name:
        folder = Path(os.environ.get("CGHSEG_PEER_CACHE", name))
        found = folder / f"{hashlib.sha256(text.encode()).hexdigest()[:16]}.tsv"
        if not found.exists():
            (given := Path(name, "probes.tsv")).write_text(text)
            dnacopy(given, found)
        return pd.read_csv(found, sep="\t", dtype={"chrom": str, "ID": str})


def dnacopy_levels(cohort: cghseg.Cohort, undo_sd: float = 0) -> pd.DataFrame:
    """Its levels in the layout of `Result.smoothed`. `undo_sd` is its `undo.SD` under "sdundo".

    Splits are undone here by DNAcopy's rule, so that one search serves every value.
    """
    fit, chroms = cohort.to_frame(), cohort.probes["chrom"].to_numpy()
    # R alters names that start with a digit, so the samples are matched by their order.
    by_sample = _segments(cohort).groupby("ID", sort=False)
    for name, (_, segments) in zip(cohort.samples["sample"], by_sample, strict=True):
        values, levels = fit[name].to_numpy(), np.full(len(fit), np.nan)
        least = undo_sd * _trimmed_sd(values[np.isfinite(values)])
        for chrom, own in segments.groupby("chrom"):
            rows = np.flatnonzero((chroms == chrom) & np.isfinite(values))
            parts = np.split(rows, own["num.mark"].cumsum().to_numpy()[:-1])
            means = own["seg.mean"].tolist()
            medians = [np.median(values[part]) for part in parts]
            while len(parts) > 1 and (steps := np.abs(np.diff(medians))).min() < least:
                pair = slice(steps.argmin(), steps.argmin() + 2)
                means[pair] = [np.average(means[pair], weights=[len(own) for own in parts[pair]])]
                parts[pair] = [np.concatenate(parts[pair])]
                medians[pair] = [np.median(values[parts[pair.start]])]
            for part, mean in zip(parts, means):
                levels[part] = mean
        fit[name] = levels
    return fit


def _trimmed_sd(values: Floats) -> float:
    """From the differences between neighbours, less the largest, scaled for Gaussian noise."""
    kept = np.sort(np.abs(np.diff(values)))[: round((1 - 2 * TRIM) * (len(values) - 1))]
    limit = norm.isf(TRIM)
    return float(np.sqrt(np.mean(kept**2) / 2 / (1 - 2 * limit * norm.pdf(limit) / (1 - 2 * TRIM))))
