"""Result folders: writing them, and opening them again."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd

from cghseg.analysis.study import Study
from cghseg.core.parallel import choose_jobs, threads
from cghseg.core.progress import Progress, Tally
from cghseg.data.ratios import Source
from cghseg.data.tables import ANNOTATION
from cghseg.figures.formats import figure_formats
from cghseg.options import Output
from cghseg.write import tsv, wide
from cghseg.write.folder import RESULT, SEAL, check_replaceable, flush, publish
from cghseg.write.parquet import read_frame, write_frame
from cghseg.write.records import opening, read_ratios, write_json, write_ratios

REQUIRED = ("segments", "breakpoints", "regions", "flagged", "quality", "recurrent", "statistics")
PARQUET_ONLY = ("statistics", "overview", "normal_events", *ANNOTATION)
OPTIONAL = (
    *("comparison", "arms", "burden", "related", "probe_quality", "events"),
    *("cohort_recurrent", "cohort_arms", "ploidy", "copies", *PARQUET_ONLY[1:]),
)


def write_result(
    study: Study, folder: Path, output: Output, progress: Progress | None = None
) -> None:
    """Write the tables, and unless `output` says otherwise, the figures and the report."""
    ratios, force, formats = study.ratios, output.force, figure_formats(output)
    check_replaceable(folder, force, ratios.paths)
    large: list[Callable[[Path], object]] = [partial(write_ratios, ratios=ratios)]
    if study.probes.are_real:
        large.append(partial(wide.write_smoothed_parquet, study))
    if study.probes.are_real and not output.no_smoothed_tsv:
        large.append(partial(wide.write_smoothed_tsv, study))
    if "genes" in study.tables:
        large.append(partial(wide.write_genes, study))

    with publish(folder, RESULT, force, ratios.paths) as new:
        tally = Tally(progress, "Writing", 2 + len(large))

        def write_large(write: Callable[[Path], object]) -> None:
            write(new)
            for path in [*new.glob("input.*"), *new.glob("smoothed.*")]:
                flush(path)
            tally.add()

        size = max(ratios.values.size // 50, len(study.steps.row))
        with threads(choose_jobs(study.jobs, size)) as each:
            writing = each(write_large, large)  # The disk works beside the analyses.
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


def add_tables(study: Study, folder: Path, names: Sequence[str]) -> None:
    """Write these tables into the study's folder, and renew its report if it has one."""
    with publish(folder, RESULT, force=True, add=True) as new:
        for name in names:
            write_table(new, name, study.tables[name])
        write_json(new / SEAL, study.run)
        if (folder / "report.html").exists():
            from cghseg.report.page import renew_report  # slow to import

            renew_report(study, folder, new, redraw="comparison" in names)


def write_table(folder: Path, name: str, table: pd.DataFrame) -> None:
    write_frame(folder / f"{name}.parquet", table)
    if name not in PARQUET_ONLY:
        tsv.write_tsv(folder / f"{name}.tsv", table)


def open_result(folder: Path) -> Study:
    with opening(folder, SEAL, "cghseg run") as run:
        names = [*REQUIRED, *(name for name in OPTIONAL if (folder / f"{name}.parquet").exists())]
        tables = {name: read_frame(folder / f"{name}.parquet") for name in names}
        ratios = read_ratios(folder, read_frame(folder / "sheet.parquet"))
        source = Source(folder.name, None, "result", path=(folder / SEAL).resolve())
        study = Study(replace(ratios, notes=tuple(run["notes"]), sources=(source,)), run, tables)
        _ = study.groups, study.settings, study.genome  # A damaged record fails here, not later.
        return study
