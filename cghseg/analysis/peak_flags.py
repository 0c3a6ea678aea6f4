"""Flags for peaks that may be artefacts or inherited variants. Such peaks stay in the table."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from cghseg.analysis.batches import ArrayNoise
from cghseg.analysis.broad_and_focal import Events
from cghseg.analysis.statistics import benjamini_hochberg
from cghseg.core.arrays import Floats, Ints
from cghseg.core.search.scores import centred_ranks
from cghseg.data.calls import GAINS
from cghseg.data.ratios import Ratios
from cghseg.data.segment_table import depth
from cghseg.data.tested_genome import TestedGenome
from cghseg.parameters.findings import FlagParameters

OK = "ok"
MEANINGS = {
    "in_normals": "recurs in the normals too",
    "poor_probes": "rests on poor probes",
    "likely_germline": "looks inherited",
    "in_every_sample": "is short, and in every sample",
    "possible_wave": "may be a wave of the arrays",
    # Only folders of release 1.3.0 have this one.
    "chromosome_end": "has only the events that run to any chromosome's end",
}


@dataclass(frozen=True, eq=False)
class PeakFlags:
    tested: TestedGenome
    weights: Floats | None  # of the probes on the circle
    ratios: Ratios | None
    noise: ArrayNoise
    in_normals: np.ndarray  # for each interval on the circle
    in_every_sample: set[tuple[str, int, int]]  # the loci of the short changes that all have
    params: FlagParameters

    def of_peak(self, rows: slice, code: int, events: Events, opposite: Events) -> str:
        """The first reason that applies. `opposite` are all focal events of the other sign."""
        intervals, short = self.tested.intervals, self.params.longest_variant
        start, end = intervals.starts[rows.start], intervals.ends[rows.stop - 1]
        lengths = intervals.ends[events.end - 1] - intervals.starts[events.first]
        if self.in_normals[rows].mean() > (0 if end - start < short else 0.5):
            return "in_normals"
        if self._rests_on_poor_probes(events):
            return "poor_probes"
        is_like_variant = np.median(lengths) < short and self._looks_inherited(events, opposite)
        if is_like_variant and not self._follows_purity(code, events):
            return "likely_germline"
        chrom = intervals.chroms[intervals.chrom_numbers[rows.start]]
        if any(on == chrom and a <= start and end <= b for on, a, b in self.in_every_sample):
            return "in_every_sample"
        return self.of_stretch(rows, code, events.sample)

    def of_stretch(self, rows: slice, code: int, carriers: Ints) -> str:
        """A wave is shallow, and is deepest in the samples with the largest loadings."""
        loadings, params = self.noise.main_loading, self.params
        if not loadings.any() or len(carriers) < 2:
            return OK
        segments, bases = self.tested.segments, self.tested.bases
        first, end = bases[np.clip([segments.first, segments.end], rows.start, rows.stop)]
        totals = self.tested.per_sample(segments.amplitude * (end - first))
        amplitudes = np.sign(code) * totals / (bases[rows.stop] - bases[rows.start])
        heights = self.noise.params.highest_wave * np.abs(loadings)
        shallow = np.abs(amplitudes) < heights.max()
        correlation = abs(_rank_correlation(amplitudes[shallow], loadings[shallow]))
        follows = correlation > max(params.wave_correlation, 2 / max(shallow.sum(), 1) ** 0.5)
        limits = heights * correlation / params.wave_correlation
        is_low = np.median(amplitudes[carriers] - limits[carriers]) <= 0
        return "possible_wave" if follows and is_low else OK

    def _rests_on_poor_probes(self, events: Events) -> bool:
        """Among dense probes, one is never enough. On a BAC array it may be all that a gene has."""
        if self.weights is None or self.ratios is None:
            return False
        first, end = (int(np.median(ends)) for ends in (events.first, events.end))
        if not self._is_dense(first, end):
            return False
        if end - first <= 1:
            return True
        if self.weights[first:end].mean() >= self.params.poor_weight:
            return False
        # Good probes are noisy too where no copy is left, so the other samples must bear it out.
        others = np.setdiff1d(np.arange(len(self.noise.sd)), events.sample)
        steps = np.diff(self.ratios.values[np.ix_(others, self.tested.rows[first:end])])
        squares = (steps / self.noise.sd[others, None]) ** 2 / 2
        squares = np.minimum(squares, self.noise.params.outlier_limit**2)
        squares = squares[np.isfinite(squares)]
        return len(squares) > 0 and squares.mean() > self.params.poor_variance

    def _looks_inherited(self, events: Events, opposite: Events) -> bool:
        """Whether most carriers have the same ends.

        That counts only where the probes are dense enough to show a difference, or where other
        tumours have the opposite change with the same ends.
        """
        markers, params = self.tested.markers, self.params
        first, end = (int(np.median(ends)) for ends in (events.first, events.end))
        is_dense = self._is_dense(first, end)
        slack = params.same_end if is_dense else 0

        def alike(some: Events) -> int:
            gaps = np.abs([markers[some.first] - markers[first], markers[some.end] - markers[end]])
            return int((gaps <= slack).all(axis=0).sum())

        count = len(events.first)
        is_mirrored = alike(opposite) >= (2 if count > 4 else 1)
        return alike(events) >= max(2, count / 2) and (is_dense or is_mirrored)

    def _follows_purity(self, code: int, events: Events) -> bool:
        """Whether the event is deeper where a tumour's long gains and losses are.

        Normal cells dilute a somatic event, whereas they carry an inherited one too.
        """
        segments, params = self.tested.segments, self.params
        centres = (events.first + events.end) // 2
        middle, _ = segments.overlapping(events.sample, centres, events.end)
        depths = np.sign(code) * segments.amplitude[middle]
        purities = self._long_amplitudes[events.sample]
        if (seen := np.isfinite(purities)).sum() < 3:
            return False
        correlation = _rank_correlation(depths[seen], purities[seen])
        return bool(correlation > params.purity_z / (seen.sum() - 1) ** 0.5)

    @cached_property
    def _long_amplitudes(self) -> Floats:
        """Each sample's mean amplitude in its long gains and losses, or NaN if it has none."""
        tested, segments = self.tested, self.tested.segments
        is_long = tested.sizes > 2 * self.params.longest_variant
        sizes = tested.sizes * (segments.call != 0) * is_long
        totals, sums = map(tested.per_sample, [sizes, sizes * np.abs(segments.amplitude)])
        return sums / np.where(totals, totals, np.nan)

    def _is_dense(self, first: int, end: int) -> bool:
        """Whether probes lie close together, on the whole and at both ends of a stretch."""
        markers, bases, reach = self.tested.markers, self.tested.float_bases, self.params.same_end
        around = markers[[first, end]] + reach * np.array([[-1], [1]])
        spacing = np.diff(np.interp(around, markers, bases), axis=0).max() / (2 * reach)
        return bool(max(spacing, bases[-1] / markers[-1]) < self.params.dense_spacing)


