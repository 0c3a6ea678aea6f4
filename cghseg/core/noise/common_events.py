"""Short changes that most samples have, which would otherwise be taken for faulty probes.

From the tumours alone the two cannot be told apart for certain. A run of probes is taken for a real
change if it is far off in the mean of the tumours, and no normal sample has it.
"""

import numpy as np

from cghseg.core.arrays import Floats
from cghseg.parameters.noise import NoiseParameters


def without_common_events(scores: Floats, tumours: int, params: NoiseParameters) -> Floats:
    """Centre each such run of the tumours' L x n residuals on its own mean, in place.

    Its probes then keep their weight. The rows after the first `tumours` are normals.
    """
    if tumours < 2:
        return scores
    limit = 2 * params.common_amplitude
    profile = _mean(scores[:tumours].clip(-limit, limit))
    if len(scores) > tumours:
        profile[np.abs(profile - _mean(scores[tumours:])) < np.abs(profile) / 2] = 0
    for side in profile > params.common_amplitude, profile < -params.common_amplitude:
        runs = np.flatnonzero(np.diff(side, prepend=False, append=False)).reshape(-1, 2)
        for first, end in runs[runs[:, 1] - runs[:, 0] >= params.common_run]:
            scores[:tumours, first:end] -= _mean(scores[:tumours, first:end].T)[:, None]
    return scores


def _mean(scores: Floats) -> Floats:
    """The mean of each column's values that are not missing, or 0."""
    seen = scores == scores
    counts = np.maximum(seen.sum(axis=0), 1).astype(np.float32)
    return np.where(seen, scores, 0).sum(axis=0) / counts
