"""Testing groups against each other, region by region."""

from collections.abc import Sequence
from functools import cache

import numpy as np
import pandas as pd
from scipy import special

from cghseg.analysis.bands import with_bands
from cghseg.analysis.calls import call_codes
from cghseg.analysis.patients import one_per_patient
from cghseg.core.arrays import Flags, Floats, segment_means
from cghseg.core.scores import centred_ranks
from cghseg.errors import InputError, listing
from cghseg.groups import UNASSIGNED, find_groups
from cghseg.result import Result

DRAWS = 50_000  # tables for Fisher's test


def compare(
    result: Result,
    groups: Sequence[str] | None = None,
    *,
    patient: str | None = None,
    sex_chromosomes: bool | None = None,
) -> pd.DataFrame:
    """Test for differences between groups on the regions between all their breakpoints.

    `p` is that of the Kruskal-Wallis test on the samples' mean log2 ratios, and `q` is its
    Benjamini-Hochberg adjustment. Fisher's test does the same for gains and for losses.

    Args:
        groups: Those to compare. By default, all but the samples that have no group.
        patient: A column of the sample sheet; one tumour counts for each patient.
        sex_chromosomes: Whether to test X and Y. This and `patient` default to the run's.

    Raises:
        InputError: If there are not two groups.
    """
    settings = result.run["parameters"]
    names = find_groups(groups, list(result.groups)) if groups else comparable_groups(result)
    if len(names) < 2:
        raise InputError(
            f"Comparing takes two groups or more, and there is only {listing(result.groups)}. "
            "Run with --samples and --group-by."
        )
    members = {name: result._members[name] for name in names}
    members = one_per_patient(result, members, patient or settings["patient"])
    samples = np.concatenate(list(members.values()))
    member = np.repeat(np.eye(len(names), dtype=bool), [len(m) for m in members.values()], axis=0)
    table = result._stretches(
        settings["sex_chromosomes"] if sex_chromosomes is None else sex_chromosomes
    )

    # A fitted level depends on the group it was fitted in, which an observed mean does not.
    edges, regions = result._steps.edges, table.index.to_numpy()
    means = np.array(
        [segment_means(result.cohort.values[:, j], edges)[0][regions] for j in samples]
    )
    if settings["recentre"]:
        means -= [[result.run["neutral_levels"][result.cohort._names[j]]] for j in samples]
    levels = result._steps.levels[np.ix_(samples, regions)]
    calls, called = call_codes(levels, settings["thresholds"]), ~np.isnan(levels)
    p, effect = kruskal_wallis(means.T, member)
    p_calls = [
        fisher(side.T, called.T, member, settings["seed"]) for side in (calls > 0, calls < 0)
    ]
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
    table = table.reset_index(drop=True)
    return (
        with_bands(table, result._tables["cytobands"]) if "cytobands" in result._tables else table
    )


def comparable_groups(result: Result) -> list[str]:
    return [name for name in result.groups if name != UNASSIGNED]


def kruskal_wallis(values: Floats, member: Flags) -> tuple[Floats, Floats]:
    """The p-value and the share of the ranks' variance explained, for R x L values.

    `member` is L x groups. Both are 1 and 0 where fewer than two groups have values.
    """
    ranks, counts = centred_ranks(values), (~np.isnan(values)).astype(float) @ member
    between = ((ranks @ member) ** 2 / np.maximum(counts, 1)).sum(axis=1)
    df = np.count_nonzero(counts, axis=1) - 1
    effect = np.where(df > 0, between / np.maximum((ranks**2).sum(axis=1), 1e-300), 0)
    return special.chdtrc(np.maximum(df, 1), effect * np.maximum(counts.sum(axis=1) - 1, 0)), effect


def fisher(altered: Flags, seen: Flags, member: Flags, seed: int) -> Floats:
    """Fisher's test that the groups are altered equally often, for R x L calls.

    Its null distribution is drawn at random, once for each set of margins.
    """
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
