"""Prepared folders: an input read once and its model learnt once, for one job per chromosome."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields, is_dataclass, replace
from pathlib import Path
from typing import Any, get_args, get_origin, get_type_hints

import numpy as np
import pandas as pd

from cghseg.data.genome import find_chromosomes
from cghseg.data.ratios import Correction, Ratios, Source, paths_of
from cghseg.data.tables import ANNOTATION
from cghseg.options import Settings
from cghseg.read.annotation import Annotation
from cghseg.segmentation.model import Model
from cghseg.version import FORMAT_VERSION, VERSION
from cghseg.write.folder import publish
from cghseg.write.parquet import read_frame, read_last_positions, write_frame
from cghseg.write.records import opening, read_ratios, write_json, write_ratios
from cghseg.write.references import open_reference, write_platform

RECORD = "prepared.json"


@dataclass(frozen=True)
class Prepared:
    ratios: Ratios
    last: dict[str, int]  # the last position on each chromosome of the whole input
    model: Model | None  # None if another version learnt it, so that it must be learnt again
    settings: dict[str, Any]  # those that `cghseg prepare` takes
    annotation: Annotation


def write_prepared(folder: Path, prepared: Prepared, force: bool) -> None:
    ratios = prepared.ratios
    record = {
        "format_version": FORMAT_VERSION,
        "package_version": VERSION,
        **prepared.settings,
        "genome_build": prepared.annotation.build,
        "annotation": list(prepared.annotation.tables),
        "last_positions": prepared.last,
        "n_samples": len(ratios.samples),
        "n_probes": {chrom: span.stop - span.start for chrom, span in ratios.probes.spans.items()},
        "inputs": [[source.name, source.sha256, source.format] for source in ratios.sources],
        "notes": ratios.notes,
        "correction": asdict(ratios.correction),
        "normals": ratios.normals.samples if ratios.normals else [],
        "reference_sha256": ratios.reference and ratios.reference.checksum,
        "model": _as_json(prepared.model),
    }
    with publish(folder, "prepared", force, paths_of(ratios.sources)) as new:
        write_frame(new / "sheet.parquet", ratios.sheet)
        write_ratios(new, ratios)
        if ratios.reference:
            write_platform(new, ratios.reference)
        if ratios.normals:
            write_ratios(new, ratios.normals, "normals")
        for name, table in prepared.annotation.tables.items():
            write_frame(new / f"{name}.parquet", table)
        write_json(new / RECORD, record)
        (new / "chromosomes.txt").write_bytes(("\n".join(prepared.last) + "\n").encode())


def open_prepared(folder: Path, chroms: Sequence[str]) -> Prepared:
    """The folder's ratios on these chromosomes, or on all if none is named."""
    with opening(folder, RECORD, "cghseg prepare") as record:
        genome, sheet = list(record["n_probes"]), read_frame(folder / "sheet.parquet")
        path = (folder / "input.parquet").resolve()
        chosen, normals = find_chromosomes(chroms, genome), None
        if names := record.get("normals"):
            normals = read_ratios(folder, pd.DataFrame({"sample": names}), chosen, "normals")
        ratios = read_ratios(folder, sheet, chosen)
        if checksum := record.get("reference_sha256"):
            reference = open_reference(folder, checksum).on(ratios.probes.chroms)
            ratios = replace(ratios, reference=reference)
        sources = [Source(name, digest, kind, path=path) for name, digest, kind in record["inputs"]]
        is_current = record.get("package_version") == VERSION
        options = Settings.of_command("prepare")
        kept = [name for name in ANNOTATION if name in record.get("annotation", ())]
        tables = {name: read_frame(folder / f"{name}.parquet") for name in kept}
        correction = Correction(**record.get("correction", {}))
        ratios = replace(ratios, correction=replace(correction, notes=tuple(correction.notes)))
        ratios = replace(ratios, notes=tuple(record["notes"]), sources=tuple(sources))
        return Prepared(
            ratios=replace(ratios, normals=normals),
            last=record.get("last_positions") or read_last_positions(path),
            model=_from_json(Model, record["model"]) if is_current else None,
            settings={option.name: record.get(option.name, option.default) for option in options},
            annotation=Annotation(tables, build=record.get("genome_build")),
        )


def _as_json(part: Any) -> Any:
    """JSON keeps every digit of a float, so a model comes back exactly."""
    if is_dataclass(part):
        return {field.name: _as_json(getattr(part, field.name)) for field in fields(part)}
    if isinstance(part, list):
        return [_as_json(item) for item in part]
    return part.tolist() if isinstance(part, np.ndarray) else part


def _from_json(kind: Any, part: Any) -> Any:
    if isinstance(kind, type) and is_dataclass(kind):
        hints = get_type_hints(kind)
        return kind(**{name: _from_json(hints[name], part[name]) for name in hints})
    if get_origin(kind) is list:
        return [_from_json(get_args(kind)[0], item) for item in part]
    return np.array(part) if isinstance(part, list) else part
