"""The noise that samples share, which differs between batches and so can pass for biology.

Nothing here sees a label or a segment. Waves are measured on differences between neighbouring
windows, which are blind to gains and losses but at their ends.
"""

import numpy as np

from cghseg.core.arrays import Floats, Ints, segment_means
from cghseg.core.noise.factors import Factors
from cghseg.data.genome import autosomes
from cghseg.data.ratios import Ratios
from cghseg.parameters import NoiseParameters

MOST_WINDOWS = 3000  # of each width
WIDTHS = 1, 4, 16, 64
CLIP = 3.0  # SDs
MOST_FACTORS = 3
SAMPLES_PER_FACTOR = 6
PLAUSIBLE = 4.0  # SDs of the waves in regions of a size; more of a difference is no wave
TURNS = 4


def window_steps(ratios: Ratios) -> Floats:
    """L x m differences between neighbouring windows of a few widths, clipped, with 0 for none."""
    chroms, parts = ratios.probes.chroms, []
    if not ratios.probes.are_real:
        return np.empty((len(ratios.samples), 0))
    rows = ratios.probes.rows_on(autosomes(chroms) or chroms)
    for width in WIDTHS:
        pairs = min(len(rows) // (2 * width), MOST_WINDOWS // width**0.5)
        if width > 1 and len(rows) < 400 * width:  # Such windows would hold many breakpoints.
            break
        starts = np.linspace(0, len(rows) - 2 * width, int(pairs)).astype(int)
        values = ratios.values[:, rows[(starts[:, None] + np.arange(2 * width)).ravel()]]
        if values.size:
            means = segment_means(values, np.arange(0, values.shape[1] + 1, width))[0]
            parts.append(_clipped(means[:, 1::2] - means[:, ::2]) * width**0.5)
    return np.hstack([np.empty((len(ratios.samples), 0)), *parts])


def wave_loadings(steps: Floats) -> Floats:
    """L x k, the strongest first: how much of each shared noise a sample has, as an SD."""
    if not (count := steps.shape[1]):
        return steps
    loadings = Factors.fit(steps @ steps.T, count / 2, NoiseParameters()).loadings()[
        :, :MOST_FACTORS
    ]
    loadings *= np.where(loadings.sum(axis=0) < 0, -1, 1)
    return loadings * np.sqrt((steps**2).sum(axis=1, keepdims=True) / count / 2)


def without_waves(means: Floats, loadings: Floats, sizes: Ints) -> Floats:
    """R x L means of regions of these sizes, less their robust regression on the loadings."""
    loadings = loadings[:, : len(loadings) // SAMPLES_PER_FACTOR]
    if not loadings.size or not means.size:
        return means
    # On orthogonal axes, the size of each region's wave can be judged axis by axis.
    axes = np.linalg.svd(loadings - loadings.mean(axis=0), full_matrices=False)[0]
    design, seen, values = np.c_[axes, np.ones(len(axes))], ~np.isnan(means), np.nan_to_num(means)
    weights, pairs = 1.0 * seen, (design[:, :, None] * design[:, None]).reshape(len(design), -1)
    for _ in range(TURNS):  # Huber's weights
        products = (weights @ pairs).reshape(-1, design.shape[1], design.shape[1])
        products += 1e-9 * np.eye(design.shape[1])
        slopes = np.linalg.solve(products, ((weights * values) @ design)[..., None])[..., 0]
        errors = np.abs(values - slopes @ design.T) * seen
        limit = 2 * np.median(errors, axis=1, keepdims=True) + 1e-9
        weights = seen * limit / np.maximum(errors, limit)
    limits = _limits(slopes[:, :-1], sizes, np.linalg.norm(axes.T @ loadings, axis=1))
    return means - slopes[:, :-1].clip(-limits, limits) @ axes.T


def _limits(slopes: Floats, sizes: Ints, spread: Floats) -> Floats:
    """The largest slopes that a wave may have: by the loadings' own scale, or by the genome's."""
    usual = np.median(np.abs(slopes), axis=0) / 0.6745 if len(slopes) >= 20 else 0
    return PLAUSIBLE * np.maximum(spread / sizes[:, None] ** 0.25, usual)


def _clipped(steps: Floats) -> Floats:
    steps = np.nan_to_num(steps)
    limit = CLIP * 1.2533 * np.abs(steps).sum(axis=1, keepdims=True)
    limit /= np.maximum(np.count_nonzero(steps, axis=1, keepdims=True), 1)
    return steps.clip(-limit, limit)
