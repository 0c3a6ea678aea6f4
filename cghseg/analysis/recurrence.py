"""Regions that are gained or lost in more tumours of a group than chance would put there."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from cghseg.analysis.broad_and_focal import KINDS, Events, find_events
from cghseg.analysis.null_distribution import Chance
from cghseg.analysis.peak_flags import OK, Doubts
from cghseg.analysis.peel_off import UNIT, Peaks, peel
from cghseg.analysis.tested_genome import Tested
from cghseg.core.arrays import Floats, Ints, Map
from cghseg.data.names import name_list
from cghseg.data.tables import typed

# The false discovery rate is that among the peaks of each of these families together.
FAMILIES = ("gain", "loss"), ("amplification", "deep_loss")
REPORTED = 0.25  # the largest q-value in the table
CLUMP = 10.0  # The formula alone may overrate chance by this much, as one peak has many crossings.
WIDEST_FOCAL = 20_000_000  # bases; a wider peak is broad, whatever events it is made of
SURROUNDINGS = 10_000_000  # bases on each side of a summit
MOST_PEAKS = 400  # of a layer; lower ones are not rated
BUDGETS = {"focal": 4.0, "broad": 1.0}  # of false discoveries. Arms have a test of their own too.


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


@dataclass(frozen=True)
class Layer:
    """One kind of event at one scale, in one group."""

    kind: str
    scale: str
    events: Events
    peaks: Peaks
    chance: Chance
    scores: Floats | Ints  # of the peaks, as they are to be rated


@dataclass(frozen=True, eq=False)
class Recurrence:
    tested: Tested
    names: list[str]  # of the samples

    @cached_property
    def events(self) -> dict[str, dict[str, Events]]:
        """Of all samples, by kind and scale."""
        return {kind: find_events(self.tested, kind) for kind in KINDS}

    @cached_property
    def _extents(self) -> dict[str, Events]:
        return {kind: layers["focal"].extents() for kind, layers in self.events.items()}

    def states(self, kind: str, scale: str, probe: int) -> Floats:
        """For every sample, 1 if it carries such a peak there, 0 if not, and NaN with no data.

        A focal peak's carrier has a focal event there. For a broad one, any such call will do.
        """
        calls = self.tested.steps.at(np.array([probe]), self.tested.steps.call)[:, 0]
        if scale == "broad":
            carried = np.sign(KINDS[kind]) * calls >= abs(KINDS[kind])
            return np.where(np.isnan(calls), np.nan, carried)
        events, states = self._extents[kind], 0 * np.abs(calls)
        states[events.sample[(events.first <= probe) & (probe < events.end)]] = 1
        return states

    def peaks(self, members: dict[str, Ints], doubts: Doubts, seed: int, each: Map) -> pd.DataFrame:
        """By group, kind and place. Each group's flagged peaks come after its others."""
        rows: list[PeakRow] = []
        order = {chrom: k for k, chrom in enumerate(self.tested.probes.chroms)}
        for group, samples in members.items() if self.tested.n_probes else []:
            found: list[PeakRow] = []
            for family in FAMILIES:
                wanted = [(kind, scale, samples) for kind in family for scale in self.events[kind]]
                layers = list(each(self._layer, *zip(*wanted)))
                for layer, q in zip(layers, q_values(layers, seed, each)):
                    found += self._rows(group, samples, layer, q, doubts)
            rows += sorted(
                found,
                key=lambda r: (r.flag != OK, list(KINDS).index(r.kind), order[r.chrom], r.start),
            )
        return typed(rows, PeakRow)

    def _layer(self, kind: str, scale: str, samples: Ints) -> Layer:
        events = self.events[kind][scale]
        events = events.take(np.isin(events.sample, samples))
        chance = Chance.of(events, self.tested.markers, scale)
        peaks = peel(events, self.tested.n_probes)
        scores = prominences(self.tested, events, peaks) if scale == "focal" else peaks.score
        return Layer(kind, scale, events, peaks, chance, scores)

    def _rows(
        self, group: str, samples: Ints, layer: Layer, q: Floats, doubts: Doubts
    ) -> Iterator[PeakRow]:
        """All of a peak's events hold its inner bounds, and all but a few hold the outer ones."""
        probes, markers, events = self.tested.probes, self.tested.markers, layer.events.extents()
        opposite = self._extents["loss" if KINDS[layer.kind] > 0 else "gain"]
        for k in np.flatnonzero(q <= REPORTED):
            own = events.take(layer.peaks.of_event[: len(events.event)] == k)
            firsts, ends = np.sort(own.first)[::-1], np.sort(own.end)
            spared = max(1, int(len(ends) ** 0.5) - 1)  # events that may miss the target by chance
            first, end = firsts[spared], ends[spared]
            is_wide = probes.ends[end - 1] - probes.positions[first] > WIDEST_FOCAL
            scale = "broad" if is_wide else layer.scale
            states = self.states(layer.kind, scale, firsts[0])[samples]
            carriers = samples[states == 1]
            yield PeakRow(
                group=group,
                kind=layer.kind,
                chrom=probes.table["chrom"].iloc[first],
                start=probes.positions[first],
                end=probes.ends[end - 1],
                peak_start=probes.positions[firsts[0]],
                peak_end=probes.ends[ends[0] - 1],
                n_carriers=len(carriers),
                frequency=len(carriers) / max(np.isfinite(states).sum(), 1),
                q=q[k],
                carriers=name_list(self.names[j] for j in carriers),
                scale=scale,
                score=layer.peaks.score[k] / UNIT,
                flag=doubts.of_peak(slice(first, end), KINDS[layer.kind], own, opposite),
                n_probes=max(1, round(markers[end] - markers[first])),
            )


