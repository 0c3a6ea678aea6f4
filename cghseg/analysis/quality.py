"""How good each array is, and how altered its genome."""

import numpy as np
import pandas as pd

from cghseg.analysis.batches import ArrayNoise
from cghseg.analysis.burden import sample_burden
from cghseg.analysis.inversion import is_inverted
from cghseg.analysis.review import MISFITS
from cghseg.core.arrays import Flags
from cghseg.data.sample_measures import correction_sizes, missing_shares
from cghseg.data.segmented import Segmented
from cghseg.parameters import Parameters
from cghseg.parameters.findings import SampleParameters


def sample_quality(
    data: Segmented, review: pd.DataFrame, noise: ArrayNoise, all_params: Parameters
) -> pd.DataFrame:
    params, least_altered = all_params.samples, all_params.calls.least_altered
    tested, burden = data.autosomal, sample_burden(data.autosomal)
    alternatives = data.models.alternative_levels
    if data.ratios is None:
        missing = 1 - tested.per_sample(tested.sizes) / max(tested.bases[-1], 1)
    else:
        missing = missing_shares(data.ratios.as_read())
    usual = np.nanmedian(noise.sd) if np.isfinite(noise.sd).any() else np.inf
    faults = pd.DataFrame({
        "noisy": noise.sd > min(params.max_noise, params.noise_ratio * usual),
        "incomplete": missing > params.max_missing,
        "inverted": is_inverted(tested, noise.differences, least_altered, params),
        "fragmented": is_fragmented(data, params),
        "rival_baseline": np.isfinite(alternatives),
        "off_fit": data.sheet["sample"].isin(review["sample"][review["reason"].isin(MISFITS)]),
    })  # fmt: skip
    table = pd.DataFrame({"group": data.group_of_each, "sample": data.sheet["sample"]}).assign(
        noise=noise.sd,
        missing=missing,
        n_segments=np.diff(data.segments.bounds),
        fraction_altered=burden["fraction_altered"],
        neutral_level=data.models.neutral_levels,
        flag=[",".join(faults.columns[row]) or "ok" for row in faults.to_numpy()],
        sex=data.models.sexes,
        wave=noise.main_loading,
    )
    table = table.join(burden.iloc[:, 1:]).assign(rival_baseline=alternatives)
    table["gc_wave"] = correction_sizes(data.ratios) if data.ratios else np.nan
    return table


def is_fragmented(data: Segmented, params: SampleParameters) -> Flags:
    """Whether each sample of a file of segments has so many that they must be mostly noise."""
    counts = np.diff(data.segments.bounds)
    return (counts > max(params.max_segments, 10 * np.median(counts))) & (data.ratios is None)
