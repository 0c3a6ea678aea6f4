"""Regions that are gained or lost in more tumours of a group than chance would put there."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cghseg.analysis.broad_and_focal import KINDS, Events, find_events
from cghseg.analysis.peak_flags import OK, PeakFlags, q_values
from cghseg.analysis.peel_off import peel
from cghseg.analysis.placements import Placements, calls_against_like_positions
from cghseg.analysis.statistics import benjamini_hochberg
from cghseg.core.arrays import Floats, Ints
from cghseg.data.names import name_list
from cghseg.data.tables import COUNTS, LOCUS, typed
from cghseg.data.tested_genome import TestedGenome
from cghseg.parameters.findings import RecurrenceParameters

# The false discovery rate is that among the peaks of each of these families together.
FAMILIES = ("gain", "loss"), ("amplification", "deep_loss")
SCALES = "focal", "broad"
# No lower peak is sought on a chromosome once so many in a row are as common as this by chance.
PATIENCE, HOPELESS = 6, 30


COLUMNS = (
    *("group", "kind", *LOCUS, "peak_start", "peak_end", "n_carriers", "frequency", "q"),
    *("carriers", "scale", "score", "flag", *COUNTS),
)
PeakRow = dict[str, Any]


class Candidate(NamedTuple):
    """A peak of one kind of event at one scale, in one group."""

    kind: str
    scale: str
    score: float
    events: Events  # each as one piece
    expected: float  # the mean number of null peaks that are as extreme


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

    def peaks(self, members: dict[str, Ints], flags: PeakFlags) -> pd.DataFrame:
        """By group, kind and position. Each group's flagged peaks come after its others."""
        rows: list[PeakRow] = []
        kinds, order = list(KINDS), {c: k for k, c in enumerate(self.tested.intervals.chroms)}

        def rank(row: PeakRow) -> tuple[bool, int, int, int]:
            return row["flag"] != OK, kinds.index(row["kind"]), order[row["chrom"]], row["start"]

        for group, samples in members.items() if self.tested.size else []:
            families = (self._reported(group, samples, family, flags) for family in FAMILIES)
            rows += sorted(chain(*families), key=rank)
        return typed(rows, COLUMNS)

    def _reported(
        self, group: str, samples: Ints, kinds: tuple[str, ...], flags: PeakFlags
    ) -> list[PeakRow]:
        """Flags take time, and can only raise a q-value, so hopeless peaks get none."""
        (peaks, p), limit = self._with_p_values(kinds, samples), self.params.reported_q
        hopeful = np.flatnonzero(benjamini_hochberg(p) <= limit)
        rows = {k: self._row(group, samples, peaks[k], flags) for k in hopeful.tolist()}
        q = q_values(p, [rows[k]["flag"] if k in rows else OK for k in range(len(p))])
        return [row | {"q": q[k]} for k, row in rows.items() if q[k] <= limit]

    def _with_p_values(
        self, kinds: tuple[str, ...], samples: Ints
    ) -> tuple[list[Candidate], Floats]:
        """Each kind and scale has a share of the false discoveries, by which its peaks are rated.

        A peak's p-value is the number of null peaks with such a rating, over that of all peaks.
        """
        budgets = {"focal": self.params.focal_budget, "broad": 1.0}
        peaks, possible = list[Candidate](), 0.0
        for kind, scale in product(kinds, SCALES):
            events = self._of_samples(kind, scale, samples)
            if len(np.unique(events.sample)) > 1:
                possible += budgets[scale]
                peaks += self._candidates(kind, scale, events, samples)
        ratings = np.array([peak.expected / budgets[peak.scale] for peak in peaks])
        return peaks, ratings * possible / max(len(peaks), 1)

    def _of_samples(self, kind: str, scale: str, samples: Ints) -> Events:
        events = self.events[kind][scale]
        return events.take(np.isin(events.sample, samples))

    def _candidates(
        self, kind: str, scale: str, events: Events, samples: Ints
    ) -> Iterator[Candidate]:
        """A focal peak may rest on the events within its chromosome, or on those at its end.

        A broad one must also stand out among the calls of any length, since what is broad on a long
        chromosome may be focal on a short one.
        """
        null = Placements(events, self.tested, self.params)
        in_true_peak = np.zeros(len(events.event), bool)
        for chrom in np.unique(null.chrom):
            failures = 0
            for score, summit, taken in peel(events, null.chrom == chrom):
                covering = taken & (events.first <= summit) & (summit < events.end)
                edges = summit, events.end[covering].min() - 1  # of the stretch with that score
                if scale == "focal":
                    inner, outer = covering & ~null.runs_to_end, covering & null.runs_to_end
                    within = null.on_chromosome(summit, taken, in_true_peak).expected_peaks(inner)
                    at_end = max(null.at_any_end(edge).expected_peaks(outer) for edge in edges)
                    expected = min(within, at_end)
                else:
                    expected = null.anywhere.expected_peaks(covering)
                    for edge in set(edges) if expected < np.inf else ():
                        like = calls_against_like_positions(self.tested, KINDS[kind], samples, edge)
                        expected = max(expected, like)
                in_true_peak |= taken & (expected < 1)
                yield Candidate(kind, scale, score, events.take(taken).extents(), expected)
                failures = failures + 1 if expected > HOPELESS else 0
                if failures == PATIENCE:
                    break

    def _row(self, group: str, samples: Ints, peak: Candidate, flags: PeakFlags) -> PeakRow:
        """All of a peak's events hold its inner bounds, and all but a few hold the outer ones."""
        intervals, markers, code = self.tested.intervals, self.tested.markers, KINDS[peak.kind]
        firsts, ends = np.sort(peak.events.first)[::-1], np.sort(peak.events.end)
        spared = max(1, int(len(ends) ** 0.5) - 1)  # events that may miss the target by chance
        summit, first, end = firsts[0], firsts[spared], ends[spared]
        is_wide = intervals.ends[end - 1] - intervals.starts[first] > self.params.widest_focal
        scale = "broad" if is_wide else peak.scale
        focal, every = (self.states(peak.kind, name, summit)[samples] for name in SCALES)
        states = focal if scale == "focal" else every
        opposite, carriers = self._extents["loss" if code > 0 else "gain"], samples[states == 1]
        return {
            "group": group,
            "kind": peak.kind,
            "chrom": intervals.table["chrom"].iloc[first],
            "start": intervals.starts[first],
            "end": intervals.ends[end - 1],
            "peak_start": intervals.starts[summit],
            "peak_end": intervals.ends[ends[0] - 1],
            "n_carriers": len(carriers),
            "frequency": len(carriers) / max(np.isfinite(states).sum(), 1),
            "carriers": name_list(self.names[j] for j in carriers),
            "scale": scale,
            "score": peak.score,
            "flag": flags.of_peak(slice(first, end), code, peak.events, opposite),
            "n_probes": max(1, round(markers[end] - markers[first])),
            "n_focal_carriers": int(np.nansum(focal)),
            "n_all_carriers": int(np.nansum(every)),
            "n_measured": int(np.isfinite(every).sum()),
        }