def q_values(p: Floats, flags: list[str]) -> Floats:
    """A flagged finding is no discovery, so it must not lower the q-values of the others."""
    is_ok = np.array([flag == OK for flag in flags], bool)
    return np.where(is_ok, benjamini_hochberg(np.where(is_ok, p, 1)), benjamini_hochberg(p))


def _rank_correlation(first: Floats, second: Floats) -> float:
    """Spearman's, or 0 where either does not vary."""
    ranks = centred_ranks(np.array([first, second]))
    return ranks[0] @ ranks[1] / (np.linalg.norm(ranks, axis=1).prod() + 1e-12)


def recurring_in_normals(
    tested: TestedGenome, events: pd.DataFrame | None, normals: int, params: FlagParameters
) -> np.ndarray:
    """For each probe on the circle, whether it lies in an event that the normals repeat."""
    recurs = np.zeros(tested.size, bool)
    if events is None or not normals:
        return recurs
    events = events[events["chrom"].isin(tested.intervals.chroms)]
    least = max(min(2, normals), params.normal_share * normals)
    for _, side in events.groupby(events["call"].isin(GAINS)):
        first, end = tested.intervals.rows_within(side)
        before = np.r_[0, (depth(first, end, len(recurs)) >= least).cumsum()]
        # A short event that holds such a probe counts whole, as a peak's outer bounds would.
        is_short = (side["end"] - side["start"] < params.longest_variant).to_numpy()
        repeated = (before[end] > before[first]) & is_short
        recurs |= (np.diff(before) > 0) | (depth(first[repeated], end[repeated], len(recurs)) > 0)
    return recurs
