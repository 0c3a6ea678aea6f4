"""What result folders and prepared folders share: a JSON record, and the input as read."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from cghseg.data.ratios import MEASUREMENTS, Ratios
from cghseg.errors import InputError
from cghseg.version import FORMAT_VERSION, VERSION
from cghseg.write.parquet import read_frame, read_matrix, write_frame, write_matrix
from cghseg.write.staging import clear_abandoned


def write_ratios(folder: Path, ratios: Ratios, name: str = "input") -> None:
    """Write each of the measurements as a matrix. The sheet is written apart."""
    for kind, matrix in ratios.matrices.items():
        path = _paths(folder, name, is_corrected=ratios.uncorrected is not None)[kind]
        write_matrix(path, ratios, lambda rows: matrix[:, rows])  # noqa: B023
    if ratios.bins is not None:
        write_frame(folder / f"{name}_bins.parquet", ratios.bins)


def read_ratios(
    folder: Path, sheet: pd.DataFrame, chroms: Sequence[str] = (), name: str = "input"
) -> Ratios:
    paths = _paths(folder, name, is_corrected=(folder / f"{name}_corrected.parquet").exists())
    probes, values = read_matrix(paths.pop("values"), len(sheet), chroms)
    others: dict[str, Any] = {
        kind: read_matrix(path, len(sheet), chroms)[1].astype(MEASUREMENTS[kind][1], copy=False)
        for kind, path in paths.items()
        if path.exists() or path.stem == name
    }
    if (path := folder / f"{name}_bins.parquet").exists():
        bins = read_frame(path)
        others["bins"] = bins[bins["chrom"].isin(probes.chroms)].reset_index(drop=True)
    return Ratios(probes, values, sheet, **others)


def _paths(folder: Path, name: str, is_corrected: bool) -> dict[str, Path]:
    """The file of each matrix. The one with the plain name always has the values as read."""
    stems = {kind: f"{name}_{kind}" for kind in MEASUREMENTS} | {"values": name}
    if is_corrected:
        stems |= {"uncorrected": name, "values": f"{name}_corrected"}
    return {kind: folder / f"{stem}.parquet" for kind, stem in stems.items()}


def write_json(path: Path, record: Mapping[str, Any]) -> None:
    text = json.dumps(record, indent=1, ensure_ascii=False, default=lambda number: number.item())
    path.write_bytes(text.encode() + b"\n")


@contextmanager
def opening(
    folder: Path, seal: str, command: str, newest: int = FORMAT_VERSION
) -> Iterator[dict[str, Any]]:
    """Yield the record of a folder of ours, and turn any damage found in it into one error."""
    if not (folder / seal).is_file():
        clear_abandoned(folder)
    if not (folder / seal).is_file():
        raise InputError(f"{folder} holds no {seal}. Give a folder that `{command}` wrote.")
    try:
        record = json.loads((folder / seal).read_text(encoding="utf-8"))
        if record["format_version"] > newest:
            raise InputError(
                f"{folder} is in format version {record['format_version']}, which is newer than "
                f"cghseg {VERSION} can read. Upgrade cghseg."
            )
        yield record
    except InputError:
        raise
    except (OSError, ValueError, KeyError, TypeError, pa.ArrowException) as error:
        raise InputError(
            f"{folder} is damaged or incomplete ({error}). Copy it again, or repeat `{command}`."
        ) from None
