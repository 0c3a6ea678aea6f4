"""Noise along the genome: white noise plus a wave, which is a first-order autoregression.

The two are fitted to the variance of the contrast between neighbouring windows at every width,
so the wave may be of any length: a few BAC clones or a thousand oligonucleotides. Only windows
within one segment count, so a rearranged chromosome does not pass for a wave.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Bounds, Floats, Ints
from cghseg.core.jit import kernel, reduction
from cghseg.core.noise.outliers import LEAST_SD

RATIOS = np.r_[0, np.geomspace(1e-3, 3, 40)]  # of a wave's variance to the white noise's
FEWEST_WINDOWS = 30  # A width is used if the cohort holds this many windows of it.
BORROWED = 16.0  # windows; what the cohort's shape of wave counts for in each sample's
BORROWED_TAILS = 2000  # likewise, for the cohort's kurtosis
TAILS = 0.27  # their weight, for each unit of excess kurtosis
DRIFT = 0.04  # noise SDs; about what real arrays drift by from chromosome to chromosome
LEAST_KURTOSIS = 0.05  # So much may be chance.


class Contrasts(NamedTuple):
    """For each sample, and each width 1, 2, 4 ..."""

    windows: Floats  # the number of pairs of neighbouring windows, less for those that overlap
    squares: Floats  # the sum of their squared contrasts, per probe
    fourths: Floats  # and of the squares of those

    @classmethod
    def within(cls, values: Floats, bounds: Bounds, widths: int) -> "Contrasts":
        """Of L x n values, within the segments between the bounds."""
        found = cls(*np.zeros((3, len(values), widths)))
        _add_contrasts(values, bounds.sample, bounds.edge, found)
        return found

    @classmethod
    def total(cls, parts: Iterable["Contrasts"]) -> "Contrasts":
        return cls(*np.sum(list(parts), axis=0))

    def tails(self) -> Floats:
        """Each sample's, from the kurtosis at widths 2 to 8. Real arrays can have short bursts."""
        windows, squares, fourths = (sums[:, 1:4] for sums in self)
        excess = (fourths * windows**2 / (squares**2 + 1e-300) - 3 * windows).sum(axis=1)
        weight = windows.sum(axis=1)
        cohort = excess.sum() / max(weight.sum(), 1)
        kurtosis = (excess + BORROWED_TAILS * cohort) / (weight + BORROWED_TAILS)
        return TAILS * np.clip(kurtosis - LEAST_KURTOSIS, 0, 2)


