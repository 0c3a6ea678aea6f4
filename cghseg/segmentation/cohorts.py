"""From ratios to their tables: split by group and chromosome, and run a method on each piece."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cghseg.core.arrays import Ints
from cghseg.core.parallel import choose_jobs, threads
from cghseg.core.progress import Progress
from cghseg.data.bands import arm_boundaries, bands_in, check_build, with_bands
from cghseg.data.genome import find_chromosomes
from cghseg.data.groups import find_groups, labels, split
from cghseg.data.probes import Probes
from cghseg.data.ratios import Ratios
from cghseg.data.segmented import Segmented
from cghseg.data.settings import Settings
from cghseg.data.tables import SCHEMAS, in_order, stack
from cghseg.errors import InputError, warn
from cghseg.read.annotation import Annotation
from cghseg.segmentation.model import Model, fit_model
from cghseg.segmentation.pieces import Job, Piece, run_pieces
from cghseg.segmentation.sex import find_sexes
from cghseg.version import FORMAT_VERSION, VERSION


@dataclass(frozen=True)
class Selection:
    """The groups and chromosomes that a user asked for. None at all means every one."""

    groups: list[str]
    chroms: list[str]


@dataclass(frozen=True)
class Whole:
    """The input that the ratios may be only some chromosomes of."""

    last: dict[str, int]  # the last position on each of its chromosomes
    model: Model | None  # if it was learnt beforehand
    read: Callable[[], Ratios]


def segment_ratios(
    ratios: Ratios,
    whole: Whole,
    settings: Settings,
    selection: Selection,
    annotation: Annotation,
    jobs: int | None,
    progress: Progress | None,
) -> Segmented:
    """Segment what was selected. The model is fitted here, unless one that serves is given."""
    everyone, notes = split(ratios.sheet, settings.group_by)
    for note in notes:
        warn(note)
    for column in filter(None, [settings.patient, settings.sex]):
        labels(ratios.sheet, column)  # so that a wrong name is refused before any work
    wanted = find_groups(selection.groups, list(everyone)) or everyone
    members = {name: samples for name, samples in everyone.items() if name in wanted}
    genome, model = list(whole.last), whole.model
    chroms = find_chromosomes(selection.chroms, genome) or ratios.probes.chroms
    bands = bands_in(annotation.tables)
    if settings.by_arm and bands is None:
        raise InputError("--by-arm needs the centromeres. Give --genome or --cytobands.")
    boundaries = arm_boundaries(bands) if settings.by_arm else {}
    pools = pools_of(len(ratios.samples), members, settings.within_groups)
    pieces = [
        Piece(samples, _groups_among(samples, members), chrom, rows)
        for samples in pools
        for chrom in chroms
        for rows in _arms(ratios.probes, chrom, boundaries.get(chrom))
    ]
    with threads(choose_jobs(jobs, max(piece.size for piece in pieces))) as each:
        if model is None or not all(map(model.knows, pools)):
            model = fit_model(whole.read(), pools, each, progress)
        sexes = find_sexes(ratios, model.sex_levels, settings.sex)
        found = run_pieces(Job(ratios, model, settings, sexes), pieces, each, progress)
    for note in sexes.notes:
        warn(note)

    part = ratios.subset(chroms, np.sort(np.concatenate(list(members.values()))))
    orders = {"group": list(members), "sample": ratios.samples, "chrom": genome}
    tables = {name: in_order(stack(name, found.tables[name]), **orders) for name in SCHEMAS}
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
        "genome_build": annotation.build,
        "groups": {name: names[samples].tolist() for name, samples in everyone.items()},
        "neutral_levels": dict(zip(ratios.samples, model.neutral.round(6).tolist())),
        "sexes": dict(zip(ratios.samples, sexes.sex)),
        "notes": [*ratios.notes, *notes],
        "cautions": sexes.notes,
        "status": sorted(found.status, key=lambda entry: list(members).index(entry["group"])),
    }
    segmented = Segmented(part, run, tables | annotation.tables)
    for message in segmented.shortfalls():
        warn(message)
    return segmented


def pools_of(samples: int, groups: dict[str, Ints], within_groups: bool) -> list[Ints]:
    """The sets of samples that are fitted together."""
    return list(groups.values()) if within_groups else [np.arange(samples)]


def _groups_among(samples: Ints, groups: dict[str, Ints]) -> dict[str, Ints]:
    return {name: own for name, own in groups.items() if own[0] in samples}


def _arms(probes: Probes, chrom: str, boundary: int | None) -> list[slice]:
    span = probes.spans[chrom]
    middle = span.start + int(probes.positions[span].searchsorted(boundary or 0))
    return [slice(a, b) for a, b in ((span.start, middle), (middle, span.stop)) if a < b]
