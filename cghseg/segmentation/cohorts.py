"""From ratios to their tables: split by group and chromosome, and run a method on each piece."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from cghseg.core.arrays import Ints
from cghseg.core.parallel import choose_jobs, threads
from cghseg.data.bands import arm_boundaries, bands_in
from cghseg.data.builds import sex_specific
from cghseg.data.genome import find_chromosomes
from cghseg.data.groups import find_groups, labels, sets_of, split
from cghseg.data.probes import Probes
from cghseg.data.ratios import Ratios
from cghseg.data.run_record import RunRecord
from cghseg.data.segmented import Segmented
from cghseg.data.tables import in_order, stack
from cghseg.errors import InputError, warn
from cghseg.segmentation.calling import completed
from cghseg.segmentation.chromosomes import Job, Piece, run_pieces
from cghseg.segmentation.methods import MIN_SIZE, method_of, sensitivities
from cghseg.segmentation.model import Model, fit_model
from cghseg.segmentation.normals import normal_events
from cghseg.segmentation.reference_use import mismatch_warnings
from cghseg.segmentation.request import Request
from cghseg.segmentation.sample_fit import SampleFit


def learn_model(ratios: Ratios, request: Request) -> Model:
    """Learn from the whole genome what every chromosome's job needs."""
    pools, settings = pools_of(ratios, request), request.settings
    sensitivities(ratios.sheet, settings)  # so that a wrong column is refused before any work
    sets = list(sets_of(ratios.sheet, settings.joint_by).values())
    longest = max(span.stop - span.start for span in ratios.probes.spans.values())
    with threads(choose_jobs(request.inputs.jobs, max(map(len, pools)) * longest)) as each:
        return fit_model(ratios, pools, sets, request.params, each)


def segment_ratios(ratios: Ratios, request: Request, model: Model | None = None) -> Segmented:
    """Segment what was asked for. Without a model, the ratios must be those of the whole genome."""
    settings, params, reference = request.settings, request.params, ratios.reference
    members, pools = chosen_groups(ratios.sheet, request), pools_of(ratios, request)
    genome, spans = model.genome if model else ratios.probes.chroms, ratios.probes.spans
    # Of a reference's chromosomes, those that no sample has are left out.
    measured = [c for c in spans if not reference or np.isfinite(ratios.values[:, spans[c]]).any()]
    chroms = find_chromosomes(request.inputs.chroms or [], genome) or measured
    pieces = _pieces(ratios.probes, chroms, genome, request)
    model = model or learn_model(ratios, request)
    notes = ratios.notes + ratios.correction.notes
    run = replace(
        record(ratios.sheet, request, genome, model.fingerprint, notes),
        inputs=ratios.sources,
        normals=ratios.normals.samples if ratios.normals else [],
        gc_source=ratios.correction.gc_source,
        reference_sha256=reference.checksum if reference else None,
        reference_sexes=reference.summary["sex_levels"] if reference else None,
    )
    by_sample = sensitivities(ratios.sheet, settings)
    sets = list(sets_of(ratios.sheet, settings.joint_by).values())
    job = Job(ratios.with_normals(), model, settings, params, pools, members, by_sample, sets)
    largest = max(map(len, pools)) * max(map(len, pieces))
    with threads(choose_jobs(request.inputs.jobs, largest)) as each:
        fitted = run_pieces(job, pieces, each)
        in_normals, warnings = normal_events(ratios, job, pieces, run, each)
    if reference:
        sd, explained = model.sd, model.explained
        warnings += mismatch_warnings(ratios, sd, explained, reference, params.reference)
    run.warnings.extend(warn(message) for message in warnings)
    run.status.extend(sorted(fitted.status, key=lambda entry: list(members).index(entry.group)))

    tables = {name: stack(name, parts) for name, parts in fitted.tables.items()}
    tables["statistics"] = in_order(tables["statistics"], group=list(members), chrom=genome)
    tables["overview"] = in_order(job.overview(), sample=ratios.samples)
    tables |= request.annotation.tables | ({"normal_events": in_normals} if ratios.normals else {})
    tumours = np.arange(len(ratios.samples))
    sample_fit = SampleFit(ratios.sheet, tables["overview"], run, params)
    models = sample_fit.models(model.neutral[tumours], model.sex_levels[tumours])
    part = replace(ratios, normals=None).subset(chroms, tumours)
    return finished(Segmented.of_probes(part, run, models, tables), request)


