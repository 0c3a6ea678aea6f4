"""Result folders: writing them, and opening them again."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import pandas as pd

from cghseg.analysis.study import Study
from cghseg.core.arrays import Floats
from cghseg.core.parallel import choose_jobs, threads
from cghseg.core.progress import Progress, Tally
from cghseg.data.ratios import Ratios, Source
from cghseg.data.tables import ANNOTATION
from cghseg.write import tsv
from cghseg.write.folder import RESULT, SEAL, check_replaceable, flush, publish
from cghseg.write.parquet import blocks, read_frame, read_matrix, write_frame, write_matrix
from cghseg.write.records import opening, write_json

REQUIRED = ("segments", "breakpoints", "regions", "flagged", "quality", "recurrent", "statistics")
OPTIONAL = ("comparison", "arms", "burden", "related", *ANNOTATION)
PARQUET_ONLY = ("statistics", *ANNOTATION)


def write_result(
    study: Study,
    folder: Path,
    *,
    force: bool,
    smoothed_tsv: bool,
    formats: Sequence[str],
    progress: Progress | None = None,
) -> None:
    """Write the tables, and if any `formats` are given, the figures and the report."""
    ratios, steps = study.ratios, study.steps
    check_replaceable(folder, force, ratios.paths)

    def smoothed(rows: slice) -> Floats:
        return steps.levels.take(steps.at(rows), axis=1)

    with publish(folder, RESULT, force, ratios.paths) as new:
        tally = Tally(progress, "Writing", 4 + smoothed_tsv)

        def write_large(path: Path, write: Callable[[Path], None]) -> None:
            write(path)
            flush(path)
            tally.add()

        large = {
            new / "input.parquet": partial(
                write_matrix, ratios=ratios, values=lambda rows: ratios.values[:, rows]
            ),
            new / "smoothed.parquet": partial(
                write_matrix, ratios=ratios, values=smoothed, repetitive=True
            ),
        }
        if smoothed_tsv:
            large[new / "smoothed.tsv"] = partial(_write_smoothed, study=study)
        with threads(choose_jobs(study.jobs, ratios.values.size // 50)) as each:
            writing = each(
                write_large, large, large.values()
            )  # The disk works beside the analyses.
            study.complete()
            tally.add()
            write_frame(new / "sheet.parquet", ratios.sheet)
            list(each(partial(write_table, new), study.tables, study.tables.values()))
            tally.add()
            if formats:
                from cghseg.report.page import write_figures_and_report  # slow to import

                write_figures_and_report(study, new, formats, progress=progress)
            list(writing)
        write_json(new / SEAL, study.run)


def write_table(folder: Path, name: str, table: pd.DataFrame) -> None:
    write_frame(folder / f"{name}.parquet", table)
    if name not in PARQUET_ONLY:
        tsv.write_tsv(folder / f"{name}.tsv", table)


def _write_smoothed(path: Path, study: Study) -> None:
    """Levels are the same from probe to probe within a stretch, so each is formatted once."""
    probes, steps = study.probes, study.steps
    with path.open("wb") as file:
        file.write(tsv.header([*probes.table, *study.samples]))
        for rows in blocks(study.ratios):
            stretch = steps.at(rows)
            levels = steps.levels[:, stretch[0] : stretch[-1] + 1]
            texts, count = tsv.number_cells(levels.ravel()), levels.shape[1]
            tails = tsv.joined(texts[j * count : (j + 1) * count] for j in range(len(levels)))
            tails = tsv.ended(tails).take(stretch - stretch[0])
            places = [tsv.cells(column) for _, column in probes.table.iloc[rows].items()]
            file.write(tsv.text_of(tsv.joined([*places, tails])))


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
