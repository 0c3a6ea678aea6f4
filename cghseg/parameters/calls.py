"""The parameters of calling gains and losses, and of inferring sex."""

from dataclasses import dataclass


@dataclass(frozen=True)
class CallParameters:
    """The mixture of neutral and altered levels, and the choice of the neutral level."""

    # The neutral level
    centred_within: float = 0.5
    """[log2 ratio] A genome whose median lies further from 0 was never centred, so 0 says nothing
    of its neutral level. Tuned on the real cohorts."""
    related_correlation: float = 0.5
    """[correlation] One patient's profiles that agree this well share the choice of a neutral
    level. Convention."""
    centre_sd: float = 0.14
    """[log2] Ratios come normalised, so the neutral level has a prior of this scale round 0. Tuned
    on the development sets."""
    centre_tail: float = 1.5
    """[exponent] That prior falls with this power of 1 plus the squared distance, as Student's t
    does. Tuned on the development sets."""
    state_sd: float = 0.035
    """[log2] Levels this close are taken for one copy number when the densest is sought. Tuned on
    the real cohorts."""
    background: float = 0.05
    """[density] This is added to the density of levels, so that an empty stretch of them is not
    impossible. Tuned on the development sets."""
    alternative_share: float = 0.25
    """[fraction of the genome] So much must lie at a level for it to be an alternative baseline.
    Tuned on the real cohorts."""
    alternative_ratio: float = 0.65
    """[ratio] It must also hold this much, relative to the neutral level. Tuned on the real
    cohorts."""

    # The mixture
    scatter: float = 0.025
    """[log2] The prior guess at the SD of neutral levels, beyond their standard errors, and the
    most that it may be. Tuned on the development sets."""
    neutral_df: float = 10.0
    """[degrees of freedom] Neutral levels follow Student's t round the centre. Tuned on the
    development sets."""
    typical_amplitude: float = 0.3
    """[log2] The prior guess at the amplitude of a gain or loss. Tuned on the development sets."""
    typical_altered: float = 0.18
    """[fraction of segments] The prior guess at how many are altered. Tuned on the development
    sets."""
    prior_segments: float = 3.0
    """[segments] The weight of those three guesses. Tuned on the development sets."""

    # Deep losses
    single_loss_limit: float = -1.2
    """[log2] Losses above this level are taken to be of one copy. Theory."""
    least_altered: float = 0.02
    """[fraction of probes] With less of a genome at a level, nothing is concluded from that level.
    Convention."""


@dataclass(frozen=True)
class SexParameters:
    """Two clusters in the level of X, and what Y says of them."""

    x_spread: float = 0.09
    """[log2] The scale of X's level within a sex. Tuned on the real cohorts."""
    exceptions: float = 0.02
    """[probability] So many samples may not fit their sex, because the sample sheet is wrong or
    the tumour gained or lost an X. Convention."""
    mixed_reference_cost: float = 2.0
    """[log likelihood] A reference of mixed sex is the least usual, and must fit this much better.
    Tuned on the real cohorts."""
    clear_gap: float = 0.6
    """[log2] With no Y and no sheet, a smaller gap between clusters may be the tumours' own change.
    Tuned on the real cohorts."""
    absent_y: float = -1.0
    """[log2] A Y below this level shows by itself that a cohort is female. Tuned on the real
    cohorts."""
    y_gap: float = 0.3
    """[log2] The Y of males lies at least this far above that of females. Tuned on the real
    cohorts."""
    male_y_quantile: float = 0.75
    """[quantile] Tumours often lose Y, so its normal level is taken from the upper end of the
    males'. Tuned on the real cohorts."""
    male_majority: float = 0.75
    """[fraction of samples] A cohort with so many low Xs may be all male, with some tumours that
    gained an X. Tuned on the real cohorts."""
    unexplained_level: float = 0.25
    """[log2] A whole X or Y this far from 0 is not called if the sex is unknown. Tuned on the
    real cohorts."""
    x_error: float = 0.12
    """[fraction] Stretches of X differ by this much in the ratio that they give for one copy. Tuned
    on the real cohorts."""
