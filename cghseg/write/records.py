"""What result folders and prepared folders share: a JSON record, and the input as read."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from cghseg.data.probes import Probes
from cghseg.data.ratios import Ratios
from cghseg.errors import InputError
from cghseg.version import FORMAT_VERSION, VERSION
from cghseg.write.parquet import read_frame, read_matrix, write_frame, write_matrix
from cghseg.write.staging import clear_abandoned


def write_ratios(folder: Path, ratios: Ratios, name: str = "input") -> None:
    """All but the sheet. Where the input was segments, it is the stretches between their ends."""
    if not ratios.probes.are_real:
        write_frame(folder / "stretches.parquet", ratios.probes.table)
        return
    write_matrix(folder / f"{name}.parquet", ratios, lambda rows: ratios.values[:, rows])
    if (weights := ratios.weights) is not None:
        write_matrix(folder / f"{name}_weights.parquet", ratios, lambda rows: weights[:, rows])


def read_ratios(
    folder: Path, sheet: pd.DataFrame, chroms: Sequence[str] = (), name: str = "input"
) -> Ratios:
    if (folder / "stretches.parquet").exists():
        probes = Probes(read_frame(folder / "stretches.parquet"))
        return Ratios(probes, np.empty((len(sheet), 0)), sheet)
    ratios = Ratios(*read_matrix(folder / f"{name}.parquet", len(sheet), chroms), sheet)
    if (path := folder / f"{name}_weights.parquet").exists():
        return replace(ratios, weights=read_matrix(path, len(sheet), chroms)[1].astype(np.float32))
    return ratios


def write_json(path: Path, record: dict[str, Any]) -> None:
    text = json.dumps(record, indent=1, ensure_ascii=False, default=lambda number: number.item())
    path.write_bytes(text.encode() + b"\n")


@contextmanager
def opening(folder: Path, seal: str, command: str) -> Iterator[dict[str, Any]]:
    """Yield the record of a folder of ours, and turn any damage found in it into one error."""
    if not (folder / seal).is_file():
        clear_abandoned(folder)
    if not (folder / seal).is_file():
        raise InputError(f"{folder} holds no {seal}. Give a folder that `{command}` wrote.")
    try:
        record = json.loads((folder / seal).read_text(encoding="utf-8"))
        if record["format_version"] > FORMAT_VERSION:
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
