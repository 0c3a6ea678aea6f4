"""Samples that are not independent: copies of one array, and tumours of one clone."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr

from cghseg.analysis.statistics import benjamini_hochberg
from cghseg.core.arrays import Floats, Ints
from cghseg.core.jit import kernel, subkernel
from cghseg.data.genome import autosomes
from cghseg.data.segmented import Segmented
from cghseg.data.tables import typed

REPORTED = 0.05  # the largest q-value in the table
INHERITED = np.array([0.1, 0.3, 0.7])  # the shares of breakpoints that relatives may have in common
LEAST_STEP = 0.1  # in log2; smaller ones may be the edges of waves, which batches share
REACH = 5  # probes; the furthest apart that two breakpoints match
COMMON = 0.25  # A breakpoint says nothing if it is so likely by chance.
WEIGHT = 0.5  # of each breakpoint's evidence, as one event has two ends
LEAST_CORRELATION = 0.7  # of duplicates' noise
CLOSER = 1 / 3  # Their unshared noise is at most this share of that with the next samples.


class Pair(NamedTuple):
    sample_a: str
    sample_b: str
    relation: str
    n_shared: int
    q: float
    noise_correlation: float


class Breaks(NamedTuple):
    """Breakpoints, in order of direction and then along the genome."""

    sample: Ints
    chrom: Ints  # with rises and falls apart
    row: Ints
    low: Ints  # with `high`, the rows at which another may lie and match
    high: Ints


def related_samples(study: Segmented, steps: Floats) -> pd.DataFrame:
    """`steps` are the differences of `batches.window_steps`."""
    if not study.probes.are_real:  # Inherited variants would make every pair look alike.
        return typed([], Pair)
    samples = len(study.samples)
    a, b = np.triu_indices(samples, 1)
    log_ratios, shared = _clonality(_breaks(study), samples, len(study.probes))
    # By Markov's inequality, a likelihood ratio is this large with at most this chance.
    clonal = np.exp(-np.maximum(log_ratios[a, b], 0))
    correlations, copied = _duplication(steps)
    q = benjamini_hochberg(np.minimum(2 * np.minimum(clonal, copied[a, b]), 1))
    rows = [
        Pair(
            sample_a=study.samples[a[k]],
            sample_b=study.samples[b[k]],
            relation="duplicate" if copied[a[k], b[k]] < REPORTED else "clonal",
            n_shared=shared[a[k], b[k]],
            q=q[k],
            noise_correlation=correlations[a[k], b[k]],
        )
        for k in np.flatnonzero(q <= REPORTED)
    ]
    return typed(sorted(rows, key=lambda row: row.q), Pair)


def _breaks(study: Segmented) -> Breaks:
    segments, probes = study.tables["segments"], study.probes
    rows = probes.rows_within(segments).first
    ends = {"start": "start_low", "end": "start_high"}  # A result of 1.0.0 has no intervals.
    low, end = probes.rows_within(
        segments.assign(
            **{key: segments.get(name, segments["start"]) for key, name in ends.items()}
        )
    )
    sample = study.ratios.rows_of(segments["sample"])
    chrom = pd.Index(autosomes(study.genome)).get_indexer(segments["chrom"])
    step = np.diff(segments["log2"], prepend=np.nan)
    inside = (np.diff(sample, prepend=-1) == 0) & (np.diff(chrom, prepend=-1) == 0) & (chrom >= 0)
    kept = np.flatnonzero(inside & (np.abs(step) >= LEAST_STEP) & ~study.masked[rows])
    chrom = 2 * chrom + (step > 0)
    kept = kept[np.lexsort([rows[kept], chrom[kept]])]
    low, high = np.maximum(low, rows - REACH), np.minimum(end - 1, rows + REACH)
    return Breaks(*(column[kept].astype(np.int64) for column in (sample, chrom, rows, low, high)))


def _clonality(breaks: Breaks, samples: int, probes: int) -> tuple[Floats, Ints]:
    """L x L: the log likelihood ratio of one clone against two, and the rare breakpoints shared."""
    counts = np.bincount(breaks.sample, minlength=samples)
    logs, shared = (
        np.zeros((samples, samples, len(INHERITED))),
        np.zeros((samples, samples), np.int64),
    )
    _match(breaks, counts / max(counts.mean(), 1e-9), counts / probes, logs, shared)
    top = logs.max(axis=2)
    each_way = top + np.log(np.exp(logs - top[..., None]).mean(axis=2))
    return (each_way + each_way.T) / 2, np.minimum(shared, shared.T)


@kernel
def _match(breaks: Breaks, busyness: Floats, density: Floats, logs: Floats, shared: Ints) -> None:
    """For each of a sample's breakpoints, weigh whether each other sample has it too.

    The chance that it does is the share of the remaining samples that do, or more if it is a
    busy tumour.
    """
    samples, count = len(busyness), len(breaks.row)
    met, matched = np.full(samples, -1), np.empty(samples, np.int64)
    rare = np.zeros(samples)
    for k in range(count):
        a, found, other = breaks.sample[k], 0, k
        while other > 0 and _near(breaks, k, other - 1):
            other -= 1
        while other < count and _near(breaks, k, other):
            b = breaks.sample[other]
            overlaps = (
                breaks.low[other] <= breaks.high[k] + 1 and breaks.low[k] <= breaks.high[other] + 1
            )
            if overlaps and b != a and met[b] != k:
                met[b], matched[found], found = k, b, found + 1
            other += 1
        popularity = (max(found - 1, 0) + 0.2) / (samples - 1)
        if popularity > COMMON:
            continue
        rare[a] += 1
        width = min(2 * (breaks.high[k] - breaks.low[k]) + 3, 2 * REACH + 1)
        for b in matched[:found]:
            chance = min(max(popularity * max(busyness[b], 1), density[b] * width / 2), 1.0)
            shared[a, b] += 1
            for f in range(len(INHERITED)):
                logs[a, b, f] += WEIGHT * np.log1p(INHERITED[f] / (1 - INHERITED[f]) / chance)
    for a in range(samples):
        for b in range(samples):
            for f in range(len(INHERITED)):
                logs[a, b, f] += WEIGHT * rare[a] * np.log1p(-INHERITED[f])


@subkernel
def _near(breaks: Breaks, k: int, other: int) -> bool:
    return (
        breaks.chrom[k] == breaks.chrom[other] and abs(breaks.row[k] - breaks.row[other]) <= REACH
    )


def _duplication(steps: Floats) -> tuple[Floats, Floats]:
    """L x L: the correlations of the noise, and the p-value of each against those next to it."""
    products, seen = steps @ steps.T, 1.0 * (steps != 0)
    squares = steps**2 @ seen.T
    correlations = (products / (np.sqrt(squares * squares.T) + 1e-300)).clip(-1, 1 - 1e-9)
    ranked = -np.sort(-correlations, axis=1)  # Each row starts with the sample itself.
    usual = ranked[:, min(4, len(ranked) - 1)] if len(ranked) > 2 else np.zeros(len(ranked))
    usual = np.maximum.outer(usual, usual).clip(0, 0.99)
    close = (correlations >= LEAST_CORRELATION) & (1 - correlations < CLOSER * (1 - usual))
    excess = np.arctanh(correlations[close]) - np.arctanh(usual[close])
    p = np.ones(products.shape)
    p[close] = ndtr(-excess * np.sqrt((seen @ seen.T)[close] / 8))
    return correlations, p
