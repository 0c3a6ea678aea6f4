"""Regions that are gained or lost in more tumours of a group than chance would put there.

Chance is measured by turning each tumour's events round the genome, as round a circle, by a random
number of probes. That keeps their number, lengths and heights.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from cghseg.analysis.events import Events, find_events
from cghseg.analysis.peeling import UNIT, Peaks, peel, shifted_scores
from cghseg.analysis.tested import Tested
from cghseg.core.arrays import Floats, Ints, Map
from cghseg.data.names import name_list
from cghseg.data.tables import typed

KINDS = {"gain": 1, "loss": -1, "amplification": 2, "deep_loss": -2}
# The false discovery rate is that among the peaks of each of these families together.
FAMILIES = ("gain", "loss"), ("amplification", "deep_loss")
REPORTED = 0.25  # the largest q-value in the table
FEWEST_SHIFTS, MOST_SHIFTS = 100, 1000
SHIFTED_PIECES = 300_000  # Many events give many chance peaks, so they need fewer shifts.
PILOT = 10  # shifts that show which peaks are hopeless
GERMLINE_WIDTH = 5_000_000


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


@dataclass(frozen=True)
class Layer:
    """One kind of event at one scale."""

    kind: str
    scale: str
    events: Events
    peaks: Peaks


def recurrent_peaks(
    tested: Tested, members: dict[str, Ints], sample_names: list[str], seed: int, each: Map
) -> pd.DataFrame:
    rows: list[PeakRow] = []
    for group, samples in members.items() if tested.n_probes else []:
        names = [sample_names[j] for j in samples]
        events = dict(zip(KINDS, each(partial(find_events, tested, samples), KINDS.values())))
        for family in FAMILIES:
            layers = [
                Layer(kind, scale, own, peel(own, tested.n_probes))
                for kind in family
                for scale, own in events[kind].items()
            ]
            found: list[PeakRow] = []
            for layer, q in zip(
                layers, q_values(layers, len(samples), tested.n_probes, seed, each)
            ):
                opposite = events["loss" if KINDS[layer.kind] > 0 else "gain"]["focal"]
                found += _rows(tested, group, samples, names, layer, q, opposite)
            order = {chrom: k for k, chrom in enumerate(tested.stretches["chrom"].unique())}
            rows += sorted(
                found, key=lambda row: (family.index(row.kind), order[row.chrom], row.start)
            )
    return typed(rows, PeakRow)


def q_values(layers: list[Layer], samples: int, n: int, seed: int, each: Map) -> list[Floats]:
    """A peak is rated by the mean number of chance peaks as high in its layer. As many are
    expected of each other layer in which any could arise, and q sets those against the peaks found.
    """
    possible = sum(len(np.unique(layer.events.sample)) > 1 for layer in layers)
    rng = np.random.default_rng(seed)

    def rates(shifts: list[int], floors: list[int]) -> list[Floats]:
        turns = [rng.integers(n, size=(count, samples)) for count in shifts]
        chance = list(each(partial(_chance_peaks, n), layers, turns, floors))
        ratings = np.sort(np.concatenate(chance))
        ratios = possible * ratings / ratings.searchsorted(ratings, side="right")
        q = np.minimum.accumulate(ratios[::-1])[::-1]
        return [q[ratings.searchsorted(own)] for own in chance]

    rough = rates([PILOT] * len(layers), [0] * len(layers))
    hopeful = [
        layer.peaks.score[(q < 3 * REPORTED) | (q == q[:1])] for layer, q in zip(layers, rough)
    ]
    floors = [int(scores.min()) if len(scores) else 0 for scores in hopeful]
    shifts = [SHIFTED_PIECES // (len(layer.events.event) + 1) for layer in layers]
    return rates(np.clip(shifts, FEWEST_SHIFTS, MOST_SHIFTS).tolist(), floors)


def _chance_peaks(n: int, layer: Layer, shifts: Ints, floor: int) -> Floats:
    """For each peak, how many are as high after a shift. The genome as observed is one shift."""
    observed = layer.peaks.score
    if not len(observed):
        return np.empty(0)
    floor = max(floor, observed[-1])
    scores = np.sort(np.r_[observed, shifted_scores(layer.events, shifts, n, floor)])
    as_high = len(scores) - scores.searchsorted(observed)
    return np.where(observed >= floor, as_high / (len(shifts) + 1), np.inf)


def _rows(
    tested: Tested,
    group: str,
    samples: Ints,
    names: list[str],
    layer: Layer,
    q: Floats,
    opposite: Events,
) -> Iterator[PeakRow]:
    """All carriers are altered between the peak's bounds, and all but one between the wider."""
    positions, (sample, first, end) = tested.probes["pos"].to_numpy(), _extents(layer.events)
    for k in np.flatnonzero(q <= REPORTED):
        own = np.flatnonzero(layer.peaks.of_event[: len(first)] == k)
        firsts, ends = np.sort(first[own]), np.sort(end[own])
        stretch = tested.edges.searchsorted(layer.peaks.summit[k], side="right") - 1
        narrow = positions[ends[1] - 1] - positions[firsts[-2]] <= GERMLINE_WIDTH
        germline = layer.scale == "focal" and narrow and _mirrored(first[own], end[own], opposite)
        yield PeakRow(
            group=group,
            kind=layer.kind,
            chrom=tested.stretches["chrom"].iloc[stretch],
            start=positions[firsts[-2]],
            end=positions[ends[1] - 1],
            peak_start=positions[firsts[-1]],
            peak_end=positions[ends[0] - 1],
            n_carriers=len(own),
            frequency=len(own) / np.isfinite(tested.heights[samples, stretch]).sum(),
            q=q[k],
            carriers=name_list(names[j] for j in sample[own]),
            scale=layer.scale,
            score=layer.peaks.score[k] / UNIT,
            flag="likely_germline" if germline else "ok",
        )


def _extents(events: Events) -> tuple[Ints, Ints, Ints]:
    """Each event's sample, first probe and end."""
    opens = np.diff(events.event, prepend=-1) > 0
    return events.sample[opens], events.first[opens], events.end[np.roll(opens, -1)]


def _mirrored(first: Ints, end: Ints, opposite: Events) -> bool:
    """Whether most carriers have the same ends, and other tumours the opposite change with them."""
    start, stop = np.median(first), np.median(end)
    slack = (stop - start) / 4
    ours, theirs = (
        int(np.sum((np.abs(a - start) <= slack) & (np.abs(b - stop) <= slack)))
        for a, b in ((first, end), _extents(opposite)[1:])
    )
    return 2 * ours >= len(first) and theirs >= max(2 if len(first) > 4 else 1, len(first) / 10)
