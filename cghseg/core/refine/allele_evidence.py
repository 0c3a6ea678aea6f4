"""The evidence for a step in one sample's mirrored B-allele frequencies.

Where a sample has frequencies, its cumulative sums have further columns. Those hold frequencies in
units of their noise.
"""

import math

import numpy as np

from cghseg.core.arrays import Floats
from cghseg.core.jit import subkernel
from cghseg.core.refine.step_evidence import COLUMNS, Sample, Step

# The sums of w, w x and w x^2, where w counts markers; and of the probes that have any
MARKERS, TOTAL, SQUARES, PROBES = range(COLUMNS, WITH_ALLELES := COLUMNS + 4)
LEAST_VARIANCE = 1 - 2 / math.pi  # that of mirrored noise


@subkernel
def has_alleles(sums: Floats) -> bool:
    return sums.shape[1] > COLUMNS


@subkernel
def fill_allele_sums(values: Floats, counts: Floats, sums: Floats) -> None:
    markers = total = squares = probes = 0.0
    for i in range(len(values)):
        if values[i] == values[i]:
            w, value = np.float64(counts[i]), np.float64(values[i])
            markers, total, probes = markers + w, total + w * value, probes + 1
            squares += w * value * value
        sums[i + 1, MARKERS], sums[i + 1, TOTAL] = markers, total
        sums[i + 1, SQUARES], sums[i + 1, PROBES] = squares, probes


@subkernel
def allele_contrast(sums: Floats, first: int, at: int, end: int) -> Step:
    """The step between the flanks' means, with its variance if one marker's is 1."""
    left = sums[at, MARKERS] - sums[first, MARKERS]
    right = sums[end, MARKERS] - sums[at, MARKERS]
    if left == 0 or right == 0:
        return Step(0.0, 1e12)
    before, after = sums[at, TOTAL] - sums[first, TOTAL], sums[end, TOTAL] - sums[at, TOTAL]
    return Step(after / right - before / left, 1 / left + 1 / right)


@subkernel
def allele_noise(sums: Floats, sample: Sample, first: int, at: int, end: int) -> float:
    """The flanks' variance, pooled as in Welch's test. Mirroring makes it depend on their level."""
    total = weighted = 0.0
    for a, b in ((first, at), (at, end)):
        weight, flank = sums[b, MARKERS] - sums[a, MARKERS] + 1e-12, sums[b, TOTAL] - sums[a, TOTAL]
        squares = sums[b, SQUARES] - sums[a, SQUARES] - flank * flank / weight
        freedom = max(sums[b, PROBES] - sums[a, PROBES] - 1, 0)
        variance = (sample.local_noise_prior + squares) / (sample.local_noise_prior + freedom)
        total += 1 / weight
        weighted += max(variance, LEAST_VARIANCE) / weight
    return sample.linkage * weighted / total


@subkernel
def allele_log_ratio(
    sums: Floats, sample: Sample, first: int, at: int, end: int
) -> tuple[float, float]:
    """The log Bayes factor of a step against none, and the step's information at each probe."""
    size, variance = allele_contrast(sums, first, at, end)
    noise = allele_noise(sums, sample, first, at, end)
    markers = sums[at, MARKERS] - sums[first, MARKERS]
    left = (sums[at, TOTAL] - sums[first, TOTAL]) / (markers + 1e-12)
    imbalance_squared = max(min(left, left + size) ** 2 - 1, 0)
    variance = variance * noise + sample.scatter_per_imbalance**2 * imbalance_squared
    wider = variance + sample.allele_size**2
    fit = sample.sensitivity * size**2 * (1 / variance - 1 / wider) / 2
    ratio = fit + math.log(variance / wider) / 2
    return ratio, size**2 / noise * (sums[end, MARKERS] - sums[first, MARKERS]) / (end - first)


@subkernel
def with_alleles(sample: Sample, of_ratios: float, of_alleles: float) -> float:
    """The log Bayes factor of a breakpoint that moves either signal or both, from each one's."""
    both, one = of_ratios + of_alleles, (1 - sample.in_both) / 2
    top = max(both, of_ratios, of_alleles)
    alone = math.exp(of_ratios - top) + math.exp(of_alleles - top)
    return top + math.log(sample.in_both * math.exp(both - top) + one * alone)
