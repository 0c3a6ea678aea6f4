"""Cohorts in which the truth of each finding is known, and the findings' error rates on them."""

import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd

import cghseg
from cghseg.core.arrays import Floats

PROBES, NOISE, LEVEL = 2400, 0.1, 0.05
PEAKS = 300, 1150, 1900  # the probes round which true peaks lie


class Discoveries(NamedTuple):
    true: int  # of the PEAKS, those found
    false: int
    arms: int  # all false


def cohort_of(probes: pd.DataFrame, values: Floats, groups: object = "a") -> cghseg.Cohort:
    names = [f"s{j}" for j in range(values.shape[1])]
    sheet = pd.DataFrame({"sample": names, "group": groups})
    return cghseg.Cohort(probes, np.asfortranarray(values), sheet)


def rolled(
    samples: int, events: float, carriers: float, seed: int, uneven: bool = False
) -> cghseg.Cohort:
    """Tumours whose events are turned round the genome at random, and a share with each peak."""
    rng = np.random.default_rng([seed, samples])
    cohort, truth = cghseg.simulate(PROBES, samples, shared=0, private=events, seed=seed)
    levels = np.array(
        [np.roll(row, rng.integers(PROBES)) for row in truth.iloc[:, 3:].to_numpy().T]
    )
    for summit, sign in zip(PEAKS, (1, -1, 1)):
        for j in rng.permutation(samples)[: round(carriers * samples)]:
            before, after = rng.integers(2, 9, 2)
            levels[j, summit - before : summit + after] += sign * rng.uniform(0.4, 0.8)
    # On uneven probes, a turn changes an event's length in bases, and so may change its scale.
    probes = cohort.probes.assign(pos=1_250_000 * (1 + cohort.probes.groupby("chrom").cumcount()))
    probes = cohort.probes if uneven else probes
    return cohort_of(probes, (levels + rng.normal(0, NOISE, levels.shape)).T)


def random_breakpoints(samples: int, breakpoints: int, seed: int) -> pd.DataFrame:
    """Segments between breakpoints that lie anywhere on each chromosome, in random states."""
    rng, rows = np.random.default_rng([seed, breakpoints]), []
    for j in range(samples):
        for chrom, length in enumerate(np.linspace(240e6, 45e6, 22).astype(int), 1):
            cuts = 1e5 * (
                1 + np.sort(rng.choice(length // 100_000 - 1, breakpoints, replace=False))
            )
            levels = rng.choice([0, 0.5, -0.5], breakpoints + 1, p=[0.6, 0.2, 0.2])
            for before, end, level in zip([0, *cuts], [*cuts, length], levels):
                rows.append((f"s{j}", chrom, before + 1, end, (end - before) // 10_000, level))
    table = pd.DataFrame(rows, columns=["sample", "chrom", "start", "end", "n_probes", "log2"])
    return table.astype({"start": int, "end": int, "n_probes": int})


def discoveries(cohort: cghseg.Cohort, has_peaks: bool) -> Discoveries:
    result = cghseg.segment(cohort)
    peaks = result.recurrent[result.recurrent["q"] <= LEVEL]
    first, end = result.segmented.intervals.rows_within(peaks)
    summits = np.array(PEAKS if has_peaks else [], int)[:, None]
    hits = (first <= summits + 8) & (summits - 8 < end)
    arms = int((result.arms["q"] <= LEVEL).sum())
    return Discoveries(int(hits.any(axis=1).sum()), int((~hits.any(axis=0)).sum()), arms)


def batches(size: int, seed: int, difference: float = 0.0) -> cghseg.Cohort:
    """Two groups of like tumours, with weak and with strong waves. One may gain chromosome 8."""
    rng = np.random.default_rng([seed, size])
    cohort, truth = cghseg.simulate(PROBES, 2 * size, shared=6, seed=seed)
    levels, strong = (
        truth.iloc[:, 3:].to_numpy()[:, rng.permutation(2 * size)],
        np.arange(2 * size) >= size,
    )
    wave = np.convolve(rng.normal(size=PROBES + 59), np.hanning(60), "valid")
    wave = wave / wave.std() + rng.normal(size=PROBES) / 2
    doses = np.where(strong, 0.08, 0.02) * rng.uniform(0.7, 1.3, 2 * size)
    values = levels + np.outer(wave, doses) + rng.normal(0, NOISE, levels.shape)
    values += difference * np.outer(cohort.probes["chrom"] == "8", strong)
    return cohort_of(cohort.probes, values, np.where(strong, "strong", "weak"))


def relabelled(size: int, seed: int, probes: int = PROBES) -> cghseg.Cohort:
    """Three groups of tumours, drawn at random."""
    cohort, _ = cghseg.simulate(
        probes, 3 * size, n_chroms=min(22, probes // 100), shared=probes // 50, seed=seed
    )
    groups = np.random.default_rng(seed).permutation(np.repeat(["a", "b", "c"], size))
    return cohort_of(cohort.probes, cohort.values, groups)


def compared(cohort: cghseg.Cohort) -> cghseg.Result:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", cghseg.CghsegWarning)
        result = cghseg.segment(cohort, "group")
    return result
