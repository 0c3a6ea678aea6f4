"""The noise that samples share, which differs between batches and so can pass for biology.

Nothing here sees a label or a segment. Waves are measured on differences between neighbouring
windows, which are blind to gains and losses but at their ends.
"""

from dataclasses import dataclass

import numpy as np

from cghseg.analysis.statistics import kruskal_wallis, membership
from cghseg.core.arrays import MAD, Floats, Ints
from cghseg.core.means import segment_means
from cghseg.core.noise.factors import Factors
from cghseg.data.genome import autosomes_or_all
from cghseg.data.ratios import Ratios
from cghseg.data.sample_measures import noise_levels
from cghseg.parameters.findings import SampleParameters
from cghseg.parameters.noise import NoiseParameters

MOST_WINDOWS = 3000  # of each width
WIDTHS = 1, 4, 16, 64
MOST_FACTORS = 3
ITERATIONS = 4


@dataclass(frozen=True)
class ArrayNoise:
    """What the probes show of each sample's noise. Without probes, nothing is known."""

    sd: Floats  # L: the probe-to-probe noise, or NaN
    differences: Floats  # L x m; see `_window_differences`
    loadings: Floats  # L x k; see `_wave_loadings`
    params: NoiseParameters

    @classmethod
    def of(cls, ratios: Ratios | None, samples: int, params: NoiseParameters) -> "ArrayNoise":
        if ratios is None:
            nothing = np.empty((samples, 0))
            return cls(np.full(samples, np.nan), nothing, nothing, params)
        differences = _window_differences(ratios, params.outlier_limit)
        return cls(noise_levels(ratios), differences, _wave_loadings(differences, params), params)

    @property
    def main_loading(self) -> Floats:
        return self.loadings[:, 0] if self.loadings.size else np.zeros(len(self.sd))

    def batch_differences(self, members: dict[str, Ints], params: SampleParameters) -> list[str]:
        """The ways in which these groups differ as batches of arrays do."""
        if len(members) < 2:
            return []
        measures = np.c_[self.sd, self.loadings][np.concatenate(list(members.values()))]
        p = kruskal_wallis(measures.T.copy(), membership(members))[0] * measures.shape[1]
        named = {"their noise": p[0], "the strength of their waves": p[1:].min(initial=1)}
        return [f"{name} (p = {p:.1g})" for name, p in named.items() if p < params.batch_level]


def _window_differences(ratios: Ratios, limit: float) -> Floats:
    """L x m differences between neighbouring windows of a few widths, clipped, with 0 for none."""
    chroms, parts = ratios.probes.chroms, []
    rows = ratios.probes.rows_on(autosomes_or_all(chroms))
    for width in WIDTHS:
        pairs = min(len(rows) // (2 * width), MOST_WINDOWS // width**0.5)
        if width > 1 and len(rows) < 400 * width:  # Such windows would hold many breakpoints.
            break
        starts = np.linspace(0, len(rows) - 2 * width, int(pairs)).astype(int)
        values = ratios.values.take(rows[(starts[:, None] + np.arange(2 * width)).ravel()], axis=1)
        if values.size:
            means = segment_means(values, np.arange(0, values.shape[1] + 1, width))[0]
            parts.append(_clipped(means[:, 1::2] - means[:, ::2], limit) * width**0.5)
    return np.hstack([np.empty((len(ratios.samples), 0)), *parts])


def _wave_loadings(differences: Floats, params: NoiseParameters) -> Floats:
    """L x k, the strongest first: how much of each shared noise a sample has, as an SD."""
    if not (count := differences.shape[1]):
        return differences
    factors = Factors.fit(differences, count / 2, params)
    loadings = factors.loadings()[:, :MOST_FACTORS]
    loadings *= np.where(loadings.sum(axis=0) < 0, -1, 1)
    return loadings * np.sqrt((differences**2).sum(axis=1, keepdims=True) / count / 2)


def without_waves(
    means: Floats, loadings: Floats, highest: float, sizes: Ints, params: SampleParameters
) -> Floats:
    """R x L means of regions of these sizes, less their robust regression on the loadings.

    No slope is taken to be more than `highest` SDs of the waves.
    """
    loadings = loadings[:, : len(loadings) // params.samples_per_factor]
    if not loadings.size or not means.size:
        return means
    # On orthogonal axes, the size of each region's wave can be judged axis by axis.
    axes = np.linalg.svd(loadings - loadings.mean(axis=0), full_matrices=False)[0]
    design, seen, values = np.c_[axes, np.ones(len(axes))], ~np.isnan(means), np.nan_to_num(means)
    weights, pairs = 1.0 * seen, (design[:, :, None] * design[:, None]).reshape(len(design), -1)
    for _ in range(ITERATIONS):  # Huber's weights
        products = (weights @ pairs).reshape(-1, design.shape[1], design.shape[1])
        products += 1e-9 * np.eye(design.shape[1])
        slopes = np.linalg.solve(products, ((weights * values) @ design)[..., None])[..., 0]
        errors = np.abs(values - slopes @ design.T) * seen
        limit = 2 * np.median(errors, axis=1, keepdims=True) + 1e-9
        weights = seen * limit / np.maximum(errors, limit)
    limits = highest * _wave_sd(slopes[:, :-1], sizes, np.linalg.norm(axes.T @ loadings, axis=1))
    return means - slopes[:, :-1].clip(-limits, limits) @ axes.T


def _wave_sd(slopes: Floats, sizes: Ints, spread: Floats) -> Floats:
    """The SD of the slopes that waves have: by the loadings' own scale, or by the genome's."""
    usual = np.median(np.abs(slopes), axis=0) / MAD if len(slopes) >= 20 else 0
    return np.maximum(spread / sizes[:, None] ** 0.25, usual)


def _clipped(differences: Floats, sds: float) -> Floats:
    differences = np.nan_to_num(differences)
    limit = sds * np.sqrt(np.pi / 2) * np.abs(differences).sum(axis=1, keepdims=True)
    limit /= np.maximum(np.count_nonzero(differences, axis=1, keepdims=True), 1)
    return differences.clip(-limit, limit)
