"""The parameters of reading and using B-allele frequencies."""

from dataclasses import dataclass


@dataclass(frozen=True)
class AlleleParameters:
    """Which markers are heterozygous, and when their frequencies show an imbalance."""

    # Markers
    least_depth: int = 10
    """[reads] With fewer, a marker's frequency is too coarse to use. Convention."""
    germline_reach: float = 0.2
    """[frequency] A marker is heterozygous if the normal is this near a half. Convention."""
    furthest_heterozygous: float = 0.44
    """[frequency] A marker further from a half has one allele and errors. Convention."""
    homozygous_z: float = 4.0
    """[SDs] Without a normal, a marker is homozygous if it is this near those that are.
    Convention."""
    run_probability: float = 1.0e-8
    """[probability] A run of homozygous markers that is less likely than this is no accident.
    Convention."""
    most_discordant: float = 0.1
    """[fraction of markers] If more of a normal's homozygous markers have the other allele in the
    tumour, they are two people. Convention."""
    most_unshared: float = 0.3
    """[fraction of markers] They are also two if they differ at so many heterozygous markers.
    Unrelated people differ at over half. Theory."""
    least_variant: float = 0.1
    """[frequency] Below this, a sample lacks a variant. Convention."""
    somatic_frequency: float = 0.4
    """[frequency] Variants with a lower mean are somatic, since inherited ones have a half or more,
    less a small bias of the mapping. Theory."""
    x_heterozygosity: float = 0.2
    """[ratio] A man's X has less than this of the autosomes' heterozygosity, from errors alone. A
    woman's has about 0.7. Convention."""

    # Breakpoints
    in_both: float = 0.7
    """[probability] The prior that a breakpoint moves both signals. The rest is halved between each
    alone. Convention."""
    step_size: float = 0.1
    """[frequency] The scale of the prior on a step in the mirrored frequency. Tuned on the made-up
    tumours with alleles."""
    scatter_per_imbalance: float = 0.15
    """[fraction of the imbalance] Two long segments of one imbalanced state differ by this SD.
    Tuned on the made-up tumours with alleles."""
    linkage: float = 1.5
    """[factor] Linked markers share their errors, which multiplies the variance of a mean by this.
    Tuned on the made-up tumours with alleles."""
    outlier_limit: float = 2.5
    """[SDs] A mirrored frequency is winsorised this far from the running median. Convention."""

    # Segments
    imbalance_z: float = 3.0
    """[standard errors] Frequencies that spread this much more than their noise are imbalanced.
    Convention."""
    variance_scatter: float = 0.15
    """[relative SD] The variance of balanced frequencies differs by this much between long
    segments. Tuned on the made-up tumours with alleles."""
    least_markers: int = 8
    """[markers] With fewer heterozygous ones, a segment's state is unknown. Convention."""
