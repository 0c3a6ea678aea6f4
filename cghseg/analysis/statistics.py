"""Tests between groups, each for many regions at once. Matrices are R x L, and NaN is missing."""

import numpy as np
import scipy

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.core.search.scores import centred_ranks

SMALLEST = 1e-300  # A lower q-value is given as this, since it would soon round to 0.


def membership(members: dict[str, Ints]) -> Flags:
    """L x groups, for the groups' samples laid end to end."""
    return np.eye(len(members), dtype=bool).repeat([len(rows) for rows in members.values()], axis=0)


def kruskal_wallis(values: Floats, member: Flags) -> tuple[Floats, Floats]:
    """The p-value and the share of the ranks' variance explained, for R x L values.

    `member` is L x groups. Both are 1 and 0 where fewer than two groups have values.
    """
    ranks, counts = centred_ranks(values), (~np.isnan(values)).astype(float) @ member
    between = ((ranks @ member) ** 2 / np.maximum(counts, 1)).sum(axis=1)
    df = np.count_nonzero(counts, axis=1) - 1
    effect = np.where(df > 0, between / np.maximum((ranks**2).sum(axis=1), 1e-300), 0)
    statistic = effect * np.maximum(counts.sum(axis=1) - 1, 0)
    return scipy.special.chdtrc(np.maximum(df, 1), statistic), effect


def benjamini_hochberg(p: Floats) -> Floats:
    """The Benjamini-Hochberg adjustment. SciPy has it, but takes half a second to import."""
    order, q = np.argsort(p)[::-1], np.empty(len(p))
    q[order] = np.minimum.accumulate(p[order] * (len(p) / np.arange(len(p), 0, -1)))
    return q.clip(SMALLEST, 1)


def rank_ancova(values: Floats, covariates: Floats, member: Flags) -> Floats:
    """The groups' p-value in a regression of the ranks on them and on R x L x k covariates."""
    seen, ranks = ~np.isnan(values), centred_ranks(values)
    ones = np.ones((*values.shape, 1))

    def unexplained(design: Floats) -> tuple[Floats, Floats]:
        design = design * seen[..., None]
        products = design.transpose(0, 2, 1) @ design
        inverse = np.linalg.pinv(products, 1e-10, hermitian=True)
        fitted = design @ (inverse @ (design.transpose(0, 2, 1) @ ranks[..., None]))
        rank = np.einsum("rij,rji->r", inverse, products).round()
        return ((ranks - fitted[..., 0]) ** 2).sum(axis=1), rank

    before, small = unexplained(np.concatenate([covariates, ones], axis=2))
    after, large = unexplained(np.concatenate([covariates, ones * member], axis=2))
    added, left = large - small, seen.sum(axis=1) - large
    testable = (added > 0) & (left > 0)
    added, left = np.maximum(added, 1), np.maximum(left, 1)
    ratio = np.maximum(before - after, 0) / added / (after / left + 1e-12)
    return np.where(testable, scipy.special.fdtrc(added, left, ratio), 1.0)
