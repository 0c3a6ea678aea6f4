"""The parameters of the analyses: recurrence, the flags on peaks, and the checks on samples."""

from dataclasses import dataclass


@dataclass(frozen=True)
class RecurrenceParameters:
    """How events are split into broad and focal ones, scored and tested."""

    focal_length: float = 0.65
    """[typical arms] An event of this length or more is broad. Where no centromere is known, a
    chromosome stands for an arm. Tuned on the TCGA segments and the
    real cohorts."""
    arm_altered: float = 0.5
    """[fraction of an arm] An arm is gained or lost if more than this has that call, as in GISTIC.
    Convention."""
    min_rise: float = 0.15
    """[log2] A focal event must stand this far above a broad one. Tuned on the TCGA segments and
    the real cohorts."""
    max_amplitude: float = 1.5
    """[log2] A higher event adds no more to the score, as with GISTIC's cap. Convention."""
    short_length: float = 0.25
    """[longest focal events] A shorter event is less likely to cover a position by chance. Tuned on
    the TCGA segments and the real cohorts."""
    short_weight: float = 2.0
    """[factor] Such an event gets this much further weight. Tuned on the TCGA segments and the real
    cohorts."""
    tiny_length: float = 0.002
    """[longest focal events] Still shorter events are mostly inherited variants, or noise. Tuned on
    the TCGA segments and the real cohorts."""
    tiny_weight: float = 0.1
    """[factor] Their weight is multiplied by this. Tuned on the TCGA segments and the real
    cohorts."""
    chromosome_events: float = 20.0
    """[events] A chromosome with so many events outside a peak is judged by its own rate for about
    two thirds, and by the genome's for the rest. Tuned on the simulated and the real cohorts."""
    chance_meeting: float = 0.4
    """[probability] A peak's own event counts as one of those if it is this likely to cover the
    summit by chance, and by the cube of the ratio otherwise. Tuned on the simulated and the real
    cohorts."""
    bridged_gap: int = 300_000
    """[bases] Two gains or losses of one tumour that lie this close are one event, and one that
    stops this near a chromosome's end runs to it. Tuned on the TCGA segments."""
    short_end: float = 0.1
    """[fraction of a chromosome] An event of this length or more is broad if it runs to an end.
    Tuned on the TCGA segments and the simulated cohorts."""
    surroundings: int = 10_000_000
    """[bases] The other events within this distance of a focal peak give its local rate, because
    some regions break more often. Tuned on the TCGA segments and the real cohorts."""
    widest_focal: int = 20_000_000
    """[bases] A wider peak is reported as broad. Tuned on the TCGA segments and the real
    cohorts."""
    focal_budget: float = 4.0
    """[ratio] Focal peaks get this many times the false discoveries of broad ones, since arms have
    their own test too. Tuned on the TCGA segments and the real cohorts."""
    reported_q: float = 0.25
    """[q-value] Peaks up to this are listed, as in GISTIC. Convention."""


@dataclass(frozen=True)
class FlagParameters:
    """When a peak may be an artefact or an inherited variant."""

    purity_z: float = 3.0
    """[standard errors] An event whose depth follows the tumours' purity this clearly is somatic.
    Convention."""
    longest_variant: int = 3_000_000
    """[bases] Inherited variants and bad probes seldom make longer events. Convention."""
    normal_share: float = 0.05
    """[fraction of normals] An event in so many normals, and in two at least, recurs in them.
    Convention."""
    poor_weight: float = 0.6
    """[typical weights] Probes with a lower mean weight are poor. Tuned on the real cohorts."""
    poor_variance: float = 1.3
    """[ratio of variances] The samples without the event must be this much noisier there too. Tuned
    on the real cohorts."""
    same_end: int = 2
    """[probes] Ends that are this close count as the same. Tuned on the real cohorts."""
    dense_spacing: int = 300_000
    """[bases] Probes that are further apart cannot show that the carriers' ends differ. Tuned on
    the real cohorts."""
    wave_correlation: float = 0.4
    """[rank correlation] A peak whose levels follow the samples' loadings this closely may be a
    wave. Tuned on the real cohorts."""


@dataclass(frozen=True)
class SampleParameters:
    """The checks on each sample, on pairs of samples, and on batches."""

    # Quality
    max_noise: float = 0.3
    """[log2] This is the usual limit on an array's derivative log ratio spread. Convention."""
    noise_ratio: float = 2.0
    """[ratio] A sample is also noisy at so many times the cohort's median. Convention."""
    max_missing: float = 0.3
    """[fraction of probes] A sample with more missing values is incomplete. Convention."""
    max_segments: int = 2500
    """[segments] This is GISTIC's limit. A fragmented sample also has ten times the median.
    Convention."""
    moved_level: float = 0.1
    """[log2] A level this far from the mean of its probes has been moved by the corrections.
    Convention."""
    moved_share: float = 0.05
    """[fraction of probes] A sample with more of them moved gets a warning. Convention."""

    # The fit's check on itself
    off_fit_probes: int = 8
    """[probes] A stretch is off the fit if all but one of so many in a row are far to one side.
    Convention."""
    off_fit_log2: float = 0.2
    """[log2] Far is at least this. Convention."""
    off_fit_sds: float = 2.5
    """[SDs] It is also at least this. Convention."""
    extreme_sds: float = 8.0
    """[SDs] Two neighbouring probes may be an amplicon if they are this far above their segment,
    and as far as an amplification is. Convention."""
    sparse: int = 100_000
    """[bases] With probes this far apart, a whole amplicon may have only one. Convention."""

    # Inverted ratios
    consensus_samples: int = 6
    """[samples] Fewer cannot show which way up the cohort is. Tuned on the real cohorts."""
    consensus: float = 0.2
    """[correlation] The median sample must agree this well with the others. Tuned on the real
    cohorts."""
    inverted_correlation: float = -0.3
    """[correlation] An inverted sample disagrees at least this much. Tuned on the real cohorts."""
    inverted_z: float = -3.0
    """[SDs of its cyclic shifts] The disagreement must also be this significant. Convention."""
    inverted_z_with_noise: float = -0.5
    """[SDs of its cyclic shifts] This is enough if the sample's shared noise is inverted too. Tuned
    on the real cohorts."""

    # Related samples
    related_step: float = 0.1
    """[log2] Smaller steps may be the ends of waves, which batches share. Tuned on the real
    cohorts."""
    related_distance: int = 5
    """[probes] Breakpoints that are further apart do not match. Tuned on the real cohorts."""
    common_breakpoint: float = 0.25
    """[fraction of samples] A breakpoint that is more common says nothing about a pair. Tuned on
    the real cohorts."""
    inherited_share: float = 0.5
    """[fraction] So many of one tumour's breakpoints are expected in another of its clone.
    Convention."""
    duplicate_correlation: float = 0.7
    """[correlation] The noise of duplicates is at least this alike. Tuned on the real cohorts."""
    duplicate_ratio: float = 1 / 3
    """[ratio] Their unshared noise is at most this, relative to that with the next closest samples.
    Tuned on the real cohorts."""

    # Batches
    batch_level: float = 0.01
    """[p-value] Groups that differ in noise at this level are treated as batches. Convention."""
    samples_per_factor: int = 6
    """[samples] A regression on the shared noise needs so many for each factor. Convention."""
