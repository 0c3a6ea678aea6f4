"""The noise model of one group of samples, estimated from the residuals of a fit."""

from dataclasses import dataclass

import numpy as np

from cghseg.core.arrays import Floats, Map
from cghseg.core.noise.factors import Factors
from cghseg.core.noise.outliers import Outliers
from cghseg.core.noise.waves import FEWEST_WINDOWS, Waves

CLIP = 3.0  # SDs; limits what an event that the fit missed can do to other samples
TRUST = 0.8  # the share of the predicted noise that is removed, as missed events leak into it
ABSORBED = 1.25  # Residuals understate the noise, since a fit absorbs its largest waves.
TYPICAL_COST = 30.0  # of a cut; sets the allowance for a variance estimated from few probes


@dataclass(frozen=True)
class SharedNoise:
    """The part of each probe's noise that the other samples reveal."""

    sd: Floats
    factors: Factors

    def predict(self, residuals: Floats) -> Floats:
        predicted = self.factors.predict(_standardised(residuals, self.sd))
        predicted *= TRUST * self.sd[:, None]
        return predicted


@dataclass(frozen=True)
class NoiseModel:
    outliers: Outliers
    raw: Waves  # of the tamed values
    shared: SharedNoise
    own: Waves  # of what is left when the shared noise is removed
    long_run: Factors  # the correlation between samples' sums over windows of probes

    @classmethod
    def from_residuals(
        cls, outliers: Outliers, stretches: list[Floats], widest: int, each: Map
    ) -> "NoiseModel":
        """Estimate from L x n residuals of tamed values, with windows up to `widest`."""
        residuals = np.hstack(stretches)
        counts, squares = np.transpose([*each(_count_and_squares, residuals)])
        sd = np.maximum(np.sqrt(squares / counts), outliers.sd / 10)
        raw, n = Waves.fit(residuals, widest, each), residuals.shape[1]
        del residuals
        scores = np.hstack([*each(lambda part: _standardised(part, sd), stretches)])
        # Differences between neighbours are blind to the events that the fit missed.
        shared = SharedNoise(sd, Factors.fit(np.diff(scores), n / 2))
        left = each(lambda part: part - shared.predict(part), stretches)
        own = Waves.fit(np.hstack([*left]), widest, each)
        width = max(1, min(round(2 / (1 - raw.memory)), widest, n // FEWEST_WINDOWS))
        windows = np.array([*each(lambda row: _window_sums(row, width), scores)])
        doubt = TYPICAL_COST / np.maximum(counts - 1, 5)
        allowance = ABSORBED * np.expm1(doubt) / doubt  # from the tail of F to that of chi-square
        long_run = Factors.fit(windows, n / width)
        return cls(outliers, raw.scaled(allowance), shared, own.scaled(allowance), long_run)


def _count_and_squares(row: Floats) -> tuple[int, float]:
    seen = row[~np.isnan(row)]
    return max(len(seen), 2), float(np.square(seen).sum())


def _window_sums(row: Floats, width: int) -> Floats:
    sums, step = np.concatenate([[0], row.cumsum()]), max(1, width // 4)
    return sums[width::step] - sums[:-width:step]


def _standardised(residuals: Floats, sd: Floats) -> Floats:
    scores = residuals / sd[:, None]
    scores[np.isnan(scores)] = 0
    return scores.clip(-CLIP, CLIP, out=scores)
