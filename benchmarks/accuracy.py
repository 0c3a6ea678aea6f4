"""The default method's accuracy on real tumours, in real noise, and on fresh simulated cohorts."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

import cghseg
from benchmarks import real
from benchmarks.harness import DATA, heading, row
from benchmarks.peer import dnacopy_levels
from benchmarks.planting import (
    RECIPES,
    Planted,
    path_of,
    planted_set,
    replant,
    share_seen_by_the_study,
    without_real_events,
)
from benchmarks.scoring import BAC, DENSE, Tolerance, coverage, score
from benchmarks.sequencing import DEPTHS, sequenced

DENSE_SETS = (
    "oligo_shared_30",
    "oligo_unshared_20",
    "oligo_shattered_6",
    "oligo_shattered_1",
    "snp_spliced_4",
    "bins_unshared_13",
)
SETS = "coriell_15", "typical_9", "typical_57", "faint_32", "outliers_16", "flat_32"
SIMULATIONS: dict[str, dict[str, Any]] = {
    "2,400 × 30": {},
    "2,400 × 30, faint events": {"amplitude": 1.7},
    "2,400 × 30, strong waves": {"waves": 0.8},
    "2,400 × 30, 5% outliers": {"outliers": 0.05},
    "2,400 × 4": {"n_samples": 4},
    "2,400 × 1": {"n_samples": 1},
    "60,000 × 8, unshared ends, rearranged": {
        "n_probes": 60_000,
        "n_samples": 8,
        "shared": 0,
        "unshared": 24,
        "rearranged": 1,
        "amplitude": 2,
    },
    "60,000 × 8, faint events": {"n_probes": 60_000, "n_samples": 8, "amplitude": 1.7},
}
TAILS = {"Gaussian": 1e9, "Student's t, 3 df": 3, "Cauchy": 1}
SEEDS = 101, 102, 103
MORE_SEEDS = range(101, 111)  # One shallow genome's F1 varies by 0.05 from seed to seed.
DIGITS = {"cohort_f1": 3, "sample_f1": 3, "rmse": 4, "breakpoints": 0}


def table() -> Iterator[str]:
    if (DATA / "truth").exists():
        yield from real.table()
        yield from _real_noise()
        yield from _real_events_in_the_noise()
        yield from _fresh_events()
    yield heading("Simulated (DNAcopy in brackets)", *list(DIGITS)[:3])
    for name, options in SIMULATIONS.items():
        drawn = (cghseg.simulate(seed=seed, **options) for seed in SEEDS)
        sets = [Planted(cohort.to_frame(), truth) for cohort, truth in drawn]
        yield row(name, *_against_dnacopy(sets, DENSE if len(sets[0].truth) > 10_000 else BAC))
    yield heading("Sequencing (DNAcopy in brackets)", *list(DIGITS)[:3])
    for depth in DEPTHS:
        sets = [sequenced(depth, seed) for seed in MORE_SEEDS]
        yield row(f"{depth.reads} reads a bin × {depth.samples}", *_against_dnacopy(sets, DENSE))
    yield heading("Noise alone: probes × samples", *TAILS)
    for n, width in (20, 1), (20, 500), (200, 40), (2_000, 10), (20_000, 1):
        shares = (_false_share(n, width, df) for df in TAILS.values())
        yield row(f"{n:,} × {width}", *(f"{share:.1%}" for share in shares))


def _false_share(n: int, width: int, df: float) -> float:
    """The share of 200 chromosomes, in 10 genomes of independent noise, that get a breakpoint."""
    rng, hits, rows = np.random.default_rng([n, width]), 0, np.arange(20 * n)
    for _ in range(10):
        values = pd.DataFrame(rng.standard_t(df, (len(rows), width)) / 10).add_prefix("s")
        frame = pd.concat([pd.DataFrame({"chrom": 1 + rows // n, "pos": 1 + rows}), values], axis=1)
        hits += cghseg.segment(cghseg.Cohort.from_frame(frame)).breakpoints["chrom"].nunique()
    return hits / 200


def _real_noise() -> Iterator[str]:
    peers = pd.concat(
        pd.read_csv(DATA / kind / "peers.tsv", sep="\t") for kind in ("dense", "truth")
    )
    best = peers.groupby("set").agg({"cohort_f1": "max", "sample_f1": "max", "rmse": "min"})
    yield heading("Set (best peer in brackets)", *DIGITS, "Starts covered", "Median interval")
    for name in *DENSE_SETS, *SETS:
        result, truth = cghseg.segment(cghseg.read_cohort(path_of(name))), planted_set(name).truth
        ours = score(truth, result.smoothed, DENSE if name in DENSE_SETS else BAC)
        cells = _beside(ours, best.loc[name])
        if name == "flat_32":
            yield row(name, "", "", cells[2], ours.breakpoints, "", "")
        else:
            share, width = coverage(truth, result.segments, 40 if name in DENSE_SETS else 8)
            yield row(name, *cells, ours.breakpoints, f"{share:.0%}", f"{width:g}")


def _real_events_in_the_noise() -> Iterator[str]:
    seen = "Unplanted steps that the study saw too (by chance)"
    yield heading("Set", seen, *(f"{measure}, shuffled" for measure in DIGITS))
    for name in SETS[1:]:
        fit = cghseg.segment(cghseg.read_cohort(path_of(name))).smoothed
        probes, truth = without_real_events(name)
        ours = score(truth, cghseg.segment(cghseg.Cohort.from_frame(probes)).smoothed)
        cells = [f"{value:.{digits}f}" for value, digits in zip(ours, DIGITS.values())]
        yield row(name, "{:.0%} ({:.0%})".format(*share_seen_by_the_study(name, fit)), *cells)


def _fresh_events() -> Iterator[str]:
    yield heading("Fresh events (DNAcopy in brackets)", *list(DIGITS)[:3])
    for name, recipe in RECIPES.items():
        sets = (replant(recipe, seed) for seed in SEEDS)
        yield row(name, *_against_dnacopy(sets, DENSE if recipe.noise in DENSE_SETS else BAC))


def _against_dnacopy(sets: Iterable[Planted], tolerance: Tolerance) -> list[str]:
    scores = []
    for probes, truth in sets:
        cohort = cghseg.Cohort.from_frame(probes)
        fits = cghseg.segment(cohort).smoothed, dnacopy_levels(cohort)
        scores.append([score(truth, fit, tolerance) for fit in fits])
    return _beside(*np.mean(scores, axis=0))[:3]


def _beside(ours: Any, theirs: Any) -> list[str]:
    return [f"{a:.{d}f} ({b:.{d}f})" for a, b, d in zip(ours, theirs, DIGITS.values())]
