"""The parameters of the search for breakpoints, and of the levels between them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class BreakpointParameters:
    """The evidence for a breakpoint, its prior, its position, and the segments' levels."""

    # Evidence
    step_scatter: float = 0.017
    """[log2] Two long segments of one copy number differ by about this SD, so a tiny step is never
    certain. Tuned by cross-validation."""
    scatter_per_step: float = 0.05
    """[typical steps] That SD is at most this, since it shrinks with a tumour's purity as its steps
    do. Tuned on the development sets."""
    max_level_scatter: float = 0.04
    """[log2] Levels scatter by no more than this, or a clear step within a high gain would be lost.
    Tuned on the real cohorts."""
    scatter_per_level: float = 0.09
    """[amplitudes] Levels far from the baseline scatter by this much more. Tuned by cross-
    validation."""
    local_noise_prior: int = 8
    """[probes] The weight of the genome's noise against that of the two segments beside a
    breakpoint. Tuned on the development sets."""
    local_noise_ratio: float = 1.3
    """[ratio of variances] A segment's own noise is at most this, relative to what the differences
    between its neighbouring probes imply. Tuned on the development sets."""
    near_flank: float = 1.6
    """[wave lengths] Probes this close to a breakpoint share its wave, and count for more. It
    approximates generalised least squares. Theory."""
    position_blur: float = 4.0
    """[probes times squared SDs] A step of d SDs fits about 1 + this / d² positions as well as its
    best one. Theory."""
    candidate_statistic: float = 10.0
    """[squared z-score] A contrast between two windows must reach this to give a candidate
    breakpoint. Tuned on the development sets."""
    candidate_log_odds: float = -6.0
    """[log odds] Candidates above this are located exactly, and suggest shared breakpoints. The
    first pass keeps them all, so that no event is measured as noise. Tuned on the development
    sets."""
    clear_log_odds: float = 12.0
    """[log odds] A breakpoint with these is clear. Only such are fitted before the shared noise is
    removed, as weaker ones are mostly that noise. Tuned on the development sets."""

    # Priors
    typical_step: float = 2.5
    """[SDs] The prior guess at the size of a step. Tuned on the development sets."""
    prior_breakpoints: float = 3.0
    """[breakpoints] The weight of that guess; of the cohort's steps and rate in a sample's; and of
    a sample's rate in that of one chromosome, which may be shattered. Tuned on the development
    sets."""
    min_expected: float = 0.35
    """[breakpoints] So many are expected in any sample, however quiet its cohort is. Tuned on the
    development sets."""
    small_cohort: int = 32
    """[samples] A larger cohort can show that its samples are quieter still. Tuned on the
    development sets."""

    # Shared breakpoints
    shared_prior: float = 7.0
    """[breakpoints] The number of shared breakpoints that is expected before any is seen. Tuned on
    the development sets."""
    shared_support: float = 0.05
    """[expected breakpoints] A position is tested as a shared breakpoint if it has this much,
    beyond its likeliest sample. Less only takes longer. Convention."""
    shared_flank: int = 8
    """[probes] The shortest flank over which a sample's evidence at a shared breakpoint is
    measured. Tuned on the development sets."""
    suspect_odds: float = 0.15
    """[odds] Noise is not measured across a shared breakpoint that a sample carries with these
    odds. Tuned on the development sets."""

    # Position
    interval_temper: float = 0.7
    """[factor] This flattens the log likelihood for the 95% interval, since real noise has heavy
    tails. Tuned on the development sets."""

    # Single-probe events
    single_probe_carriers: int = 3
    """[samples] One value cannot be told from an outlier, so so many samples must have it.
    Convention."""
    single_probe_amplitude: float = 4.0
    """[SDs] Each of them must be this far out, in the probe's own noise. Tuned on the real
    cohorts."""
    isolated_amplitude: float = 12.0
    """[SDs] From here, a carrier counts even if it lies in no broader gain or loss. Tuned on the
    real cohorts."""
    false_alarm: float = 0.01
    """[probability] The chance in a chromosome of a false single-probe event, or that scattered
    missing values are taken for a gap. Convention."""

    # Levels
    huber_limit: float = 6.0
    """[SDs] The most that one value can pull at its segment's level. Tuned on the development
    sets."""
    new_state_weight: float = 3.0
    """[density per log2] The prior weight of a segment being in a state that no other segment has.
    Tuned on the development sets."""
    long_gap: int = 10
    """[probes] The shortest run of missing values that a segment may not stretch over.
    Convention."""

    # The joint method
    joint_level: float = 0.05
    """[probability] The chance of a false breakpoint in a chromosome. Convention."""
    joint_penalty: float = 1.1
    """[factor] This multiplies the chi-square quantile, to allow for a search over pairs of
    breakpoints. Tuned on the development sets."""
    joint_threshold: float = 2.0
    """[SDs] Only the excess over this counts as an amplitude, since ranks serve well below it.
    Tuned on the development sets."""
    joint_weight: float = 0.7
    """[factor] The least weight of those amplitudes beside the ranks. Tuned on the development
    sets."""
    joint_excess: float = 128.0
    """[probes times squared SDs] So much excess in one sample pays for a breakpoint, however large
    its group is. Tuned on the development sets."""
    joint_segments: int = 10
    """[segments] The variance of the waves is that of a chromosome in so many equal parts. Tuned on
    the development sets."""
