"""The part of each sample's noise that the other samples reveal."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Bounds, Floats, Map
from cghseg.core.jit import kernel, reduction, subkernel
from cghseg.core.noise.factors import Factors, Prediction

CLIP = 3.0  # SDs; limits what an event that the fit missed can do to other samples
TRUST = 0.85  # the share of the predicted noise that is removed, as missed events leak into it


class Rough(NamedTuple):
    """L x n values, and the segments that their residuals are taken from."""

    values: Floats
    bounds: Bounds


@dataclass(frozen=True)
class SharedNoise:
    """Samples share the quirks of single probes, and waves, each in proportions of their own."""

    sd: Floats
    probes: Factors
    width: int  # of the windows that the waves are measured in; odd
    window_sd: Floats
    waves: Factors

    @classmethod
    def fit(cls, parts: Sequence[Rough], sd: Floats, width: int, each: Map) -> "SharedNoise":
        stride = max(1, width // 2)

        def products(part: Rough) -> tuple[Floats, Floats]:
            samples, n = part.values.shape
            # Differences between neighbours are blind to the events that the fit missed.
            steps = np.empty((samples, n - 1), np.float32)
            means = np.empty((samples, -(-n // stride)), np.float32)
            _measure(part, sd, width, stride, steps, means)
            return steps @ steps.T, means @ means.T

        of_steps, of_means = np.array(list(each(products, parts)), np.float64).sum(axis=0)
        lengths = np.array([part.values.shape[1] for part in parts])
        window_sd = np.sqrt(np.diag(of_means) / (-(-lengths // stride)).sum()) + 1e-9
        probes, waves = (
            Factors.fit(of_steps, lengths.sum() / 2),
            Factors.fit(of_means, lengths.sum() / width),
        )
        return cls(sd, probes, width, window_sd, waves)

    def doses(self) -> Floats:
        """L x k, the strongest first: the SD in each sample of each of the shared waves."""
        return self.waves.loadings() * (self.window_sd * self.sd)[:, None]

    def remove(self, values: Floats, bounds: Bounds) -> Floats:
        """L x n values, less what the other samples' residuals predict of each."""
        if not self.probes.axes.size and not self.waves.axes.size:
            return values
        cleaned = np.empty_like(values)
        _remove(
            Rough(values, bounds), self.sd, self.width, self.window_sd, *self._predictions, cleaned
        )
        return cleaned

    @cached_property
    def _predictions(self) -> tuple[Prediction, Prediction]:
        scale = TRUST * self.sd
        return self.probes.prediction(scale), self.waves.prediction(scale * self.window_sd)


@reduction
def _mean(values: Floats) -> float:
    total, count = 0.0, 0
    for i in range(len(values)):
        seen = values[i] == values[i]
        total, count = total + (np.float64(values[i]) if seen else 0.0), count + seen
    return total / count


@subkernel
def _score(part: Rough, j: int, k: int, sd: float, scores: Floats) -> int:
    """A sample's residuals in SDs, clipped, and 0 if missing. Its bounds start at the k-th."""
    row, first, scale, limit = part.values[j], 0, np.float32(1 / sd), np.float32(CLIP)
    while first < len(row):
        end = len(row)
        if k < len(part.bounds.sample) and part.bounds.sample[k] == j:
            end, k = part.bounds.edge[k], k + 1
        values, out = row[first:end], scores[first:end]
        level = np.float32(_mean(values))
        for i in range(len(values)):
            score = (values[i] - level) * scale
            out[i] = min(max(score if score == score else np.float32(0), -limit), limit)
        first = end
    return k


@subkernel
def _smooth(scores: Floats, width: int, sums: Floats, means: Floats) -> None:
    """The running mean, over fewer values at the ends."""
    n, half, total = len(scores), width // 2, 0.0
    for i in range(n):
        total += scores[i]
        sums[i + 1] = total
    ahead, inner, share = sums[min(width, n + 1) :], means[min(half, n) :], 1 / width
    for i in range(len(ahead)):
        inner[i] = (ahead[i] - sums[i]) * share
    for near in range(min(half, n)):
        for i in (near, n - 1 - near):
            first, end = max(i - half, 0), min(i + half + 1, n)
            means[i] = (sums[end] - sums[first]) / (end - first)


@kernel
def _measure(
    part: Rough, sd: Floats, width: int, stride: int, steps: Floats, means: Floats
) -> None:
    n, k = part.values.shape[1], 0
    scores, slow, sums = np.empty(n, np.float32), np.empty(n, np.float32), np.zeros(n + 1)
    for j in range(len(sd)):
        k = _score(part, j, k, sd[j], scores)
        _smooth(scores, width, sums, slow)
        for i in range(n - 1):
            steps[j, i] = scores[i + 1] - scores[i]
        for i in range(means.shape[1]):
            means[j, i] = slow[i * stride]


@subkernel
def _add(target: Floats, weight: float, source: Floats) -> None:
    for i in range(len(target)):
        target[i] += weight * source[i]


@kernel
def _remove(
    part: Rough,
    sd: Floats,
    width: int,
    window_sd: Floats,
    probes: Prediction,
    waves: Prediction,
    cleaned: Floats,
) -> None:
    """One pass sums the factors, from each sample's slow and fast residuals. One takes them off."""
    n, k, limit = cleaned.shape[1], 0, np.float32(CLIP)
    fast, slow, sums = np.empty(n, np.float32), np.empty(n, np.float32), np.zeros(n + 1)
    fast_factors = np.zeros((probes.gather.shape[1], n), np.float32)
    slow_factors = np.zeros((waves.gather.shape[1], n), np.float32)
    for j in range(len(sd)):
        k = _score(part, j, k, sd[j], fast)
        _smooth(fast, width, sums, slow)
        row, out, scale = part.values[j], cleaned[j], np.float32(1 / window_sd[j])
        own_fast, own_slow = probes.own[j], waves.own[j]
        for i in range(n):
            fast[i] -= slow[i]
            slow[i] = min(max(slow[i] * scale, -limit), limit)
        for i in range(n):
            out[i] = row[i] + own_fast * fast[i] + own_slow * slow[i]
        for f in range(len(fast_factors)):
            _add(fast_factors[f], probes.gather[j, f], fast)
        for f in range(len(slow_factors)):
            _add(slow_factors[f], waves.gather[j, f], slow)
    for j in range(len(sd)):
        for f in range(len(fast_factors)):
            _add(cleaned[j], -probes.spread[j, f], fast_factors[f])
        for f in range(len(slow_factors)):
            _add(cleaned[j], -waves.spread[j, f], slow_factors[f])
