"""The noise model of a cohort, and values that have been cleaned by it. Matrices are L x n."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Floats, Singles, Vector
from cghseg.core.jit import kernel
from cghseg.core.noise import probes
from cghseg.core.noise.common_events import without_common_events
from cghseg.core.noise.shared import SharedNoise
from cghseg.core.noise.waves import Waves
from cghseg.parameters.noise import NoiseParameters


class Weighted(NamedTuple):
    values: Singles  # NaN is missing.
    weights: Singles  # 1 for a typical probe, and 0 for a missing value


@kernel
def clipped_scores(data: Weighted, levels: Singles, sd: Vector, limit: float) -> Floats:
    """Residuals in each sample's SDs, clipped at `limit` of the probe's SDs. Missing is 0."""
    values, weights = data
    scores = np.empty(values.shape, np.float32)
    for j in range(len(values)):
        for i in range(values.shape[1]):
            reach = np.float32(limit) / np.sqrt(weights[j, i] + np.float32(1e-6))
            score = min(max((values[j, i] - levels[j, i]) / np.float32(sd[j]), -reach), reach)
            scores[j, i] = score if weights[j, i] > 0 else np.float32(0)
    return scores


@dataclass(frozen=True)
class NoiseModel:
    raw_sd: Floats  # each sample's probe-to-probe noise
    inverse_df: Floats  # 1 / the degrees of freedom of its Student's t
    raw: Waves
    shared: SharedNoise
    sd: Floats  # the probe-to-probe noise after the shared noise is removed
    cleaned: Waves  # the waves that are then left


def shared_part(
    scores: Floats, weights: Floats, shared: SharedNoise, sd: Floats, params: NoiseParameters
) -> Floats:
    """The probes' offsets, and the noise that the other samples predict, in log2."""
    predicted = shared.predict(scores, params)
    predicted += probes.probe_offsets((scores - predicted) * (weights > 0), weights, params)
    predicted *= per_sample(sd)
    return predicted


def first_weights(
    residuals: Floats, sd: Floats, given: Floats | None, tumours: int, params: NoiseParameters
) -> Floats:
    """The weights before any fit, when a residual is the distance from the running median."""
    return weigh(without_common_events(residuals / per_sample(sd), tumours, params), given, params)


def weigh(scores: Floats, given: Floats | None, params: NoiseParameters) -> Floats:
    """The weights that a file has `given`, if any, times those that the cohort adds to them."""
    if given is None:
        return probes.probe_weights(scores, params)
    return given * probes.probe_weights(scores * np.sqrt(given), params)


def per_sample(numbers: Floats) -> Floats:
    """One number for each sample, as a column that broadcasts over L x n values."""
    return numbers[:, None].astype(np.float32)
