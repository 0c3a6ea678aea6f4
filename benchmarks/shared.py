"""The two forms of dynMKW beside copynumber's multipcf, and on the bladder's amplicons."""

from collections.abc import Iterator

import pandas as pd

import cghseg
from benchmarks import real
from benchmarks.accuracy import DENSE_SETS, SETS
from benchmarks.harness import heading, row
from benchmarks.planting import path_of, planted_set
from benchmarks.scoring import BAC, DENSE, Score, score

METHODS = "paper", "joint"
COHORTS = [name for name in (*SETS, *DENSE_SETS) if name not in ("flat_32", "oligo_shattered_1")]


def table() -> Iterator[str]:
    yield heading("`cohort_f1`", *(f"`{method}`" for method in METHODS), "Best `multipcf`")
    for name in COHORTS:
        ours = (scores_on(name, method).cohort_f1 for method in METHODS)
        yield row(name, *(f"{f1:.2f}" for f1 in (*ours, best_multipcf(name))))
    flat = (scores_on("flat_32", method).breakpoints for method in METHODS)
    yield row("Breakpoints in flat_32", *flat, "")
    yield heading("Bladder by stage", *(f"`{method}`" for method in METHODS))
    results = [cghseg.segment(real.bladder(), "stage", method=method) for method in METHODS]
    yield row("Breakpoints", *(len(result.breakpoints) for result in results))
    yield row("Amplicons kept", *(amplicons_kept(result).sum() for result in results))
    missed = (real.missed(real.bladder(), result.smoothed).sum() for result in results)
    yield row("Obvious changes missed", *missed)


def scores_on(name: str, method: str) -> Score:
    result = cghseg.segment(cghseg.read_cohort(path_of(name)), method=method)
    return score(planted_set(name).truth, result.smoothed, DENSE if name in DENSE_SETS else BAC)


def best_multipcf(name: str) -> float:
    """The cohort_f1 of whichever setting did best on this set."""
    peers = pd.read_csv(path_of(name).with_name("peers.tsv"), sep="\t").query("set == @name")
    return peers["cohort_f1"][peers["peer"].str.startswith("multipcf")].max()


def amplicons_kept(result: cghseg.Result) -> pd.Series:
    """For each of the bladder's amplicons, whether its mean fit is at least half its height."""
    amplicons, fit = real.read_table("bladder/amplicons.tsv"), result.smoothed
    heights = [
        fit[own.sample][(fit["chrom"] == own.chrom) & fit["pos"].between(own.start, own.end)].mean()
        for own in amplicons.itertuples()
    ]
    return heights >= amplicons["log2"] / 2
