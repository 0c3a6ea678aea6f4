"""Which of a patient's samples have each gain and loss."""

import numpy as np
import pandas as pd

from cghseg.core.arrays import Flags, Floats, Ints, segment_means
from cghseg.data.calls import CALLS
from cghseg.data.segment_table import SegmentTable
from cghseg.data.segmented import Segmented
from cghseg.errors import InputError
from cghseg.parameters import Parameters

COLUMNS = ["set", "chrom", "start", "end", "sample", "log2", "call", "shared_by", "status"]


def set_boundaries(segments: SegmentTable, samples: Ints) -> Ints:
    """The rows that bound the regions between all the breakpoints of some samples."""
    own = segments.among(samples)
    return np.unique(np.r_[segments.first[own], segments.end[own]])


def joint_regions(data: Segmented, sd: Floats, params: Parameters) -> pd.DataFrame:
    """One row for each set, region and sample."""
    if not data.sets:
        raise InputError("This result has no sets of related samples. Run with --joint-by.")
    segments, ratios, parts = data.segments, data.need_probes("--joint-by"), []
    for name, samples in data.sets.items():
        boundaries = set_boundaries(segments, samples)
        if len(boundaries) < 2:
            continue
        first, end = boundaries[:-1], boundaries[1:]
        level, call, baseline = (
            segments.at(first, own, samples)
            for own in (segments.level, segments.call, segments.baseline)
        )
        means, counts = segment_means(ratios.values[samples, : end[-1]], boundaries)
        errors = sd[samples, None] / np.sqrt(np.maximum(counts, 1))
        observed = means - data.models.shifts[samples, None] - baseline
        # It is the linear ratio's distance from 1 that is proportional to the purity.
        shared_by, status = _sharing(
            2 ** (level - baseline) - 1,
            np.nan_to_num(call),
            2**observed - 1,
            np.log(2) * errors,
            end - first,
            params,
        )
        region, sample = np.nonzero(np.broadcast_to(np.isfinite(level).any(axis=0), level.shape).T)
        columns = (
            name,
            ratios.probes.table["chrom"].to_numpy()[first[region]],
            ratios.probes.positions[first[region]],
            ratios.probes.positions[end[region] - 1],
            np.array(ratios.samples, object)[samples[sample]],
            level[sample, region],
            np.array([*CALLS, ""], object)[
                np.nan_to_num(call, nan=3).astype(int)[sample, region] + 2
            ],
            shared_by[sample, region],
            status[sample, region],
        )
        parts.append(pd.DataFrame(dict(zip(COLUMNS, columns))))
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=COLUMNS)


def _sharing(
    amplitudes: Floats,
    calls: Floats,
    observed: Floats,
    errors: Floats,
    probes: Ints,
    params: Parameters,
) -> tuple[np.ndarray, np.ndarray]:
    """Samples x regions: who shares the change, and whether this sample has it.

    A row is about the sample's own gain or loss. If it has none, it is about the commoner of the
    two in the other samples.
    """
    scale = np.array(
        [_spread(own, called != 0, probes, params) for own, called in zip(amplitudes, calls)]
    )
    commoner = np.where((calls > 0).sum(axis=0) >= (calls < 0).sum(axis=0), 1, -1)
    direction = np.where(calls != 0, np.sign(calls), commoner)
    shared_by, status = np.full(calls.shape, "none", object), np.full(calls.shape, "", object)
    for sign in 1, -1:
        has = sign * calls > 0
        carriers = has.sum(axis=0)
        # What a sample would show follows its purity, which shows in its other gains and losses.
        own_scale = np.where(scale[:, None] > 0, scale[:, None], np.abs(amplitudes) + 1e-9)
        expected = (
            scale[:, None]
            * np.where(has, np.abs(amplitudes) / own_scale, 0).sum(axis=0)
            / carriers.clip(1)
        )
        falls_short = (expected - sign * observed > params.sets.absent_z * errors) & (
            sign * observed < expected / 2
        )
        lacks = ~has & (
            (sign * calls < 0) | (falls_short & (expected > params.sets.absent_z * errors))
        )
        absent = lacks.sum(axis=0)
        cases = [
            carriers == len(calls),
            (carriers == 1) & (absent == len(calls) - 1),
            (carriers > 1) & (absent > 0),
        ]
        rows = (direction == sign) & (carriers > 0)
        shared_by = np.where(rows, np.select(cases, ["all", "one", "some"], "unknown"), shared_by)
        status = np.where(rows, np.select([has, lacks], ["present", "absent"], "unknown"), status)
    return shared_by, status


def _spread(amplitudes: Floats, called: Flags, probes: Ints, params: Parameters) -> float:
    """The SD of a sample's levels along the genome; or 0 if it has hardly any gain or loss."""
    seen = np.isfinite(amplitudes)
    if probes[called].sum() <= params.calls.least_altered * probes.sum():
        return 0.0
    variance = np.cov(amplitudes[seen].clip(-1, 1), aweights=probes[seen], ddof=0)
    return float(np.sqrt(max(float(variance) - params.sets.wave_sd**2, 0)))
