"""The error rates and the power of the analyses, from probes to q-values."""

from collections.abc import Iterator

import numpy as np

import cghseg
from benchmarks.harness import heading, row
from benchmarks.nulls import (
    LEVEL,
    PEAKS,
    batches,
    compared,
    discoveries,
    random_breakpoints,
    relabelled,
    rolled,
)

# For each number of tumours: the cohorts that are tried, and the share that carries a true peak
SIZES = {9: (40, 0.45), 32: (30, 0.2), 150: (12, 0.08), 1000: (4, 0.04)}
EVENTS = {"quiet": 2, "heavily altered": 25}


def table() -> Iterator[str]:
    yield from _recurrence()
    yield from _chromosome_ends()
    yield from _comparison()


def _recurrence() -> Iterator[str]:
    yield heading(
        "Tumours",
        "Cohorts",
        "With a false peak",
        "With a false arm",
        "Carriers",
        "False discovery rate",
        "Power",
    )
    for samples, (cohorts, carriers) in SIZES.items():
        for name, events in EVENTS.items():
            _, false, arms = np.transpose(
                [discoveries(rolled(samples, events, 0, seed), False) for seed in range(cohorts)]
            )
            true, wrong, _ = np.transpose(
                [
                    discoveries(rolled(samples, events, carriers, 100 + seed), True)
                    for seed in range(cohorts)
                ]
            )
            rate, power = np.mean(wrong / np.maximum(true + wrong, 1)), true.mean() / len(PEAKS)
            yield row(
                f"{samples:,}, {name}",
                cohorts,
                np.count_nonzero(false),
                np.count_nonzero(arms),
                round(carriers * samples),
                f"{rate:.1%}",
                f"{power:.0%}",
            )


def _chromosome_ends() -> Iterator[str]:
    yield heading("Tumours", "Breakpoints on each chromosome", "Cohorts", "With a peak", "Peaks")
    for samples, breakpoints, cohorts in (
        (20, 2, 60),
        (80, 1, 60),
        (80, 2, 60),
        (80, 5, 60),
        (800, 2, 12),
    ):
        tables = (random_breakpoints(samples, breakpoints, 100 + seed) for seed in range(cohorts))
        peaks = [(cghseg.analyse(table).recurrent["q"] <= LEVEL).sum() for table in tables]
        yield row(samples, breakpoints, cohorts, np.count_nonzero(peaks), sum(peaks))


def _comparison() -> Iterator[str]:
    yield heading(
        "No true difference",
        "Regions at p ≤ 0.05",
        "Beyond burden",
        "Cohorts with any q ≤ 0.05",
        "Burden at p ≤ 0.05",
        "Related pairs",
    )
    settings = {
        "Random labels, 3 × 9": [relabelled(9, seed) for seed in range(60)],
        "Weak and strong waves, 2 × 20": [batches(20, seed) for seed in range(40)],
    }
    for name, cohorts in settings.items():
        results = [compared(cohort) for cohort in cohorts]
        tables = [result.findings["comparison"] for result in results]
        shares = (
            np.mean([(table[p] <= LEVEL).mean() for table in tables])
            for p in ("p", "p_beyond_burden")
        )
        found = sum((table["q"] <= LEVEL).any() for table in tables)
        burden = np.mean([result.burden["p"] <= LEVEL for result in results])
        related = sum(len(result.related) for result in results)
        yield row(
            name,
            *(f"{share:.1%}" for share in shares),
            f"{found} of {len(tables)}",
            f"{burden:.1%}",
            related,
        )
    tables = [
        compared(batches(20, seed, difference=0.4)).findings["comparison"] for seed in range(10)
    ]
    power = np.mean([(table["q"][table["chrom"] == "8"] <= LEVEL).mean() for table in tables])
    yield f"\nA gain of 0.4 in the group with strong waves is found in {power:.0%} of its regions."
