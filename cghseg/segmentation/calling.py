"""The one route from segments and their samples' models to the calls and tables of a result."""

import numpy as np
import pandas as pd

from cghseg.data.bands import bands_in, check_build, with_bands
from cghseg.data.calls import CALLS
from cghseg.data.run_record import RunRecord
from cghseg.data.sample_models import UNSETTLED, SampleModels
from cghseg.data.segmented import Segmented
from cghseg.data.sex_chromosomes import normal_for_sex
from cghseg.data.tables import SCHEMAS, in_order, late_column_last
from cghseg.parameters import Parameters
from cghseg.segmentation.call_scales import Scale, fixed_calls, scaled_calls
from cghseg.segmentation.regions import with_breakpoints_and_regions


def completed(draft: Segmented, params: Parameters) -> Segmented:
    """Call the segments that have no call yet, and make the tables that follow from them."""
    segments = draft.tables["segments"]
    if "call" not in segments or segments["call"].isna().any():
        fresh = called(segments, draft.samples, draft.models, draft.run, params)
        is_new = segments.reindex(columns=["call"])["call"].isna()
        segments = fresh if is_new.all() else pd.concat([segments[~is_new], fresh[is_new]])
    groups = segments["sample"].map(dict(zip(draft.samples, draft.group_of_each)))
    segments = segments.assign(group=groups).sort_values("start", kind="stable")
    segments = in_order(segments, sample=draft.samples, chrom=draft.genome)
    segments = segments[[name for name in SCHEMAS["segments"] if name in segments]]
    data = with_breakpoints_and_regions(draft.with_tables(segments=segments))
    if (bands := bands_in(data.tables)) is None:
        return data
    check_build(data.last_positions, bands)
    names = "segments", "breakpoints", "regions"
    named = {name: late_column_last(name, with_bands(data.tables[name], bands)) for name in names}
    return data.with_tables(**named)


def called(
    segments: pd.DataFrame,
    samples: list[str],
    models: SampleModels,
    run: RunRecord,
    params: Parameters,
) -> pd.DataFrame:
    """The segments with `call`, `call_confidence` and `baseline`. The models are the `samples`'."""
    settings, sample = run.settings, pd.Index(samples).get_indexer(segments["sample"])
    levels, errors = segments["log2"].to_numpy(), segments["log2_se"].to_numpy()
    baselines = models.baselines[sample]
    is_unsettled = np.zeros(len(segments), bool)
    if settings.calls_use_sex:
        copies, offsets = normal_for_sex(segments, sample, models, run)
        is_unsettled = np.isnan(copies) & (models.sex_doubts[sample] == UNSETTLED)
        # A female's Y is noise, at whatever level it lies.
        baselines = np.where(np.isnan(offsets), levels, baselines + offsets)
        errors = np.hypot(errors, params.sex.x_error * (baselines - models.baselines[sample]))
    if settings.thresholds:
        calls = fixed_calls(levels - baselines, errors, settings.thresholds)
    else:
        of_altered = models.typical_amplitudes[sample], models.altered_shares[sample]
        scale = Scale(models.scatters[sample], *of_altered, models.deep_limits[sample])
        calls = scaled_calls(levels - baselines, errors, scale, params.calls)
    codes = np.where(segments["n_observed"] < settings.min_probes, 0, calls.code)
    return segments.assign(
        call=pd.Series(CALLS, dtype=str).take(codes + 2).set_axis(segments.index),
        call_confidence=np.where((codes == calls.code) & ~is_unsettled, calls.confidence, np.nan),
        baseline=baselines,
    )
