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

# The fields of the record that have other names in the file
KEYS = {"settings": "parameters", "build": "genome_build", "warnings": "cautions"}


def to_json(segmented: Segmented) -> dict[str, Any]:
    run = segmented.run
    plain = vars(run) | {
        "settings": run.settings.to_record(),
        "inputs": [{"name": s.name, "sha256": s.sha256, "format": s.format} for s in run.inputs],
        "notes": list(run.notes),
        "status": [given_fields(entry) for entry in run.status],
    }
    del plain["comparison"], plain["associations"]
    record = {"format_version": FORMAT_VERSION, "package_version": run.package_version}
    record |= {KEYS.get(name, name): value for name, value in plain.items()}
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
    keys = {field.name: KEYS.get(field.name, field.name) for field in fields(RunRecord)}
    plain: dict[str, Any] = {name: record[key] for name, key in keys.items() if key in record}
    plain |= {
        "settings": Settings.from_record(record["parameters"]),
        "inputs": tuple(Source(**source) for source in record["inputs"]),
        "samples": record.get("samples") or list(record["neutral_levels"]),
        "notes": tuple(record["notes"]),
        "status": [FitStatus(**entry) for entry in record["status"]],
        "comparison": ComparisonOptions(**record.get("comparison", {})),
    }
    if asked := record.get("associations"):
        columns = asked["with"], asked["adjust"], asked["survival"] or []
        plain["associations"] = AssociationOptions(*columns, asked["patient"], asked["notes"])
    return RunRecord(**plain)


def models_from_json(record: dict[str, Any], samples: list[str]) -> SampleModels:
    return SampleModels(*(stored_column(record, f.name, samples) for f in fields(SampleModels)))


def stored_column(record: dict[str, Any], name: str, samples: list[str]) -> np.ndarray:
    cells = [record[name][sample] for sample in samples]
    return np.array(cells, str if isinstance(cells[0], str) else float)


def given_fields(entry: FitStatus | ComparisonOptions) -> dict[str, Any]:
    return {name: value for name, value in vars(entry).items() if value is not None}
