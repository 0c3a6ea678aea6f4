"""Choosing the number of breakpoints by a penalty for each, which needs no upper limit."""

from itertools import pairwise
from typing import TypeVar

import numpy as np
import scipy

from cghseg.core.arrays import Floats, Ints
from cghseg.core.search.exact import Sums, penalised_search
from cghseg.core.search.scores import whitened_ranks
from cghseg.core.search.screen import EXACT_UP_TO, screened_search

NOISE_WINDOW = 50  # rows; fewer give too rough an estimate of a variance
Degrees = TypeVar("Degrees", float, Floats)


def penalised_breakpoints(
    scores: Floats, boundaries: Ints, penalty: float | Floats, min_size: int, exact: bool
) -> Ints:
    """The least-squares segmentation of any scores, with `penalty` for each breakpoint."""

    def search(sums: Sums) -> Ints:
        return penalised_search(sums, penalty, min_size)

    if exact or len(boundaries) <= EXACT_UP_TO:
        return search(Sums.of(scores, boundaries))
    return screened_search(scores, boundaries, search)


def significant_breakpoints(
    values: Floats, boundaries: Ints, alpha: float, min_size: int, exact: bool
) -> Ints:
    """The breakpoints of n x L values that each gain the chi-square quantile at `alpha` / n.

    Large steps use up the range of the ranks and can hide small ones. So each segment is ranked
    afresh and searched again, until none divides.
    """
    breakpoints, waiting = list[int](), [(0, len(values))]
    while waiting:
        first, end = waiting.pop()
        inside = boundaries[boundaries.searchsorted(first) : boundaries.searchsorted(end) + 1]
        ranks = whitened_ranks(values[first:end])
        if end - first < 2 * min_size or not ranks.shape[1]:
            continue
        scores = _in_units_of_noise(ranks)
        penalty = chi_square_quantile(alpha / len(values), ranks.shape[1])
        steps = first + penalised_breakpoints(scores, inside - first, penalty, min_size, exact)
        if len(steps):
            breakpoints += steps.tolist()
            waiting += pairwise([first, *steps.tolist(), end])
    return np.sort(np.array(breakpoints, np.int64))


def _in_units_of_noise(ranks: Floats) -> Floats:
    """Rescale n x d whitened ranks, whose variance of 1 holds the steps as well as the noise.

    Differences between neighbours show the noise alone. Along each of their principal axes, the
    noisiest window counts, since a long segment spreads its noise over more ranks than a short one.
    """
    n, width = ranks.shape
    # Ties and outliers can give a few rows long scores, and two such rows must not make a segment.
    longest = chi_square_quantile(0.05, width)
    scores = ranks * np.sqrt(longest / np.maximum((ranks**2).sum(axis=1, keepdims=True), longest))
    differences = np.diff(scores, axis=0)
    scores = (scores - scores.mean(axis=0)) @ np.linalg.eigh(differences.T @ differences)[1]
    windows = np.array_split(np.diff(scores, axis=0) ** 2 / 2, max(n // NOISE_WINDOW, 1))
    noise = np.max([window.mean(axis=0) for window in windows], axis=0)
    # With no step at all, the least share of noise still falls this low by chance (Wigner's law).
    by_chance = 1 - np.sqrt(2 * width / n) - 2 / np.sqrt(n)
    return scores * np.sqrt(np.maximum(by_chance * scores.var(axis=0) / noise, 1))


def chi_square_quantile(tail: float, df: Degrees) -> Degrees:
    """Wilson and Hilferty's approximation, which errs upwards in the far tail."""
    spread = 2 / (9 * df)
    return df * (1 - spread - float(scipy.special.ndtri(tail)) * spread**0.5) ** 3
