"""The heading and the definition of each column that the report shows."""

from typing import Literal, NamedTuple

Kind = Literal["plain", "share", "p", "level", "length", "list", "sample"]


class Column(NamedTuple):
    heading: str
    meaning: str
    kind: Kind = "plain"


Q = "The false discovery rate at which this would be significant. We take 0.05 as the limit."
BEYOND = "The same, with an allowance for how altered the rest of each genome is."
COLUMNS = {
    # Where
    "label": Column(
        "Locus",
        "Its bands or its position. A peak is named after a known cancer gene in it, or else is "
        "“near” the gene at its summit.",
    ),
    "position": Column(
        "Position", "The chromosome, and the first and last position that was measured."
    ),
    "width": Column(
        "Width",
        "How far it may reach, out to the next probe on either side. Its genes are those in that "
        "stretch.",
        "length",
    ),
    "n_probes": Column("Probes", "The number of probes in it."),
    "known_genes": Column("Cancer genes", "The known cancer genes in it.", "list"),
    "genes": Column("Genes", "All its genes, from the nearest to the summit.", "list"),
    "n_genes": Column("Genes", "The number of genes in it."),
    "probe": Column("Probe", "The probe's name."),
    # Recurrence
    "group": Column("Group", "The group of samples."),
    "kind": Column(
        "Change", "A gain or a loss; or an amplification or a deep loss, which are stronger."
    ),
    "scale": Column(
        "Scale",
        "A focal peak is made of short events, and a broad one of events about as long as an arm.",
    ),
    "q": Column("q", Q, "p"),
    "p": Column("p", "The p-value, with no adjustment for multiple tests.", "p"),
    "flag": Column("Flag", "A reason for doubt. A flagged peak or arm is left out of the summary."),
    "frequency": Column("Frequency", "The share of the tested samples that carry it.", "share"),
    "carried": Column(
        "Carried by",
        "The carriers among the samples that the test counts, which is one for each patient if "
        "those are given. For a focal peak, only focal events count.",
    ),
    "n_carriers": Column(
        "Carriers",
        "The number of tested samples that carry it. For a focal peak, only focal events count.",
    ),
    "n_focal_carriers": Column(
        "With focal events", "The number of tested samples with a short event there."
    ),
    "n_all_carriers": Column(
        "With broad events",
        "The number of tested samples with that call there, from an event of any length.",
    ),
    "n_measured": Column("Tested", "The samples that count in the test and have data there."),
    "expected": Column("Expected", "How often it would be carried by chance."),
    "score": Column("Score", "The sum of the carriers' weighted amplitudes."),
    "carriers": Column("Samples", "The names of the carriers.", "list"),
    # Shared breakpoints
    "limits": Column("95% interval", "The positions between which the breakpoint probably lies."),
    "n_stepping": Column(
        "Samples",
        "The number of samples whose level changes there by more than their noise explains.",
    ),
    "up": Column("Step up", "The samples that are higher after it, from the largest step.", "list"),
    "down": Column("Step down", "The samples that are lower after it.", "list"),
    "largest_step": Column("Largest step", "The largest change of a sample's level.", "level"),
    # Groups
    "measure": Column("Measure", "A measure of how altered a sample's autosomes are."),
    "q_gain": Column(
        "q of gains", "The same, for how often the region is gained, by Fisher's test.", "p"
    ),
    "q_loss": Column("q of losses", "The same, for how often the region is lost.", "p"),
    "q_beyond_burden": Column("q beyond burden", BEYOND, "p"),
    "difference": Column(
        "Difference",
        "The difference between the groups' mean log₂ ratios. For a pair, it is the second less "
        "the first.",
        "level",
    ),
    "pair": Column("Groups", "The two groups that are compared."),
    "gain_freq_a": Column("Gained in the first", "The share of it that gains the region.", "share"),
    "gain_freq_b": Column("Gained in the second", "The same, for the second group.", "share"),
    "loss_freq_a": Column("Lost in the first", "The share of it that loses the region.", "share"),
    "loss_freq_b": Column("Lost in the second", "The same, for the second group.", "share"),
    "n_regions": Column(
        "Regions that differ",
        "The number of regions whose level, gains or losses differ at q ≤ 0.05.",
    ),
    "clearest": Column("Clearest", "The region with the lowest q, if any differs."),
    "batches": Column(
        "Warning about batches",
        "How the two groups' arrays differ technically. The test allows for that, so a real "
        "difference that follows the batches may be missed. Check whether the groups were "
        "processed apart.",
    ),
    # Clinical variables
    "event": Column("Event", "An arm, a peak or a measure of burden."),
    "variable": Column("Variable", "The column of the sample sheet, or survival."),
    "effect": Column(
        "Effect",
        "An event's odds ratio; for survival, its hazard ratio; or for burden, the difference in "
        "its mean.",
    ),
    "interval": Column("95% interval", "The confidence interval of the effect."),
    "contrast": Column("Compares", "What the effect compares."),
    "test": Column("Test", "The statistical test."),
    "untested": Column("Why untested", "The reason that no test was possible."),
    "n": Column("Patients", "The number of patients in the test."),
    # Samples
    "sample": Column("Sample", "Its name, which leads to its page.", "sample"),
    "sample_a": Column("Sample", "One of the pair.", "sample"),
    "sample_b": Column("Related to", "The other.", "sample"),
    "relation": Column(
        "Relation", "A clonal pair shares rare breakpoints, and a duplicate shares its noise too."
    ),
    "n_shared": Column("Shared breakpoints", "The number of breakpoints that both have."),
    "noise_correlation": Column("Correlation of noise", "It is 0.7 or more in a duplicate."),
    "noise": Column("Noise", "The standard deviation from one probe to the next."),
    "missing": Column("Missing", "The share of its values that is missing.", "share"),
    "n_segments": Column("Segments", "The number of its segments."),
    "fraction_altered": Column(
        "Altered", "The share of the autosomes that is gained or lost.", "share"
    ),
    "fraction_gained": Column("Gained", "The share of the autosomes that is gained.", "share"),
    "fraction_lost": Column("Lost", "The share of the autosomes that is lost.", "share"),
    "n_breakpoints": Column("Breakpoints", "The number of breakpoints on the autosomes."),
    "n_amplifications": Column("Amplifications", "The number of amplified stretches."),
    "neutral_level": Column("Neutral level", "The log₂ ratio that was taken as normal.", "level"),
    "rival_baseline": Column(
        "Other neutral level", "A second level that could as well be the normal one.", "level"
    ),
    "gc_wave": Column("GC wave", "The SD of the correction that was subtracted.", "level"),
    "sex": Column(
        "Sex", "As it was recorded, or as X and Y show it. It is unknown where they do not."
    ),
    "purity": Column("Purity", "The estimated share of tumour cells."),
    "ploidy": Column("Ploidy", "The estimated mean number of copies in a tumour cell."),
    "confidence": Column(
        "Confidence", "The posterior probability that the estimate or the call is right."
    ),
    "runner_up_purity": Column("Next purity", "The purity of the second best solution."),
    "runner_up_ploidy": Column("Next ploidy", "The ploidy of the second best solution."),
    "call": Column("Change", "The call of these neighbouring segments."),
    "log2": Column("Log₂ ratio", "The fitted level.", "level"),
    "amplitude": Column("From neutral", "That level less the one that is neutral there.", "level"),
    "faint": Column(
        "Faint",
        "It is under half a copy from neutral, or with no purity, under a log₂ ratio of 0.15.",
    ),
    "shared_by": Column(
        "Shared by", "Whether all, some or one of the patient's samples have most of it."
    ),
    "counted": Column("Counted", "Whether the cohort's tests count this sample."),
    "log2_observed": Column(
        "Mean of the probes", "The plain mean of the log₂ ratios there.", "level"
    ),
    "copies": Column(
        "Copies", "The whole number of copies, where it is known and the same throughout."
    ),
    "major": Column("Major", "The copies of the commoner allele, from `cghseg ploidy`."),
    "minor": Column("Minor", "The copies of the other allele. With none, heterozygosity is lost."),
    "maf": Column("Minor fraction", "The rarer allele's share. It is a half where they balance."),
    "reference_freq": Column(
        "In the reference",
        "The share of the reference's tumours with the same change there.",
        "share",
    ),
    "iscn": Column(
        "ISCN", "The change in the International System for Human Cytogenomic Nomenclature."
    ),
    "reason": Column("Reason", "Why the stretch is listed."),
    "offset": Column(
        "Offset", "How far the probe lies from its segments in most samples.", "level"
    ),
    # A patient's samples, and alleles
    "set": Column("Patient", "The samples that were segmented together."),
    "n_samples": Column("Samples", "The number of its samples."),
    "in_all": Column(
        "In all",
        "Of the bases that any of its samples gains or loses, the share that all do.",
        "share",
    ),
    "in_some": Column(
        "In some", "The share that several have, and at least one clearly lacks.", "share"
    ),
    "in_one": Column("In one", "The share that one has, and all the others clearly lack.", "share"),
    "in_unknown": Column(
        "Undecided", "The share for which some sample has too little tumour to tell.", "share"
    ),
    "n_het": Column(
        "Heterozygous markers", "The number of markers whose B-allele frequency was used."
    ),
    "imbalanced": Column(
        "Imbalanced",
        "The share of the autosomes with more of one allele than of the other.",
        "share",
    ),
    "neutral_imbalanced": Column(
        "With no gain or loss",
        "The share that is imbalanced at a neutral level, as in copy-neutral loss of "
        "heterozygosity.",
        "share",
    ),
    "loh": Column(
        "Loss of heterozygosity",
        "The share with no copy of one allele, given the purity and ploidy.",
        "share",
    ),
}
# Columns that are repeated for each group, whose name follows these words
OF_GROUPS = {
    "mean_": Column("Level in {}", "The mean log₂ ratio in {}.", "level"),
    "gain_freq_": Column("Gained in {}", "The share of {} that gains it.", "share"),
    "loss_freq_": Column("Lost in {}", "The share of {} that loses it.", "share"),
    "median_": Column("Median in {}", "The median of the samples in {}."),
}


def column_of(name: str) -> Column | None:
    """A column that has no entry here is left to the TSV file."""
    for prefix, (heading, meaning, kind) in OF_GROUPS.items():
        if name.startswith(prefix) and name not in COLUMNS:
            group = name.removeprefix(prefix)
            return Column(heading.format(group), meaning.format(group), kind)
    return COLUMNS.get(name)
