"""Simulated cohorts with known truth, and with the faults of real arrays."""

from collections.abc import Iterator
from itertools import chain

import numpy as np
import pandas as pd

from cghseg.cohort import Cohort
from cghseg.core.arrays import Floats, Ints
from cghseg.data.ratios import SIMULATED
from cghseg.errors import InputError, check_count
from cghseg.options.commands import SimulationOptions
from cghseg.options.declaration import documented
from cghseg.read.limits import check_size

STAGES = {"Ta": 0.4, "T1": 1.0, "T2+": 1.4}  # how often each carries a shared event, relatively
LONGEST, SHORTEST = 245e6, 48e6  # chromosomes, in bases

Event = tuple[Ints, slice, Floats]  # samples, probes, and each sample's shift in noise SDs


@documented(SimulationOptions)
def simulate(
    n_probes: int = 2400,
    n_samples: int = 30,
    *,
    n_chroms: int = 22,
    noise: float = 0.1,
    amplitude: float = 4.0,
    shared: int = 24,
    private: float = 1.5,
    focal: float = 0.5,
    unshared: int = 0,
    rearranged: float = 0.0,
    waves: float = 0.4,
    wave_length: float | None = None,
    outliers: float = 0.01,
    missing: float = 0.03,
    seed: int = 0,
) -> tuple[Cohort, pd.DataFrame]:
    """Simulate a cohort in three `stage` groups, with the faults of real arrays.

    Parameters
    ----------

    Returns
    -------
    cohort : Cohort
    truth : DataFrame
        The true levels, in the layout of `Result.smoothed`.

    Examples
    --------
    >>> cghseg.simulate(1000, 6)[0]
    <Cohort of 6 samples at 1,000 probes>
    """
    check_count("n_samples", n_samples, 1)
    check_count("n_chroms", n_chroms, 1)
    check_count("n_probes", n_probes, 10 * n_chroms)
    check_count("shared", shared, 0)
    check_count("unshared", unshared, 0)
    check_count("seed", seed, 0)
    check_size("The simulation", n_probes, n_samples)
    wave_length = max(2.0, n_probes / n_chroms / 30) if wave_length is None else wave_length
    sizes = amplitude, private, focal, rearranged, waves
    if not (0 < noise < 10 and 0 < wave_length < 1e9 and all(0 <= size < 1e4 for size in sizes)):
        raise InputError("Noise and wave length must be above 0, and no size or count below it.")
    if not (0 <= outliers < 1 and 0 <= missing < 1):
        raise InputError("The shares of outliers and of missing cells must be from 0 to below 1.")

    rng = np.random.default_rng(seed)
    probes, bounds = _probes(rng, n_probes, n_chroms)
    stage = np.sort(np.arange(n_samples) % len(STAGES))
    truth = np.zeros((n_samples, n_probes))
    counts = shared, round(private * n_samples), round(focal * n_samples)
    events = chain(
        _events(rng, bounds, stage, counts, amplitude),
        _unshared(rng, bounds, n_samples, unshared, amplitude),
        _rearranged(rng, bounds, n_samples, round(rearranged * n_samples), amplitude),
    )
    for samples, rows, shifts in events:
        truth[samples, rows] += noise * shifts[:, None]

    values = np.empty_like(truth)
    common_wave, probe_effect = _wave(rng, n_probes, wave_length), rng.normal(size=n_probes)
    for row, level in zip(values, truth):
        row[:] = rng.normal(size=n_probes) * np.where(rng.random(n_probes) < outliers, 10**0.5, 1)
        row += waves * (rng.uniform(0.3, 1.7) * common_wave + rng.uniform(0.5, 1.5) * probe_effect)
        row += waves / 2 * _wave(rng, n_probes, wave_length)
        row[:] = (level + noise * rng.lognormal(0, 0.2) * row).round(4)
        row[rng.random(n_probes) < missing] = np.nan
    names = [f"sim{j:0{len(str(n_samples))}}" for j in range(1, n_samples + 1)]
    sheet = pd.DataFrame({"sample": names, "stage": np.array(list(STAGES))[stage].tolist()})
    return Cohort(probes, values.T, sheet, (SIMULATED,)), Cohort(probes, truth.T, sheet).to_frame()


