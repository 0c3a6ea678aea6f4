"""The layout of run.json. Keys that an earlier release did not write take their defaults."""

from copy import deepcopy
from dataclasses import asdict, fields
from typing import Any

import numpy as np
import pandas as pd

from cghseg.data.ratios import Source
from cghseg.data.run_record import AssociationOptions, ComparisonOptions, FitStatus, RunRecord
from cghseg.data.sample_models import SampleModels
from cghseg.data.segmented import Segmented
from cghseg.options import Settings
from cghseg.version import FORMAT_VERSION


def to_json(segmented: Segmented) -> dict[str, Any]:
    run = segmented.run
    record = {
        "format_version": FORMAT_VERSION,
        "package_version": run.package_version,
        "parameters": run.settings.to_record(),
        "method_parameters": run.method_parameters,
        "inputs": [{"name": s.name, "sha256": s.sha256, "format": s.format} for s in run.inputs],
        "genome": run.genome,
        "genome_build": run.build,
        "groups": run.groups,
        "notes": list(run.notes),
        "samples": run.samples,
        "cautions": run.warnings,
        "data_sha256": run.data_sha256,
        "normals": run.normals,
        "gc_source": run.gc_source,
        "reference_sha256": run.reference_sha256,
        "reference_sexes": run.reference_sexes,
        "status": [given_fields(entry) for entry in run.status],
    }
    for name, column in vars(segmented.models).items():
        cells = np.where(pd.isna(column), np.array(None), column)  # JSON has no NaN.
        record[name] = dict(zip(segmented.samples, cells.tolist()))
    if comparison := given_fields(run.comparison):
        record["comparison"] = comparison
    if run.associations:
        asked = asdict(run.associations) | {"survival": run.associations.survival or None}
        record["associations"] = {"with": asked.pop("variables"), **asked}
    return deepcopy(record)


def from_json(record: dict[str, Any]) -> RunRecord:
    associations = None
    if asked := record.get("associations"):
        columns = asked["with"], asked["adjust"], asked["survival"] or []
        associations = AssociationOptions(*columns, asked["patient"], asked["notes"])
    return RunRecord(
        settings=Settings.from_record(record["parameters"]),
        method_parameters=record.get("method_parameters", {}),
        inputs=tuple(Source(**source) for source in record["inputs"]),
        data_sha256=record["data_sha256"],
        genome=record["genome"],
        build=record.get("genome_build"),
        groups=record["groups"],
        samples=record.get("samples") or list(record["neutral_levels"]),
        notes=tuple(record["notes"]),
        status=[FitStatus(**entry) for entry in record["status"]],
        warnings=record.get("cautions", []),
        normals=record.get("normals", []),
        gc_source=record.get("gc_source"),
        reference_sha256=record.get("reference_sha256"),
        package_version=record["package_version"],
        comparison=ComparisonOptions(**record.get("comparison", {})),
        associations=associations,
        reference_sexes=record.get("reference_sexes"),
    )


def models_from_json(record: dict[str, Any], samples: list[str]) -> SampleModels:
    return SampleModels(
        *(stored_column(record, kept.name, samples) for kept in fields(SampleModels))
    )


def stored_column(record: dict[str, Any], name: str, samples: list[str]) -> np.ndarray:
    cells = [record[name][sample] for sample in samples]
    return np.array(cells, str if isinstance(cells[0], str) else float)


def given_fields(entry: FitStatus | ComparisonOptions) -> dict[str, Any]:
    return {name: value for name, value in vars(entry).items() if value is not None}
