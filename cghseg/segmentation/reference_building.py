"""Summing up a segmented cohort as a reference, in which no single sample can be seen."""

from typing import Any

import numpy as np
import pandas as pd

from cghseg.core.arrays import LEAST_SD, Floats, observed_medians
from cghseg.core.noise.factors import Factors
from cghseg.core.noise.medians import WIDTH
from cghseg.core.noise.probes import probe_weights
from cghseg.data.platform import Platform
from cghseg.data.ratios import Ratios
from cghseg.data.sample_measures import noise_levels
from cghseg.data.segment_table import depth
from cghseg.data.segmented import Segmented
from cghseg.parameters import Parameters

CHANGES = "gain", "loss", "rise", "fall", "single_gain", "single_loss"


def build_platform(
    ratios: Ratios,
    segmented: Segmented | None,
    origin: dict[str, Any],
    depths: Floats | None,
    params: Parameters,
) -> Platform:
    """The first rows of the ratios are the `segmented` tumours, and the others are normals.

    `origin` has the build, the sexes and the correction, for the summary. `depths` are
    those of the normals, if the values come from read counts.
    """
    tumours = len(segmented.samples) if segmented else 0
    sd = np.fmax(noise_levels(ratios), LEAST_SD)
    residuals, limit = _residuals(ratios, segmented), params.noise.outlier_limit
    seen = np.isfinite(residuals)
    offset = observed_medians(residuals)[0]
    # A residual is clipped round the probe's own offset, so that a faulty probe keeps all of that.
    usual = np.float32(limit) * sd[:, None].astype(np.float32)
    clipped = np.where(seen, np.clip(residuals, offset - usual, offset + usual), offset)
    scores = clipped / (usual / limit)
    shared = Factors.fit(scores, scores.shape[1], params.noise)
    factors = shared.patterns(scores)[: params.reference.most_factors]
    left = scores - np.linalg.solve(factors @ factors.T, factors @ scores.T).T @ factors
    left /= np.sqrt((left**2).mean(axis=1, keepdims=True)) + np.float32(1e-9)
    weights = probe_weights(np.where(seen, left, np.nan), params.noise)
    counts = np.maximum(seen.sum(axis=0), 1)
    columns = {
        "offset": offset,
        "noise": np.sqrt((np.where(seen, residuals - offset, 0) ** 2).sum(axis=0) / counts),
        "weight": np.where(seen.any(axis=0), weights.sum(axis=0) / counts, 1),
        **({} if depths is None else {"depth": depths}),
        **_frequencies(segmented, len(offset)),
        **{f"factor_{k}": factor for k, factor in enumerate(factors, 1)},
    }
    summary = {
        "n_tumours": tumours,
        "n_normals": len(scores) - tumours,
        **origin,
        "noise": np.quantile(sd, [0.05, 0.5, 0.95]).round(4).tolist(),
        "shared_noise": round(float(np.median(1 - shared.unique_sd**2)), 3),
        "wave_width": WIDTH,
    }
    numbers = pd.DataFrame(columns).astype(np.float32).astype(float)
    return Platform.of(ratios.probes.table.join(numbers), summary)


def _residuals(ratios: Ratios, segmented: Segmented | None) -> Floats:
    """A tumour's are from its segments. A normal has none, so its are from each chromosome."""
    residuals = np.array(ratios.values, np.float32, order="C")
    tumours, rows = len(segmented.samples) if segmented else 0, np.arange(len(ratios.probes))
    for span in ratios.probes.spans.values():
        normals = residuals[tumours:, span]
        normals -= observed_medians(normals.T)[0][:, None]
    if segmented:
        for j in range(tumours):
            residuals[j] -= segmented.segments.at(rows, segmented.segments.level, np.array([j]))[0]
    return residuals


def _frequencies(segmented: Segmented | None, n: int) -> dict[str, Floats]:
    """The shares of the tumours with each kind of change at each probe.

    What one tumour alone has is left out, since it would identify that tumour.
    """
    names = [f"{kind}_freq" for kind in CHANGES]
    if segmented is None:
        return dict.fromkeys(names, np.zeros(n))
    segments = segmented.segments
    follows = segments.follows(segmented.intervals)
    step = np.diff(segments.level, prepend=0) * follows
    is_single = segmented.tables["segments"]["n_observed"].to_numpy()[segments.row] == 1
    step[is_single | np.roll(is_single, 1)] = 0
    sides = segments.call > 0, segments.call < 0
    counts = [segments.depth(side) for side in sides]
    counts += [np.bincount(segments.first[side], minlength=n) for side in (step > 0, step < 0)]
    counts += [segments.depth(is_single & side) for side in sides]
    measured = np.maximum(depth(segments.first, segments.end, n), 1)
    return {name: np.where(count > 1, count / measured, 0) for name, count in zip(names, counts)}