def _probes(rng: np.random.Generator, n: int, chroms: int) -> tuple[pd.DataFrame, Ints]:
    lengths = np.linspace(LONGEST, SHORTEST, chroms)
    ends = 10 * np.arange(1, chroms + 1) + (n - 10 * chroms) * lengths.cumsum() / lengths.sum()
    bounds = np.r_[0, ends.round().astype(int)]
    counts = np.diff(bounds)
    positions = [
        np.ceil(length / count * rng.uniform(0.3, 1.7, count)).astype(np.int64).cumsum()
        for length, count in zip(lengths, counts)
    ]
    names = [f"p{i + 1}" for i in range(n)]
    chrom = np.arange(1, chroms + 1).astype(str).repeat(counts).tolist()
    return pd.DataFrame({"probe": names, "chrom": chrom, "pos": np.concatenate(positions)}), bounds


def _events(
    rng: np.random.Generator, bounds: Ints, stage: Ints, counts: tuple[int, ...], amplitude: float
) -> Iterator[Event]:
    for kind in np.repeat(["shared", "private", "focal"], counts):
        first, end = _chromosome(rng, bounds)
        samples, size = rng.integers(len(stage), size=1), amplitude * rng.uniform(0.6, 1.4)
        shortest, longest = max(5, (end - first) / 100), 0.8 * (end - first)
        length = int(np.exp(rng.uniform(np.log(shortest), np.log(longest))))
        if kind == "shared":
            by_stage = np.array(list(STAGES.values()))[stage] if rng.random() < 0.5 else 1
            carries = rng.random(len(stage)) < rng.uniform(0.15, 0.55) * by_stage
            samples = np.union1d(samples, np.flatnonzero(carries))
        elif kind == "focal":
            length, size = int(rng.integers(2, 6)), 3.5 * size
        start = first + rng.integers(end - first - length + 1)
        if kind != "focal" and rng.random() < 0.3:  # Many real events run to a telomere.
            start = rng.choice([first, end - length])
        shifts = rng.choice([-size, size]) * rng.uniform(0.8, 1.2, len(samples))
        yield samples, slice(start, start + length), shifts


def _unshared(
    rng: np.random.Generator, bounds: Ints, samples: int, count: int, amplitude: float
) -> Iterator[Event]:
    for _ in range(count):
        first, end = _chromosome(rng, bounds)
        core, size = rng.integers(first, end - 4), amplitude * rng.choice([-1, 1])
        for j in np.flatnonzero(rng.random(samples) < rng.uniform(0.15, 0.55)):
            before, after = rng.exponential((end - first) / 10, 2).astype(int)
            rows = slice(max(core - before, first), min(core + 5 + after, end))
            yield np.array([j]), rows, size * rng.uniform(0.6, 1.4, 1)


def _rearranged(
    rng: np.random.Generator, bounds: Ints, samples: int, count: int, amplitude: float
) -> Iterator[Event]:
    for _ in range(count):
        (start, end), sample, state = _chromosome(rng, bounds), rng.integers(samples, size=1), 0
        typical = min(80, (end - start) / 8)
        while start < end:
            stop = min(start + 4 + int(rng.exponential(typical)), end)
            state = rng.choice([other for other in (-1, 0, 1, 2) if other != state])
            yield sample, slice(start, stop), np.array([amplitude * state])
            start = stop


def _chromosome(rng: np.random.Generator, bounds: Ints) -> Ints:
    """The bounds of one, drawn in proportion to its probes."""
    chrom = bounds.searchsorted(rng.integers(bounds[-1]), side="right") - 1
    return bounds[chrom : chrom + 2]


def _wave(rng: np.random.Generator, n: int, length: float) -> Floats:
    """Smooth noise of variance 1. Its spectrum is not the one that the method assumes."""
    size = 1 << (n - 1).bit_length()
    gain = 1 / (1 + (np.pi * length * np.fft.rfftfreq(size)) ** 2)
    wave = np.fft.irfft(np.fft.rfft(rng.normal(size=size)) * gain)[:n]
    return (wave - wave.mean()) / wave.std()
