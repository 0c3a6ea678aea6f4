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
    cluster_sd: float = 0.035
    """[log2] The bandwidth with which the densest level is found. Tuned on the development sets."""
    background: float = 0.05
    """[density] This is added to the density of levels, so that an empty stretch of them is not
    impossible. Tuned on the development sets."""
    segment_weight: float = 0.1
    """[per effective segment] The weight of the density against the prior. It is kept between a
    half and two. Tuned on the development sets."""

    # The mixture
    neutral_df: float = 20.0
    """[degrees of freedom] Neutral levels follow Student's t round the centre. Tuned on the
    development sets."""
    typical_scatter: float = 0.022
    """[log2] The prior guess at the SD of neutral levels, beyond their standard errors. Tuned on
    the development sets."""
    min_scatter: float = 0.008
    """[log2] The least that this SD may be. Tuned on the development sets."""
    max_scatter: float = 0.035
    """[log2] The most that it may be, or it would grow to hide a tumour's small steps. Tuned on the
    development sets."""
    scatter_ratio: float = 1.3
    """[ratio] For the same reason, it is at most this much above the cohort's median. Tuned on the
    development sets."""
    typical_amplitude: float = 0.3
    """[log2] The prior guess at the amplitude of a gain or loss. Tuned on the development sets."""
    typical_altered: float = 0.18
    """[fraction of segments] The prior guess at how many are altered. Tuned on the development
    sets."""
    prior_segments: float = 5.0
    """[segments] The weight of the guesses at the scatter and at the altered fraction. Tuned on the
    development sets."""
    amplitude_prior: float = 1.5
    """[segments] The guess at the amplitude weighs less, because purity makes it vary widely. Tuned
    on the development sets."""
    amplitude_scale: float = 0.8
    """[ratio] The scale of the density of altered levels, over their geometric mean. Tuned on the
    development sets."""
    loss_ratio: float = 1.2
    """[ratio] On the log scale, a lost copy is this much larger than the typical step, and a gained
    copy as much smaller. Theory."""

    # Deep losses
    single_loss_limit: float = -1.2
    """[log2] Losses above this level are taken to be of one copy. Theory."""
    single_loss_share: float = 0.02
    """[fraction of probes] So much of the genome must have lost one copy for the size of that step
    to be used. Tuned on the real cohorts."""
    min_deep_ratio: float = 0.25
    """[linear ratio] A loss below this is deep, however pure the tumour is. Tuned on the real
    cohorts."""


@dataclass(frozen=True)
class SexParameters:
    """Two clusters in the level of X, and what Y says of them."""

    x_spread: float = 0.09
    """[log2] The scale of X's level within a sex. Tuned on the real cohorts."""
    x_outliers: float = 0.02
    """[density] This is added to each cluster's density, for tumours that gained or lost an X.
    Tuned on the real cohorts."""
    sheet_error: float = 0.02
    """[probability] The chance that the sample sheet has a sex wrong. Convention."""
    two_sexes_cost: float = 0.5
    """[log likelihood] One cluster is the simpler account, so two must fit this much better. Tuned
    on the real cohorts."""
    mixed_reference_cost: float = 2.0
    """[log likelihood] A reference of mixed sex is the least usual, and must fit this much better
    again. Tuned on the real cohorts."""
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
    unexplained_x: float = 0.25
    """[log2] A whole X this far from 0 gets a warning if the sex is unknown. Tuned on the real
    cohorts."""
    x_error: float = 0.12
    """[fraction] Stretches of X differ by this much in the ratio that they give for one copy. Tuned
    on the real cohorts."""
