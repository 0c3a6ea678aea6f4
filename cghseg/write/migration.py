"""Result folders of formats 1 to 3, which stored no model of each sample."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from cghseg.data.genome import autosomes
from cghseg.data.run_record import RunRecord
from cghseg.data.sample_models import SampleModels
from cghseg.parameters import Parameters
from cghseg.segmentation.from_segments import with_errors
from cghseg.segmentation.sample_fit import SampleFit, models_of_segments
from cghseg.write.run_json import stored_column

FIRST_WITH_MODELS = 4
OF_SEX = "The data do not show the sex", "The sex chromosomes of"  # warnings that are now derived


def migrated(
    record: dict[str, Any], run: RunRecord, sheet: pd.DataFrame, tables: dict[str, pd.DataFrame]
) -> tuple[RunRecord, SampleModels, pd.DataFrame]:
    """The record, the models and the overview. The neutral levels are those that the calls used."""
    samples, segments = sheet["sample"].tolist(), with_errors(tables["segments"])
    commonest = stored_column(record, "neutral_levels", samples)
    shifts = commonest * run.settings.recentre
    unshifted = segments["log2"] + segments["sample"].map(dict(zip(samples, shifts)))
    models, overview = models_of_segments(sheet, segments.assign(log2=unshifted), run, Parameters())
    overview = tables.get("overview", overview)
    autosomal = segments[segments["chrom"].isin(autosomes(run.genome))]
    baselines = autosomal.reindex(columns=["baseline"], fill_value=0.0).groupby(autosomal["sample"])
    neutral = (baselines.first()["baseline"].reindex(samples) + shifts).to_numpy()
    neutral = np.where(np.isnan(neutral), commonest * (not run.settings.thresholds), neutral)
    was_estimated = np.isnan(models.given_levels) & (not run.settings.thresholds)
    estimated = np.where(was_estimated, neutral, commonest)
    has_levels = "sex_levels" in record
    levels = stored_column(record, "sex_levels", samples) if has_levels else models.sex_levels
    models = SampleFit(sheet, overview, run, Parameters()).models(estimated, levels)
    stored = {n: stored_column(record, n, samples) for n in ("sexes", "sex_normals") if n in record}
    run = replace(run, warnings=[text for text in run.warnings if not text.startswith(OF_SEX)])
    return run, replace(models, neutral_levels=neutral, shifts=shifts, **stored), overview
