"""Which of a patient's samples have each gain and loss."""

import numpy as np
import pandas as pd

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.core.means import segment_means
from cghseg.data.calls import CALLS
from cghseg.data.intervals import Rows
from cghseg.data.segmented import Segmented
from cghseg.errors import InputError
from cghseg.parameters import Parameters

COLUMNS = ["set", "chrom", "start", "end", "sample", "log2", "call", "shared_by", "status"]


def joint_regions(
    data: Segmented, sets: dict[str, Ints], sd: Floats, params: Parameters
) -> pd.DataFrame:
    """One row for each set, region and sample."""
    if not sets:
        raise InputError("This result has no sets of related samples. Run with --joint-by.")
    segments, ratios, parts = data.segments, data.need_probes("--joint-by"), []
    for name, samples in sets.items():
        boundaries = segments.boundaries(samples)
        if len(boundaries) < 2:
            continue
        first, end = boundaries[:-1], boundaries[1:]
        columns = segments.level, segments.call, segments.baseline
        level, call, baseline = (segments.at(first, column, samples) for column in columns)
        means, counts = segment_means(ratios.values, boundaries, samples)
        errors = np.log(2) * (sd[samples, None] / np.sqrt(np.maximum(counts, 1)))
        # It is the linear ratio's distance from 1 that is proportional to the purity.
        fitted = 2 ** (level - baseline) - 1
        observed = 2 ** (means - data.models.shifts[samples, None] - baseline) - 1
        called = np.nan_to_num(call)
        spreads = [_spread(row, on, end - first, params) for row, on in zip(fitted, called != 0)]
        least = params.sets.absent_z * errors
        shared_by, status = _sharing(fitted, called, observed, least, np.c_[spreads])
        calls = np.array([*CALLS, ""], object)[np.nan_to_num(call, nan=3).astype(int) + 2]
        region, sample = np.nonzero(np.broadcast_to(np.isfinite(level).any(axis=0), level.shape).T)
        table = pd.DataFrame({"set": name} | data.intervals.loci(Rows(first[region], end[region])))
        table["sample"] = np.array(ratios.samples, object)[samples[sample]]
        for column, cells in zip(COLUMNS[-4:], (level, calls, shared_by, status)):
            table[column] = cells[sample, region]
        parts.append(table)
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=COLUMNS)


def _sharing(
    amplitudes: Floats, calls: Floats, observed: Floats, least: Floats, scale: Floats
) -> tuple[np.ndarray, np.ndarray]:
    """Samples x regions: who shares the change, and whether this sample has it.

    A row is about the sample's own gain or loss. If it has none, it is about the commoner of the
    two in the other samples. `least` is the smallest amplitude whose absence would show, and
    `scale` is each sample's `_spread`.
    """
    commoner = np.where((calls > 0).sum(axis=0) >= (calls < 0).sum(axis=0), 1, -1)
    direction = np.where(calls != 0, np.sign(calls), commoner)
    shared_by, status = np.full(calls.shape, "none", object), np.full(calls.shape, "", object)
    for sign in 1, -1:
        has = sign * calls > 0
        carriers = has.sum(axis=0)
        # What a sample would show follows its purity, which shows in its other gains and losses.
        carrier_scale = np.where(scale > 0, scale, np.abs(amplitudes) + 1e-9)
        relative = np.where(has, np.abs(amplitudes) / carrier_scale, 0).sum(axis=0)
        expected = scale * relative / carriers.clip(1)
        falls_short = (expected - sign * observed > least) & (sign * observed < expected / 2)
        lacks = ~has & ((sign * calls < 0) | (falls_short & (expected > least)))
        absent = lacks.sum(axis=0)
        in_one = (carriers == 1) & (absent == len(calls) - 1)
        cases = [carriers == len(calls), in_one, (carriers > 1) & (absent > 0)]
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
