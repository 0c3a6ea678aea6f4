"""Summing up a segmented cohort as a reference, in which no single sample can be seen."""

import numpy as np
import pandas as pd

from cghseg.core.arrays import LEAST_SD, Floats, Ints, observed_medians
from cghseg.core.noise.factors import Factors
from cghseg.core.noise.medians import WIDTH
from cghseg.core.noise.probes import probe_weights
from cghseg.data.platform import Platform
from cghseg.data.ratios import Ratios
from cghseg.data.sample_measures import noise_levels
from cghseg.data.segment_table import depth
from cghseg.data.segmented import Segmented
from cghseg.parameters import Parameters
from cghseg.segmentation.sex import SexSummary


def build_platform(
    ratios: Ratios,
    found: Segmented | None,
    sexes: SexSummary,
    build: str | None,
    params: Parameters,
) -> Platform:
    """The first rows of the ratios are the tumours that were `found`, and the others are
    normals.
    """
    tumours = len(found.samples) if found else 0
    sd = np.fmax(noise_levels(ratios), LEAST_SD)
    residuals, limit = _residuals(ratios, found), params.noise.outlier_limit
    seen = np.isfinite(residuals)
    offset = observed_medians(residuals)[0]
    # A residual is clipped round the probe's own offset, so that a faulty probe keeps all of that.
    usual = np.float32(limit) * sd[:, None].astype(np.float32)
    scores = np.where(seen, np.clip(residuals, offset - usual, offset + usual), offset) / (
        usual / limit
    )
    shared = Factors.fit(np.float64(1) * (scores @ scores.T), scores.shape[1], params.noise)
    factors = shared.patterns(scores)[: params.reference.most_factors]
    left = scores - np.linalg.solve(factors @ factors.T, factors @ scores.T).T @ factors
    left /= np.sqrt((left**2).mean(axis=1, keepdims=True)) + np.float32(1e-9)
    weights = probe_weights(np.where(seen, left, np.nan), params.noise)
    counts = np.maximum(seen.sum(axis=0), 1)
    columns = {
        "offset": offset,
        "noise": np.sqrt((np.where(seen, residuals - offset, 0) ** 2).sum(axis=0) / counts),
        "weight": np.where(seen.any(axis=0), weights.sum(axis=0) / counts, 1),
        **_frequencies(found, len(offset)),
        **{f"factor_{k}": own for k, own in enumerate(factors, 1)},
    }
    summary = {
        "n_tumours": tumours,
        "n_normals": len(scores) - tumours,
        "genome_build": build,
        "noise": np.quantile(sd, [0.05, 0.5, 0.95]).round(4).tolist(),
        "shared_noise": round(float(np.median(1 - shared.own**2)), 3),
        "wave_width": WIDTH,
        "sex_levels": sexes,
    }
    numbers = pd.DataFrame(columns).astype(np.float32).astype(float)
    return Platform.of(ratios.probes.table.join(numbers), summary)


def _residuals(ratios: Ratios, found: Segmented | None) -> Floats:
    """A tumour's are from its segments. A normal has none, so its are from each chromosome."""
    residuals, tumours = (
        np.array(ratios.values, np.float32, order="C"),
        len(found.samples) if found else 0,
    )
    for span in ratios.probes.spans.values():
        normals = residuals[tumours:, span]
        normals -= observed_medians(normals.T)[0][:, None]
    if found:
        for j in range(tumours):
            rows, own = np.arange(len(ratios.probes)), np.array([j])
            residuals[j] -= found.segments.at(rows, found.segments.level, own)[0]
    return residuals


def _frequencies(found: Segmented | None, n: int) -> dict[str, Floats]:
    """The shares of the tumours with each kind of change at each probe.

    What one tumour alone has is left out, since it would identify that tumour.
    """
    names = (
        "gain_freq",
        "loss_freq",
        "rise_freq",
        "fall_freq",
        "single_gain_freq",
        "single_loss_freq",
    )
    if found is None:
        return dict.fromkeys(names, np.zeros(n))
    segments, chrom = found.segments, found.intervals.chrom_numbers[found.segments.first]
    follows = (np.diff(segments.sample, prepend=-1) == 0) & (np.diff(chrom, prepend=-1) == 0)
    step = np.diff(segments.level, prepend=0) * follows
    is_single = found.tables["segments"]["n_observed"].to_numpy()[segments.row] == 1
    step[is_single | np.roll(is_single, 1)] = 0

    def starts(chosen: np.ndarray) -> Ints:
        return np.bincount(segments.first[chosen], minlength=n)

    counts = [
        *(segments.depth(side) for side in (segments.call > 0, segments.call < 0)),
        *(starts(side) for side in (step > 0, step < 0)),
        *(segments.depth(is_single & side) for side in (segments.call > 0, segments.call < 0)),
    ]
    measured = np.maximum(depth(segments.first, segments.end, n), 1)
    return {name: np.where(own > 1, own / measured, 0) for name, own in zip(names, counts)}
