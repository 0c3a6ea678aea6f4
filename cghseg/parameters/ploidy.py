"""The parameters of estimating purity, ploidy and whole copies."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PloidyParameters:
    """The likelihood of a tumour's levels, the priors, and the platform's compression."""

    # The likelihood
    subclonal: float = 0.25
    """[fraction of segments] So many lie at no whole number of copies. Tuned on the TCGA segments,
    against ABSOLUTE."""
    ratio_scatter: float = 0.024
    """[linear ratio] The SD of the levels of one copy number. Tuned on the TCGA segments, against
    ABSOLUTE."""
    spread: float = 0.1
    """[copies] The scale of copy numbers round the ploidy. Tuned on the TCGA segments, against
    ABSOLUTE."""
    spread_per_copy: float = 0.25
    """[copies per copy of ploidy] That scale grows by this much. Tuned on the TCGA segments,
    against ABSOLUTE."""
    no_copies: float = 0.005
    """[factor] A long segment with no copies is this much less likely. Tuned on the TCGA segments,
    against ABSOLUTE."""
    unit_length: float = 0.15
    """[fraction of the genome] Segments are not independent, so each counts by the square root of
    its length in these units. Tuned on the TCGA segments, against ABSOLUTE."""
    shortest: float = 1 / 560
    """[fraction of the genome] Shorter segments, under 5 Mb in humans, are not used. Tuned on the
    TCGA segments, against ABSOLUTE."""

    furthest_level: float = 2.5
    """[log2] A long segment further out is an amplicon or an artefact, and one could decide the
    whole cohort's compression. Convention."""
    maf_scatter: float = 0.012
    """[fraction] The SD of the minor allele's fraction among segments of one state. Tuned on the
    made-up tumours with alleles."""
    marker_scatter: float = 0.1
    """[fraction] A further SD, which falls with the square root of the number of markers. Tuned on
    the made-up tumours with alleles."""
    balance_scatter: float = 0.025
    """[fraction] A further SD for a balanced segment, since a slight imbalance does not show. Tuned
    on the made-up tumours with alleles."""
    per_uneven_copy: float = 0.35
    """[factor] A state is this much less likely for each copy that is moved from the minor allele
    to the major. Tuned on the made-up tumours with alleles."""

    # The priors
    prior_tumours: float = 15.0
    """[tumours] The weight of the usual distribution of ploidies against the cohort's own. Tuned on
    the TCGA segments, against ABSOLUTE."""
    bandwidth: float = 0.1
    """[purity, or copies] The cohort's purities and ploidies are smoothed by this. Tuned on the
    TCGA segments, against ABSOLUTE."""

    # Compression
    usual_compression: float = 0.93
    """[ratio] That of TCGA's processed arrays. Sequencing is close to it. Tuned on the TCGA
    segments, against ABSOLUTE."""
    compression_scale: float = 0.05
    """[ratio] The scale of the Cauchy prior round it. Tuned on the TCGA segments, against
    ABSOLUTE."""
    effective_tumours: float = 8.0
    """[tumours] The model's faults are common to all tumours, so more count as this many. Tuned on
    the TCGA segments, against ABSOLUTE."""
    nearly_pure: float = 0.9
    """[purity] Unless some tumour is this pure, the platform may compress more than is usual. Tuned
    on the TCGA segments, against ABSOLUTE."""
    unconfirmed: float = 0.75
    """[factor] The confidence is then multiplied by this. Tuned on the TCGA segments, against
    ABSOLUTE."""
    without_normal: float = 0.65
    """[factor] It is multiplied by this where alleles have no normal, as about so many estimates
    then hold. Tuned on the made-up tumours with alleles."""

    # Whole copies
    subclonal_distance: float = 0.2
    """[copies] A segment must be this far from a whole number to look subclonal. Convention."""
    subclonal_z: float = 2.5
    """[standard errors] It must also be this significantly far. Convention."""
