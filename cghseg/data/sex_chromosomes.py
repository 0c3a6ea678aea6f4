"""What is normal on X and Y, for each segment."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from cghseg.core.arrays import Floats, Ints
from cghseg.data.builds import sex_specific
from cghseg.data.genome import sex_chromosomes
from cghseg.data.run_record import RunRecord
from cghseg.data.sample_models import FEMALE, MALE, SampleModels

COPIES = {MALE: {"X": 1, "Y": 1}, FEMALE: {"X": 2, "Y": 0}}
TIP = 2_800_000  # With no build, X may be pseudo-autosomal up to here, as it is in humans.


class Normal(NamedTuple):
    """Each array has an entry for each segment."""

    copies: Floats  # NaN on X and Y where the sex is unknown
    offsets: Floats  # from the sample's neutral level; NaN on a female's Y, which is only noise


def normal_for_sex(
    segments: pd.DataFrame, sample: Ints, models: SampleModels, run: RunRecord
) -> Normal:
    """`sample` has each segment's entry in the models. Pseudo-autosomal regions have two copies."""
    normal = Normal(np.full(len(segments), 2.0), np.zeros(len(segments)))
    bounds = sex_specific(run.build, run.genome)
    for key, chrom in sex_chromosomes(run.genome).items():
        rows = np.flatnonzero(segments["chrom"] == chrom)
        start, end, level = segments[["start", "end", "log2"]].iloc[rows].to_numpy(float).T
        offsets = models.sex_normals[sample[rows], "XY".index(key)]
        if chrom in bounds:
            middles, (low, high) = (start + end) / 2, bounds[chrom]
            in_both = (middles < low) | (middles > high)
        else:
            amplitudes = level - models.baselines[sample[rows]]
            at_tip = (key == "X") & (end <= min(TIP, end.max(initial=0) / 10))
            in_both = at_tip & (np.abs(amplitudes) < np.abs(amplitudes - offsets))
        specific = ~in_both | np.isnan(offsets)
        copies = pd.Series(models.sexes[sample[rows]]).map({s: n[key] for s, n in COPIES.items()})
        normal.copies[rows[specific]] = copies[specific]
        normal.offsets[rows[specific]] = offsets[specific]
    return normal
