"""Noise along the genome: white noise plus a wave, which is a first-order autoregression.

The two are fitted to the variance of the contrast between neighbouring windows at every width,
so the wave may be of any length: a few BAC clones or a thousand oligonucleotides.
"""

from dataclasses import dataclass

import numpy as np

from cghseg.core.arrays import Floats, Ints, Map
from cghseg.core.jit import kernel
from cghseg.core.noise.outliers import LEAST_SD

RATIOS = np.r_[0, np.geomspace(1e-3, 3, 40)]  # of a wave's variance to the white noise's
FEWEST_WINDOWS = 30  # A width is used if the data hold this many windows of it.


@dataclass(frozen=True)
class Waves:
    white: Floats  # each sample's variance of white noise
    wave: Floats  # each sample's variance of the wave
    memory: float  # the wave's correlation between neighbouring probes

    @classmethod
    def fit(cls, noise: Floats, widest: int, each: Map = map, robust: bool = False) -> "Waves":
        """Fit L x n noise with windows up to `widest`. If `robust`, the noise may hold steps."""
        widest = max(1, min(widest, noise.shape[1] // FEWEST_WINDOWS))
        widths = 2 ** np.arange(widest.bit_length())
        logs = np.log([*each(lambda row: _contrast_variances(row, widths, robust), noise)])
        weights = widths**-0.5 / (widths**-0.5).sum()
        best = np.inf, cls(np.exp(logs.max(axis=1)), np.zeros(len(noise)), 0.5)
        for memory in 1 - 2 ** -np.arange(1, len(widths) - 0.9, 0.5) if widest >= 4 else []:
            shapes = cls(np.ones(len(RATIOS)), RATIOS, memory).contrast_variance(widths)
            misfit = logs[:, None] - np.log(shapes)  # sample, ratio, width
            log_white = misfit @ weights
            errors = (misfit - log_white[..., None]) ** 2 @ weights
            chosen = np.arange(len(noise)), errors.argmin(axis=1)
            if errors[chosen].sum() < best[0]:
                white = np.exp(log_white[chosen])
                best = errors[chosen].sum(), cls(white, white * RATIOS[chosen[1]], float(memory))
        return best[1]

    def scaled(self, factor: Floats) -> "Waves":
        return Waves(self.white * factor, self.wave * factor, self.memory)

    def window_variance(self, widths: Floats) -> Floats:
        """L x widths: the variance of a window's sum, per probe."""
        r = self.memory
        shape = (1 + r) / (1 - r) - 2 * r * (1 - r**widths) / (widths * (1 - r) ** 2)
        return self.white[:, None] + self.wave[:, None] * shape

    def contrast_variance(self, widths: Floats) -> Floats:
        """L x widths: the variance of the difference of two neighbouring sums, per probe."""
        return 2 * self.window_variance(widths) - self.window_variance(2 * widths)

    def filters(self) -> Floats:
        """L x 4: the scale, phi and theta that whiten each sample, and its start's variance.

        With y = value / scale, u[t] = y[t] - phi y[t - 1] + theta u[t - 1] is white, of variance 1.
        """
        phi, ratio = self.memory, self.wave / self.white
        b = (ratio * (1 - phi**2) + 1 + phi**2) / phi
        theta = (b - np.sqrt(b * b - 4)) / 2
        start = np.maximum((1 + ratio) * theta / phi - 1, 0)
        return np.c_[np.sqrt(self.white * phi / theta), np.full(len(b), phi), theta, start]


def _contrast_variances(row: Floats, widths: Ints, robust: bool) -> Floats:
    variances, squares, ends = _square_contrasts(row, widths)
    for i, some in enumerate(np.split(squares, ends)[:-1] if robust else []):
        middle = np.partition(some, len(some) // 2)[len(some) // 2] if len(some) else 0
        variances[i] = middle / 0.455 or variances[i if len(some) else i - 1]  # chi-square's median
    return np.maximum(variances, LEAST_SD**2)


@kernel
def _square_contrasts(row: Floats, widths: Ints) -> tuple[Floats, Floats, Ints]:
    """The mean square at each width 1, 2, 4 ..., all the squares, and where each width's end."""
    sums, squares = np.empty(len(row) + 1), np.empty(4 * len(row))
    means, ends = np.empty(len(widths)), np.empty(len(widths), np.int64)
    sums[0], seen, count, mean = 0.0, 0, 0, 0.0
    for value in row:
        if value == value:
            sums[seen + 1], seen = sums[seen] + value, seen + 1
    for i in range(len(widths)):
        width, first, total = widths[i], count, 0.0
        for s in range(0, seen + 1 - 2 * width, max(1, width // 4)):  # More overlap adds nothing.
            contrast = sums[s + 2 * width] - 2 * sums[s + width] + sums[s]
            squares[count] = contrast * contrast * (0.5 / width)
            total, count = total + squares[count], count + 1
        if count > first:  # A row too short for this width keeps the last one's.
            mean = total / (count - first)
        means[i], ends[i] = mean, count
    return means, squares, ends
