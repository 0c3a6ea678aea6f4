"""Fitting the model of each sample, and revising it where the user has changed its input.

An overview is a table of segments from all over the autosomes; see `SCHEMAS`.
"""

import numpy as np
import pandas as pd

from cghseg.core.arrays import Flags, Floats
from cghseg.data.genome import WHOLE_GENOME, autosomes_or_all, sex_chromosomes
from cghseg.data.groups import numbers
from cghseg.data.run_record import RunRecord
from cghseg.data.sample_models import SampleModels
from cghseg.parameters import Parameters
from cghseg.parameters.calls import CallParameters
from cghseg.segmentation.call_scales import Scale, fit_scale, fixed_calls, scaled_calls
from cghseg.segmentation.neutral_level import GRID, density, neutral_level
from cghseg.segmentation.sex import judge_sexes, stated_sexes


def fit_models(
    sheet: pd.DataFrame,
    overview: pd.DataFrame,
    estimated: Floats,
    sex_levels: Floats,
    run: RunRecord,
    params: Parameters,
) -> SampleModels:
    """The models of the sheet's samples, whose neutral levels and X and Y have been measured.

    The sheet's baselines come in as a revision, so that correcting one sample changes no other.
    """
    if run.settings.recentre:
        estimated = _occupied_levels(sheet, overview, estimated, params.calls)
    unknown = np.full(len(sheet), np.nan)
    models = _fitted(sheet, overview, estimated, unknown, sex_levels, run, params)
    return revised_models(models, sheet, overview, run, params)[0]


def revised_models(
    models: SampleModels,
    sheet: pd.DataFrame,
    overview: pd.DataFrame,
    run: RunRecord,
    params: Parameters,
    everyone: bool = False,
) -> tuple[SampleModels, Flags]:
    """Fit again, and mark, the samples whose baseline or sex in the sheet is not their model's."""
    given = numbers(sheet, run.settings.baseline, "a log2 ratio", (-5, 5))
    changed = ~np.isclose(given, models.given_levels, rtol=0, equal_nan=True) | everyone
    changed |= stated_sexes(sheet, run.settings.sex) != models.stated_sexes
    if not changed.any():
        return models, changed
    fresh = _fitted(sheet, overview, models.estimated_levels, given, models.sex_levels, run, params)
    return models.replacing(changed, fresh), changed


def models_of_segments(
    sheet: pd.DataFrame, segments: pd.DataFrame, run: RunRecord, params: Parameters
) -> tuple[SampleModels, pd.DataFrame]:
    """The models and the overview, where nothing is known but the segments."""
    chroms, names = autosomes_or_all(run.genome), sex_chromosomes(run.genome)
    table = segments[segments["chrom"].isin(chroms)].reset_index(drop=True)
    overview = table[["sample", "log2", "log2_se"]].set_axis(["sample", "level", "error"], axis=1)
    overview["probes"] = 1.0 * table["n_probes"]
    estimated = np.array([
        neutral_level(levels, errors, probes, len(chroms), params.calls)
        for levels, errors, probes in _by_sample(sheet, overview)
    ])  # fmt: skip
    medians = [_medians(segments[segments["chrom"] == names.get(key)]) for key in "XY"]
    sex_levels = np.transpose([side.reindex(sheet["sample"]) - estimated for side in medians])
    return fit_models(sheet, overview, estimated, sex_levels, run, params), overview


def _medians(segments: pd.DataFrame) -> pd.Series:
    """Each sample's median level, by probes."""
    ordered = segments.sort_values("log2", kind="stable")
    counts = ordered.groupby("sample")["n_probes"]
    return ordered[2 * counts.cumsum() >= counts.transform("sum")].groupby("sample")["log2"].first()


def _by_sample(sheet: pd.DataFrame, overview: pd.DataFrame) -> list[Floats]:
    """For each sample, 3 x segments: their levels, errors and probes."""
    rows = overview.groupby("sample").indices
    columns = overview[["level", "error", "probes"]].to_numpy(float)
    return [columns[rows.get(name, [])].T for name in sheet["sample"]]


def _fitted(
    sheet: pd.DataFrame,
    overview: pd.DataFrame,
    estimated: Floats,
    given: Floats,
    sex_levels: Floats,
    run: RunRecord,
    params: Parameters,
) -> SampleModels:
    settings, centres = run.settings, np.where(np.isnan(given), estimated, given)
    # Fixed thresholds are measured from 0, unless the user asks for more.
    neutral = np.nan_to_num(given) if settings.thresholds and not settings.recentre else centres
    # Among few chromosomes, any gain would be an alternative.
    is_open = np.isnan(given) & (len(autosomes_or_all(run.genome)) >= WHOLE_GENOME)
    scales, alternatives = [], np.full(len(sheet), np.nan)
    for j, (levels, errors, probes) in enumerate(_by_sample(sheet, overview)):
        stretches = levels - neutral[j], errors, probes
        scales.append(fit_scale(*stretches, params.calls))
        if is_open[j] and len(levels):
            alternative = _alternative(*stretches, scales[-1], settings.thresholds, params.calls)
            alternatives[j] = np.round(neutral[j] + alternative, 2)
    scatters, typical_amplitudes, altered_shares, deep_limits = np.array(scales).T
    over_centres = sex_levels + (estimated - centres)[:, None]
    sexes = judge_sexes(over_centres, sheet, settings.sex, run.reference_sexes, params.sex)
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
    amplitudes: Floats,
    errors: Floats,
    probes: Floats,
    scale: Scale,
    thresholds: tuple[float, ...] | None,
    params: CallParameters,
) -> float:
    """The amplitude of a gain or loss that holds nearly as much as the neutral level; or NaN."""
    if thresholds:
        is_altered = fixed_calls(amplitudes, errors, thresholds).code != 0
    else:
        is_altered = scaled_calls(amplitudes, errors, scale, params).code != 0
    shares = np.c_[is_altered, ~is_altered] * probes[:, None] / probes.sum()
    altered, neutral = density(GRID, amplitudes, np.hypot(params.state_sd, errors), shares).T
    least = max(params.alternative_share, params.alternative_ratio * neutral.max())
    return GRID[altered.argmax()] if altered.max() >= least else np.nan


def _occupied_levels(
    sheet: pd.DataFrame, overview: pd.DataFrame, estimated: Floats, params: CallParameters
) -> Floats:
    """The levels to recentre on. One at which nothing lies gives way to the densest.

    On a few chromosomes, such a sample is otherwise taken to be gained or lost throughout.
    """
    occupied = estimated.copy()
    for j, (levels, errors, probes) in enumerate(_by_sample(sheet, overview)):
        sd, tried = np.hypot(params.state_sd, errors), np.r_[estimated[j], levels]
        shares = density(tried, levels, sd, probes / probes.sum())
        if shares[0] < params.background:
            occupied[j] = tried[shares.argmax()]
    return occupied
