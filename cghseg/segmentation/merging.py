"""Joining the results of runs on different chromosomes or groups of one input."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from cghseg.data.probes import Probes
from cghseg.data.ratios import MEASUREMENTS, Ratios
from cghseg.data.sample_models import SampleModels
from cghseg.data.segmented import Segmented
from cghseg.data.tables import ANNOTATION, SCHEMAS, in_order
from cghseg.errors import InputError, listing, warn
from cghseg.parameters import Parameters
from cghseg.segmentation.calling import completed


def merge_parts(parts: Sequence[Segmented], names: list[str]) -> Segmented:
    """What a single run would have given. The parts' `names` are for messages."""
    run = parts[0].run
    inputs = [part.need_probes("Merging") for part in parts]
    owner: dict[tuple[str, str], int] = {}
    for i, part in enumerate(parts):
        if difference := _difference(parts[0], part):
            parted = f"{names[0]} and {names[i]} come from {difference}"
            raise InputError(f"{parted}. Run one of them again.")
        for entry in part.run.status:
            if (other := owner.setdefault((entry.group, entry.chrom), i)) != i:
                raise InputError(
                    f"{names[other]} and {names[i]} overlap: both hold group {entry.group!r}, "
                    f"chromosome {entry.chrom!r}. Leave one out."
                )
    groups = [group for group in run.groups if any(group == g for g, _ in owner)]
    chroms = [chrom for chrom in run.genome if any(chrom == c for _, c in owner)]
    for group in run.groups:
        if absent := [chrom for chrom in run.genome if (group, chrom) not in owner]:
            warn(f"Absent from the parts: group {group!r}, chromosome {listing(absent, 100)}.")

    samples, merged = run.samples, dict(parts[0].tables)
    for name in SCHEMAS.keys() & merged.keys():
        table = pd.concat([part.tables[name] for part in parts])
        if "group" not in table:  # Each chromosome's or sample's rows are the same in every part.
            key = "chrom" if "chrom" in table else "sample"
            source = np.arange(len(parts)).repeat([len(part.tables[name]) for part in parts])
            first = pd.Series(source).groupby(table[key].to_numpy()).transform("min")
            table = table[source == first.to_numpy()]
        order = run.normals if name == "normal_events" else samples
        merged[name] = in_order(table, group=groups, sample=order, chrom=chroms)
    status = [entry for part in parts for entry in part.run.status]
    status.sort(key=lambda entry: (groups.index(entry.group), chroms.index(entry.chrom)))
    ratios = _joined(inputs, chroms, samples)
    row_of = {name: row for row, name in enumerate(n for part in parts for n in part.samples)}
    models = SampleModels.joined([part.models for part in parts])
    models = models.take(np.array([row_of[name] for name in ratios.samples]))
    draft = Segmented.of_probes(ratios, replace(run, status=status), models, merged)
    return completed(draft, Parameters())


def _difference(one: Segmented, other: Segmented) -> str | None:
    """Why two parts do not belong together, if they do not."""
    ours, theirs = vars(one.settings), vars(other.settings)
    same_annotation = all(
        one.tables.get(name, pd.DataFrame()).equals(other.tables.get(name, pd.DataFrame()))
        for name in ANNOTATION
    )
    if one.run.data_sha256 != other.run.data_sha256 or not same_annotation:
        return "different inputs"
    if keys := [key for key in ours if ours[key] != theirs.get(key)]:
        return f"different parameters ({', '.join(keys)})"
    if one.run.package_version != other.run.package_version:
        return "different versions of cghseg"
    return None


def _joined(parts: list[Ratios], chroms: list[str], order: list[str]) -> Ratios:
    owners = {chrom: part for part in parts for chrom in part.probes.spans}

    def along_genome(table_of: Callable[[Ratios], Any]) -> pd.DataFrame:
        pieces = (table_of(owners[c]).iloc[owners[c].probes.spans[c]] for c in chroms)
        return pd.concat(pieces, ignore_index=True)

    probes = Probes(along_genome(lambda part: part.probes.table))
    bins = None if parts[0].bins is None else along_genome(lambda part: part.bins)
    sheets = pd.concat([part.sheet for part in parts]).drop_duplicates("sample")
    sheet = in_order(sheets, sample=order)
    shape, kinds = (len(sheet), len(probes)), parts[0].matrices
    matrices: dict[str, Any] = {kind: np.full(shape, *MEASUREMENTS[kind]) for kind in kinds}
    sources = tuple(source for part in parts for source in part.sources)
    for part in parts:
        samples = pd.Index(sheet["sample"]).get_indexer(part.samples)
        for chrom, span in part.probes.spans.items():
            for name, matrix in part.matrices.items():
                matrices[name][samples, probes.spans[chrom]] = matrix[:, span]
    return Ratios(probes, sheet=sheet, notes=parts[0].notes, sources=sources, bins=bins, **matrices)