@dataclass(frozen=True)
class Waves:
    white: Floats  # each sample's variance of white noise
    wave: Floats  # each sample's variance of the wave
    memory: float  # the wave's correlation between neighbouring probes
    tails: Floats  # how heavy those of each sample's contrasts are; 0 if Gaussian

    @classmethod
    def none(cls, white: Floats) -> "Waves":
        """Gaussian white noise alone."""
        return cls(white, np.zeros(len(white)), 0.5, np.zeros(len(white)))

    @classmethod
    def fit(cls, contrasts: Contrasts) -> "Waves":
        used = max(1, int((contrasts.windows.sum(axis=0) >= FEWEST_WINDOWS).sum()))
        windows, squares = contrasts.windows[:, :used], contrasts.squares[:, :used]
        nearest = np.maximum(squares[:, 0] / np.maximum(windows[:, 0], 1), LEAST_SD**2)
        if used < 3:
            return replace(cls.none(nearest), tails=contrasts.tails())
        relative = squares / nearest[:, None]
        cohort = relative.sum(axis=0) / windows.sum(axis=0)
        shapes = np.maximum((relative + BORROWED * cohort) / (windows + BORROWED), 0.1)
        logs = np.log(shapes * nearest[:, None])
        weights = np.sqrt(windows.sum(axis=0))
        memories = 1 - 2 ** -np.arange(1, used - 0.9, 0.5)
        fits = [_fit_ratios(logs, weights / weights.sum(), float(memory)) for memory in memories]
        return replace(min(fits, key=lambda fit: fit[0])[1], tails=contrasts.tails())

    def scaled(self, factor: Floats | float) -> "Waves":
        return Waves(self.white * factor, self.wave * factor, self.memory, self.tails)

    @property
    def long_run(self) -> Floats:
        """The variance of a very long sum, per probe."""
        return self.white + self.wave * (1 + self.memory) / (1 - self.memory)

    @property
    def theta(self) -> Floats:
        """How fast the weights fade in the best estimate of the wave from the probes around."""
        phi = self.memory
        b = (self.wave / self.white * (1 - phi**2) + 1 + phi**2) / phi
        return (b - np.sqrt(b * b - 4)) / 2

    def window_variance(self, widths: Floats | Ints) -> Floats:
        """L x widths: the variance of a window's sum, per probe."""
        return self.white[:, None] + self.wave[:, None] * self._build_up(widths)

    def contrast_variance(self, widths: Floats | Ints) -> Floats:
        """L x widths: the variance of the difference of two neighbouring sums, per probe."""
        return 2 * self.window_variance(widths) - self.window_variance(2 * widths)

    def standard_errors(self, samples: Ints, counts: Ints) -> Floats:
        """Of these samples' means over so many neighbouring probes."""
        counts = np.maximum(counts, 1)
        return np.sqrt((self.white[samples] + self.wave[samples] * self._build_up(counts)) / counts)

    def level_errors(self, samples: Ints, counts: Ints) -> Floats:
        """The standard errors, with an allowance for waves too long to be fitted."""
        return np.sqrt(self.standard_errors(samples, counts) ** 2 + DRIFT**2 * self.white[samples])

    def _build_up(self, widths: Floats | Ints) -> Floats:
        r = self.memory
        return (1 + r) / (1 - r) - 2 * r * (1 - r**widths) / (widths * (1 - r) ** 2)


def _fit_ratios(logs: Floats, weights: Floats, memory: float) -> tuple[float, Waves]:
    """The misfit to the logs of the contrasts' variances, and the best waves of this memory."""
    widths = 2 ** np.arange(len(weights))
    shapes = Waves(np.ones(len(RATIOS)), RATIOS, memory, RATIOS).contrast_variance(widths)
    misfit = logs[:, None] - np.log(shapes)  # sample, ratio, width
    log_white = misfit @ weights
    errors = (misfit - log_white[..., None]) ** 2 @ weights
    samples, ratios = np.arange(len(logs)), errors.argmin(axis=1)
    white = np.exp(log_white[samples, ratios])
    return errors[samples, ratios].sum(), Waves(white, white * RATIOS[ratios], memory, 0 * white)


@reduction
def _moments(sums: Floats, width: int, stride: int) -> tuple[float, float, int]:
    """The sums of the squares and of the fourth powers of the contrasts, and their number."""
    middle, right = sums[min(width, len(sums)) :], sums[min(2 * width, len(sums)) :]
    total, fourth, count = 0.0, 0.0, (len(right) + stride - 1) // stride
    for k in range(count):
        at = np.uint64(k * stride)
        square = (right[at] - 2 * middle[at] + sums[at]) ** 2
        total, fourth = total + square, fourth + square * square
    return total, fourth, count


@kernel
def _add_contrasts(values: Floats, sample: Ints, edge: Ints, found: Contrasts) -> None:
    sums, k = np.zeros(values.shape[1] + 1), 0
    for j in range(len(values)):
        first = 0
        while first < values.shape[1]:
            end, seen = values.shape[1], 0
            if k < len(sample) and sample[k] == j:
                end, k = edge[k], k + 1
            for i in range(first, end):
                if values[j, i] == values[j, i]:
                    sums[seen + 1], seen = sums[seen] + values[j, i], seen + 1
            for power in range(found.squares.shape[1]):
                width = 1 << power
                stride = max(1, width // 2)  # More overlap adds little.
                total, fourth, count = _moments(sums[: seen + 1], width, stride)
                found.windows[j, power] += count * stride / width
                found.squares[j, power] += total * 0.5 * stride / (width * width)
                found.fourths[j, power] += fourth * 0.25 * stride / float(width) ** 3
            first = end
