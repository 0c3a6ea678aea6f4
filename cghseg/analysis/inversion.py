"""Samples whose ratios are upside down against the cohort's, as after a dye swap."""

import numpy as np

from cghseg.core.arrays import Flags, Floats
from cghseg.data.tested_genome import TestedGenome
from cghseg.parameters.findings import SampleParameters

POSITIONS = 1000  # at which profiles are compared


def is_inverted(
    tested: TestedGenome, differences: Floats, least_altered: float, params: SampleParameters
) -> Flags:
    """Whether each sample's gains and losses run against the cohort's.

    Inverting a ratio inverts the shared noise too. That alone shows nothing, because in sequencing
    a sample's loading may have either sign. But where it agrees, less evidence is needed.
    """
    # On a single chromosome, a gain where others have a loss is nothing unusual.
    are_enough = len(differences) >= params.consensus_samples and len(tested.intervals.chroms) > 1
    if not are_enough or not differences.size:
        return np.zeros(len(differences), bool)
    positions = np.linspace(0, tested.bases[-1] - 1, POSITIONS)
    is_called = tested.segments.call != 0
    # The few calls of a nearly flat genome are mostly waves, and say nothing of its direction.
    is_altered = tested.per_sample(tested.sizes * is_called) > least_altered * tested.bases[-1]
    amplitudes = tested.segments.amplitude * is_called * is_altered[tested.segments.sample]
    profiles = tested.segments.at(tested.bases.searchsorted(positions, "right") - 1, amplitudes)
    profile, z = _agreement(np.nan_to_num(profiles).clip(-1, 1))
    has_consensus = profile.any() and np.median(profile[profile != 0]) > params.consensus
    noise = _agreement(differences)[0]
    usual = np.median(noise)
    # On arrays the loadings keep well away from 0. In sequencing they spread through it.
    is_one_way = usual > params.consensus and np.mean(np.abs(noise) < usual / 3) < 0.05
    noise_opposes = is_one_way & (np.mean(noise > 0) >= 0.75) & (noise < -usual / 3)
    opposes = (profile < params.inverted_correlation) & (z < params.inverted_z)
    return has_consensus & np.where(noise_opposes, z < params.inverted_z_with_noise, opposes)


def _agreement(rows: Floats) -> tuple[Floats, Floats]:
    """Each row's correlation with the sum of the others, and its z-score among cyclic shifts."""
    rows = rows - rows.mean(axis=1, keepdims=True)
    rows /= np.linalg.norm(rows, axis=1, keepdims=True) + 1e-300
    others = rows.sum(axis=0) - rows
    others /= np.linalg.norm(others, axis=1, keepdims=True) + 1e-12
    shifted = np.fft.irfft(np.fft.rfft(rows) * np.fft.rfft(others).conj(), rows.shape[1])
    return shifted[:, 0], shifted[:, 0] / (shifted.std(axis=1) + 1e-300)
