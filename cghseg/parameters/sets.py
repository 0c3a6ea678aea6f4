"""The parameters of segmenting one patient's samples together."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SetParameters:
    """The prior on which samples have a breakpoint, and the power to show an absence."""

    odds_in_all: float = 20.0
    """[odds] The prior that a breakpoint of the set is in nearly every sample, against its being
    in fewer. Tuned on the made-up patients."""
    absent_z: float = 2.0
    """[standard errors] A change is absent from a sample whose probes fall this far short of what
    it would show. Convention."""
    wave_sd: float = 0.04
    """[linear ratio] Levels vary this much in a sample with no tumour, so that much shows no
    purity. Tuned on the breast biopsies."""
