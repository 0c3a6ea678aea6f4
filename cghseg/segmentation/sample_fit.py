"""Fitting the model of each sample, and revising it where the user has changed its input.

An overview is a table of segments from all over the autosomes; see `SCHEMAS`.
"""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import pandas as pd

from cghseg.core.arrays import Flags, Floats
from cghseg.data.genome import WHOLE_GENOME, autosomes_or_all, sex_chromosomes
from cghseg.data.groups import numbers
from cghseg.data.run_record import RunRecord
from cghseg.data.sample_models import SampleModels
from cghseg.parameters import Parameters
from cghseg.segmentation.call_scales import Scale, fit_scale, fixed_calls, scaled_calls
from cghseg.segmentation.neutral_level import GRID, density, neutral_level
from cghseg.segmentation.sex import judge_sexes, stated_sexes


@dataclass(frozen=True)
class SampleFit:
    """All that the models of the sheet's samples are fitted from."""

    sheet: pd.DataFrame
    overview: pd.DataFrame
    run: RunRecord
    params: Parameters

    def models(self, estimated: Floats, sex_levels: Floats) -> SampleModels:
        """Given the neutral levels, and those of X and Y, as they were measured.

        The sheet's baselines come in as a revision, so that correcting one sample changes no other.
        """
        if self.run.settings.recentre:
            estimated = np.array([*map(self._occupied_level, estimated, self.stretches)])
        return self.revised(self._fitted(estimated, np.nan * estimated, sex_levels))[0]

    def revised(self, models: SampleModels, everyone: bool = False) -> tuple[SampleModels, Flags]:
        """Fit again, and mark, each sample whose baseline or sex has changed in the sheet."""
        given = numbers(self.sheet, self.run.settings.baseline, "a log2 ratio", (-5, 5))
        changed = ~np.isclose(given, models.given_levels, rtol=0, equal_nan=True) | everyone
        changed |= stated_sexes(self.sheet, self.run.settings.sex) != models.stated_sexes
        if not changed.any():
            return models, changed
        fresh = self._fitted(models.estimated_levels, given, models.sex_levels)
        return models.replacing(changed, fresh), changed

    @cached_property
    def stretches(self) -> list[Floats]:
        """For each sample, 3 x segments: their levels, errors and probes."""
        rows = self.overview.groupby("sample").indices
        columns = self.overview[["level", "error", "probes"]].to_numpy(float)
        return [columns[rows.get(name, [])].T for name in self.sheet["sample"]]

    def _fitted(self, estimated: Floats, given: Floats, sex_levels: Floats) -> SampleModels:
        sheet, run, settings = self.sheet, self.run, self.run.settings
        centres = np.where(np.isnan(given), estimated, given)
        # Fixed thresholds are measured from 0, unless the user asks for more.
        neutral = np.nan_to_num(given) if settings.thresholds and not settings.recentre else centres
        # Among few chromosomes, any gain would be an alternative.
        is_open = np.isnan(given) & (len(autosomes_or_all(run.genome)) >= WHOLE_GENOME)
        scales, alternatives = [], np.full(len(sheet), np.nan)
        for j, (levels, errors, probes) in enumerate(self.stretches):
            stretches = levels - neutral[j], errors, probes
            scales.append(fit_scale(*stretches, self.params.calls))
            if is_open[j] and len(levels):
                other = neutral[j] + self._alternative(*stretches, scales[-1])
                alternatives[j] = np.round(other, 2)
        scatters, typical_amplitudes, altered_shares, deep_limits = np.array(scales).T
        over_centres = sex_levels + (estimated - centres)[:, None]
        sexes = judge_sexes(over_centres, sheet, settings.sex, self.params.sex, run.reference_sexes)
        return SampleModels(
            neutral_levels=neutral,
            estimated_levels=estimated,
            given_levels=given,
            alternative_levels=alternatives,
            shifts=neutral if settings.recentre else np.zeros(len(sheet)),
            scatters=scatters,
            typical_amplitudes=typical_amplitudes,
            altered_shares=altered_shares,
            deep_limits=deep_limits,
            sexes=sexes.sex,
            stated_sexes=stated_sexes(sheet, settings.sex),
            sex_doubts=sexes.doubt,
            sex_levels=sex_levels,
            sex_normals=sexes.normals,
        )

    def _alternative(
        self, amplitudes: Floats, errors: Floats, probes: Floats, scale: Scale
    ) -> float:
        """That of a gain or loss that holds nearly as much as the neutral level does; or NaN."""
        params, thresholds = self.params.calls, self.run.settings.thresholds
        if thresholds:
            is_altered = fixed_calls(amplitudes, errors, thresholds).code != 0
        else:
            is_altered = scaled_calls(amplitudes, errors, scale, params).code != 0
        shares = np.c_[is_altered, ~is_altered] * probes[:, None] / probes.sum()
        altered, neutral = density(GRID, amplitudes, np.hypot(params.state_sd, errors), shares).T
        least = max(params.alternative_share, params.alternative_ratio * neutral.max())
        return GRID[altered.argmax()] if altered.max() >= least else np.nan

    def _occupied_level(self, estimated: float, stretches: Floats) -> float:
        """The level to recentre on. One at which nothing lies gives way to the densest.

        On a few chromosomes, such a sample is otherwise taken to be gained or lost throughout.
        """
        (levels, errors, probes), params = stretches, self.params.calls
        sd, tried = np.hypot(params.state_sd, errors), np.r_[estimated, levels]
        shares = density(tried, levels, sd, probes / probes.sum())
        return tried[shares.argmax()] if shares[0] < params.background else estimated


def models_of_segments(
    sheet: pd.DataFrame, segments: pd.DataFrame, run: RunRecord, params: Parameters
) -> tuple[SampleModels, pd.DataFrame]:
    """The models and the overview, where nothing is known but the segments."""
    chroms, names = autosomes_or_all(run.genome), sex_chromosomes(run.genome)
    table = segments[segments["chrom"].isin(chroms)].reset_index(drop=True)
    overview = table[["sample", "log2", "log2_se"]].set_axis(["sample", "level", "error"], axis=1)
    overview["probes"] = 1.0 * table["n_probes"]
    fit = SampleFit(sheet, overview, run, params)
    estimate = partial(neutral_level, chromosomes=len(chroms), params=params.calls)
    estimated = np.array([estimate(*stretches) for stretches in fit.stretches])
    medians = [_medians(segments[segments["chrom"] == names.get(key)]) for key in "XY"]
    sex_levels = np.transpose([side.reindex(sheet["sample"]) - estimated for side in medians])
    return fit.models(estimated, sex_levels), overview


def _medians(segments: pd.DataFrame) -> pd.Series:
    """Each sample's median level, by probes."""
    ordered = segments.sort_values("log2", kind="stable")
    counts = ordered.groupby("sample")["n_probes"]
    return ordered[2 * counts.cumsum() >= counts.transform("sum")].groupby("sample")["log2"].first()
