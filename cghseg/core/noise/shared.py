"""The part of each sample's noise that the other samples reveal. Matrices are L x n."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cghseg.core.arrays import Floats
from cghseg.core.jit import kernel
from cghseg.core.noise.factors import Factors

TRUST = 0.85  # the share of the predicted noise that is removed, as missed events leak into it


@dataclass(frozen=True)
class SharedNoise:
    """Samples share the quirks of single probes, and waves, each with loadings of their own."""

    probes: Factors
    width: int  # of the windows that the waves are measured in; odd
    window_sd: Floats
    waves: Factors

    @classmethod
    def fit(cls, parts: Sequence[Floats], width: int) -> "SharedNoise":
        """From stretches of residuals in noise SDs, with 0 for missing."""
        # Differences between neighbours are blind to the events that the fit missed.
        steps = np.hstack([np.diff(scores) for scores in parts])
        means = np.hstack([_running_mean(scores, width)[:, :: 1 + width // 2] for scores in parts])
        probes = steps.shape[1]
        return cls(
            probes=Factors.fit(np.float64(1) * (steps @ steps.T), probes / 2),
            width=width,
            window_sd=np.sqrt((means**2).mean(axis=1, dtype=float)) + 1e-9,
            waves=Factors.fit(np.float64(1) * (means @ means.T), probes / width),
        )

    def predict(self, scores: Floats, clip: float) -> Floats:
        """Each sample's residuals, in noise SDs, as the other samples' predict them."""
        slow, sd = _running_mean(scores, self.width), self.window_sd[:, None].astype(np.float32)
        predicted = self.probes.predict(scores - slow)
        slow /= sd
        predicted += sd * self.waves.predict(slow.clip(-clip, clip, out=slow))
        predicted *= np.float32(TRUST)
        return predicted


@kernel
def _running_mean(scores: Floats, width: int) -> Floats:
    """Over fewer values at the ends."""
    n, half = scores.shape[1], width // 2
    means, sums = np.empty(scores.shape, np.float32), np.zeros(n + 1)
    for j in range(len(scores)):
        for i in range(n):
            sums[i + 1] = sums[i] + scores[j, i]
        for i in range(n):
            first, end = max(i - half, 0), min(i + half + 1, n)
            means[j, i] = (sums[end] - sums[first]) / (end - first)
    return means
