"""Simulated bins of shallow sequencing, whose noise is skewed and grows as copies are lost."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks.planting import Planted

CHROMS, BINS = 8, 2_000  # bins on each chromosome
EVENTS, LENGTHS = 30, (10, 1_500)  # in each sample, and their range in bins
PURITIES = 0.3, 0.9
BIAS = 0.04  # the SD, in log2, of what correction leaves of each bin's own bias
DISPERSION = 0.05  # of a count's rate, beyond Poisson's


class Depth(NamedTuple):
    reads: int  # in a normal bin
    samples: int


DEPTHS = Depth(15, 1), Depth(15, 10), Depth(100, 1), Depth(100, 10)


def sequenced(depth: Depth, seed: int) -> Planted:
    rng, rows = np.random.default_rng([seed, *depth]), np.arange(CHROMS * BINS)
    copies = np.full((len(rows), depth.samples), 2)
    for sample in range(depth.samples):
        for _ in range(EVENTS):
            start, length = rng.integers(len(rows)), int(np.exp(rng.uniform(*np.log(LENGTHS))))
            end = min(start + length, (start // BINS + 1) * BINS)
            copies[start:end, sample] = rng.choice([1, 3, 4], p=[0.5, 0.4, 0.1])
    ratios = 1 + rng.uniform(*PURITIES, depth.samples) * (copies / 2 - 1)
    rates = depth.reads * ratios * 2 ** rng.normal(0, BIAS, (len(rows), 1))
    counts = rng.poisson(rates * rng.gamma(DISPERSION**-2, DISPERSION**2, rates.shape))
    values = np.log2(np.maximum(counts, 0.5) / depth.reads)
    places = pd.DataFrame({"probe": [f"b{row}" for row in rows]})
    places["chrom"] = (1 + rows // BINS).astype(str)
    places["pos"] = 1 + 50_000 * (rows % BINS)
    probes, truth = (pd.DataFrame(part).add_prefix("s") for part in (values, np.log2(ratios)))
    return Planted(pd.concat([places, probes], axis=1), pd.concat([places, truth], axis=1))
