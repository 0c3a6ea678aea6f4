"""The fit's check on itself: stretches of probes that a user should look at."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from cghseg.core.arrays import Floats, Indices, Ints, Vector
from cghseg.core.jit import kernel
from cghseg.core.noise.medians import WIDTH
from cghseg.data.genome import sex_chromosomes
from cghseg.data.ratios import Ratios
from cghseg.data.segment_table import SegmentTable
from cghseg.data.segmented import Segmented
from cghseg.data.tables import typed
from cghseg.options import THRESHOLDS
from cghseg.parameters.findings import SampleParameters
from cghseg.segmentation.methods import method_of

OFF_FIT, EXTREME, EVERY_SAMPLE = "off_fit", "extreme_probes", "in_every_sample"
MISFITS, ONE_PROBE = (OFF_FIT, EXTREME), "single_probe"
BELOW, ABOVE, VERY_HIGH, ALONE = -1, 1, 2, 3  # how a probe can be marked
REASONS = {BELOW: OFF_FIT, ABOVE: OFF_FIT, VERY_HIGH: EXTREME, ALONE: ONE_PROBE}


COLUMNS = "sample", "chrom", "start", "end", "n_probes", "log2_observed", "log2", "reason"


class Runs(NamedTuple):
    """One sample's segments."""

    first: Indices
    end: Indices
    level: Vector


def review(data: Segmented, sd: Floats, params: SampleParameters) -> pd.DataFrame:
    """List what the segments leave out, and short changes that every sample has.

    The probes' offsets are not held against the fit. With normals or a reference, a change in every
    sample has been checked against those already.
    """
    ratios, probes = data.ratios, data.tables.get("probe_quality")
    if ratios is None or probes is None:
        return typed([], COLUMNS)
    levels = data.segments.level + data.models.shifts[data.segments.sample]
    segments = replace(data.segments, level=levels)
    stretches = [*_misfits(segments, ratios, probes["offset"].fillna(0).to_numpy(), sd, params)]
    if not (data.run.normals or data.run.reference_sha256):
        stretches += _in_every_sample(segments, method_of(data.settings).is_joint)
    rows, positions, chroms = [], ratios.probes.positions, ratios.probes.table["chrom"]
    for j, first, end, reason in sorted(stretches):
        fitted = segments.at(np.arange(first, end), segments.level, np.array([j]))
        observed, level = np.nanmean(ratios.values[j, first:end]), np.nanmean(fitted)
        locus = chroms.iloc[first], positions[first], positions[end - 1]
        rows.append((ratios.samples[j], *locus, end - first, observed, level, reason))
    return typed(rows, COLUMNS)


def _misfits(
    segments: SegmentTable, ratios: Ratios, offsets: Floats, sd: Floats, params: SampleParameters
) -> Iterator[tuple[int, int, int, str]]:
    # A female's Y is only noise, so Y is not checked.
    y = ratios.probes.spans.get(sex_chromosomes(ratios.probes.chroms).get("Y", ""), slice(0, 0))
    checked = (segments.first < y.start) | (segments.first >= y.stop)
    is_sparse = ratios.probes.spacing >= params.sparse
    for j, values in enumerate(ratios.values):
        rows = np.arange(*segments.bounds[j : j + 2])
        rows = rows[checked[rows]]
        fit = Runs(segments.first[rows], segments.end[rows], segments.level[rows])
        far = max(params.off_fit_log2, params.off_fit_sds * sd[j])
        high = max(THRESHOLDS[-1], params.extreme_sds * sd[j])
        limits = np.r_[far, high, high if is_sparse else np.inf]
        marks = _mark(values - offsets, fit, limits, params)
        for code, reason in REASONS.items():
            if (marks == code).any():
                runs = np.flatnonzero(np.diff(marks == code, prepend=False, append=False))
                starts = [span.start for span in ratios.probes.spans.values()]
                for first, end in runs.reshape(-1, 2).tolist():
                    inside = [at for at in starts if first < at < end]
                    yield from ((j, a, b, reason) for a, b in zip([first, *inside], [*inside, end]))


@kernel
def _mark(values: Vector, fit: Runs, limits: Vector, params: SampleParameters) -> Ints:
    """Mark the stretches that lie to one side of their segment, and the runs of extreme probes.

    The three `limits` are the residuals from which a probe is far, is extreme, and is marked by
    itself if it lies away from 0.
    """
    (first, end, levels), far, high, alone = fit, limits[0], limits[1], limits[2]
    marks, width = np.zeros(len(values), np.int8), int(params.off_fit_probes)
    seen, sides = np.empty(len(values), np.int64), np.empty(len(values), np.int8)
    for k in range(len(first)):
        count = above = below = 0
        for i in range(first[k], end[k]):
            residual = values[i] - levels[k]
            if residual != residual:
                continue
            seen[count], sides[count] = i, int(residual > far) - int(residual < -far)
            above, below = above + (sides[count] > 0), below + (sides[count] < 0)
            if count >= width:
                above -= sides[count - width] > 0
                below -= sides[count - width] < 0
            if max(above, below) >= width - 1:  # All but one probe of the window
                side = ABOVE if above > below else BELOW
                # The one probe that is not to this side is left out if it is the first or the last.
                opening = max(count - width + 1, 0)
                opening += sides[opening] != side
                closing = count - (sides[count] != side)
                marks[seen[opening] : seen[closing] + 1] = side
            elif count and residual > high and values[seen[count - 1]] - levels[k] > high:
                marks[seen[count - 1] : i + 1] = VERY_HIGH
            elif abs(residual) > alone and abs(values[i]) > abs(levels[k]):
                marks[i] = ALONE
            count += 1
    return marks


def _in_every_sample(segments: SegmentTable, is_joint: bool) -> Iterator[tuple[int, int, int, str]]:
    """Short gains and losses that overlap in all samples. A running median follows longer ones."""
    is_short = segments.end - segments.first <= WIDTH
    if is_joint:  # One sample's breakpoints also cut the others' long changes into short pieces.
        goes_on = (np.diff(segments.call) == 0) & segments.meets_previous[1:]
        is_short &= ~np.r_[False, goes_on] & ~np.r_[goes_on, False]
    for side in (segments.call > 0, segments.call < 0) if segments.n_samples > 2 else ():
        everywhere = np.r_[0, (segments.depth(side & is_short) == segments.n_samples).cumsum()]
        for k in np.flatnonzero(side & (everywhere[segments.end] > everywhere[segments.first])):
            yield segments.sample[k], segments.first[k], segments.end[k], EVERY_SAMPLE
