"""Fresh events in real noise: what is left of a planted set when its truth is taken off."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.ndimage import maximum_filter1d

import cghseg
from benchmarks.harness import DATA
from benchmarks.scoring import BAC
from cghseg.core.arrays import probe_noise


class Planted(NamedTuple):
    probes: pd.DataFrame
    truth: pd.DataFrame


class Recipe(NamedTuple):
    noise: str  # the set that it comes from
    samples: int
    shared: int  # events whose carriers have the same ends
    private: int  # events in each sample
    sds: tuple[float, float]  # the range of their sizes
    probes: tuple[int, int]  # and of their lengths


RECIPES = {
    "BAC, faint": Recipe("flat_32", 32, 20, 0, (1.2, 2.2), (6, 60)),
    "BAC, long and faint": Recipe("typical_57", 30, 24, 1, (1.4, 2.6), (15, 90)),
    "BAC, two altered tumours": Recipe("flat_32", 2, 0, 40, (1.5, 5), (4, 60)),
    "Oligo, faint": Recipe("oligo_unshared_20", 12, 12, 2, (0.4, 1.2), (30, 800)),
    "Oligo, one tumour": Recipe("oligo_shattered_1", 1, 0, 60, (0.7, 3), (10, 800)),
    "SNP, three tumours": Recipe("snp_spliced_4", 3, 0, 25, (0.6, 2.5), (20, 800)),
}


def path_of(name: str, ending: str = "tsv.gz") -> Path:
    dense = DATA / "dense" / f"{name}.{ending}"
    return dense if dense.exists() else DATA / "truth" / f"{name}.{ending}"


def planted_set(name: str) -> Planted:
    truth = pd.read_csv(path_of(name, "truth.tsv.gz"), sep="\t", dtype={"chrom": str})
    return Planted(cghseg.read_cohort(path_of(name)).to_frame(), truth)


def without_real_events(name: str, seed: int = 0) -> Planted:
    """A BAC set whose truth is complete, since no event of the tumours is left in its noise.

    The wave that the arrays share stays in place. The rest of the noise is shuffled along the
    genome, with the samples kept together, which also breaks up each array's own waves.
    """
    probes, truth = planted_set(name)
    names = truth.columns[3:]
    noise = probes[names] - truth[names]
    wave = noise.median(axis=1).fillna(0).to_numpy()
    shared = np.outer(wave, wave @ noise.fillna(0).to_numpy() / (wave @ wave))
    own = np.random.default_rng(seed).permutation(noise.to_numpy() - shared)
    return Planted(truth.iloc[:, :3].join(truth[names] + shared + own), truth)


def near_the_studys_changes(name: str) -> np.ndarray:
    """Gaps x samples: whether the bladder study's calls change within a probe of the gap.

    A sample's noise is that of the tumour whose values differ from it by a step function.
    """
    probes, truth = planted_set(name)
    study = pd.read_csv(DATA / "bladder" / "CGHdataset.csv", index_col="BAC").loc[probes["probe"]]
    tumours = np.array([c.removesuffix("_GNL") for c in study if c.endswith("_GNL")])
    values, chrom = (
        study[[f"{tumour}_log2ratio" for tumour in tumours]].to_numpy(),
        truth["chrom"].to_numpy(),
    )
    sources = [
        np.nanmedian(np.abs(np.diff(values.T - probes[sample].to_numpy())), axis=1).argmin()
        for sample in truth.columns[3:]
    ]
    calls = study[[f"{tumour}_GNL" for tumour in tumours[sources]]].groupby(chrom).ffill()
    changes = calls.groupby(chrom).diff().abs().to_numpy()[1:] > 0
    return maximum_filter1d(changes, 2 * BAC.probes + 1, axis=0)


def share_seen_by_the_study(name: str, smoothed: pd.DataFrame) -> tuple[float, float]:
    """The shares of the unplanted steps, and of all gaps, that lie near the study's changes."""
    truth, near = planted_set(name).truth, near_the_studys_changes(name)
    planted, fitted = (
        table[truth.columns[3:]].groupby(truth["chrom"]).diff().abs().to_numpy()[1:] > 1e-9
        for table in (truth, smoothed)
    )
    unplanted = fitted & ~maximum_filter1d(planted, 2 * BAC.probes + 1, axis=0)
    return near[unplanted].mean(), near.mean()


def replant(recipe: Recipe, seed: int) -> Planted:
    rng, old = np.random.default_rng(seed), planted_set(recipe.noise)
    names = rng.permutation(old.truth.columns[3:])[: recipe.samples].tolist()
    noise = old.probes[names].to_numpy() - old.truth[names].to_numpy()
    sd, levels = probe_noise(noise.T), np.zeros(noise.shape)
    chrom = old.truth["chrom"].to_numpy()
    carriers = [rng.random(len(names)) < rng.uniform(0.15, 0.6) for _ in range(recipe.shared)]
    carriers += list(np.eye(len(names), dtype=bool).repeat(recipe.private, axis=0))
    for carried in carriers:
        start, length = rng.integers(len(chrom)), int(np.exp(rng.uniform(*np.log(recipe.probes))))
        rows = start + np.flatnonzero(chrom[start : start + length] == chrom[start])
        levels[rows] += rng.choice([-1, 1]) * rng.uniform(*recipe.sds) * sd * carried
    places = old.truth.iloc[:, :3]
    probes, truth = (pd.DataFrame(part, columns=names) for part in (noise + levels, levels))
    return Planted(pd.concat([places, probes], axis=1), pd.concat([places, truth], axis=1))
