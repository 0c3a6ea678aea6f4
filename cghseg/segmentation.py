"""From a cohort to a result: split by group and chromosome, and run a method on each piece."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from cghseg import __version__, tables
from cghseg.analysis.bands import arm_boundaries, check_build, with_bands
from cghseg.cohort import Cohort
from cghseg.core.arrays import Ints
from cghseg.core.probes import OddProbes
from cghseg.errors import InputError, warn
from cghseg.genome import find_chromosomes
from cghseg.groups import find_groups, labels, split
from cghseg.io.annotation import read_cytobands, read_genes
from cghseg.io.source import Input
from cghseg.methods import run_method
from cghseg.model import Model, fit_model
from cghseg.parallel import choose_jobs, threads
from cghseg.result import FORMAT_VERSION, Result, status_warnings
from cghseg.settings import THRESHOLDS, Settings


@dataclass(frozen=True)
class _Piece:
    group: str
    chrom: str
    rows: slice


def segment(
    cohort: Cohort,
    group_by: str | None = None,
    *,
    method: str | None = None,
    n_breakpoints: int | None = None,
    sensitivity: float = 1.0,
    groups: Sequence[str] | None = None,
    chroms: Sequence[str] | None = None,
    exact: bool | None = None,
    max_breakpoints: int = 20,
    alpha: float = 0.05,
    thresholds: Sequence[float] = THRESHOLDS,
    recentre: bool = False,
    cytobands: Input | None = None,
    by_arm: bool = False,
    genes: Input | None = None,
    patient: str | None = None,
    sex_chromosomes: bool = False,
    seed: int = 0,
    jobs: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Result:
    """Segment each group of a cohort jointly, chromosome by chromosome.

    Args:
        group_by: A column of the sample sheet. Without it, the one group is named "all".
        method: "refined", "joint" or "paper". The default is "refined", or "joint" if
            `n_breakpoints` is given.
        n_breakpoints: A fixed number for every chromosome.
        sensitivity: Divides every penalty. Above 1 gives more breakpoints, and below 1 fewer.
        groups, chroms: Segment these alone. Their rows are those that a full run gives.
        exact: Whether long chromosomes get the exact search. By default only under "paper".
        max_breakpoints, alpha: For "paper"; see `dynmkw`.
        thresholds: The log2 ratios beyond which a level is a deep loss, a loss, a gain and an
            amplification.
        recentre: Subtract each sample's neutral level from its levels.
        cytobands: UCSC's cytoBand table. Tables then gain `arm` and `band`.
        by_arm: Keep segments from crossing a centromere. Needs `cytobands`.
        genes: A BED file. Recurrent peaks then list their genes.
        patient: A column of the sample sheet. Tests then count one tumour for each patient.
        sex_chromosomes: Include X and Y in the tests of recurrence and between groups.
        seed: For those tests.
        jobs: The number of threads. By default, the processors that this process may use.
        progress: Called with the work done and the work in all.

    Raises:
        InputError: If an argument cannot be used.
    """
    if not isinstance(cohort, Cohort):
        raise InputError("segment takes a Cohort. Make one with read_cohort or Cohort.from_frame.")
    method = method or ("refined" if n_breakpoints is None else "joint")
    settings = Settings(
        *(group_by, method, n_breakpoints, float(sensitivity)),
        *(method == "paper" if exact is None else bool(exact), max_breakpoints, float(alpha)),
        *(tuple(map(float, thresholds)), bool(recentre), bool(by_arm)),
        *(patient, bool(sex_chromosomes), seed),
    )
    everyone, notes = split(cohort.samples, group_by)
    notes = list(map(warn, notes))
    if patient:
        labels(cohort.samples, patient)
    wanted = find_groups(_as_list(groups), list(everyone)) or everyone
    members = {name: samples for name, samples in everyone.items() if name in wanted}
    genome = cohort._model.genome if cohort._model else list(cohort._spans)
    chosen = find_chromosomes(_as_list(chroms), genome) or list(cohort._spans)

    annotation: dict[str, pd.DataFrame] = {}
    sources = list(cohort._sources)
    for name, given, read in ("cytobands", cytobands, read_cytobands), ("genes", genes, read_genes):
        if given is not None:
            annotation[name], source = read(given, genome)
            sources.append(replace(source, format=f"{name} ({source.format})"))
    if by_arm and cytobands is None:
        raise InputError("--by-arm needs the centromeres. Give them with --cytobands.")
    boundaries: dict[str, int] = arm_boundaries(annotation["cytobands"]) if by_arm else {}
    pieces = [
        _Piece(group, chrom, rows)
        for group in members
        for chrom in chosen
        for rows in _arms(cohort, chrom, boundaries.get(chrom))
    ]
    found, status, model = _run(cohort, members, pieces, settings, jobs, progress)

    part = cohort._subset(chosen, np.sort(np.concatenate(list(members.values()))))
    orders = {"group": list(members), "sample": cohort._names, "chrom": genome}
    made = {
        name: tables.in_order(tables.stack(name, found[name]), **orders) for name in tables.SCHEMAS
    }
    if cytobands is not None:
        check_build(part, annotation["cytobands"])
        for name in ("segments", "breakpoints", "regions"):
            made[name] = with_bands(made[name], annotation["cytobands"])
    for message in status_warnings(status):
        warn(message)
    names = np.array(cohort._names, object)
    run = {
        "format_version": FORMAT_VERSION,
        "package_version": __version__,
        "parameters": asdict(settings) | {"thresholds": list(settings.thresholds)},
        "inputs": [{"name": s.name, "sha256": s.sha256, "format": s.format} for s in sources],
        "data_sha256": model.fingerprint,
        "genome": genome,
        "groups": {name: names[samples].tolist() for name, samples in everyone.items()},
        "neutral_levels": dict(zip(cohort._names, model.neutral.round(6).tolist())),
        "notes": [*cohort.notes, *notes],
        "status": status,
    }
    return Result(replace(part, _sources=tuple(sources), _model=None), run, made | annotation)


def _run(
    cohort: Cohort,
    members: dict[str, Ints],
    pieces: list[_Piece],
    settings: Settings,
    jobs: int | None,
    progress: Callable[[int, int], None] | None,
) -> tuple[dict[str, list[tables.Columns]], list[dict[str, Any]], Model]:
    """The parts of each table, and the status of each piece."""
    sizes = [len(members[piece.group]) * (piece.rows.stop - piece.rows.start) for piece in pieces]
    paper = settings.method == "paper"

    def work(piece: _Piece) -> tuple[dict[str, tables.Columns], dict[str, Any]]:
        samples, positions = members[piece.group], cohort._positions[piece.rows]
        values, probes = cohort.values.T[samples, piece.rows], odd[piece.rows.start]
        if not paper:
            probes.correct(values, samples)
        noise = None if paper else model.noise[piece.group]
        events = probes.events, probes.carried[samples]
        outcome = run_method(values, positions, settings, noise, events)
        if settings.recentre:
            outcome.levels -= model.neutral[samples, None]
        names = [cohort._names[j] for j in samples]
        rows = tables.rows_of(outcome, values, positions, names, settings.thresholds)
        return rows, {
            "n_probes": len(positions),
            "n_breakpoints": len(outcome.cuts.places),
        } | outcome.status

    done = {}
    with threads(choose_jobs(jobs, max(sizes))) as each:
        model = cohort._model or fit_model(cohort, {} if paper else members, each)
        if not paper and any(model.members.get(g) != members[g].tolist() for g in members):
            raise InputError("The input was prepared with other groups. Give the same --group-by.")
        spans = {piece.rows.start: piece.rows for piece in pieces}
        odd = dict(zip(spans, each(lambda rows: model.odd_probes(cohort, rows), spans.values())))
        order = sorted(range(len(pieces)), key=lambda i: -sizes[i])
        for i, outcome in zip(order, each(work, [pieces[i] for i in order])):
            done[i] = outcome
            if progress:
                progress(sum(sizes[i] for i in done), sum(sizes))

    found, status = defaultdict(list), []
    for i, piece in enumerate(pieces):
        place = {"group": piece.group, "chrom": piece.chrom}
        status.append(place | done[i][1])
        for name, columns in done[i][0].items():
            found[name].append(place | columns)
    found["flagged"] = [_flagged(cohort.probes, start, probes) for start, probes in odd.items()]
    return found, status, model


def _flagged(probes: pd.DataFrame, start: int, odd: OddProbes) -> tables.Columns:
    rows = probes.iloc[start + odd.flagged]
    return {name: rows[name].to_numpy() for name in rows} | {"offset": odd.offsets}


def _as_list(names: Sequence[str] | None) -> list[str]:
    return [str(name) for name in ([names] if isinstance(names, str | int) else names or [])]


def _arms(cohort: Cohort, chrom: str, boundary: int | None) -> list[slice]:
    span = cohort._spans[chrom]
    middle = span.start + int(cohort._positions[span].searchsorted(boundary or 0))
    return [slice(a, b) for a, b in ((span.start, middle), (middle, span.stop)) if a < b]
