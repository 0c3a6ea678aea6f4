"""Samples that are not independent: copies of one array, and tumours of one clone."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy

from cghseg.analysis.peak_names import SIGNIFICANT
from cghseg.analysis.statistics import benjamini_hochberg
from cghseg.core.arrays import Floats, Indices, Ints, Vector
from cghseg.core.jit import kernel, subkernel
from cghseg.data.genome import autosomes
from cghseg.data.segmented import Segmented
from cghseg.data.tables import typed
from cghseg.parameters.findings import SampleParameters

COLUMNS = "sample_a", "sample_b", "relation", "n_shared", "q", "noise_correlation"


class BreakpointList(NamedTuple):
    """Breakpoints, in order of direction and then along the genome."""

    sample: Indices
    chrom: Indices  # with rises and falls apart
    row: Indices
    low: Indices  # with `high`, the rows at which another may lie and match
    high: Indices


def related_samples(data: Segmented, differences: Floats, params: SampleParameters) -> pd.DataFrame:
    """Find the related pairs among the samples.

    `differences` are those of `ArrayNoise`. Without probes no pair is sought, since inherited
    variants would make every pair look alike.
    """
    if not differences.size:
        return typed([], COLUMNS)
    names = np.array(data.samples, object)
    breakpoints = _breakpoints(data, params)
    counts = np.bincount(breakpoints.sample, minlength=len(names))
    busyness = counts / max(counts.mean(), 1e-9)
    logs, shared = _clonality(breakpoints, busyness, counts / len(data.intervals), params)
    # The mean of the two directions is halved, because one event has two breakpoints. By Markov's
    # inequality, a likelihood ratio is this large with at most this chance.
    clonal = np.exp(-np.maximum((logs + logs.T) / 4, 0))
    shared = np.minimum(shared, shared.T)
    correlations, copied = _duplication(differences, params)
    p = 2 * np.minimum(clonal, copied)
    a, b = np.nonzero(np.triu(p <= SIGNIFICANT, 1))  # No other pair can be significant.
    q = benjamini_hochberg(p[a, b] * math.comb(len(names), 2) / max(len(a), 1))
    relations = np.where(copied[a, b] < SIGNIFICANT, "duplicate", "clonal")
    pairs = typed(zip(names[a], names[b], relations, shared[a, b], q, correlations[a, b]), COLUMNS)
    return pairs[q <= SIGNIFICANT].sort_values("q", kind="stable", ignore_index=True)


def _breakpoints(data: Segmented, params: SampleParameters) -> BreakpointList:
    segments, intervals = data.tables["segments"], data.intervals
    rows = intervals.rows_within(segments).first
    ends = {"start": "start_low", "end": "start_high"}  # A result of 1.0.0 has no intervals.
    ends = {key: segments.get(name, segments["start"]) for key, name in ends.items()}
    low, end = intervals.rows_within(segments.assign(**ends))
    sample = pd.Index(data.samples).get_indexer(segments["sample"])
    chrom = pd.Index(autosomes(intervals.chroms)).get_indexer(segments["chrom"])
    step = np.diff(segments["log2"], prepend=np.nan)
    inside = (np.diff(sample, prepend=-1) == 0) & (np.diff(chrom, prepend=-1) == 0) & (chrom >= 0)
    kept = np.flatnonzero(inside & (np.abs(step) >= params.related_step) & ~data.masked[rows])
    reach, chrom = params.related_distance, 2 * chrom + (step > 0)
    kept = kept[np.lexsort([rows[kept], chrom[kept]])]
    low, high = np.maximum(low, rows - reach), np.minimum(end - 1, rows + reach)
    columns = sample, chrom, rows, low, high
    return BreakpointList(*(column[kept] for column in columns))


@kernel
def _clonality(
    breakpoints: BreakpointList, busyness: Vector, density: Vector, params: SampleParameters
) -> tuple[Floats, Ints]:
    """L x L: the log likelihood ratio of one clone against two, and the rare breakpoints shared.

    For each of a sample's breakpoints, it weighs whether each other sample has it too. The chance
    that it does is the share of the remaining samples that do, or more if it is a busy tumour.
    """
    samples, count = len(busyness), len(breakpoints.row)
    logs, shared = np.zeros((samples, samples)), np.zeros((samples, samples), np.int64)
    reach, share = params.related_distance, params.inherited_share
    met, matched = np.full(samples, -1), np.empty(samples, np.int64)
    rare, low, high = np.zeros(samples), breakpoints.low, breakpoints.high
    for k in range(count):
        a, matches, other = breakpoints.sample[k], 0, k
        while other > 0 and _near(breakpoints, k, other - 1, reach):
            other -= 1
        while other < count and _near(breakpoints, k, other, reach):
            b = breakpoints.sample[other]
            overlaps = max(low[k], low[other]) <= min(high[k], high[other]) + 1
            if overlaps and b != a and met[b] != k:
                met[b], matched[matches], matches = k, b, matches + 1
            other += 1
        popularity = (max(matches - 1, 0) + 0.2) / (samples - 1)
        if popularity > params.common_breakpoint:
            continue
        rare[a] += 1
        width = min(2 * (high[k] - low[k]) + 3, 2 * reach + 1)
        for b in matched[:matches]:
            chance = min(max(popularity * max(busyness[b], 1), density[b] * width / 2), 1.0)
            shared[a, b] += 1
            logs[a, b] += np.log1p(share / (1 - share) / chance)
    for a in range(samples):
        for b in range(samples):
            logs[a, b] += rare[a] * np.log1p(-share)
    return logs, shared


@subkernel
def _near(breakpoints: BreakpointList, k: int, other: int, reach: float) -> bool:
    distance = abs(breakpoints.row[k] - breakpoints.row[other])
    return breakpoints.chrom[k] == breakpoints.chrom[other] and distance <= reach


def _duplication(differences: Floats, params: SampleParameters) -> tuple[Floats, Floats]:
    """L x L: the correlations of the noise, and the p-value of each against those next to it."""
    seen = (differences != 0).astype(np.float32)
    sizes = np.sqrt(differences**2 @ seen.T)
    correlations = (differences @ differences.T / (sizes * sizes.T + 1e-300)).clip(-1, 1 - 1e-9)
    rank = max(len(seen) - 5, 0)  # that of the fourth closest, after the sample itself
    typical = np.partition(correlations, rank)[:, rank] * (len(seen) > 2)
    a, b = np.nonzero(correlations >= params.duplicate_correlation)
    usual, p = np.maximum(typical[a], typical[b]).clip(0, 0.99), np.ones(correlations.shape)
    excess = np.arctanh(correlations[a, b]) - np.arctanh(usual)
    is_close = 1 - correlations[a, b] < params.duplicate_ratio * (1 - usual)
    counts = (seen @ seen.T)[a, b].astype(float)
    p[a, b] = np.where(is_close, scipy.special.ndtr(-excess * np.sqrt(counts / 8)), 1)
    return correlations, p
