"""Segmenting each chromosome, or each part of one, as a task of its own."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pandas as pd

from cghseg.core.arrays import Floats, Ints, Map
from cghseg.core.noise.alleles import Mirrored, segment_alleles
from cghseg.core.noise.medians import running_median
from cghseg.core.noise.model import first_weights
from cghseg.core.noise.probes import ProbeQuality
from cghseg.core.progress import Tally
from cghseg.core.refine.alternating_fit import Observed
from cghseg.core.refine.level_shrinkage import Levels, shrunk_to_states
from cghseg.core.refine.other_samples import from_cohort, from_patient, from_reference
from cghseg.core.refine.refined import Source
from cghseg.data.ratios import Ratios
from cghseg.data.run_record import FitStatus
from cghseg.data.tables import Columns, stack
from cghseg.options import Settings
from cghseg.parameters import Parameters
from cghseg.segmentation.methods import NO_DATA, Outcome, Problem, method_of, run_method
from cghseg.segmentation.model import Model, observed
from cghseg.segmentation.reference_use import known_on

SEGMENTING = "Segmenting"


@dataclass(frozen=True)
class Piece:
    """A chromosome, or a part of one that no segment may leave."""

    chrom: str
    rows: slice

    def __len__(self) -> int:
        return self.rows.stop - self.rows.start


@dataclass
class Fitted:
    """What was fitted on some pieces. The segments have no calls yet."""

    tables: dict[str, list[Columns]] = field(default_factory=lambda: defaultdict(list))
    status: list[FitStatus] = field(default_factory=list)  # for each piece and group


@dataclass(frozen=True)
class Job:
    """What is the same for every piece."""

    ratios: Ratios  # with any normals as further samples
    model: Model
    settings: Settings
    params: Parameters
    pools: list[Ints]  # the samples that are fitted together
    groups: dict[str, Ints]  # the samples whose rows are wanted
    sensitivities: Floats  # of each sample
    sets: Sequence[Ints] = ()  # the pools that are sets of related samples

    def overview(self) -> pd.DataFrame:
        """The coarse fit of each pool, as a table."""
        parts, names = [], np.array(self.ratios.samples, object)
        for samples in self.pools:
            coarse = self.model.pool_of(samples).overview
            columns = {"level": coarse.level, "error": coarse.error, "probes": coarse.probes}
            parts.append({"sample": names[samples[coarse.sample]], **columns})
        return stack("overview", parts)


def run_pieces(job: Job, pieces: list[Piece], each: Map) -> Fitted:
    tally = Tally(SEGMENTING, sum(map(len, pieces)))
    order, done = sorted(range(len(pieces)), key=lambda i: -len(pieces[i])), dict[int, Fitted]()
    for i, part in zip(order, each(lambda i: _run_piece(job, pieces[i]), order)):
        done[i] = part
        tally.add(len(pieces[i]))
    fitted = Fitted()
    for _, part in sorted(done.items()):
        fitted.status += part.status
        for name, columns in part.tables.items():
            fitted.tables[name] += columns
    return fitted


def _run_piece(job: Job, piece: Piece) -> Fitted:
    ratios, fitted, quality = job.ratios, Fitted(), None
    # Pools that are fitted apart each estimate their own, so the table then has the first guess.
    are_apart = job.settings.within_groups or len(job.pools) > 1 or ratios.reference
    if are_apart or method_of(job.settings).is_joint:
        quality = _first_quality(job, piece)
    outcomes: dict[int, Outcome] = {}  # for each sample that has any segment
    for samples in job.pools:
        problem = _problem(job, piece, samples, quality)
        outcome = run_method(problem)
        fitted.tables["segments"].append(_segment_rows(job, piece, samples, problem, outcome))
        outcomes |= dict.fromkeys(samples[outcome.segments.sample].tolist(), outcome)
    for group, samples in job.groups.items():
        first = next((outcomes[j] for j in samples.tolist() if j in outcomes), None)
        search, curve = (first.status, first.statistics) if first else (NO_DATA, np.empty(0))
        fitted.status.append(FitStatus(group, piece.chrom, len(piece), **search._asdict()))
        fitted.tables["statistics"].append({
            "group": group,
            "chrom": piece.chrom,
            "start": np.full(len(curve), ratios.probes.positions[piece.rows.start]),
            "n_breakpoints": np.arange(len(curve)),
            "statistic": curve,
        })  # fmt: skip

    quality = quality or outcome.probes or _first_quality(job, piece)
    probes = {name: column.to_numpy() for name, column in ratios.probes.table[piece.rows].items()}
    probes["offset"] = quality.offset
    faulty = quality.faulty(float(np.median(job.model.sd)), job.params.noise)
    fitted.tables["flagged"] = [{name: column[faulty] for name, column in probes.items()}]
    if ratios.reference:
        for name in "gain_freq", "loss_freq":
            probes[f"reference_{name}"] = ratios.reference.column(name, piece.rows)
    fitted.tables["probe_quality"] = [probes | {"noise": quality.noise, "weight": quality.weight}]
    return fitted


def _problem(job: Job, piece: Piece, samples: Ints, quality: ProbeQuality | None) -> Problem:
    pool, params, method = job.model.pool_of(samples), job.params, method_of(job.settings)
    data = observed(job.ratios, pool.rows, piece.rows)
    if quality and method.is_joint and not method.is_as_published:
        faulty = quality.faulty(float(np.median(job.model.sd)), params.noise)
        data = data._replace(values=data.values.copy())
        data.values[:, faulty] -= quality.offset[faulty]
    data = data._replace(alleles=_mirrored(job, piece, samples))
    positions, source = job.ratios.probes.positions[piece.rows], _source(job, piece, samples, data)
    left_out = (np.isfinite(data.values).sum(axis=0) == 0) & (job.ratios.counts is not None)
    sensitivities = job.sensitivities[samples]
    fitted, settings = pool.fitted, job.settings
    return Problem(data, positions, fitted, settings, params, source, sensitivities, left_out)


def _source(job: Job, piece: Piece, samples: Ints, data: Observed) -> Source:
    if reference := job.ratios.reference:
        loadings = job.model.loadings[samples]
        known = known_on(reference, piece.rows, data, loadings, job.model.n_probes, job.params)
        return partial(from_reference, known=known)
    if any(np.array_equal(samples, related) for related in job.sets):
        # One sample's own sensitivity must not move the others of its set.
        is_by_sample = isinstance(job.settings.sensitivity, str)
        return partial(from_patient, sensitivity=1.0 if is_by_sample else job.settings.sensitivity)
    return from_cohort


def _segment_rows(
    job: Job, piece: Piece, samples: Ints, problem: Problem, outcome: Outcome
) -> Columns:
    segments, positions, params = outcome.segments, problem.positions, job.params
    # Shared noise is removed within segments, and stays in the mean of one that samples share.
    waves = problem.fitted.noise.raw
    errors = waves.level_errors(segments.sample, segments.support)
    means, counts = segments.plain_means(job.ratios.values[samples, piece.rows])
    columns = {
        "sample": np.array([job.ratios.samples[j] for j in samples], object)[segments.sample],
        "chrom": piece.chrom,
        "start": positions[segments.first],
        "end": positions[segments.end - 1],
        "n_probes": segments.end - segments.first,
        "log2": _levels(job, piece, samples, Levels(segments.sample, segments.level, errors)),
        "n_observed": counts,
        "log2_se": errors,
        "start_low": positions[segments.low],
        "start_high": positions[segments.high],
        "log2_observed": means,
    }
    if not (alleles := problem.observed.alleles):
        return columns
    bounds = segments.sample, segments.first, segments.end
    n_het, maf = segment_alleles(alleles, *bounds, params.alleles)
    state = np.select([maf < 0.5, maf == 0.5], ["imbalanced", "balanced"], "")
    return columns | {"n_het": n_het, "maf": maf, "allelic_state": state}


def _mirrored(job: Job, piece: Piece, samples: Ints) -> Mirrored | None:
    baf, n_het = job.ratios.baf, job.ratios.n_het
    if baf is None or n_het is None or (samples >= len(baf)).any():  # The normals have none.
        return None
    distances = np.abs(baf[samples, piece.rows] - 0.5)
    return Mirrored(distances, n_het[samples, piece.rows], job.model.allele_sd[samples])


def _first_quality(job: Job, piece: Piece) -> ProbeQuality:
    """The quality of the probes as a reference has it, or as it looks before any fit."""
    if reference := job.ratios.reference:
        column = partial(reference.column, rows=piece.rows)
        offset, noise, weight = map(column, ["offset", "noise", "weight"])
        return ProbeQuality(offset, noise, weight, np.full(len(piece), reference.n_samples))
    values, weights, *_ = observed(job.ratios, np.arange(len(job.model.sd)), piece.rows)
    values, params = values.astype(np.float32), job.params.noise
    residuals = values - running_median(values)
    weights = first_weights(residuals, job.model.sd, weights, len(values), params)
    return ProbeQuality.of(residuals, weights)


def _levels(job: Job, piece: Piece, samples: Ints, fitted: Levels) -> Floats:
    """The levels that are reported, after any shrinkage."""
    model = job.model
    if method_of(job.settings).is_joint or piece.chrom not in model.ordinary:
        return fitted.level
    elsewhere = model.pool_of(samples).overview.beyond(model.ordinary.index(piece.chrom))
    return shrunk_to_states(fitted, elsewhere, job.params.breakpoints)
