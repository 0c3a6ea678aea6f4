"""The noise model of a cohort."""

from dataclasses import dataclass, replace

import numpy as np

from cghseg.core.arrays import Floats
from cghseg.core.noise.outliers import Outliers
from cghseg.core.noise.shared import SharedNoise
from cghseg.core.noise.waves import Waves

MOST_PAIRS = 1500  # of neighbouring probes, from which a chromosome's noise is measured
BY_CHANCE = 6.0  # over the root of their number: how far the log of that measure may stray
LEAST_FACTOR = 0.7


@dataclass(frozen=True)
class NoiseModel:
    outliers: Outliers
    raw: Waves  # of the tamed values
    shared: SharedNoise
    own: Waves  # of what is left when the shared noise is removed

    def adapted_to(self, values: Floats) -> "NoiseModel":
        """Scaled where a sample's noise on L x n values clearly differs from that on its genome.

        A male's X does, and in sequencing bins so does any chromosome that is lost.
        """
        stride = 1 + values.shape[1] // MOST_PAIRS
        sizes = np.sort(np.abs(values[:, 1::stride] - values[:, :-1:stride]))  # NaN sorts last.
        counts = np.count_nonzero(sizes == sizes, axis=1)
        if not sizes.size:
            return self
        sd = sizes[np.arange(len(sizes)), counts // 2 % sizes.shape[1]] / (0.6745 * 2**0.5)
        logs = np.log(np.where(sd > 0, sd, self.outliers.sd) / self.outliers.sd)
        # The factor sets in smoothly, and is whole once it is far beyond chance.
        chance = BY_CHANCE**2 / np.maximum(counts, 1)
        factor = np.maximum(
            np.exp(logs * np.maximum(1 - chance / (logs**2 + 1e-12), 0)), LEAST_FACTOR
        )
        return NoiseModel(
            outliers=replace(self.outliers, sd=self.outliers.sd * factor),
            raw=self.raw.scaled(factor**2),
            shared=replace(self.shared, sd=self.shared.sd * factor),
            own=self.own.scaled(factor**2),
        )