def prominences(tested: Tested, events: Events, peaks: Peaks) -> Floats:
    """Each peak's score, less the excess of the other events round it over half the genome's mean.

    Some regions break more often than others, and would otherwise give a string of lesser peaks.
    """
    starts, stops = tested.bases[events.first], tested.bases[events.end]
    usual = events.weight @ (stops - starts) / tested.bases[-1]
    spans, chrom = list(tested.probes.spans.values()), tested.probes.chrom_numbers
    on_chrom = [np.flatnonzero(chrom[events.first] == number) for number in range(len(spans))]
    scores = peaks.score[:MOST_PEAKS].astype(float)
    for k, summit in enumerate(peaks.summit[:MOST_PEAKS]):
        span, own = spans[chrom[summit]], on_chrom[chrom[summit]]
        own = own[peaks.of_event[events.event[own]] != k]
        low = max(tested.bases[summit] - SURROUNDINGS, tested.bases[span.start])
        high = min(tested.bases[summit] + SURROUNDINGS, tested.bases[span.stop])
        overlaps = (np.minimum(stops[own], high) - np.maximum(starts[own], low)).clip(0)
        scores[k] -= UNIT * max(events.weight[own] @ overlaps / max(high - low, 1) - usual / 2, 0)
    return scores


def q_values(layers: list[Layer], seed: int, each: Map) -> list[Floats]:
    """A peak is rated by the mean number of chance peaks as high in its layer, over the layer's
    budget. Each layer in which any could arise adds its own, and q sets all against those found.
    """
    budgets = np.array([BUDGETS[layer.scale] for layer in layers])
    possible = budgets @ [len(np.unique(layer.events.sample)) > 1 for layer in layers]

    def rates(expected: list[Floats]) -> list[Floats]:
        expected = [own / budget for own, budget in zip(expected, budgets)]
        ratings = np.sort(np.concatenate(expected))
        ratios = possible * ratings / ratings.searchsorted(ratings, side="right")
        q = np.minimum.accumulate(ratios[::-1])[::-1]
        return [q[ratings.searchsorted(own)] for own in expected]

    def expected(number: int, layer: Layer, rough: Floats) -> Floats:
        found, hopeful = np.full(len(rough), np.inf), rough < CLUMP * REPORTED
        rng = np.random.default_rng([seed, number])
        found[hopeful] = layer.chance.expected(layer.scores[hopeful], rng)
        return found

    rough = rates([layer.chance.by_formula(layer.scores) for layer in layers])
    return rates(list(each(expected, range(len(layers)), layers, rough)))
