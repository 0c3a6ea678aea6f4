"""Correlation between samples, as a few shared factors plus each sample's own noise.

Only factors that stand out from sampling error are kept, so the model is sound with more samples
than probes, and using it costs time in proportion to the number of samples.
"""

from dataclasses import dataclass

import numpy as np

from cghseg.core.arrays import Floats
from cghseg.parameters.noise import NoiseParameters


@dataclass(frozen=True)
class Factors:
    """With each sample over its `unique_sd`, the inverse correlation is I - axes @ axes.T."""

    unique_sd: Floats  # L: the SD of the part that no other sample shares
    axes: Floats  # L x k, with orthogonal columns

    @classmethod
    def fit(cls, noise: Floats, independent: float, params: NoiseParameters) -> "Factors":
        """Fit L x m values of noise, which are worth so many independent observations."""
        width, is_wide = len(noise), len(noise) > noise.shape[1]
        if is_wide:  # The smaller of the two products has the same eigenvalues.
            noise = noise / (np.linalg.norm(noise, axis=1, keepdims=True) + np.float64(1e-300))
            variances, axes = np.linalg.eigh(noise.T @ noise)
        else:
            products = np.float64(1) * (noise @ noise.T)
            scale = np.sqrt(np.diag(products)) + 1e-300
            variances, axes = np.linalg.eigh(products / scale / scale[:, None])
        noise_limit = (1 + np.sqrt(width / max(independent, 1))) ** 2  # Marchenko and Pastur
        count = min(int((variances > noise_limit).sum()), width // 2)
        rest = len(variances) - count
        axes, shared = axes[:, rest:], variances[rest:]
        axes = noise @ axes / np.sqrt(shared) if is_wide else axes
        return cls.of(axes * np.sqrt(shared - variances[:rest].sum() / (width - count)), params)

    @classmethod
    def of(cls, loadings: Floats, params: NoiseParameters) -> "Factors":
        unique_sd = np.sqrt(np.maximum(1 - (loadings**2).sum(axis=1), params.min_uniqueness))
        axes, strength, _ = np.linalg.svd(loadings / unique_sd[:, None], full_matrices=False)
        return cls(unique_sd, np.ascontiguousarray(axes * strength / np.hypot(1, strength)))

    def loadings(self) -> Floats:
        """L x k: each sample's correlation with each factor."""
        return self.axes / np.sqrt(1 - (self.axes**2).sum(axis=0)) * self.unique_sd[:, None]

    def first(self, samples: int, params: NoiseParameters) -> "Factors":
        """The factors of the first samples alone."""
        if samples == len(self.unique_sd):
            return self
        return Factors.of(self.loadings()[:samples], params)

    def whiten(self, scores: Floats) -> Floats:
        """Remove the correlation from L x n scores of variance 1, in place."""
        scores /= self.unique_sd[:, None]
        shrink = 1 / (1 + np.sqrt(1 - (self.axes**2).sum(axis=0)))
        scores -= (self.axes * shrink) @ (self.axes.T @ scores)
        return scores

    def patterns(self, scores: Floats) -> Floats:
        """k x n: the factors along the genome, the strongest first, from L x n scores."""
        weights = self.axes / self.unique_sd[:, None] * np.where(self.axes.sum(axis=0) < 0, -1, 1)
        weights /= np.linalg.norm(weights, axis=0) * np.sqrt(len(scores))
        return weights.T.astype(scores.dtype) @ scores

    def predict(self, scores: Floats) -> Floats:
        """The regression of each row of L x n scores, of variance 1, on all the other rows."""
        leverage = (self.axes**2).sum(axis=1, keepdims=True)
        gather = (self.axes / self.unique_sd[:, None]).astype(scores.dtype)
        spread = (self.axes * self.unique_sd[:, None] / (1 - leverage)).astype(scores.dtype)
        predicted = spread @ (gather.T @ scores)
        predicted -= (leverage / (1 - leverage)).astype(scores.dtype) * scores
        return predicted
