"""Segmenting each sample on its own, under the prior odds that the cohort gives it."""

import math
from typing import Annotated, NamedTuple

import numpy as np

from cghseg.core.arrays import Floats, Indices, Ints, Marks, Matrix, Vector
from cghseg.core.jit import kernel
from cghseg.core.noise.model import Weighted
from cghseg.core.refine import step_evidence
from cghseg.core.refine.allele_evidence import WITH_ALLELES, fill_allele_sums
from cghseg.core.refine.candidates import propose
from cghseg.core.refine.position_posterior import locate
from cghseg.core.refine.pruning import log_odds, select
from cghseg.core.refine.step_evidence import COLUMNS, Samples

BREAKPOINT = np.dtype([
    ("sample", np.int64),
    ("boundary", np.int64),  # the first probe of the new segment
    ("low", np.int64),  # with `high`, a 95% interval for the boundary
    ("high", np.int64),
    ("step", float),
    ("odds", float),  # in logs, against no breakpoint
    ("shared", float),  # the probability that it is a shared breakpoint
    ("otherwise", float),  # the log likelihood of the alternatives: elsewhere, or no breakpoint
])  # fmt: skip
BreakpointTable = Annotated[np.ndarray, BREAKPOINT, 1]  # by sample and then by boundary


class SharedBreakpoints(NamedTuple):
    """The positions at which several samples step in the same direction."""

    boundary: Indices  # P: the first probe after the step
    rises: Indices  # P: 1 or 0
    odds: Matrix  # L x P: that a sample steps there, judged by the other samples alone

    @classmethod
    def none(cls, samples: int) -> "SharedBreakpoints":
        return cls(np.empty(0, np.int64), np.empty(0, np.int64), np.empty((samples, 0)))

    @classmethod
    def of(cls, positions: Ints, odds: Floats) -> "SharedBreakpoints":
        """From 2P x L odds, with a row for a fall and one for a rise at each position."""
        rows = np.flatnonzero(odds.any(axis=1))
        return cls(positions[rows // 2], rows % 2, odds[rows].T)


class SampleSearch(NamedTuple):
    """All that the search is given."""

    data: Weighted
    alleles: Weighted  # the mirrored frequencies, in SDs, and their counts of markers; or no rows
    allowed: Marks  # the boundaries at which a segment may start
    samples: Samples
    variances: Matrix  # for each sample; see `propose`
    shared: SharedBreakpoints

    def run(self) -> tuple[BreakpointTable, Floats]:
        """The breakpoints; and at each boundary their expected number, less the likeliest one."""
        rows, count = 0, 64 * len(self.samples) + self.data.values.size // 50
        while count > rows:
            rows, support = count, np.zeros(len(self.allowed))
            count = _fit(self, breakpoints := np.empty(rows, BREAKPOINT), support)
        return breakpoints[:count].copy(), support


@kernel
def _fit(search: SampleSearch, out: BreakpointTable, support: Vector) -> int:
    """Fill as much of the table of breakpoints as there is room for, and count its rows."""
    (values, weights), (mirrored, markers), allowed, samples, variances, shared = search
    n, count = values.shape[1], 0
    sums = np.zeros((n + 1, WITH_ALLELES if len(mirrored) else COLUMNS))
    odds, posterior = np.zeros((n + 1, 2)), np.zeros((2, n + 1))
    marked, candidates = np.zeros(n + 1, np.bool_), np.zeros(n + 1, np.int64)
    likeliest = np.zeros(n + 1)
    for j in range(len(samples)):
        sample, last = samples[j], 1
        step_evidence.fill_sums(values[j], weights[j], sums)
        if len(mirrored):
            fill_allele_sums(mirrored[j], markers[j], sums)
        propose(sums, variances[j], allowed, marked, sample.candidate_statistic)
        for p in range(len(shared.boundary)):
            marked[shared.boundary[p]] = True
            odds[shared.boundary[p], shared.rises[p]] = shared.odds[j, p]
        for boundary in range(1, n):
            candidates[last], last, marked[boundary] = boundary, last + marked[boundary], False
        candidates[last] = n

        kept = select(sums, sample, odds, candidates[: last + 1], sample.candidate_log_odds)
        for k in range(1, len(kept) - 1):
            flanks = kept[k - 1], kept[k], kept[k + 1]
            position = locate(sums, sample, odds, allowed, flanks, posterior)
            kept[k] = position.best
            for boundary in range(position.low, position.high + 1):
                support[boundary] += min(posterior[0, boundary], likeliest[boundary])
                likeliest[boundary] = max(posterior[0, boundary], likeliest[boundary])

        kept = select(sums, sample, odds, kept, sample.threshold)
        for k in range(1, len(kept) - 1):
            first, end = kept[k - 1], kept[k + 1]
            position = locate(sums, sample, odds, allowed, (first, kept[k], end), posterior)
            kept[k] = position.best
            if count < len(out):
                row, step = out[count], step_evidence.step_at(sums, sample, first, kept[k], end)
                row.sample, row.boundary, row.step = j, position.best, step.size
                row.low, row.high, row.shared = position.low, position.high, position.shared
                row.odds = log_odds(sums, sample, odds, first, kept[k], end)
                # The odds of no breakpoint, on the scale of the positions' likelihoods
                none = position.peak - step_evidence.log_likelihood(step)
                private = position.private + math.log(step_evidence.size_factor(sample, step))
                row.otherwise = np.logaddexp(private, none)
            count += 1
    return count