def finished(draft: Segmented, request: Request) -> Segmented:
    """Keep the chosen groups of segments that were just fitted or read, and call them."""
    segments = draft.tables["segments"]
    shifts = draft.models.shifts[pd.Index(draft.samples).get_indexer(segments["sample"])]
    draft = draft.with_tables(segments=segments.assign(log2=segments["log2"] - shifts))
    for message in draft.incomplete_fits():
        warn(message)
    chosen = np.sort(np.concatenate([*draft.members.values()]))
    return completed(draft.of_samples(chosen), request.params)


def chosen_groups(sheet: pd.DataFrame, request: Request) -> dict[str, Ints]:
    """The groups that were asked for. A wrong name of a column is refused here, before any work."""
    settings = request.settings
    everyone, _ = split(sheet, settings.group_by)
    for column in filter(None, [settings.patient, settings.sex, settings.baseline]):
        labels(sheet, column)
    wanted = find_groups(request.inputs.groups or [], list(everyone)) or everyone
    return {name: samples for name, samples in everyone.items() if name in wanted}


def record(
    sheet: pd.DataFrame, request: Request, genome: list[str], checksum: str, notes: Sequence[str]
) -> RunRecord:
    """What run.json holds, whether the input was probes or segments."""
    (everyone, ungrouped), names = split(sheet, request.settings.group_by), sheet["sample"].tolist()
    return RunRecord(
        settings=request.settings,
        method_parameters=asdict(request.params),
        data_sha256=checksum,
        genome=genome,
        build=request.annotation.build,
        groups={name: [names[j] for j in samples] for name, samples in everyone.items()},
        samples=names,
        notes=tuple(dict.fromkeys([*notes, *map(warn, ungrouped)])),
    )


def pools_of(ratios: Ratios, request: Request) -> list[Ints]:
    """The sets of samples that are fitted together. Against a reference, each is fitted alone."""
    settings, groups = request.settings, chosen_groups(ratios.sheet, request)
    if ratios.baf is not None and method_of(settings).is_joint:
        raise InputError("Only the refined method uses alleles. Drop --method and --breakpoints.")
    if ratios.reference and (settings.joint_by or method_of(settings).is_joint):
        cause = "--joint-by" if settings.joint_by else f"The {settings.method} method"
        raise InputError(
            f"{cause} makes samples depend on each other, so it cannot go with --reference. Leave "
            "out one of the two."
        )
    if settings.joint_by:
        if not (sets := list(sets_of(ratios.sheet, settings.joint_by).values())):
            raise InputError(
                f"No two samples have the same {settings.joint_by!r}, so --joint-by has nothing to "
                "join. Name a column such as the patient, or drop the option."
            )
        others = np.setdiff1d(np.arange(len(ratios.samples)), np.concatenate(sets))
        if method_of(settings).is_joint:
            return sets + list(others[:, None])
        return [*sets, others] if len(others) else sets
    if ratios.reference:
        return list(np.sort(np.concatenate(list(groups.values())))[:, None])
    return list(groups.values()) if settings.within_groups else [np.arange(len(ratios.samples))]


def _pieces(probes: Probes, chroms: list[str], genome: list[str], request: Request) -> list[Piece]:
    settings, bands = request.settings, bands_in(request.annotation.tables)
    if settings.by_arm and bands is None:
        raise InputError("--by-arm needs the centromeres. Give --genome or --cytobands.")
    starts: dict[str, list[int]] = {chrom: [] for chrom in genome}
    for chrom, start in arm_boundaries(bands).items() if settings.by_arm else ():
        starts[chrom].append(start)
    if not method_of(settings).is_as_published and settings.n_breakpoints is None:
        for chrom, (first, last) in sex_specific(request.annotation.build, genome).items():
            positions = probes.positions[probes.spans.get(chrom, slice(0))]
            beyond = {first: positions < first, last + 1: positions > last}
            # One probe alone shows nothing, and may as well be misplaced.
            starts[chrom] += [at for at, is_beyond in beyond.items() if is_beyond.sum() >= MIN_SIZE]
    pieces = []
    for chrom in chroms:
        span = probes.spans[chrom]
        rows = span.start + probes.positions[span].searchsorted(starts[chrom])
        bounds = sorted({span.start, span.stop, *rows.tolist()})
        pieces += [Piece(chrom, slice(first, end)) for first, end in pairwise(bounds)]
    return pieces
