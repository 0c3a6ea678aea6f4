"""How good each array is, and how altered its genome."""

import numpy as np
import pandas as pd

from cghseg.analysis.burden import sample_burden
from cghseg.analysis.tested import Tested
from cghseg.core.arrays import Flags, Floats
from cghseg.data.measures import missing_shares, noise_levels
from cghseg.data.segmented import Segmented

NOISY = 0.3  # the usual limit on an array's derivative log-ratio spread
NOISIER = 2.0  # times the cohort's median noise
MOST_MISSING = 0.3
FEWEST_TO_AGREE = 6  # samples
PLACES = 1000  # at which profiles are compared
AGREEMENT = 0.2  # the least median correlation that makes a consensus


def sample_quality(study: Segmented, tested: Tested, steps: Floats, doses: Floats) -> pd.DataFrame:
    """`steps` and `doses` are those of `batches`."""
    noise, missing = noise_levels(study.ratios), missing_shares(study.ratios)
    usual = np.nanmedian(noise) if np.isfinite(noise).any() else np.inf
    faults = {
        "noisy": noise > min(NOISY, NOISIER * usual),
        "incomplete": missing > MOST_MISSING,
        "inverted": upside_down(tested, steps),
    }
    segments = (
        study.tables["segments"]["sample"].value_counts().reindex(study.samples, fill_value=0)
    )
    burden, sexes = sample_burden(tested), study.run.get("sexes", {})
    table = pd.DataFrame({
        "group": "",
        "sample": study.ratios.sheet["sample"],
        "noise": noise,
        "missing": missing,
        "n_segments": segments.to_numpy(),
        "fraction_altered": burden["fraction_altered"],
        "neutral_level": [study.run["neutral_levels"][name] for name in study.samples],
        "flag": [",".join(k for k in faults if faults[k][j]) or "ok" for j in range(len(noise))],
        "sex": [sexes.get(name, "unknown") for name in study.samples],
        "wave": doses[:, 0] if doses.size else 0.0,
    }).join(burden.iloc[:, 1:])  # fmt: skip
    groups = [table.iloc[rows].assign(group=group) for group, rows in study.members.items()]
    return pd.concat(groups, ignore_index=True)


def upside_down(tested: Tested, steps: Floats) -> Flags:
    """Whether each sample runs against the cohort, in its gains and losses or in its noise.

    A dye swap turns the profile over. A ratio taken the wrong way round turns the noise over too.
    """
    if len(steps) < FEWEST_TO_AGREE or not tested.n_probes:
        return np.zeros(len(steps), bool)
    at = tested.edges.searchsorted(np.linspace(0, tested.n_probes - 1, PLACES), side="right") - 1
    profiles = np.nan_to_num(tested.heights[:, at] * (tested.calls[:, at] != 0)).clip(-1, 1)
    profile, beyond_chance = _agreement(profiles)
    noise = _agreement(steps)[0]
    # A tumour may well differ from the rest, so its profile must oppose theirs clearly.
    turned = (
        (profile < -0.3)
        & (beyond_chance < -3)
        & (np.median(profile[profile != 0]) > AGREEMENT if profile.any() else False)
    )
    unanimous = np.median(noise) > AGREEMENT and np.mean(noise > 0) >= 0.75
    return turned | (unanimous & (noise < -np.median(noise) / 2) & (profile <= 0.1))


def _agreement(rows: Floats) -> tuple[Floats, Floats]:
    """Each row's correlation with the sum of the others, and that in SDs of all its turns."""
    if not rows.size:
        return np.zeros(len(rows)), np.zeros(len(rows))
    rows = rows - rows.mean(axis=1, keepdims=True)
    rows /= np.linalg.norm(rows, axis=1, keepdims=True) + 1e-300
    others = rows.sum(axis=0) - rows
    others /= np.linalg.norm(others, axis=1, keepdims=True) + 1e-12
    turns = np.fft.irfft(np.fft.rfft(rows) * np.fft.rfft(others).conj(), rows.shape[1])
    return turns[:, 0], turns[:, 0] / (turns.std(axis=1) + 1e-300)
