"""What choosing a sample's alternative baseline would do to its calls."""

from dataclasses import replace

import numpy as np

from cghseg.core.arrays import Floats
from cghseg.data.segment_table import SegmentTable
from cghseg.data.segmented import Segmented
from cghseg.parameters import Parameters
from cghseg.segmentation.calling import called
from cghseg.segmentation.sample_fit import SampleFit


def changed_shares(data: Segmented, params: Parameters) -> Floats:
    """For each sample, the share of its autosomes that would get another call; NaN with no other
    level.
    """
    other, tested = data.models.alternative_levels, data.autosomal
    if np.isnan(other).all() or "log2_se" not in data.tables["segments"]:
        return np.full(len(other), np.nan)
    sheet = data.sheet.assign(other_level=other.astype(str))
    run = replace(data.run, settings=replace(data.settings, baseline="other_level", recentre=False))
    models, _ = SampleFit(sheet, data.tables["overview"], run, params).revised(data.models)
    models = replace(models, shifts=data.models.shifts)
    again = called(data.tables["segments"], data.samples, models, run, params)
    calls = np.empty(len(again), int)
    segments = SegmentTable.of(data.samples, data.intervals, again)
    calls[segments.row] = segments.call
    differs = np.sign(calls[tested.segments.row]) != np.sign(tested.segments.call)
    shares = tested.per_sample(tested.sizes * differs) / np.fmax(tested.per_sample(tested.sizes), 1)
    return np.where(np.isnan(other), np.nan, shares)
