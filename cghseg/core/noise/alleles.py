"""The noise of B-allele frequencies, and what a segment's frequencies say despite it.

A heterozygous marker lies at a half plus or minus the segment's imbalance, plus noise. Its mirrored
frequency is its distance from a half, whose mean square is the imbalance squared plus the variance.
"""

from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import LEAST_SD, Floats, Ints
from cghseg.core.noise.medians import running_median
from cghseg.parameters.alleles import AlleleParameters

WINDOW, FEWEST_PROBES = 100, 10  # The noise is measured in windows of so many markers and probes.


class Mirrored(NamedTuple):
    """Some samples' mirrored frequencies at the probes."""

    values: Floats  # L x n, with NaN where a probe has no heterozygous marker
    counts: Floats  # L x n: the number of those markers
    sd: Floats  # L: the noise of one marker

    def winsorised(self, limit: float) -> Floats:
        """A homozygous marker that was taken for heterozygous must not look like an event."""
        values = np.ascontiguousarray(self.values, np.float32)
        medians, reach = running_median(values), (limit * self.sd[:, None]).astype(np.float32)
        return values.clip(medians - reach, medians + reach)


def marker_noise(baf: Floats, counts: Floats) -> float:
    """The SD of one sample's frequencies, from the most balanced part of its genome."""
    seen = np.isfinite(baf)
    if not seen.any():
        return np.nan
    width = int(min(max(WINDOW / counts[seen].mean(), FEWEST_PROBES), seen.sum()))
    size = seen.sum() // width * width
    squares = ((baf - 0.5) ** 2)[seen][:size].reshape(-1, width)
    counts = counts[seen][:size].reshape(-1, width)
    means = np.average(squares, axis=1, weights=counts)
    lowest = means <= np.quantile(means, 0.05)
    tolerance = 1 + 3 * np.sqrt(2 / counts.sum(axis=1).mean())
    for _ in range(5):
        lowest = means <= np.median(means[lowest]) * tolerance
    square = float(np.median(means[lowest]))
    # Noise alone gives the squares a variance of twice their mean squared. If they have much less,
    # no part of the genome is balanced, and the two moments together give the noise.
    variance = float(np.median(((squares - means[:, None]) ** 2 * counts).mean(axis=1)[lowest]))
    if variance < square**2:
        square -= np.sqrt(square**2 - variance / 2)
    return max(float(np.sqrt(square)), LEAST_SD)


def segment_alleles(
    mirrored: Mirrored, sample: Ints, first: Ints, end: Ints, params: AlleleParameters
) -> tuple[Floats, Floats]:
    """Each segment's number of heterozygous markers, and the minor allele's fraction or NaN.

    The fraction is exactly a half unless the frequencies spread significantly beyond their noise.
    """
    n_het, maf = np.zeros(len(sample)), np.full(len(sample), np.nan)
    values = mirrored.winsorised(2 * params.outlier_limit)
    for k, (j, rows) in enumerate(zip(sample, map(slice, first, end))):
        seen = np.isfinite(values[j, rows])
        markers, counts = values[j, rows][seen].astype(float), mirrored.counts[j, rows][seen]
        n_het[k], variance = counts.sum(), mirrored.sd[j] ** 2
        if n_het[k] < params.least_markers:
            continue
        excess = np.average(markers**2, weights=counts) - variance
        relative_error = np.sqrt(2 / n_het[k] + params.variance_scatter**2)
        if excess < params.imbalance_z * variance * relative_error:
            excess = 0.0
        elif excess > 4 * variance:  # Mirroring no longer biases it, and the noise may be another.
            excess = np.median(markers) ** 2 - variance * (1 - np.mean(1 / counts))
        elif _is_one_band(markers, counts, excess, variance):
            excess = 0.0
        maf[k] = max(0.5 - np.sqrt(max(excess, 0.0)), 0.0)
    return n_het, maf


def _is_one_band(values: Floats, counts: Floats, excess: float, variance: float) -> bool:
    """Whether the spread is merely noisier than usual, as at a lower copy number.

    The squares vary less if the frequencies form two bands than if they form one wide band.
    """
    squares, square = values**2, excess + variance
    seen = np.mean(counts * (squares - square) ** 2)
    return bool(seen > 2 * square**2 * (1 + 3 * np.sqrt(14 / len(values))))
