"""Segmenting each chromosome, or each part of one, as a task of its own."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from cghseg.core.arrays import Floats, Ints, Map
from cghseg.core.noise.model import Weighted
from cghseg.core.noise.probes import ProbeQuality
from cghseg.core.progress import Progress, Tally
from cghseg.core.refine.level_shrinkage import Levels, shrunk_to_states
from cghseg.data.ratios import Ratios
from cghseg.data.tables import Columns
from cghseg.options import Settings
from cghseg.parameters import Parameters
from cghseg.segmentation.methods import NO_DATA, Problem, method_of, run_method
from cghseg.segmentation.model import Model, observed
from cghseg.segmentation.table_rows import Measured, rows_of

SEGMENTING = "Segmenting"


@dataclass(frozen=True)
class Pooled:
    """Samples that are fitted together."""

    samples: Ints
    groups: dict[str, Ints]  # those of the samples whose rows are wanted


@dataclass(frozen=True)
class Piece:
    """A chromosome, or a part of one that no segment may leave."""

    chrom: str
    rows: slice

    def __len__(self) -> int:
        return self.rows.stop - self.rows.start


@dataclass
class Found:
    tables: dict[str, list[Columns]]  # the parts of each
    status: list[dict[str, Any]]  # for each group and piece


@dataclass(frozen=True)
class Job:
    """What is the same for every piece."""

    ratios: Ratios  # with any normals as further samples
    model: Model
    settings: Settings
    params: Parameters
    pools: list[Pooled]


def run_pieces(job: Job, pieces: list[Piece], each: Map, progress: Progress | None) -> Found:
    tally = Tally(progress, SEGMENTING, sum(map(len, pieces)))
    order, done = sorted(range(len(pieces)), key=lambda i: -len(pieces[i])), dict[int, Found]()
    for i, part in zip(order, each(lambda i: _run_piece(job, pieces[i]), order)):
        done[i] = part
        tally.add(len(pieces[i]))
    found = Found(defaultdict(list), [])
    for _, part in sorted(done.items()):
        found.status += part.status
        for name, columns in part.tables.items():
            found.tables[name] += columns
    return found


def _run_piece(job: Job, piece: Piece) -> Found:
    ratios, model, settings = job.ratios, job.model, job.settings
    found, positions = Found(defaultdict(list), []), ratios.probes.positions[piece.rows]
    method, params = method_of(settings), job.params
    sd = float(np.median(model.sd))
    # Groups that are fitted alone each learn their own, so the table then has the first guess.
    quality = _first_quality(job, piece) if settings.within_groups else None
    for pooled in job.pools:
        pool = model.pool_of(pooled.samples)
        data = observed(ratios, pool.rows, piece.rows)
        as_read = data.values[: len(pool.samples)]
        if quality and method.is_joint and not method.is_as_published:
            data, faulty = (
                data._replace(values=data.values.copy()),
                quality.faulty(sd, params.noise),
            )
            data.values[:, faulty] -= quality.offset[faulty]
        neutral = model.centres[pool.samples]
        outcome = run_method(Problem(data, positions, neutral, pool.fitted, settings, params))
        quality = quality or outcome.probes or _first_quality(job, piece)
        segments = outcome.segments
        # Shared noise is removed within segments, and stays in the mean of one that samples share.
        errors = pool.fitted.noise.raw.level_errors(
            segments.sample, segments.support, params.noise.drift
        )
        levels = _levels(job, piece, pool.samples, Levels(segments.sample, segments.level, errors))
        measured = Measured(outcome, levels, errors, *segments.plain_means(as_read))
        names = [ratios.samples[j] for j in pool.samples]
        for group, samples in pooled.groups.items():
            key = {"group": group, "chrom": piece.chrom}
            tables = rows_of(measured, pool.samples.searchsorted(samples), names, positions)
            for name, columns in tables.items():
                found.tables[name].append(key | columns)
            sizes = {
                "n_probes": len(piece),
                "n_breakpoints": len(tables["breakpoints"]["carriers"]),
            }
            status = outcome.status if len(tables["segments"]["start"]) else NO_DATA
            found.status.append(key | sizes | status)

    assert quality is not None
    probes = {name: column.to_numpy() for name, column in ratios.probes.table[piece.rows].items()}
    probes["offset"], faulty = quality.offset, quality.faulty(sd, params.noise)
    found.tables["flagged"] = [{name: column[faulty] for name, column in probes.items()}]
    found.tables["probe_quality"] = [probes | {"noise": quality.noise, "weight": quality.weight}]
    return found


def _first_quality(job: Job, piece: Piece) -> ProbeQuality:
    values, weights, _ = observed(job.ratios, np.arange(len(job.model.sd)), piece.rows)
    return Weighted.first_guess(
        values.astype(np.float32), job.model.sd, weights, len(values), job.params.noise
    ).first_quality()


def _levels(job: Job, piece: Piece, samples: Ints, own: Levels) -> Floats:
    """The levels that are reported, after any shrinkage and recentring."""
    model, levels = job.model, own.level
    if not method_of(job.settings).is_joint and piece.chrom in model.ordinary:
        elsewhere = model.pool_of(samples).overview.beyond(model.ordinary.index(piece.chrom))
        levels = shrunk_to_states(own, elsewhere, job.params.breakpoints)
    return levels - model.neutral[samples[own.sample]] if job.settings.recentre else levels
