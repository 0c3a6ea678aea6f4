"""The noise model of a cohort."""

from dataclasses import dataclass

from cghseg.core.noise.outliers import Outliers
from cghseg.core.noise.shared import SharedNoise
from cghseg.core.noise.waves import Waves


@dataclass(frozen=True)
class NoiseModel:
    outliers: Outliers
    raw: Waves  # of the tamed values
    shared: SharedNoise
    own: Waves  # of what is left when the shared noise is removed
