"""Scoring a fit against known truth. Breakpoints match one to one, within one probe."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

LEAST_JUMP = 0.06  # A smaller fitted step is not a claim that this sample changes.


class Score(NamedTuple):
    cohort_f1: float  # over the places where any sample changes
    sample_f1: float  # over pairs of a sample and a place
    rmse: float  # of the levels
    breakpoints: int


def count_hits(true: Iterable[int], found: Iterable[int]) -> int:
    """How many of the ascending true breakpoints each have a found one of their own."""
    free, hits = set(found), 0
    for place in true:
        if near := free & {place - 1, place, place + 1}:
            free.remove(min(near))
            hits += 1
    return hits


def score(truth: pd.DataFrame, smoothed: pd.DataFrame) -> Score:
    """Compare two tables in the layout of `Result.smoothed`, with the same probes."""
    samples, chrom = list(truth.columns[3:]), truth["chrom"].to_numpy()
    true = truth[samples].to_numpy()
    fitted = smoothed[samples].groupby(chrom).ffill().groupby(chrom).bfill().fillna(0).to_numpy()
    within = (chrom[1:] == chrom[:-1])[:, None]
    changes, jumps = (np.abs(np.diff(levels, axis=0)) * within for levels in (true, fitted))
    places = jumps.max(axis=1) > 1e-9
    return Score(
        _f1([changes.max(axis=1) > 0], [places]),
        _f1(changes.T > 0, jumps.T >= LEAST_JUMP),
        float(np.sqrt(np.mean((fitted - true) ** 2))),
        int(places.sum()),
    )


def _f1(true: Iterable[np.ndarray], found: Iterable[np.ndarray]) -> float:
    pairs = [(np.flatnonzero(t).tolist(), np.flatnonzero(f).tolist()) for t, f in zip(true, found)]
    total = sum(len(t) + len(f) for t, f in pairs)
    return 2 * sum(count_hits(t, f) for t, f in pairs) / total if total else 1.0
