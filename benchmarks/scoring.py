"""Scoring a fit against known truth. Breakpoints match one to one."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd


class Tolerance(NamedTuple):
    probes: int  # between a true breakpoint and its match
    least_jump: float  # A smaller fitted step is not a claim that this sample changes.


BAC, DENSE = Tolerance(1, 0.06), Tolerance(5, 0.03)


class Score(NamedTuple):
    cohort_f1: float  # over the places where any sample changes
    sample_f1: float  # over pairs of a sample and a place
    rmse: float  # of the levels
    breakpoints: int


def count_hits(true: Iterable[int], found: Iterable[int], within: int = 1) -> int:
    """How many of the ascending true breakpoints each have a found one of their own."""
    free, hits = set(found), 0
    for place in true:
        if near := [other for other in free if abs(other - place) <= within]:
            free.remove(min(near))
            hits += 1
    return hits


def score(truth: pd.DataFrame, smoothed: pd.DataFrame, tolerance: Tolerance = BAC) -> Score:
    """Compare two tables in the layout of `Result.smoothed`, with the same probes."""
    samples, chrom = list(truth.columns[3:]), truth["chrom"].to_numpy()
    true = truth[samples].to_numpy()
    fitted = smoothed[samples].groupby(chrom).ffill().groupby(chrom).bfill().fillna(0).to_numpy()
    within = (chrom[1:] == chrom[:-1])[:, None]
    changes, jumps = (np.abs(np.diff(levels, axis=0)) * within for levels in (true, fitted))
    places = jumps.max(axis=1) > 1e-9
    return Score(
        _f1([changes.max(axis=1) > 0], [places], tolerance.probes),
        _f1(changes.T > 0, tolerance.least_jump <= jumps.T, tolerance.probes),
        float(np.sqrt(np.mean((fitted - true) ** 2))),
        int(places.sum()),
    )


def _f1(true: Iterable[np.ndarray], found: Iterable[np.ndarray], within: int) -> float:
    pairs = [(np.flatnonzero(t).tolist(), np.flatnonzero(f).tolist()) for t, f in zip(true, found)]
    total = sum(len(t) + len(f) for t, f in pairs)
    return 2 * sum(count_hits(t, f, within) for t, f in pairs) / total if total else 1.0


class Coverage(NamedTuple):
    share: float  # of the true starts that were found, those within their interval
    width: float  # the median, in probes


def coverage(truth: pd.DataFrame, segments: pd.DataFrame, within: int = 40) -> Coverage:
    """A true start is found if it and a fitted one are each other's nearest, and close."""
    covered, widths = [], []
    chroms = {str(chrom): rows for chrom, rows in truth.groupby("chrom")}
    for (sample, chrom), own in segments.groupby(["sample", "chrom"]):
        true = np.flatnonzero(np.diff(chroms[chrom][sample])) + 1
        ends = own[["start", "start_low", "start_high"]].to_numpy()[1:].T
        start, low, high = chroms[chrom]["pos"].to_numpy().searchsorted(ends)
        distances = np.abs(true[:, None] - start)
        for t, k in enumerate(distances.argmin(axis=1) if distances.size else []):
            if distances[:, k].argmin() == t and distances[t, k] <= within:
                covered.append(low[k] <= true[t] <= high[k])
                widths.append(high[k] - low[k] + 1)
    return Coverage(float(np.mean(covered)), float(np.median(widths)))
