"""The parameters of building a stored reference, and of checking samples against one."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ReferenceParameters:
    """What a reference keeps, and when a sample or a normal does not suit it."""

    fewest_samples: int = 3
    """[samples] Fewer cannot be averaged, and the reference would give their profiles away.
    Convention."""
    enough_samples: int = 8
    """[samples] With fewer, the reference's own noise takes away much of its benefit. Tuned on the
    real cohorts."""
    most_factors: int = 10
    """[factors] So many patterns of shared noise are kept at most, and at most one for two
    samples. Convention."""
    min_overlap: float = 0.5
    """[fraction of a sample's probes] A sample with fewer at the reference's positions is from
    another platform or build. Convention."""
    noise_ratio: float = 1.5
    """[ratio] A sample's noise is unusual if it is this far outside the reference's range.
    Convention."""
    explained_ratio: float = 0.2
    """[ratio] It is also unusual if the reference explains this little of it, relative to its own
    samples. Tuned on the real cohorts."""
    min_explained: float = 0.1
    """[fraction of variance] That check is made only where the reference's samples share this much
    noise. Tuned on the real cohorts."""
    tumour_amplitude: float = 0.2
    """[log2] A normal's gains and losses of this size count against it. Convention."""
    tumour_share: float = 0.03
    """[fraction of probes] A normal with more of its autosomes altered looks like a tumour. Tuned
    on the real cohorts."""
