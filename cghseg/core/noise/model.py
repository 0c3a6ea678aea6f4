"""The noise model of a cohort, and values that have been cleaned by it. Matrices are L x n."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Floats
from cghseg.core.noise import probes
from cghseg.core.noise.medians import running_median
from cghseg.core.noise.shared import SharedNoise
from cghseg.core.noise.waves import Waves

CLIP = 3.0  # of a probe's SDs; limits what an event that the fit missed can do to other samples


class Weighted(NamedTuple):
    values: Floats  # in single precision; NaN is missing
    weights: Floats  # 1 for a typical probe, and 0 for a missing value

    @classmethod
    def first_guess(cls, values: Floats, sd: Floats, given: Floats | None) -> "Weighted":
        """Before any fit, a residual is the distance from the running median."""
        scores = (values - running_median(values)) / per_sample(sd)
        return cls(values, weigh(scores, given))

    def first_quality(self) -> probes.ProbeQuality:
        return probes.ProbeQuality.of(self.values - running_median(self.values), self.weights)

    def scores(self, levels: Floats, sd: Floats) -> Floats:
        """Residuals in each sample's SDs, winsorised by each probe's, and 0 if missing."""
        scores = np.where(self.weights > 0, (self.values - levels) / per_sample(sd), 0)
        limits = CLIP / np.sqrt(self.weights + np.float32(1e-6))
        return np.minimum(np.maximum(scores, -limits, out=scores), limits, out=scores)


@dataclass(frozen=True)
class NoiseModel:
    raw_sd: Floats  # each sample's probe-to-probe noise
    heaviness: Floats  # of its tails
    raw: Waves
    shared: SharedNoise
    sd: Floats  # This and the rest are of what is left when the shared noise is removed.
    own: Waves


def shared_part(scores: Floats, weights: Floats, shared: SharedNoise, sd: Floats) -> Floats:
    """The probes' offsets, and the noise that the other samples predict, in log2."""
    predicted = shared.predict(scores, CLIP)
    predicted += probes.probe_offsets((scores - predicted) * (weights > 0), weights)
    predicted *= per_sample(sd)
    return predicted


def weigh(scores: Floats, given: Floats | None) -> Floats:
    """The weights that a file has `given`, if any, times those that the cohort adds to them."""
    if given is None:
        return probes.probe_weights(scores)
    return given * probes.probe_weights(scores * np.sqrt(given))


def per_sample(numbers: Floats) -> Floats:
    return numbers[:, None].astype(np.float32)
