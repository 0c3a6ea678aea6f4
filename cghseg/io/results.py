"""Result folders: writing them, and reading them back."""

import json
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from cghseg import __version__
from cghseg.cohort import Cohort, Source
from cghseg.core.arrays import Floats
from cghseg.errors import InputError
from cghseg.groups import UNASSIGNED
from cghseg.io import tsv
from cghseg.io.folder import RESULT, SEAL, check_replaceable, publish
from cghseg.io.parquet import blocks, read_frame, read_matrix, write_frame, write_matrix
from cghseg.result import FORMAT_VERSION, Result

REQUIRED = ("segments", "breakpoints", "regions", "flagged", "quality", "recurrent", "statistics")
OPTIONAL = ("comparison", "cytobands", "genes")
PARQUET_ONLY = ("statistics", "cytobands", "genes")


def input_paths(cohort: Cohort) -> set[Path]:
    return {source.path for source in cohort._sources if source.path}


def write_result(
    result: Result,
    folder: str | PathLike[str],
    force: bool,
    smoothed_tsv: bool,
    figure_formats: Sequence[str],
) -> None:
    cohort, steps = result.cohort, result._steps
    check_replaceable(Path(folder), force, input_paths(cohort))

    def smoothed(rows: slice) -> Floats:
        return steps.levels.take(steps.at(rows), axis=1)

    with publish(Path(folder), RESULT, force, input_paths(cohort)) as new:
        with ThreadPoolExecutor(1) as beside:  # The disk works while the analyses run.
            writing = beside.submit(write_cohort, new, cohort)
            write_matrix(new / "smoothed.parquet", cohort, smoothed, repetitive=True)
            if smoothed_tsv:
                _write_smoothed(new / "smoothed.tsv", result)
            analyse(result)
            for name, table in result._tables.items():
                write_table(new, name, table)
            writing.result()
        if figure_formats:
            from cghseg.plot.files import write_figures

            write_figures(result, new, figure_formats)
        write_json(new / SEAL, result.run)


def analyse(result: Result) -> None:
    """Work out the tables that a result has not been asked for yet."""
    _ = result.quality, result.recurrent
    if "comparison" not in result._tables and len(set(result.groups) - {UNASSIGNED}) > 1:
        from cghseg.analysis.comparison import compare

        result._tables["comparison"] = compare(result)


def write_cohort(folder: Path, cohort: Cohort) -> None:
    write_matrix(folder / "input.parquet", cohort, lambda rows: cohort.values.T[:, rows])
    write_frame(folder / "sheet.parquet", cohort.samples)


def write_table(folder: Path, name: str, table: pd.DataFrame) -> None:
    write_frame(folder / f"{name}.parquet", table)
    if name not in PARQUET_ONLY:
        tsv.write_tsv(folder / f"{name}.tsv", table)


def write_json(path: Path, record: dict[str, Any]) -> None:
    text = json.dumps(record, indent=1, ensure_ascii=False, default=lambda number: number.item())
    path.write_text(text + "\n", encoding="utf-8")


def _write_smoothed(path: Path, result: Result) -> None:
    """Levels are the same from probe to probe within a stretch, so each is formatted once."""
    cohort, steps = result.cohort, result._steps
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(tsv.line(map(tsv.text_cell, [*cohort.probes, *cohort._names])))
        for rows in blocks(cohort):
            stretch = steps.at(rows)
            levels = steps.levels[:, stretch[0] : stretch[-1] + 1].T.tolist()
            tails = [tsv.line(tsv.number_cells(row)) for row in levels]
            probes = tsv.cells(cohort.probes["probe"].iloc[rows])
            chrom = tsv.text_cell(cohort.probes["chrom"].iloc[rows.start])
            cells = zip(probes, cohort._positions[rows].tolist(), (stretch - stretch[0]).tolist())
            file.write("".join([f"{probe}\t{chrom}\t{pos}\t{tails[i]}" for probe, pos, i in cells]))


def read_result(folder: str | PathLike[str]) -> Result:
    """Open a folder that `cghseg run` or `Result.write` wrote.

    Raises:
        InputError: If it is not a whole result, or comes from a newer format version.
    """
    folder = Path(folder).expanduser()
    with opening(folder, SEAL, "cghseg run") as run:
        names = [*REQUIRED, *(name for name in OPTIONAL if (folder / f"{name}.parquet").exists())]
        tables = {name: read_frame(folder / f"{name}.parquet") for name in names}
        samples = read_frame(folder / "sheet.parquet")
        source = Source(folder.name, None, "result", path=(folder / SEAL).resolve())
        probes, values = read_matrix(folder / "input.parquet", samples)
        result = Result(
            Cohort(probes, values, samples, tuple(run["notes"]), (source,)), run, tables
        )
        _ = result.groups, run["parameters"]["thresholds"], run["genome"]
        return result


@contextmanager
def opening(folder: Path, seal: str, command: str) -> Iterator[dict[str, Any]]:
    """Yield the record of a folder of ours, and turn any damage found in it into one error."""
    if not (folder / seal).is_file():
        raise InputError(f"{folder} holds no {seal}. Give a folder that `{command}` wrote.")
    try:
        record = json.loads((folder / seal).read_text(encoding="utf-8"))
        if record["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"{folder} is in format version {record['format_version']}, which is newer than "
                f"cghseg {__version__} can read. Upgrade cghseg."
            )
        yield record
    except InputError:
        raise
    except (OSError, ValueError, KeyError, TypeError, pa.ArrowException) as error:
        raise InputError(
            f"{folder} is damaged or incomplete ({error}). Copy it again, or repeat `{command}`."
        ) from None
