"""Regions that are gained or lost in more tumours of a group than chance would put there."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from cghseg.analysis.broad_and_focal import KINDS, Events, find_events
from cghseg.analysis.chromosome_ends import EndEvents
from cghseg.analysis.null_distribution import NullDistribution
from cghseg.analysis.peak_flags import OK, PeakFlags
from cghseg.analysis.peak_names import names_in
from cghseg.analysis.peel_off import UNIT, Peaks, peel
from cghseg.core.arrays import Floats, Ints, Map
from cghseg.data.names import name_list
from cghseg.data.tables import typed
from cghseg.data.tested_genome import TestedGenome
from cghseg.parameters import RecurrenceParameters

# The false discovery rate is that among the peaks of each of these families together.
FAMILIES = ("gain", "loss"), ("amplification", "deep_loss")
OVERCOUNT = 10.0  # Rice's formula may count this many crossings for one null peak.
MOST_PEAKS = 400  # of one kind and scale; lower ones are not rated


class PeakRow(NamedTuple):
    group: str
    kind: str
    chrom: str
    start: int
    end: int
    peak_start: int
    peak_end: int
    n_carriers: int
    frequency: float
    q: float
    carriers: str
    scale: str
    score: float
    flag: str
    n_probes: int
    n_focal_carriers: int
    n_all_carriers: int
    n_measured: int


@dataclass(frozen=True)
class PeakSet:
    """One kind of event at one scale, in one group."""

    kind: str
    scale: str
    events: Events
    peaks: Peaks
    null: NullDistribution
    scores: Floats | Ints  # of the peaks, as they are to be rated


@dataclass(frozen=True, eq=False)
class Recurrence:
    tested: TestedGenome
    names: list[str]  # of the samples
    params: RecurrenceParameters

    @cached_property
    def events(self) -> dict[str, dict[str, Events]]:
        """Of all samples, by kind and scale."""
        return {kind: find_events(self.tested, kind, self.params) for kind in KINDS}

    @cached_property
    def _extents(self) -> dict[str, Events]:
        return {kind: scales["focal"].extents() for kind, scales in self.events.items()}

    def states(self, kind: str, scale: str, probe: int) -> Floats:
        """For every sample, 1 if it carries such a peak there, 0 if not, and NaN with no data.

        A focal peak's carrier has a focal event there. For a broad one, any such call will do.
        """
        calls = self.tested.segments.at(np.array([probe]), self.tested.segments.call)[:, 0]
        if scale == "broad":
            carried = np.sign(KINDS[kind]) * calls >= abs(KINDS[kind])
            return np.where(np.isnan(calls), np.nan, carried)
        events, states = self._extents[kind], 0 * np.abs(calls)
        states[events.sample[(events.first <= probe) & (probe < events.end)]] = 1
        return states

    def peaks(
        self, members: dict[str, Ints], flags: PeakFlags, seed: int, each: Map
    ) -> pd.DataFrame:
        """By group, kind and position. Each group's flagged peaks come after its others."""
        rows: list[PeakRow] = []
        order = {chrom: k for k, chrom in enumerate(self.tested.intervals.chroms)}

        def rank(row: PeakRow) -> tuple[bool, int, int, int]:
            return row.flag != OK, list(KINDS).index(row.kind), order[row.chrom], row.start

        for group, samples in members.items() if self.tested.size else []:
            group_rows: list[PeakRow] = []
            for family in FAMILIES:
                wanted = [(kind, scale, samples) for kind in family for scale in self.events[kind]]
                sets = list(each(self._peak_set, *zip(*wanted)))
                for peak_set, q in zip(sets, q_values(sets, seed, self.params, each)):
                    rated = self._rows(group, samples, peak_set, q, flags)
                    group_rows += joined_if_split(rated, self.params.split_gap)
            rows += sorted(group_rows, key=rank)
        return typed(rows, PeakRow)

    def _peak_set(self, kind: str, scale: str, samples: Ints) -> PeakSet:
        events = self.events[kind][scale]
        events = events.take(np.isin(events.sample, samples))
        null = NullDistribution.of(events, self.tested.markers, scale)
        peaks = peel(events, self.tested.size)
        scores: Floats | Ints = peaks.score
        if scale == "focal":
            scores = prominences(self.tested, events, peaks, self.params.surroundings)
        return PeakSet(kind, scale, events, peaks, null, scores)

    def _rows(
        self, group: str, samples: Ints, peak_set: PeakSet, q: Floats, flags: PeakFlags
    ) -> Iterator[PeakRow]:
        """All of a peak's events hold its inner bounds, and all but a few hold the outer ones."""
        intervals, markers = self.tested.intervals, self.tested.markers
        events, kind, code = peak_set.events.extents(), peak_set.kind, KINDS[peak_set.kind]
        opposite = self._extents["loss" if code > 0 else "gain"]
        at_ends = EndEvents.of(self.tested, code, samples, self.params)
        for k in np.flatnonzero(q <= self.params.reported_q):
            taken = events.take(peak_set.peaks.of_event[: len(events.event)] == k)
            firsts, ends = np.sort(taken.first)[::-1], np.sort(taken.end)
            spared = max(1, int(len(ends) ** 0.5) - 1)  # events that may miss the target by chance
            first, end = firsts[spared], ends[spared]
            is_wide = intervals.ends[end - 1] - intervals.starts[first] > self.params.widest_focal
            scale = "broad" if is_wide else peak_set.scale
            summit, score = firsts[0], peak_set.peaks.score[k]
            focal, every = (self.states(kind, name, summit)[samples] for name in ("focal", "broad"))
            states = focal if scale == "focal" else every
            flag = flags.of_peak(slice(first, end), code, taken, opposite)
            if flag == OK and at_ends.explains(taken, summit, score, peak_set.null, self.params):
                flag = "chromosome_end"
            carriers = samples[states == 1]
            yield PeakRow(
                group=group,
                kind=kind,
                chrom=intervals.table["chrom"].iloc[first],
                start=intervals.starts[first],
                end=intervals.ends[end - 1],
                peak_start=intervals.starts[summit],
                peak_end=intervals.ends[ends[0] - 1],
                n_carriers=len(carriers),
                frequency=len(carriers) / max(np.isfinite(states).sum(), 1),
                q=q[k],
                carriers=name_list(self.names[j] for j in carriers),
                scale=scale,
                score=score / UNIT,
                flag=flag,
                n_probes=max(1, round(markers[end] - markers[first])),
                n_focal_carriers=int(np.nansum(focal)),
                n_all_carriers=int(np.nansum(every)),
                n_measured=int(np.isfinite(every).sum()),
            )


