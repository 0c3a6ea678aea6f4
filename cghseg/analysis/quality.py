"""How good each array is, and how altered its genome."""

import numpy as np
import pandas as pd

from cghseg.data.calls import call_codes
from cghseg.data.measures import missing_shares, noise_levels
from cghseg.data.segmented import Segmented

NOISY = 0.3  # the usual limit on an array's derivative log-ratio spread
NOISIER = 2.0  # times the cohort's median noise
MOST_MISSING = 0.3


def sample_quality(study: Segmented) -> pd.DataFrame:
    stretches = study.steps.tested(study.genome)
    noise, missing = noise_levels(study.ratios), missing_shares(study.ratios)
    levels, weights = study.steps.levels[:, stretches.index], stretches["n_probes"].to_numpy()
    altered = (call_codes(levels, study.settings.thresholds) != 0) @ weights
    measured = ~np.isnan(levels) @ weights
    usual = np.nanmedian(noise) if np.isfinite(noise).any() else np.inf
    faults = {"noisy": noise > min(NOISY, NOISIER * usual), "incomplete": missing > MOST_MISSING}
    segments = (
        study.tables["segments"]["sample"].value_counts().reindex(study.samples, fill_value=0)
    )
    table = pd.DataFrame({
        "group": "",
        "sample": study.ratios.sheet["sample"],
        "noise": noise,
        "missing": missing,
        "n_segments": segments.to_numpy(),
        "fraction_altered": altered / np.where(measured, measured, np.nan),
        "neutral_level": [study.run["neutral_levels"][name] for name in study.samples],
        "flag": [",".join(k for k in faults if faults[k][j]) or "ok" for j in range(len(noise))],
    })  # fmt: skip
    groups = [table.iloc[rows].assign(group=group) for group, rows in study.members.items()]
    return pd.concat(groups, ignore_index=True)
