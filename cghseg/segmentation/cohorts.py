"""From ratios to their tables: split by group and chromosome, and run a method on each piece."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from cghseg.core.arrays import Ints, Map
from cghseg.core.noise.probes import OddProbes
from cghseg.core.parallel import choose_jobs, threads
from cghseg.data.bands import arm_boundaries, check_build, with_bands
from cghseg.data.genome import find_chromosomes
from cghseg.data.groups import find_groups, labels, split
from cghseg.data.probes import Probes
from cghseg.data.ratios import Ratios
from cghseg.data.segmented import Segmented
from cghseg.data.settings import Settings
from cghseg.data.tables import SCHEMAS, Columns, in_order, stack
from cghseg.errors import InputError, warn
from cghseg.segmentation.methods import run_method
from cghseg.segmentation.model import Model, fit_model
from cghseg.segmentation.rows import rows_of
from cghseg.version import FORMAT_VERSION, VERSION

Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Selection:
    """The groups and chromosomes that a user asked for. None at all means every one."""

    groups: list[str]
    chroms: list[str]


@dataclass(frozen=True)
class Piece:
    group: str
    samples: Ints
    chrom: str
    rows: slice

    @property
    def size(self) -> int:
        return len(self.samples) * (self.rows.stop - self.rows.start)


@dataclass(frozen=True)
class Done:
    tables: dict[str, Columns]
    status: dict[str, Any]


def segment_ratios(
    ratios: Ratios,
    settings: Settings,
    selection: Selection,
    annotation: dict[str, pd.DataFrame],
    model: Model | None,
    jobs: int | None,
    progress: Progress | None,
) -> Segmented:
    """Segment what was selected. The model is fitted here, unless the ratios were prepared."""
    everyone, notes = split(ratios.sheet, settings.group_by)
    for note in notes:
        warn(note)
    if settings.patient:
        labels(ratios.sheet, settings.patient)
    wanted = find_groups(selection.groups, list(everyone)) or everyone
    members = {name: samples for name, samples in everyone.items() if name in wanted}
    genome = model.genome if model else ratios.probes.chroms
    chroms = find_chromosomes(selection.chroms, genome) or ratios.probes.chroms
    bands = annotation.get("cytobands")
    if settings.by_arm and bands is None:
        raise InputError("--by-arm needs the centromeres. Give them with --cytobands.")
    boundaries = arm_boundaries(bands) if settings.by_arm else {}
    pieces = [
        Piece(group, samples, chrom, rows)
        for group, samples in members.items()
        for chrom in chroms
        for rows in _arms(ratios.probes, chrom, boundaries.get(chrom))
    ]
    with threads(choose_jobs(jobs, max(piece.size for piece in pieces))) as each:
        model = model or fit_model(ratios, {} if settings.method == "paper" else members, each)
        found, status = _run(ratios, model, pieces, settings, each, progress)

    part = ratios.subset(chroms, np.sort(np.concatenate(list(members.values()))))
    orders = {"group": list(members), "sample": ratios.samples, "chrom": genome}
    tables = {name: in_order(stack(name, found[name]), **orders) for name in SCHEMAS}
    if bands is not None:
        check_build(part.probes, bands)
        for name in ("segments", "breakpoints", "regions"):
            tables[name] = with_bands(tables[name], bands)
    names = np.array(ratios.samples, object)
    run = {
        "format_version": FORMAT_VERSION,
        "package_version": VERSION,
        "parameters": settings.to_record(),
        "inputs": [{"name": s.name, "sha256": s.sha256, "format": s.format} for s in part.sources],
        "data_sha256": model.fingerprint,
        "genome": genome,
        "groups": {name: names[samples].tolist() for name, samples in everyone.items()},
        "neutral_levels": dict(zip(ratios.samples, model.neutral.round(6).tolist())),
        "notes": [*ratios.notes, *notes],
        "status": status,
    }
    segmented = Segmented(part, run, tables | annotation)
    for message in segmented.shortfalls():
        warn(message)
    return segmented


def _run(
    ratios: Ratios,
    model: Model,
    pieces: list[Piece],
    settings: Settings,
    each: Map,
    progress: Progress | None,
) -> tuple[dict[str, list[Columns]], list[dict[str, Any]]]:
    """The parts of each table, and the status of each piece."""
    paper = settings.method == "paper"
    if not paper and any(model.members.get(p.group) != p.samples.tolist() for p in pieces):
        raise InputError("The input was prepared with other groups. Give the same --group-by.")
    spans = {piece.rows.start: piece.rows for piece in pieces}
    odd = dict(zip(spans, each(lambda rows: model.odd_probes(ratios, rows), spans.values())))

    def work(piece: Piece) -> Done:
        samples, positions = piece.samples, ratios.probes.positions[piece.rows]
        values, probes = ratios.values[samples, piece.rows], odd[piece.rows.start]
        if not paper:
            probes.correct(values, samples)
        noise = None if paper else model.noise[piece.group]
        events = probes.events, probes.carried[samples]
        outcome = run_method(values, positions, settings, noise, events)
        if settings.recentre:
            outcome.levels -= model.neutral[samples, None]
        names = [ratios.samples[j] for j in samples]
        counts = {"n_probes": len(positions), "n_breakpoints": len(outcome.cuts.places)}
        tables = rows_of(outcome, values, positions, names, settings.thresholds)
        return Done(tables, counts | outcome.status)

    done = {}
    order = sorted(range(len(pieces)), key=lambda i: -pieces[i].size)
    for i, outcome in zip(order, each(work, [pieces[i] for i in order])):
        done[i] = outcome
        if progress:
            progress(sum(pieces[i].size for i in done), sum(piece.size for piece in pieces))

    found, status = defaultdict(list), []
    for i, piece in enumerate(pieces):
        place = {"group": piece.group, "chrom": piece.chrom}
        status.append(place | done[i].status)
        for name, columns in done[i].tables.items():
            found[name].append(place | columns)
    found["flagged"] = [_flagged(ratios.probes, start, probes) for start, probes in odd.items()]
    return found, status


def _flagged(probes: Probes, start: int, odd: OddProbes) -> Columns:
    rows = probes.table.iloc[start + odd.flagged]
    return {name: rows[name].to_numpy() for name in rows} | {"offset": odd.offsets}


def _arms(probes: Probes, chrom: str, boundary: int | None) -> list[slice]:
    span = probes.spans[chrom]
    middle = span.start + int(probes.positions[span].searchsorted(boundary or 0))
    return [slice(a, b) for a, b in ((span.start, middle), (middle, span.stop)) if a < b]