def joined_if_split(rows: Iterator[PeakRow], gap: int) -> list[PeakRow]:
    """Join each peak to a higher one just beside it, if a third of its carriers have both.

    Probes that also match a pseudogene, as PTEN's do, can break one deletion in two.
    """
    kept: list[PeakRow] = []
    for row in rows:
        for k, higher in enumerate(kept):
            distance = max(row.start - higher.end, higher.start - row.end)
            is_alike = (row.chrom, row.scale, row.flag) == (higher.chrom, "focal", higher.flag)
            if is_alike and 0 < distance < gap and 3 * _in_both(row, higher) >= row.n_carriers:
                start, end = min(row.start, higher.start), max(row.end, higher.end)
                kept[k] = higher._replace(
                    start=start, end=end, n_probes=row.n_probes + higher.n_probes
                )
                break
        else:
            kept.append(row)
    return kept


def _in_both(one: PeakRow, other: PeakRow) -> int:
    return len(set(names_in(one.carriers)) & set(names_in(other.carriers)))


def prominences(tested: TestedGenome, events: Events, peaks: Peaks, surroundings: int) -> Floats:
    """Each peak's score, less the excess of the other events round it over half the genome's mean.

    Some regions break more often than others, and would otherwise give a string of lesser peaks.
    """
    starts, stops = tested.bases[events.first], tested.bases[events.end]
    usual = events.weight @ (stops - starts) / tested.bases[-1]
    spans, chrom = list(tested.intervals.spans.values()), tested.intervals.chrom_numbers
    on_chrom = [np.flatnonzero(chrom[events.first] == number) for number in range(len(spans))]
    scores = peaks.score[:MOST_PEAKS].astype(float)
    for k, summit in enumerate(peaks.summit[:MOST_PEAKS]):
        span, others = spans[chrom[summit]], on_chrom[chrom[summit]]
        others = others[peaks.of_event[events.event[others]] != k]
        low = max(tested.bases[summit] - surroundings, tested.bases[span.start])
        high = min(tested.bases[summit] + surroundings, tested.bases[span.stop])
        overlaps = (np.minimum(stops[others], high) - np.maximum(starts[others], low)).clip(0)
        scores[k] -= UNIT * max(
            events.weight[others] @ overlaps / max(high - low, 1) - usual / 2, 0
        )
    return scores


def q_values(
    sets: list[PeakSet], seed: int, params: RecurrenceParameters, each: Map
) -> list[Floats]:
    """The q-values of the peaks of several sets together.

    A peak is rated by the mean number of null peaks as high in its set, divided by the set's share
    of the false discoveries. Its q-value is the number of null peaks with such a rating in all the
    sets, over the number of real ones.
    """
    budgets = np.array(
        [params.focal_budget if peak_set.scale == "focal" else 1.0 for peak_set in sets]
    )
    possible = budgets @ [len(np.unique(peak_set.events.sample)) > 1 for peak_set in sets]

    def rates(expected: list[Floats]) -> list[Floats]:
        expected = [counts / budget for counts, budget in zip(expected, budgets)]
        ratings = np.sort(np.concatenate(expected))
        ratios = possible * ratings / ratings.searchsorted(ratings, side="right")
        q = np.minimum.accumulate(ratios[::-1])[::-1]
        return [q[ratings.searchsorted(counts)] for counts in expected]

    def expected(number: int, peak_set: PeakSet, rough: Floats) -> Floats:
        counts, promising = np.full(len(rough), np.inf), rough < OVERCOUNT * params.reported_q
        counts[promising] = peak_set.null.expected(peak_set.scores[promising], [seed, number])
        return counts

    rough = rates([peak_set.null.by_formula(peak_set.scores) for peak_set in sets])
    return rates(list(each(expected, range(len(sets)), sets, rough)))
