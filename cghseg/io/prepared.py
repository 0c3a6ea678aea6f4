"""Prepared folders: an input read once and its noise fitted once, for one job per chromosome."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from cghseg.cohort import Cohort, Source
from cghseg.core.factors import Factors
from cghseg.core.noise import NoiseModel, SharedNoise
from cghseg.core.outliers import Outliers
from cghseg.core.waves import Waves
from cghseg.genome import find_chromosomes
from cghseg.io.folder import publish
from cghseg.io.parquet import read_frame, read_matrix
from cghseg.io.results import input_paths, opening, write_cohort, write_json
from cghseg.model import Model
from cghseg.result import FORMAT_VERSION

RECORD = "prepared.json"
ARRAYS = {"sd", "neutral", "tail", "white", "wave", "own", "axes"}


def write_prepared(
    folder: Path, cohort: Cohort, group_by: str | None, model: Model, force: bool
) -> None:
    record = {
        "format_version": FORMAT_VERSION,
        "group_by": group_by,
        "n_samples": len(cohort.samples),
        "n_probes": {chrom: span.stop - span.start for chrom, span in cohort._spans.items()},
        "inputs": [[source.name, source.sha256, source.format] for source in cohort._sources],
        "notes": cohort.notes,
        "model": asdict(model, dict_factory=_with_lists),
    }
    with publish(folder, "prepared", force, input_paths(cohort)) as new:
        write_cohort(new, cohort)
        write_json(new / RECORD, record)
        (new / "chromosomes.txt").write_text("\n".join(model.genome) + "\n", encoding="utf-8")


def read_prepared(folder: Path, chroms: Sequence[str]) -> tuple[Cohort, str | None]:
    """The cohort on these chromosomes, or on all if none is named, and what it is grouped by."""
    with opening(folder, RECORD, "cghseg prepare") as record:
        fields = _with_arrays(record["model"])
        fields["noise"] = {group: _noise_model(parts) for group, parts in fields["noise"].items()}
        model, samples = Model(**fields), read_frame(folder / "sheet.parquet")
        chosen = find_chromosomes(chroms, model.genome)
        probes, values = read_matrix(folder / "input.parquet", samples, chosen)
        path = (folder / "input.parquet").resolve()
        sources = tuple(Source(*described, path=path) for described in record["inputs"])  # type: ignore[misc]
        cohort = Cohort(probes, values, samples, tuple(record["notes"]), sources, model)
        return cohort, record["group_by"]


def _with_lists(fields: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON keeps every digit of a float, so a model comes back exactly."""
    return {name: part.tolist() if isinstance(part, np.ndarray) else part for name, part in fields}


def _with_arrays(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: np.array(part) if name in ARRAYS else part for name, part in fields.items()}


def _noise_model(parts: dict[str, Any]) -> NoiseModel:
    shared = _with_arrays(parts["shared"])
    return NoiseModel(
        Outliers(**_with_arrays(parts["outliers"])),
        Waves(**_with_arrays(parts["raw"])),
        SharedNoise(shared["sd"], Factors(**_with_arrays(shared["factors"]))),
        Waves(**_with_arrays(parts["own"])),
        Factors(**_with_arrays(parts["long_run"])),
    )
