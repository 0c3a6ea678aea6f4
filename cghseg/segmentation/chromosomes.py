"""Segmenting each chromosome, or each part of one, as a task of its own."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from cghseg.core.arrays import Floats, Ints, Map
from cghseg.core.noise.alleles import Mirrored, segment_alleles
from cghseg.core.noise.model import Weighted
from cghseg.core.noise.probes import ProbeQuality
from cghseg.core.progress import Progress, Tally
from cghseg.core.refine.level_shrinkage import Levels, shrunk_to_states
from cghseg.data.ratios import Ratios
from cghseg.data.run_record import FitStatus
from cghseg.data.tables import Columns, stack
from cghseg.options import Settings
from cghseg.parameters import Parameters
from cghseg.segmentation.methods import NO_DATA, Problem, method_of, run_method
from cghseg.segmentation.model import Model, observed
from cghseg.segmentation.table_rows import Measured, joined, rows_of

SEGMENTING = "Segmenting"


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
    status: list[FitStatus]  # for each group and piece


@dataclass(frozen=True)
class Job:
    """What is the same for every piece."""

    ratios: Ratios  # with any normals as further samples
    model: Model
    settings: Settings
    params: Parameters
    pools: list[Ints]  # the samples that are fitted together
    groups: dict[str, Ints]  # the samples whose rows are wanted
    sets: Sequence[Ints] = ()  # the pools that are sets of related samples

    def overview(self) -> pd.DataFrame:
        """The coarse fit of each pool, as a table."""
        parts, names = [], np.array(self.ratios.samples, object)
        for samples in self.pools:
            coarse = self.model.pool_of(samples).overview
            owners = {
                "pool": np.full(len(coarse.sample), samples[0]),
                "sample": names[samples[coarse.sample]],
                "guess": self.model.guesses[samples[coarse.sample]],
            }
            parts.append(
                owners | {"level": coarse.level, "error": coarse.error, "probes": coarse.probes}
            )
        return stack("overview", parts)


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
    ratios, params = job.ratios, job.params
    found, positions = Found(defaultdict(list), []), ratios.probes.positions[piece.rows]
    sd = float(np.median(job.model.sd))
    # Pools that are fitted apart each estimate their own, so the table then has the first guess.
    quality = (
        _first_quality(job, piece)
        if method_of(job.settings).is_joint
        or job.settings.within_groups
        or len(job.pools) > 1
        or ratios.reference
        else None
    )
    parts = [_segment_pool(job, piece, samples, quality) for samples in job.pools]
    quality = quality or parts[0].outcome.probes or _first_quality(job, piece)
    for group, samples in job.groups.items():
        key = {"group": group, "chrom": piece.chrom}
        own = [part for part in parts if np.isin(part.samples, samples).any()]
        tables = rows_of(joined(own), samples, ratios.samples, positions)
        for name, columns in tables.items():
            found.tables[name].append(key | columns)
        count = len(tables["breakpoints"]["carriers"])
        statuses = [part.outcome.status for part in own if len(part.levels)]
        status = statuses[0] if len(tables["segments"]["start"]) else NO_DATA
        found.status.append(FitStatus(group, piece.chrom, len(piece), count, *status))

    probes = {name: column.to_numpy() for name, column in ratios.probes.table[piece.rows].items()}
    probes["offset"], faulty = quality.offset, quality.faulty(sd, params.noise)
    found.tables["flagged"] = [{name: column[faulty] for name, column in probes.items()}]
    if reference := ratios.reference:
        probes |= {
            f"reference_{own}": reference.column(own, piece.rows)
            for own in ("gain_freq", "loss_freq")
        }
    found.tables["probe_quality"] = [probes | {"noise": quality.noise, "weight": quality.weight}]
    return found


def _segment_pool(job: Job, piece: Piece, samples: Ints, quality: ProbeQuality | None) -> Measured:
    pool, params, method = job.model.pool_of(samples), job.params, method_of(job.settings)
    data = observed(job.ratios, pool.rows, piece.rows, job.model.loadings, params)
    if quality and method.is_joint and not method.is_as_published:
        faulty = quality.faulty(float(np.median(job.model.sd)), params.noise)
        data = data._replace(values=data.values.copy())
        data.values[:, faulty] -= quality.offset[faulty]
    data = data._replace(alleles=_mirrored(job, piece, samples))
    positions, neutral = job.ratios.probes.positions[piece.rows], job.model.centres[samples]
    are_related = any(np.array_equal(samples, own) for own in job.sets)
    outcome = run_method(
        Problem(data, positions, neutral, pool.fitted, job.settings, params, are_related)
    )
    segments = outcome.segments
    # Shared noise is removed within segments, and stays in the mean of one that samples share.
    errors = pool.fitted.noise.raw.level_errors(
        segments.sample, segments.support, params.noise.drift
    )
    levels = _levels(job, piece, samples, Levels(segments.sample, segments.level, errors))
    means, counts = segments.plain_means(job.ratios.values[samples, piece.rows])
    alleles = np.empty((len(levels), 0))
    if data.alleles:
        alleles = np.column_stack(
            segment_alleles(
                data.alleles, segments.sample, segments.first, segments.end, params.alleles
            )
        )
    return Measured(samples, outcome, levels, errors, means, counts, alleles)


def _mirrored(job: Job, piece: Piece, samples: Ints) -> Mirrored | None:
    baf, n_het = job.ratios.baf, job.ratios.n_het
    if baf is None or n_het is None or (samples >= len(baf)).any():  # The normals have none.
        return None
    return Mirrored(
        np.abs(baf[samples, piece.rows] - 0.5),
        n_het[samples, piece.rows],
        job.model.allele_sd[samples],
    )


def _first_quality(job: Job, piece: Piece) -> ProbeQuality:
    """The quality of the probes as a reference has it, or as it looks before any fit."""
    if reference := job.ratios.reference:
        offset, noise, weight = (
            reference.column(name, piece.rows) for name in ("offset", "noise", "weight")
        )
        samples = reference.summary["n_tumours"] + reference.summary["n_normals"]
        return ProbeQuality(offset, noise, weight, np.full(len(piece), samples))
    values, weights, *_ = observed(
        job.ratios, np.arange(len(job.model.sd)), piece.rows, job.model.loadings, job.params
    )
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
