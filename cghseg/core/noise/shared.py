"""The part of each sample's noise that the other samples reveal. Matrices are L x n."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cghseg.core.arrays import Floats, Singles
from cghseg.core.jit import kernel
from cghseg.core.noise.factors import Factors
from cghseg.parameters.noise import NoiseParameters


@dataclass(frozen=True)
class SharedNoise:
    """Samples share both probe-to-probe noise and waves, with separate loadings for each."""

    probes: Factors
    width: int  # of the windows that the waves are measured in; odd
    window_sd: Floats
    waves: Factors

    @classmethod
    def fit(cls, parts: Sequence[Floats], width: int, params: NoiseParameters) -> "SharedNoise":
        """From stretches of residuals in noise SDs, with 0 for missing."""
        # Differences between neighbours are blind to the events that the fit missed.
        steps = np.hstack([np.diff(scores) for scores in parts])
        means = np.hstack([running_mean(scores, width)[:, :: 1 + width // 2] for scores in parts])
        probes = steps.shape[1]
        return cls(
            probes=Factors.fit(steps, probes / 2, params),
            width=width,
            window_sd=np.sqrt((means**2).mean(axis=1, dtype=float)) + 1e-9,
            waves=Factors.fit(means, probes / width, params),
        )

    def predict(self, scores: Floats, params: NoiseParameters) -> Floats:
        """Each sample's residuals, in noise SDs, as the other samples' predict them."""
        slow, sd = running_mean(scores, self.width), self.window_sd[:, None].astype(np.float32)
        predicted = self.probes.predict(scores - slow)
        slow /= sd
        clip = params.outlier_limit
        predicted += sd * self.waves.predict(slow.clip(-clip, clip, out=slow))
        predicted *= np.float32(params.shared_fraction)
        return predicted


@kernel
def running_mean(scores: Singles, width: int) -> Floats:
    """The mean in a window round each probe. Windows are shorter at the ends."""
    n, half = scores.shape[1], width // 2
    means, sums = np.empty(scores.shape, np.float32), np.zeros(n + 2 * half + 1)
    for j in range(len(scores)):
        total, later = 0.0, sums[2 * half + 1 :]
        for i in range(n + half):
            total += scores[j, i] if i < n else 0.0
            sums[half + 1 + i] = total
        for i in range(n):
            means[j, i] = (later[i] - sums[i]) / (min(i + half + 1, n) - max(i - half, 0))
    return means
