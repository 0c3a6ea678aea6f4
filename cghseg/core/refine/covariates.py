"""The part of one sample's values that follows GC content, or any other covariate of the probes.

It is a robust regression in which every segment has its own intercept. So the slopes come from
the differences within segments alone, and the gain of a GC-rich chromosome cannot bias them.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import LEAST_SD, MAD, Flags, Floats, Ints, probe_noise
from cghseg.core.noise.medians import running_median
from cghseg.core.search.exact import Sums, penalised_search
from cghseg.parameters import Parameters

FINE_KNOTS, COARSE_KNOTS = (2, 20, 50, 80, 95, 99), (33, 85)  # percentiles of a covariate
MOST_PROBES = 20_000  # So many, evenly spaced, are enough for the regression.
PROBES_PER_TERM = 10  # A sample with fewer is not corrected.
MOST_BLOCKS = 500
PASSES = 3  # the first within short runs, and the others within segments
CLUSTERS = 40


def spline_terms(covariate: Floats, knots: Sequence[int], rows: Ints) -> Floats:
    """k x n: a linear spline with knots at these percentiles of the covariate.

    Each term has mean 0 and variance 1 over the `rows`, and is 0 where the covariate is unknown.
    """
    known = rows[np.isfinite(covariate[rows])]
    if not len(known):
        return np.empty((0, len(covariate)), np.float32)
    starts = np.unique(np.percentile(covariate[known], [0, *knots])).astype(np.float32)
    terms = np.maximum(covariate.astype(np.float32), starts[:, None])
    some = terms[:, known].astype(float)
    terms -= some.mean(axis=1, keepdims=True).astype(np.float32)
    terms /= np.maximum(some.std(axis=1, keepdims=True), 1e-6).astype(np.float32)
    terms[:, np.isnan(covariate)] = 0
    return terms[np.ptp(some, axis=1) > 0]


@dataclass(frozen=True)
class Design:
    """The k terms at n probes, and the sums of them that serve every sample."""

    terms: Floats  # k x n, in single precision
    blocks: Ints  # the bounds of short runs of probes, between which segments may end
    chrom_starts: Ints  # the blocks that open a chromosome
    sums: Floats  # k x blocks
    products: Floats  # k x k

    @classmethod
    def of(cls, terms: Floats, chrom: Ints) -> "Design":
        """`chrom` numbers the probes' chromosomes."""
        n, exact = len(chrom), terms.astype(float)
        firsts = np.flatnonzero(np.diff(chrom, prepend=-1))
        starts = np.union1d(firsts, np.arange(0, n, 1 + n // MOST_BLOCKS))
        sums, chrom_starts = np.add.reduceat(exact, starts, axis=1), starts.searchsorted(firsts)
        bounds = np.r_[starts, n]
        return cls(np.ascontiguousarray(terms), bounds, chrom_starts, sums, exact @ exact.T)

    def fit_slopes(self, values: Floats, params: Parameters) -> Floats:
        """The segments and the slopes are estimated alternately, starting from short runs."""
        terms, seen = self.terms, np.isfinite(values)
        slopes, limit = np.zeros(len(terms), np.float32), params.noise.outlier_limit
        # Where rounding makes most neighbours tie, a correction would only hide the noise.
        is_rounded = 2 * np.count_nonzero(np.diff(values[seen])) <= seen.sum()
        if is_rounded or seen.sum() <= PROBES_PER_TERM * len(terms) or not len(terms):
            return slopes
        sums, products = self._without(np.flatnonzero(~seen))
        counts = np.add.reduceat(seen, self.blocks[:-1], dtype=int)
        run = -(-params.correction.first_run // counts.max())
        starts: Ints = np.arange(0, len(counts), run)
        corrected: Floats = values.astype(np.float32)
        for number in range(PASSES):
            if number:
                winsorised = np.where(seen, _winsorised(corrected, limit), 0)
                block_sums = np.add.reduceat(winsorised, self.blocks[:-1])
                starts = _segment_starts(block_sums, counts, params.correction.penalty)
            starts = np.union1d(starts, self.chrom_starts)
            segments = Segments(self.blocks[starts], np.add.reduceat(counts, starts).clip(1), seen)
            means = np.add.reduceat(sums, starts, axis=1) / segments.counts
            # One step of Huber's estimator, by reweighted least squares
            residuals, outliers, weights = segments.clipped_residuals(np.where(seen, corrected, 0))
            holding = segments.starts.searchsorted(outliers, "right") - 1
            outlying = terms[:, outliers] - means[:, holding]
            within = products - (means * segments.counts) @ means.T
            within -= (outlying * (1 - weights)) @ outlying.T
            inverse = np.linalg.inv(within + 1e-5 * len(values) * np.eye(len(terms)))
            step = (inverse @ (terms @ residuals)).astype(np.float32)
            slopes, corrected = slopes + step, corrected - step @ terms
        block_means = means.repeat(np.diff(starts, append=len(counts)), axis=1)
        pulls = self._pulls(residuals, block_means)
        # James and Stein's factor, which is 0 unless the terms explain twice what chance would
        explained, by_chance = slopes @ within @ slopes, np.sum(pulls * (inverse @ pulls))
        return slopes * float(1 - 2 * by_chance / explained if explained > 2 * by_chance else 0)

    def _pulls(self, residuals: Floats, block_means: Floats) -> Floats:
        """k x CLUSTERS: the products of the residuals and the terms, less their segments' means.

        Waves of any origin make neighbours alike, so only long stretches count as independent.
        """
        firsts = np.arange(0, block_means.shape[1], 1 + block_means.shape[1] // CLUSTERS)
        of_means = block_means * np.add.reduceat(residuals, self.blocks[:-1])
        of_terms = np.add.reduceat(self.terms * residuals, self.blocks[firsts], axis=1)
        return of_terms - np.add.reduceat(of_means, firsts, axis=1)

    def _without(self, rows: Ints) -> tuple[Floats, Floats]:
        """The sums and the products, if these probes are missing."""
        absent, sums = self.terms[:, rows].astype(float), self.sums.copy()
        blocks, firsts = np.unique(self.blocks.searchsorted(rows, "right") - 1, return_index=True)
        sums[:, blocks] -= np.add.reduceat(absent, firsts, axis=1)
        return sums, self.products - absent @ absent.T


class Segments(NamedTuple):
    starts: Ints
    counts: Ints  # of their observed probes
    seen: Flags  # whether each probe is observed

    def clipped_residuals(self, values: Floats) -> tuple[Floats, Ints, Floats]:
        """The residuals, clipped at two SDs; the probes that were clipped; and by what factors."""
        residuals = self._centred(values)
        middle, sizes = len(values) - (self.counts.sum() + 1) // 2, np.abs(residuals)
        reach = 2 * np.partition(sizes, middle)[middle] / np.float32(MAD)
        outliers = np.flatnonzero(sizes > reach)
        return self._centred(residuals.clip(-reach, reach)), outliers, reach / sizes[outliers]

    def _centred(self, values: Floats) -> Floats:
        means = (np.add.reduceat(values, self.starts) / self.counts).astype(np.float32)
        return (values - means.repeat(np.diff(self.starts, append=len(values)))) * self.seen


def _segment_starts(sums: Floats, counts: Ints, penalty: float) -> Ints:
    """The blocks that open the segments of a least-squares fit to the blocks' means."""
    observed = np.flatnonzero(counts)
    means = sums[observed] / counts[observed]
    sd = np.fmax(probe_noise(means[None])[0], LEAST_SD)
    running = Sums.of(means[:, None] / sd, np.arange(len(means) + 1))
    return observed[penalised_search(running, penalty, 1)]


def _winsorised(values: Floats, limit: float) -> Floats:
    medians = running_median(values[None])[0]
    reach = np.float32(limit * probe_noise(values[None])[0])
    return np.minimum(np.maximum(values, medians - reach), medians + reach)
