"""Noise along the genome: white noise plus a wave, which is a first-order autoregression.

The two are fitted to the variance of the contrast between neighbouring windows at every width,
so the wave may be of any length: a few BAC clones or a thousand oligonucleotides. Only windows
within one segment count, so a rearranged chromosome does not pass for a wave.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import LEAST_SD, Floats, Ints
from cghseg.parameters.noise import NoiseParameters

WAVE_RATIOS = 40  # ratios of the wave's variance to the white noise's that are tried
FEWEST_WINDOWS = 30  # A width is used if the cohort holds this many windows of it.


class Contrasts(NamedTuple):
    """For each sample, and each width 1, 2, 4 ..."""

    windows: Floats  # the number of pairs of neighbouring windows
    squares: Floats  # the sum of their squared contrasts, per probe

    @classmethod
    def within(cls, values: Floats, weights: Floats, segment: Ints, widths: int) -> "Contrasts":
        """Of L x n values, where `segment` numbers the cells' segments along each row."""
        contrasts = cls(*np.zeros((2, len(values), widths)))
        sums = np.where(weights > 0, values, 0) * weights
        for power in range(widths):
            width, count = 1 << power, sums.shape[1]
            firsts, lasts = segment[:, ::width][:, :count], segment[:, width - 1 :: width]
            left, right = weights[:, :-1], weights[:, 1:]
            usable = (firsts[:, :-1] == lasts[:, 1:]) & (left * right > 0)
            squares = (sums[:, 1:] * left - sums[:, :-1] * right) ** 2 * usable
            squares /= left * right * (left + right) + np.float32(1e-20)
            contrasts.windows[:, power] = np.count_nonzero(usable, axis=1)
            contrasts.squares[:, power] = squares.sum(axis=1)
            sums, weights = (part[:, : count - 1 : 2] + part[:, 1::2] for part in (sums, weights))
        return contrasts

    @classmethod
    def total(cls, parts: Iterable["Contrasts"]) -> "Contrasts":
        return cls(*np.sum(list(parts), axis=0))


@dataclass(frozen=True)
class Waves:
    white: Floats  # each sample's variance of white noise
    wave: Floats  # each sample's variance of the wave
    memory: float  # the wave's correlation between neighbouring probes

    @classmethod
    def none(cls, white: Floats) -> "Waves":
        """White noise alone."""
        return cls(white, np.zeros(len(white)), 0.5)

    @classmethod
    def fit(cls, contrasts: Contrasts, params: NoiseParameters) -> "Waves":
        usable = np.flatnonzero(contrasts.windows.sum(axis=0) >= FEWEST_WINDOWS)
        used = 1 + int(usable.max(initial=0))
        windows, squares = contrasts.windows[:, :used], contrasts.squares[:, :used]
        # The variance of the narrowest windows, which are wider where every other value is missing
        trust = windows * 0.1 ** np.arange(used)
        nearest = (squares * trust / np.maximum(windows, 1)).sum(axis=1)
        nearest = np.maximum(nearest / (trust.sum(axis=1) + 1e-12), LEAST_SD**2)
        if used < 3:
            return cls.none(nearest)
        relative = squares / nearest[:, None]
        cohort = relative.sum(axis=0) / np.maximum(windows.sum(axis=0), 1)
        shapes = (relative + params.wave_prior * cohort) / (windows + params.wave_prior)
        logs = np.log(np.maximum(shapes, 0.1) * nearest[:, None])
        weights = np.sqrt(windows.sum(axis=0))
        weights /= weights.sum()
        ratios = np.r_[0, np.geomspace(1e-3, 3, WAVE_RATIOS)]
        lengths = np.linspace(1, used - 1, 2 * used - 3)  # of the wave, in log2 probes
        misfits = [_fit_ratios(logs, weights, ratios, 1 - 2**-x)[0] for x in lengths.tolist()]
        [length] = lengths[0] + 0.5 * _lowest_point(np.array([misfits]))
        return _fit_ratios(logs, weights, ratios, float(1 - 2**-length))[1]

    def first(self, samples: int) -> "Waves":
        return Waves(self.white[:samples], self.wave[:samples], self.memory)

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

    def level_errors(self, samples: Ints, counts: Ints | Floats) -> Floats:
        """The standard errors of these samples' means over so many probes."""
        counts, white = np.maximum(counts, 1e-3), self.white[samples]
        wave = self.wave[samples] * self._build_up(np.maximum(counts, 1))
        return np.sqrt((white + wave) / counts)

    def _build_up(self, widths: Floats | Ints) -> Floats:
        r = self.memory
        return (1 + r) / (1 - r) - 2 * r * (1 - r**widths) / (widths * (1 - r) ** 2)


def _fit_ratios(
    logs: Floats, weights: Floats, ratios: Floats, memory: float
) -> tuple[float, Waves]:
    """The misfit to the logs of the contrasts' variances, and the best waves of this memory."""
    widths = 2 ** np.arange(len(weights))
    shapes = Waves(np.ones(len(ratios)), ratios, memory).contrast_variance(widths)
    misfit = logs[:, None] - np.log(shapes)  # sample, ratio, width
    log_white = misfit @ weights
    errors = (misfit - log_white[..., None]) ** 2 @ weights
    best, steps = _lowest_point(errors), np.arange(len(ratios))
    white = np.exp([np.interp(at, steps, row) for at, row in zip(best, log_white)])
    return errors.min(axis=1).sum(), Waves(white, white * np.interp(best, steps, ratios), memory)


def _lowest_point(errors: Floats) -> Floats:
    """Where each row is least, by a parabola through its three lowest neighbouring points.

    The nearest point of a grid would make the estimate jump at a small change in the data.
    """
    best, rows = errors.argmin(axis=1), np.arange(len(errors))
    last = errors.shape[1] - 1
    left, middle, right = (errors[rows, (best + k).clip(0, last)] for k in (-1, 0, 1))
    shift = (left - right) / (2 * (left - 2 * middle + right) + 1e-300)
    return best + shift * ((best > 0) & (best < last))
