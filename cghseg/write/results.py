"""Result folders: writing them, and opening them again."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd

from cghseg.analysis.study import Study
from cghseg.core.arrays import Floats
from cghseg.data.ratios import Ratios, Source
from cghseg.data.tables import ANNOTATION
from cghseg.write import tsv
from cghseg.write.folder import RESULT, SEAL, check_replaceable, publish
from cghseg.write.parquet import blocks, read_frame, read_matrix, write_frame, write_matrix
from cghseg.write.records import opening, write_json, write_ratios

REQUIRED = ("segments", "breakpoints", "regions", "flagged", "quality", "recurrent", "statistics")
OPTIONAL = ("comparison", "arms", "burden", "related", *ANNOTATION)
PARQUET_ONLY = ("statistics", *ANNOTATION)


def write_result(
    study: Study, folder: Path, *, force: bool, smoothed_tsv: bool, formats: Sequence[str]
) -> None:
    """Write the tables, and if any `formats` are given, the figures and the report."""
    ratios, steps = study.ratios, study.steps
    check_replaceable(folder, force, ratios.paths)

    def smoothed(rows: slice) -> Floats:
        return steps.levels.take(steps.at(rows), axis=1)

    with publish(folder, RESULT, force, ratios.paths) as new:
        with ThreadPoolExecutor(1) as beside:  # The disk works while the analyses run.
            writing = beside.submit(write_ratios, new, ratios)
            write_matrix(new / "smoothed.parquet", ratios, smoothed, repetitive=True)
            if smoothed_tsv:
                _write_smoothed(new / "smoothed.tsv", study)
            study.complete()
            for name, table in study.tables.items():
                write_table(new, name, table)
            writing.result()
        if formats:
            from cghseg.report.page import write_figures_and_report  # slow to import

            write_figures_and_report(study, new, formats)
        write_json(new / SEAL, study.run)


def write_table(folder: Path, name: str, table: pd.DataFrame) -> None:
    write_frame(folder / f"{name}.parquet", table)
    if name not in PARQUET_ONLY:
        tsv.write_tsv(folder / f"{name}.tsv", table)


def _write_smoothed(path: Path, study: Study) -> None:
    """Levels are the same from probe to probe within a stretch, so each is formatted once."""
    probes, steps = study.probes, study.steps
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(tsv.line(map(tsv.text_cell, [*probes.table, *study.samples])))
        for rows in blocks(study.ratios):
            stretch = steps.at(rows)
            levels = steps.levels[:, stretch[0] : stretch[-1] + 1].T.tolist()
            tails = [tsv.line(tsv.number_cells(row)) for row in levels]
            names = tsv.cells(probes.table["probe"].iloc[rows])
            chrom = tsv.text_cell(probes.table["chrom"].iloc[rows.start])
            cells = zip(names, probes.positions[rows].tolist(), (stretch - stretch[0]).tolist())
            file.write("".join([f"{name}\t{chrom}\t{pos}\t{tails[i]}" for name, pos, i in cells]))


def open_result(folder: Path) -> Study:
    with opening(folder, SEAL, "cghseg run") as run:
        names = [*REQUIRED, *(name for name in OPTIONAL if (folder / f"{name}.parquet").exists())]
        tables = {name: read_frame(folder / f"{name}.parquet") for name in names}
        sheet = read_frame(folder / "sheet.parquet")
        source = Source(folder.name, None, "result", path=(folder / SEAL).resolve())
        probes, values = read_matrix(folder / "input.parquet", len(sheet))
        study = Study(Ratios(probes, values, sheet, tuple(run["notes"]), (source,)), run, tables)
        _ = study.groups, study.settings, study.genome  # A damaged record fails here, not later.
        return study
