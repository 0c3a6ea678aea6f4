"""The gains and losses of the normals, which show what recurs in healthy tissue."""

from dataclasses import replace

import pandas as pd

from cghseg.core.arrays import Map
from cghseg.data.ratios import Ratios
from cghseg.data.tables import SCHEMAS, in_order, stack
from cghseg.errors import listing
from cghseg.options import Settings
from cghseg.parameters import ReferenceParameters
from cghseg.segmentation.baselines import Caller
from cghseg.segmentation.chromosomes import Job, Piece, run_pieces
from cghseg.segmentation.model import normal_rows
from cghseg.segmentation.sex import find_sexes


def normal_events(
    ratios: Ratios, job: Job, pieces: list[Piece], each: Map
) -> tuple[pd.DataFrame, list[str]]:
    """Segment the normals as a cohort of their own, and warn of any that look like tumours."""
    if ratios.normals is None:
        return stack("normal_events", []), []
    rows, sheet, genome = normal_rows(ratios), ratios.normals.sheet, job.model.genome
    own = replace(job, settings=Settings(), pools=[rows], groups={"normals": rows}, sets=())
    segments = stack("segments", run_pieces(own, pieces, each, None).tables["segments"])
    sexes = find_sexes(sheet, job.model.sex_levels[rows], None, job.params.sex)
    caller = Caller(
        sheet, own.settings, job.params, sexes, own.overview(), 0.0 * rows, genome, None
    )
    called = caller.with_calls(segments).query("call != 'neutral'")
    table = in_order(
        called[list(SCHEMAS["normal_events"])], sample=ratios.normals.samples, chrom=genome
    )
    # The coarse fit covers the whole genome, so every chromosome's job gives the same warning.
    coarse = own.overview()
    centres = pd.Series(job.model.neutral[rows], ratios.normals.samples)
    amplitudes = coarse["level"] - coarse["sample"].map(centres)
    return table, tumour_warnings(
        coarse["sample"], amplitudes, coarse["probes"], job.params.reference
    )


def tumour_warnings(
    samples: pd.Series, amplitudes: pd.Series, probes: pd.Series, params: ReferenceParameters
) -> list[str]:
    """From the autosomal segments of the normals."""
    altered = (
        (probes * (amplitudes.abs() > params.tumour_amplitude)).groupby(samples, sort=False).sum()
    )
    names = altered.index[altered > params.tumour_share * probes.groupby(samples, sort=False).sum()]
    message = (
        f"The normals {listing(names)} have large gains or losses, as tumours do. All that normals "
        "have is taken for noise, so the same changes may be lost from the tumours. Give only "
        "healthy tissue to --normals."
    )
    return [message] if len(names) else []
