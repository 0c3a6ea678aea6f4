"""What the page's script draws: the genome, every segment, and as many probes as fit."""

from base64 import b64encode
from typing import Any

import numpy as np
import pandas as pd

from cghseg.analysis.burden import sample_burden
from cghseg.analysis.findings import Findings
from cghseg.analysis.steps import shares_breakpoints, starts_at_breakpoint
from cghseg.core.arrays import Floats, Ints
from cghseg.data.bands import bands_in
from cghseg.data.built_in_annotation import alias_lists
from cghseg.data.calls import CALLS
from cghseg.data.genes import known_roles
from cghseg.data.groups import with_panels
from cghseg.data.segmented import Segmented
from cghseg.figures.axis import Track

MOST_BYTES = 6_000_000  # of probes' values; beyond this, neighbours are given by their extremes
MOST_POSITIONS = 400_000
MOST_MARKERS = 400_000  # with a B-allele frequency, in all samples together
AROUND = 15  # probes on each side of a focal peak's summit that are never thinned
# A value is one byte, on a scale that is fine near 0 and reaches beyond 8.
KNEE, STEPS = 0.4, 33.0


def payload(findings: Findings, groups: list[str]) -> dict[str, Any]:
    segmented = findings.segmented
    track, intervals, bands = Track.of(segmented), segmented.intervals, bands_in(segmented.tables)
    starts = _bin_starts(findings)
    is_thinned, chrom = 0 < len(starts) < len(intervals), intervals.chrom_numbers[starts]
    values = (segmented.shown_values(j) for j in range(len(segmented.samples)) if segmented.ratios)
    packed = [_extremes(row, starts, is_thinned) for row in values]
    burden = sample_burden(segmented.autosomal)["fraction_altered"].fillna(0)
    other = segmented.models.alternative_baselines
    panels = with_panels(groups)
    members = {name: segmented.members[name].tolist() for name in groups}
    return {
        "samples": segmented.samples,
        "burden": burden.round(4).tolist(),
        "neutral": segmented.models.baselines.round(3).tolist(),
        "otherLevels": [None if np.isnan(level) else level for level in other.round(3).tolist()],
        "counted": (~findings.is_left_out).tolist(),
        "groups": [{"name": g, "members": members[g], "hasPanel": g in panels} for g in groups],
        "chroms": intervals.chroms,
        "shortNames": track.names,
        "lengths": np.ceil(np.diff(track.bounds) * 1e6).tolist(),
        "bands": _intervals(bands, "band", intervals.chroms),
        "genes": _intervals(segmented.tables.get("genes"), "gene", intervals.chroms),
        "known": list(known_roles(segmented.tables)),
        "aliases": _aliases(segmented),
        "alleles": _alleles(segmented),
        "segments": _segments(segmented),
        "probes": {
            "chrom": _packed(chrom, "<u4"),
            "pos": _packed(intervals.starts[starts], "<f8"),
            "values": [b64encode(row.tobytes()).decode() for row in packed],
            "width": int(np.diff(starts, append=len(intervals)).max(initial=1)),
            "knee": KNEE,
            "steps": STEPS,
        },
    }


def _packed(values: Any, kind: str) -> str:
    return b64encode(np.asarray(values).astype(kind).tobytes()).decode()


def _intervals(table: pd.DataFrame | None, name: str, chroms: list[str]) -> list[list[Any]]:
    if table is None:
        return []
    table = table.assign(chrom=pd.Index(chroms).get_indexer(table["chrom"])).query("chrom >= 0")
    columns = [column for column in ("chrom", "start", "end", name, "stain") if column in table]
    return table.sort_values(["chrom", "start"])[columns].to_numpy().tolist()


def _segments(segmented: Segmented) -> dict[str, str]:
    """By sample, and then along the genome."""
    shown = np.isfinite(segmented.shown_levels)  # A female has no Y.
    table = segmented.tables["segments"].iloc[segmented.segments.row[shown]]
    counts = np.bincount(segmented.segments.sample[shown], minlength=len(segmented.samples))
    place = "<u4" if segmented.intervals.starts.max() < 2**32 else "<f8"
    ends = [name for name in ("start", "end", "start_low", "start_high") if name in table]
    ends = ends if segmented.ratios else ends[:2]  # Without probes, a breakpoint has no interval.
    is_shared = starts_at_breakpoint(segmented)[shown] if shares_breakpoints(segmented) else None
    return {
        "first": _packed(np.r_[0, counts.cumsum()], "<u4"),
        "chrom": _packed(pd.Index(segmented.intervals.chroms).get_indexer(table["chrom"]), "<u4"),
        "level": _packed(segmented.shown_levels[shown], "<f4"),
        "error": _packed(table.get("log2_se", np.zeros(len(table))), "<f4"),
        "maf": _packed(table.get("maf", []), "<f4"),
        "call": _packed(pd.Index(CALLS).get_indexer(table["call"]) - 2, "i1"),
        "shared": _packed([] if is_shared is None else is_shared, "u1"),
        "place": place,
    } | {name: _packed(table[name], place) for name in ends}


def _bin_starts(findings: Findings) -> Ints:
    segmented = findings.segmented
    n, samples = len(segmented.intervals), len(segmented.samples)
    if segmented.ratios is None:
        return np.arange(0)
    if n * samples <= MOST_BYTES and n <= MOST_POSITIONS:
        return np.arange(n)
    bins = min(MOST_BYTES // 2 // samples, MOST_POSITIONS)
    spans, width = segmented.intervals.spans.values(), -(-n // bins)
    even = [np.arange(span.start, span.stop, width) for span in spans]
    peaks = findings["cohort_recurrent"].query("end - start < 5e6")
    peaks = peaks.sort_values("q", kind="stable")[: bins // (20 * AROUND)]
    inner = peaks.assign(start=peaks["peak_start"], end=peaks["peak_end"])
    summits = np.add(*segmented.intervals.rows_within(inner)) // 2
    near = (summits[:, None] + np.arange(-AROUND, AROUND + 1)).ravel().clip(0, n - 1)
    return np.unique(np.concatenate([*even, near]))


def _extremes(values: Floats, starts: Ints, is_thinned: bool) -> Ints:
    """Bytes: each bin's lowest value and then, if thinned, each one's highest."""
    if is_thinned:
        values = np.r_[np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)]
    steps = (STEPS * np.arcsinh(values.astype(np.float32) / KNEE)).round().clip(-127, 127)
    return np.nan_to_num(steps, nan=-128).astype(np.int8)


def _aliases(segmented: Segmented) -> dict[str, str]:
    if "genes" not in segmented.tables:
        return {}
    lists, genes = alias_lists(), segmented.tables["genes"]["gene"].tolist()
    return {name: lists[name] for name in genes if lists.get(name)}


def _alleles(segmented: Segmented) -> list[dict[str, str]]:
    """For each sample, the B-allele frequencies of evenly chosen heterozygous markers."""
    if segmented.ratios is None or segmented.ratios.baf is None:
        return []
    intervals, markers = segmented.intervals, []
    most = min(MOST_MARKERS // len(segmented.samples), MOST_MARKERS // 8)
    for baf in segmented.ratios.baf:
        rows = np.flatnonzero(np.isfinite(baf))
        rows = rows[:: 1 + len(rows) // max(most, 1)]
        markers.append({
            "chrom": _packed(intervals.chrom_numbers[rows], "<u2"),
            "pos": _packed(intervals.starts[rows], "<u4"),
            "values": _packed((255 * baf[rows].clip(0, 1)).round(), "u1"),
        })  # fmt: skip
    return markers
