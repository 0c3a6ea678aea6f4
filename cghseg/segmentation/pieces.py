"""The units of work, and running a method on each."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from cghseg.core.arrays import Floats, Ints, Map
from cghseg.core.noise.probes import LoneEvents, OddProbes
from cghseg.core.progress import Progress, Tally
from cghseg.core.refine.segments import Segments
from cghseg.core.refine.states import Levels, drawn_to_states
from cghseg.data.genome import sex_chromosomes
from cghseg.data.probes import Probes
from cghseg.data.ratios import Ratios
from cghseg.data.settings import Settings
from cghseg.data.tables import Columns
from cghseg.segmentation.calling import fixed_calls
from cghseg.segmentation.methods import NO_DATA, Outcome, run_method
from cghseg.segmentation.model import Model
from cghseg.segmentation.rows import Called, rows_of
from cghseg.segmentation.sex import Sexes

SEGMENTING = "Segmenting"
RANGE_SD = 0.08  # Arrays differ by this share in the ratio that they give for one copy.
PSEUDOAUTOSOMAL = 2_800_000  # Up to here, a human male has two copies of X's sequence.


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


@dataclass(frozen=True)
class Job:
    """What is the same for every piece."""

    ratios: Ratios
    model: Model
    settings: Settings
    sexes: Sexes


def run_pieces(job: Job, pieces: list[Piece], each: Map, progress: Progress | None) -> Found:
    ratios, model = job.ratios, job.model
    by_place: dict[int, list[int]] = defaultdict(list)
    for i, piece in enumerate(pieces):
        by_place[piece.rows.start].append(i)

    def work(start: int) -> tuple[OddProbes, list[Found]]:
        odd = model.odd_probes(ratios, pieces[by_place[start][0]].rows)
        return odd, [_run_piece(job, pieces[i], odd) for i in by_place[start]]

    sizes = {start: sum(pieces[i].size for i in own) for start, own in by_place.items()}
    order, tally = (
        sorted(sizes, key=lambda start: -sizes[start]),
        Tally(progress, SEGMENTING, sum(sizes.values())),
    )
    done, odd = dict[int, Found](), dict[int, OddProbes]()
    for start, (probes, parts) in zip(order, each(work, order)):
        odd[start] = probes
        done.update(zip(by_place[start], parts))
        tally.add(sizes[start])

    found = Found(defaultdict(list), [])
    for i in range(len(pieces)):
        found.status += done[i].status
        for name, parts in done[i].tables.items():
            found.tables[name] += parts
    found.tables["flagged"] = [_flagged(ratios.probes, start, odd[start]) for start in by_place]
    return found


def _run_piece(job: Job, piece: Piece, odd: OddProbes) -> Found:
    ratios, settings = job.ratios, job.settings
    values, positions = (
        ratios.values[piece.samples, piece.rows],
        ratios.probes.positions[piece.rows],
    )
    if settings.method != "paper":
        odd.correct(values, piece.samples)
    events = LoneEvents(odd.events.probes, odd.events.carried[piece.samples])
    outcome = run_method(
        values, positions, settings, job.model.pool_of(piece.samples).learnt, events
    )
    called = _called(job, piece, outcome, values)

    found, names = Found(defaultdict(list), []), [ratios.samples[j] for j in piece.samples]
    for group, samples in piece.groups.items():
        place = {"group": group, "chrom": piece.chrom}
        tables = rows_of(called, piece.samples.searchsorted(samples), names, positions)
        for name, columns in tables.items():
            found.tables[name].append(place | columns)
        sizes = {
            "n_probes": len(positions),
            "n_breakpoints": len(tables["breakpoints"]["carriers"]),
        }
        status = outcome.status if len(tables["segments"]["start"]) else NO_DATA
        found.status.append(place | sizes | status)
    return found


def _called(job: Job, piece: Piece, outcome: Outcome, values: Floats) -> Called:
    settings, segments = job.settings, outcome.segments
    pool, levels, ordinary = job.model.pool_of(piece.samples), segments.level, job.model.ordinary
    if settings.method == "refined" and piece.chrom in ordinary:
        own = Levels(segments.sample, levels, outcome.errors)
        levels = drawn_to_states(own, pool.overview.beyond(ordinary.index(piece.chrom)))
    scales = pool.scales
    baselines, errors = np.zeros(len(levels)), outcome.errors
    if settings.recentre:
        levels = levels - job.model.neutral[piece.samples[segments.sample]]
    elif settings.thresholds is None:
        baselines += scales.centre[segments.sample] + outcome.lifts
    if settings.thresholds is None or settings.sex:
        for_sex = _normal_for_sex(job, piece, segments, levels - baselines)
        baselines, errors = baselines + for_sex, np.hypot(errors, RANGE_SD * for_sex)
    if settings.thresholds is None:
        calls = scales.call(segments.sample, levels - baselines, errors)
    else:
        calls = fixed_calls(levels - baselines, errors, settings.thresholds)
    return Called(outcome, segments.observed(values), levels, baselines, calls)


def _normal_for_sex(job: Job, piece: Piece, segments: Segments, heights: Floats) -> Floats:
    """How far each segment's normal level lies from that of the autosomes."""
    names, sample = sex_chromosomes(job.model.genome), piece.samples[segments.sample]
    if piece.chrom == names.get("Y"):
        normal = job.sexes.y[sample]
        return np.where(np.isnan(normal), heights, normal)
    if piece.chrom != names.get("X"):
        return np.zeros(len(heights))
    positions, normal = job.ratios.probes.positions[piece.rows], job.sexes.x[sample]
    at_tip = positions[segments.end - 1] <= min(PSEUDOAUTOSOMAL, positions[-1] / 10)
    return np.where(at_tip & (np.abs(heights) < np.abs(heights - normal)), 0, normal)


def _flagged(probes: Probes, start: int, odd: OddProbes) -> Columns:
    rows = probes.table.iloc[start + odd.flagged]
    return {name: rows[name].to_numpy() for name in rows} | {"offset": odd.offsets}
