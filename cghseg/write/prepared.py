"""Prepared folders: an input read once and its noise fitted once, for one job per chromosome."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from cghseg.core.noise.factors import Factors
from cghseg.core.noise.model import NoiseModel, SharedNoise
from cghseg.core.noise.outliers import Outliers
from cghseg.core.noise.waves import Waves
from cghseg.data.genome import find_chromosomes
from cghseg.data.ratios import Ratios, Source
from cghseg.segmentation.model import Model
from cghseg.version import FORMAT_VERSION
from cghseg.write.folder import publish
from cghseg.write.parquet import read_frame, read_matrix
from cghseg.write.records import opening, write_json, write_ratios

RECORD = "prepared.json"
ARRAYS = {"sd", "neutral", "tail", "white", "wave", "own", "axes"}


@dataclass(frozen=True)
class Prepared:
    ratios: Ratios
    model: Model
    group_by: str | None


def write_prepared(folder: Path, prepared: Prepared, force: bool) -> None:
    ratios, model = prepared.ratios, prepared.model
    record = {
        "format_version": FORMAT_VERSION,
        "group_by": prepared.group_by,
        "n_samples": len(ratios.samples),
        "n_probes": {chrom: span.stop - span.start for chrom, span in ratios.probes.spans.items()},
        "inputs": [[source.name, source.sha256, source.format] for source in ratios.sources],
        "notes": ratios.notes,
        "model": asdict(model, dict_factory=_with_lists),
    }
    with publish(folder, "prepared", force, ratios.paths) as new:
        write_ratios(new, ratios)
        write_json(new / RECORD, record)
        (new / "chromosomes.txt").write_text("\n".join(model.genome) + "\n", encoding="utf-8")


def open_prepared(folder: Path, chroms: Sequence[str]) -> Prepared:
    """The folder's ratios on these chromosomes, or on all if none is named."""
    with opening(folder, RECORD, "cghseg prepare") as record:
        fields = _with_arrays(record["model"])
        fields["noise"] = {group: _noise_model(parts) for group, parts in fields["noise"].items()}
        model, sheet = Model(**fields), read_frame(folder / "sheet.parquet")
        path = (folder / "input.parquet").resolve()
        probes, values = read_matrix(path, len(sheet), find_chromosomes(chroms, model.genome))
        sources = [Source(name, digest, kind, path=path) for name, digest, kind in record["inputs"]]
        ratios = Ratios(probes, values, sheet, tuple(record["notes"]), tuple(sources))
        return Prepared(ratios, model, record["group_by"])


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
