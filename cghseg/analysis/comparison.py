"""Testing groups against each other, region by region."""

from functools import cache

import numpy as np
import pandas as pd

from cghseg.core.arrays import Flags, Floats, Ints, segment_means
from cghseg.core.search.scores import centred_ranks
from cghseg.data.calls import call_codes
from cghseg.data.ratios import Ratios
from cghseg.data.settings import Settings
from cghseg.data.steps import Steps

DRAWS = 50_000  # tables for Fisher's test


def compare_regions(
    ratios: Ratios,
    steps: Steps,
    table: pd.DataFrame,
    members: dict[str, Ints],
    neutral: Floats,
    settings: Settings,
) -> pd.DataFrame:
    """Test the groups' samples against each other on each stretch in the table."""
    names, samples = list(members), np.concatenate(list(members.values()))
    member = np.repeat(np.eye(len(names), dtype=bool), [len(m) for m in members.values()], axis=0)
    # A fitted level depends on the group it was fitted in, which an observed mean does not.
    regions = table.index.to_numpy()
    means = np.array([segment_means(ratios.values[j], steps.edges)[0][regions] for j in samples])
    if settings.recentre:
        means -= neutral[samples, None]
    levels = steps.levels[np.ix_(samples, regions)]
    calls, called = call_codes(levels, settings.thresholds), ~np.isnan(levels)
    p, effect = kruskal_wallis(means.T, member)
    p_calls = [fisher(side.T, called.T, member, settings.seed) for side in (calls > 0, calls < 0)]
    q_calls = benjamini_hochberg(np.concatenate(p_calls)).reshape(2, -1)

    def by_group(values: Floats | Flags, seen: Flags) -> Floats:
        counts = seen.T.astype(float) @ member
        return np.where(seen, values, 0.0).T @ member / np.where(counts, counts, np.nan)

    summaries = {
        "mean": by_group(means, ~np.isnan(means)),
        "gain_freq": by_group(calls > 0, called),
        "loss_freq": by_group(calls < 0, called),
    }
    columns = {"p": p, "q": benjamini_hochberg(p), "n_probes": table["n_probes"], "effect": effect}
    highest, lowest = (extreme.reduce(summaries["mean"], 1) for extreme in (np.fmax, np.fmin))
    columns["difference"] = highest - lowest
    columns |= {
        "p_gain": p_calls[0],
        "q_gain": q_calls[0],
        "p_loss": p_calls[1],
        "q_loss": q_calls[1],
    }
    for what, values in summaries.items():
        columns |= {f"{what}_{name}": values[:, i] for i, name in enumerate(names)}
    table = pd.concat(
        [table[["chrom", "start", "end"]], pd.DataFrame(columns, table.index)], axis=1
    )
    return table.reset_index(drop=True)


def kruskal_wallis(values: Floats, member: Flags) -> tuple[Floats, Floats]:
    """The p-value and the share of the ranks' variance explained, for R x L values.

    `member` is L x groups. Both are 1 and 0 where fewer than two groups have values.
    """
    from scipy import special  # slow to import

    ranks, counts = centred_ranks(values), (~np.isnan(values)).astype(float) @ member
    between = ((ranks @ member) ** 2 / np.maximum(counts, 1)).sum(axis=1)
    df = np.count_nonzero(counts, axis=1) - 1
    effect = np.where(df > 0, between / np.maximum((ranks**2).sum(axis=1), 1e-300), 0)
    return special.chdtrc(np.maximum(df, 1), effect * np.maximum(counts.sum(axis=1) - 1, 0)), effect


def fisher(altered: Flags, seen: Flags, member: Flags, seed: int) -> Floats:
    """Fisher's test that the groups are altered equally often, for R x L calls.

    Its null distribution is drawn at random, once for each set of margins.
    """
    from scipy import special  # slow to import

    hits, sizes = (flags.astype(np.int64) @ member for flags in (altered, seen))
    log_factorial = special.gammaln(np.arange(1, len(member) + 2))

    def surprise(counts: np.ndarray, of: np.ndarray) -> Floats:
        return (log_factorial[counts] + log_factorial[of - counts]).sum(axis=-1)

    @cache
    def null(total: int, *of: int) -> Floats:
        rng = np.random.default_rng([seed, total, *of])
        tables = rng.multivariate_hypergeometric(of, total, DRAWS)
        return np.sort(surprise(tables, np.array(of)))

    p = np.ones(len(hits))
    for i in np.flatnonzero(hits.any(axis=1)):
        milder = null(hits[i].sum(), *sizes[i]).searchsorted(surprise(hits[i], sizes[i]) - 1e-9)
        p[i] = 1 - milder / (DRAWS + 1)
    return p


def benjamini_hochberg(p: Floats) -> Floats:
    order, q = np.argsort(p)[::-1], np.empty(len(p))
    q[order] = np.minimum.accumulate(p[order] * len(p) / np.arange(len(p), 0, -1))
    return q
