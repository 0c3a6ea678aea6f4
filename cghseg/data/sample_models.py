"""What is stored of each sample, so that its segments can be called without estimating anything."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cghseg.core.arrays import Flags, Floats, Ints

MALE, FEMALE, UNKNOWN = "male", "female", "unknown"
# Why a sample's X and Y may be called wrongly
CONTRADICTED, UNSETTLED, NOT_IN_REFERENCE = "contradicted", "unsettled", "not_in_reference"


@dataclass(frozen=True, eq=False)
class SampleModels:
    """Each array has an entry for each sample. Levels are log2 ratios on the input's own scale."""

    neutral_levels: Floats  # those that the calls use
    estimated_levels: Floats  # the neutral levels that the data suggest
    given_levels: Floats  # those that the sample sheet gives, or NaN
    alternative_levels: Floats  # second levels that could as well be neutral, or NaN
    shifts: Floats  # what --recentre took off the segments' levels

    # The scale of the calls
    scatters: Floats  # the SD of neutral levels, beyond their standard errors
    typical_amplitudes: Floats  # of the gains and losses
    altered_shares: Floats  # of the segments
    deep_limits: Floats  # the amplitudes below which a loss is deep

    sexes: np.ndarray
    stated_sexes: np.ndarray  # as the sample sheet has them, or the heterozygosity of X
    sex_doubts: np.ndarray  # why a sex may be wrong, or ""
    sex_levels: Floats  # L x 2: the medians of X and of Y over the estimated level, or NaN
    sex_normals: Floats  # L x 2: the amplitudes that are normal there; NaN for a female's Y

    @property
    def baselines(self) -> Floats:
        """The neutral levels on the scale of the segments."""
        return self.neutral_levels - self.shifts

    @property
    def alternative_baselines(self) -> Floats:
        """The alternative levels on that scale."""
        return self.alternative_levels - self.shifts

    def take(self, samples: Ints) -> "SampleModels":
        return SampleModels(**{name: column[samples] for name, column in vars(self).items()})

    def replacing(self, chosen: Flags, other: "SampleModels") -> "SampleModels":
        """With the other's entries for the chosen samples."""
        return self.joined([self, other]).take(np.arange(len(chosen)) + len(chosen) * chosen)

    @classmethod
    def joined(cls, parts: Sequence["SampleModels"]) -> "SampleModels":
        columns = zip(*(vars(part).values() for part in parts))
        return cls(*map(np.concatenate, columns))
