"""The parameters of the noise model."""

from dataclasses import dataclass


@dataclass(frozen=True)
class NoiseParameters:
    """Outliers, the quality of each probe, shared noise and waves."""

    # Outliers
    outlier_limit: float = 3.0
    """[SDs] Values are winsorised this far from their running median, and residuals are clipped
    here. So one sample's missed event can do little to the others. Convention."""
    run_end: float = 2.0
    """[SDs] A run of extreme values must end with one that is at least this far out. Tuned on the
    development sets."""
    run_statistic: float = 48.0
    """[squared z-score] A run of extreme values with this much evidence is an event, and is not
    winsorised. Tuned on the development sets."""
    pair_amplitude: float = 8.5
    """[SDs] Two probes alone must be this far out, because real arrays have many milder pairs.
    Tuned on the development sets."""

    # Probes
    offset_prior: float = 7.0
    """[samples] The weight of the prior belief that a probe is as noisy as any other, when its
    offset is tested. Tuned on the development sets."""
    offset_z: float = 3.0
    """[standard errors] A probe's offset is removed only if it is larger than this. Convention."""
    faulty_offset: float = 2.0
    """[SDs] A probe with a larger offset in most samples is listed in flagged.tsv. Tuned on the
    real cohorts."""
    faulty_samples: int = 5
    """[samples] Among fewer observed samples, "most" means too little to flag a probe.
    Convention."""

    # Changes that most samples have
    common_run: int = 3
    """[probes] One or two probes that are off in most samples are taken to be faulty. A run of this
    many may be a real change. Convention."""
    common_amplitude: float = 2.5
    """[SDs] The run's mean over the samples must be this large at each probe. Convention."""

    # Shared noise
    shared_fraction: float = 0.9
    """[fraction] This much of the noise that other samples predict is removed. It is under 1
    because their missed events leak into the prediction. Tuned on the development sets."""
    min_uniqueness: float = 0.1
    """[fraction of variance] So much of a sample's noise is its own, even if it is a duplicate.
    Convention."""

    # Waves
    wave_prior: float = 16.0
    """[windows] The weight of the cohort's variance at each width in a sample's own. Tuned on the
    development sets."""
    first_variance: float = 1.6
    """[ratio of variances] The long-run variance over the white noise's, before any wave has been
    fitted. Tuned on the development sets."""
    highest_wave: float = 4.0
    """[SDs of the waves] A larger change is not put down to a wave, when groups are compared or a
    peak is flagged. Tuned on the real cohorts."""
