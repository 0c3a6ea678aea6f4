"""The units of work, and running a method on each."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cghseg.core.arrays import Ints, Map
from cghseg.core.noise.probes import LoneEvents, OddProbes
from cghseg.data.probes import Probes
from cghseg.data.ratios import Ratios
from cghseg.data.settings import Settings
from cghseg.data.tables import Columns
from cghseg.segmentation.methods import run_method
from cghseg.segmentation.model import Model
from cghseg.segmentation.rows import rows_of

Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Piece:
    """Samples that are fitted together, on one chromosome or arm."""

    samples: Ints
    groups: dict[str, Ints]  # those of the samples whose rows are wanted
    chrom: str
    rows: slice

    @property
    def size(self) -> int:
        return len(self.samples) * (self.rows.stop - self.rows.start)


@dataclass
class Found:
    tables: dict[str, list[Columns]]  # the parts of each
    status: list[dict[str, Any]]  # for each group and piece


def run_pieces(
    ratios: Ratios,
    model: Model,
    pieces: list[Piece],
    settings: Settings,
    each: Map,
    progress: Progress | None,
) -> Found:
    spans = {piece.rows.start: piece.rows for piece in pieces}
    odd = dict(zip(spans, each(lambda rows: model.odd_probes(ratios, rows), spans.values())))

    def work(i: int) -> Found:
        return _run_piece(ratios, model, pieces[i], odd[pieces[i].rows.start], settings)

    done = {}
    order = sorted(range(len(pieces)), key=lambda i: -pieces[i].size)
    for i, part in zip(order, each(work, order)):
        done[i] = part
        if progress:
            progress(sum(pieces[i].size for i in done), sum(piece.size for piece in pieces))

    found = Found(defaultdict(list), [])
    for i in range(len(pieces)):
        found.status += done[i].status
        for name, parts in done[i].tables.items():
            found.tables[name] += parts
    found.tables["flagged"] = [_flagged(ratios.probes, start, odd[start]) for start in odd]
    return found


def _run_piece(
    ratios: Ratios, model: Model, piece: Piece, odd: OddProbes, settings: Settings
) -> Found:
    values, positions = ratios.values[piece.samples, piece.rows], ratios.probes.positions[piece.rows]
    if settings.method != "paper":
        odd.correct(values, piece.samples)
    events = LoneEvents(odd.events.probes, odd.events.carried[piece.samples])
    whole = run_method(values, positions, settings, model.learnt_from(piece.samples), events)
    segments, observed = whole.segments, whole.segments.observed(values)
    if settings.recentre:
        levels = segments.level - model.neutral[piece.samples[segments.sample]]
        whole = replace(whole, segments=replace(segments, level=levels))

    found = Found(defaultdict(list), [])
    for group, samples in piece.groups.items():
        within, place = piece.samples.searchsorted(samples), {"group": group, "chrom": piece.chrom}
        outcome, names = whole.of_samples(within), [ratios.samples[j] for j in samples]
        counts = observed[np.isin(segments.sample, within)]
        tables = rows_of(outcome, counts, positions, names, settings.thresholds)
        for name, columns in tables.items():
            found.tables[name].append(place | columns)
        sizes = {"n_probes": len(positions), "n_breakpoints": len(np.unique(outcome.cuts.edge))}
        found.status.append(place | sizes | outcome.status)
    return found


def _flagged(probes: Probes, start: int, odd: OddProbes) -> Columns:
    rows = probes.table.iloc[start + odd.flagged]
    return {name: rows[name].to_numpy() for name in rows} | {"offset": odd.offsets}
