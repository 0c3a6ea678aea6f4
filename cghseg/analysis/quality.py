"""How good each array is, and how altered its genome."""

import numpy as np
import pandas as pd

from cghseg.analysis.alternative_baselines import rival_baselines
from cghseg.analysis.burden import sample_burden
from cghseg.analysis.tested_genome import Tested
from cghseg.core.arrays import Flags, Floats
from cghseg.data.sample_measures import missing_shares, noise_levels
from cghseg.data.segmented import Segmented

NOISY = 0.3  # the usual limit on an array's derivative log-ratio spread
NOISIER = 2.0  # times the cohort's median noise
MOST_MISSING = 0.3
MOST_SEGMENTS = 2500  # GISTIC's limit
FEWEST_TO_AGREE = 6  # samples
PLACES = 1000  # at which profiles are compared
AGREEMENT = 0.2  # the least median correlation that makes a consensus


def sample_quality(
    study: Segmented, tested: Tested, steps: Floats, loadings: Floats
) -> pd.DataFrame:
    """`steps` and `loadings` are those of `batches`."""
    noise, rivals = noise_levels(study.ratios), rival_baselines(study, tested)
    segments = np.diff(study.steps.bounds)
    if study.probes.are_real:
        missing = missing_shares(study.ratios)
    else:
        missing = 1 - tested.per_sample(tested.sizes) / max(tested.bases[-1], 1)
    usual = np.nanmedian(noise) if np.isfinite(noise).any() else np.inf
    faults = {
        "noisy": noise > min(NOISY, NOISIER * usual),
        "incomplete": missing > MOST_MISSING,
        "inverted": upside_down(tested, steps),
        "fragmented": fragmented(study),
        "rival_baseline": np.isfinite(rivals),
    }
    burden, sexes = sample_burden(tested), study.run.get("sexes", {})
    table = pd.DataFrame({
        "group": "",
        "sample": study.ratios.sheet["sample"],
        "noise": noise,
        "missing": missing,
        "n_segments": segments,
        "fraction_altered": burden["fraction_altered"],
        "neutral_level": [study.run["neutral_levels"][name] for name in study.samples],
        "flag": [",".join(k for k in faults if faults[k][j]) or "ok" for j in range(len(noise))],
        "sex": [sexes.get(name, "unknown") for name in study.samples],
        "wave": loadings[:, 0] if loadings.size else 0.0,
    }).join(burden.iloc[:, 1:]).assign(rival_baseline=rivals)  # fmt: skip
    groups = [table.iloc[rows].assign(group=group) for group, rows in study.members.items()]
    return pd.concat(groups, ignore_index=True)


def fragmented(study: Segmented) -> Flags:
    """Whether each sample of a file of segments has so many that they must be mostly noise."""
    counts = np.diff(study.steps.bounds)
    return (counts > max(MOST_SEGMENTS, 10 * np.median(counts))) & (not study.probes.are_real)


def upside_down(tested: Tested, steps: Floats) -> Flags:
    """Whether each sample's gains and losses run against the cohort's.

    A ratio taken the wrong way round turns the shared noise over too. That alone shows nothing, as
    in sequencing a sample's loading may have either sign, but with it less evidence will do.
    """
    if len(steps) < FEWEST_TO_AGREE or not steps.size or not tested.n_probes:
        return np.zeros(len(steps), bool)
    places = np.linspace(0, tested.bases[-1] - 1, PLACES)
    heights = tested.steps.height * (tested.steps.call != 0)
    profiles = tested.steps.at(tested.bases.searchsorted(places, "right") - 1, heights)
    profile, beyond_chance = _agreement(np.nan_to_num(profiles).clip(-1, 1))
    has_consensus = profile.any() and np.median(profile[profile != 0]) > AGREEMENT
    noise = _agreement(steps)[0]
    usual = np.median(noise)
    # On arrays the loadings keep well away from 0. In sequencing they spread through it.
    is_one_way = usual > AGREEMENT and np.mean(np.abs(noise) < usual / 3) < 0.05
    noise_opposes = is_one_way & (np.mean(noise > 0) >= 0.75) & (noise < -usual / 3)
    return has_consensus & np.where(
        noise_opposes, beyond_chance < -0.5, (profile < -0.3) & (beyond_chance < -3)
    )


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
