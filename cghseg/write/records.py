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
from cghseg.write.parquet import read_matrix, write_matrix
from cghseg.write.staging import clear_abandoned


def write_ratios(folder: Path, ratios: Ratios, name: str = "input") -> None:
    """Write each of the measurements as a matrix. The sheet is written apart."""
    for kind, matrix in ratios.matrices.items():
        write_matrix(_path(folder, name, kind), ratios, lambda rows: matrix[:, rows])  # noqa: B023


def read_ratios(
    folder: Path, sheet: pd.DataFrame, chroms: Sequence[str] = (), name: str = "input"
) -> Ratios:
    probes, values = read_matrix(_path(folder, name, "values"), len(sheet), chroms)
    others: dict[str, Any] = {
        kind: read_matrix(path, len(sheet), chroms)[1].astype(MEASUREMENTS[kind][1])
        for kind in list(MEASUREMENTS)[1:]
        if (path := _path(folder, name, kind)).exists()
    }
    return Ratios(probes, values, sheet, **others)


def _path(folder: Path, name: str, kind: str) -> Path:
    return folder / (f"{name}.parquet" if kind == "values" else f"{name}_{kind}.parquet")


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
