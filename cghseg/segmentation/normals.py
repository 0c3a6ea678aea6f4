"""The gains and losses of the normals, which show what recurs in healthy tissue."""

from dataclasses import replace

import numpy as np
import pandas as pd

from cghseg.core.arrays import Map
from cghseg.data.ratios import Ratios
from cghseg.data.run_record import RunRecord
from cghseg.data.sample_models import SampleModels
from cghseg.data.tables import SCHEMAS, in_order, stack
from cghseg.errors import listing
from cghseg.options import Settings
from cghseg.parameters.reference import ReferenceParameters
from cghseg.segmentation.calling import called
from cghseg.segmentation.chromosomes import Job, Piece, run_pieces
from cghseg.segmentation.model import normal_rows
from cghseg.segmentation.sample_fit import SampleFit


def normal_events(
    ratios: Ratios, job: Job, pieces: list[Piece], run: RunRecord, each: Map
) -> tuple[pd.DataFrame, list[str]]:
    """Segment the normals as a cohort of their own, and warn of any that look like tumours."""
    if ratios.normals is None:
        return stack("normal_events", []), []
    rows, names = normal_rows(ratios), ratios.normals.samples
    run = replace(run, settings=Settings())
    usual = np.ones(len(job.ratios.samples))
    job = replace(job, settings=run.settings, pools=[rows], groups={}, sensitivities=usual, sets=())
    segments = stack("segments", run_pieces(job, pieces, each).tables["segments"])
    fit = SampleFit(ratios.normals.sheet, job.overview(), run, job.params)
    models = fit.models(job.model.neutral[rows], job.model.sex_levels[rows])
    events = called(segments, names, models, run, job.params).query("call != 'neutral'")
    table = in_order(events[list(SCHEMAS["normal_events"])], sample=names, chrom=run.genome)
    return table, tumour_warnings(fit.overview, names, models, job.params.reference)


def tumour_warnings(
    overview: pd.DataFrame, normals: list[str], models: SampleModels, params: ReferenceParameters
) -> list[str]:
    """The overview covers the whole genome, so every chromosome's job gives the same warning."""
    samples, probes = overview["sample"], overview["probes"]
    amplitudes = overview["level"] - samples.map(dict(zip(normals, models.neutral_levels)))
    altered = probes.where(amplitudes.abs() > params.tumour_amplitude, 0).groupby(samples).sum()
    names = altered.index[altered > params.tumour_share * probes.groupby(samples).sum()]
    message = (
        f"The normals {listing(names)} have large gains or losses, as tumours do. All that normals "
        "have is taken for noise, so the same changes may be lost from the tumours. Give only "
        "healthy tissue to --normals."
    )
    return [message] if len(names) else []
