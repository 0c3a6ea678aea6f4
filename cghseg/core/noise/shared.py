"""The part of each sample's noise that the other samples reveal."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cghseg.core.arrays import Floats, Map
from cghseg.core.jit import kernel
from cghseg.core.noise.factors import Factors

CLIP = 3.0  # SDs; limits what an event that the fit missed can do to other samples
TRUST = 0.85  # the share of the predicted noise that is removed, as missed events leak into it
SLOW = 1
TRUST2 = 0.8


@dataclass(frozen=True)
class SharedNoise:
    """Samples share the quirks of single probes, and waves, each in proportions of their own."""

    sd: Floats
    probes: Factors
    width: int  # of the windows that the waves are measured in
    window_sd: Floats
    waves: Factors

    @classmethod
    def fit(cls, residuals: Sequence[Floats], sd: Floats, width: int, each: Map) -> "SharedNoise":
        """From the L x n residuals of some stretches."""

        def products(part: Floats) -> tuple[Floats, Floats]:
            scores = standardised(part, sd)
            # Differences between neighbours are blind to the events that the fit missed.
            steps, means = np.diff(scores), window_means(scores, width)[:, :: max(1, width // 2)]
            return steps @ steps.T, means @ means.T

        of_steps, of_means = np.sum(list(each(products, residuals)), axis=0)
        n = sum(part.shape[1] for part in residuals)
        count = sum(-(-part.shape[1] // max(1, width // 2)) for part in residuals)
        window_sd = np.sqrt(np.diag(of_means) / count) + 1e-9
        return cls(sd, Factors.fit(of_steps, n / 2), width, window_sd, Factors.fit(of_means, n / width))

    def doses(self) -> Floats:
        """L x k, the strongest first: the SD in each sample of each of the shared waves."""
        return self.waves.loadings() * (self.window_sd * self.sd)[:, None]

    def predict(self, residuals: Floats) -> Floats:
        scores = standardised(residuals, self.sd)
        if SLOW:
            slow = window_means(scores, self.width)
            predicted = self.probes.predict(scores - slow) * TRUST
            predicted += self.waves.predict((slow / self.window_sd[:, None]).clip(-CLIP, CLIP)) * self.window_sd[:, None] * TRUST2
            return predicted * self.sd[:, None]
        predicted = self.probes.predict(scores)
        predicted *= TRUST * self.sd[:, None]
        return predicted


def standardised(residuals: Floats, sd: Floats) -> Floats:
    scores = residuals / sd[:, None]
    scores[np.isnan(scores)] = 0
    return scores.clip(-CLIP, CLIP, out=scores)


@kernel
def window_means(scores: Floats, width: int) -> Floats:
    """Each row's running mean, over fewer values at its ends."""
    n, means = scores.shape[1], np.empty(scores.shape)
    sums = np.zeros(n + 1)
    for j in range(len(scores)):
        for i in range(n):
            sums[i + 1] = sums[i] + scores[j, i]
        for i in range(n):
            first, end = max(i - width // 2, 0), min(i + width // 2 + 1, n)
            means[j, i] = (sums[end] - sums[first]) / (end - first)
    return means
