"""Result folders: writing them, and opening them again."""

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd

from cghseg.analysis.findings import ALWAYS, ON_REQUEST, WHERE_THEY_APPLY, WITH_GROUPS, Findings
from cghseg.core.forks import Task, shared_out
from cghseg.core.parallel import WORTH_A_THREAD, choose_jobs
from cghseg.core.progress import tracked
from cghseg.data.intervals import Intervals
from cghseg.data.ratios import Source, paths_of
from cghseg.data.segmented import Segmented
from cghseg.data.tables import ANNOTATION, SCHEMAS
from cghseg.options import Output
from cghseg.parameters import Parameters
from cghseg.segmentation.calling import completed
from cghseg.write import tsv, wide
from cghseg.write.folder import RESULT, SEAL, check_replaceable, publish
from cghseg.write.guide import write_guide
from cghseg.write.migration import FIRST_WITH_MODELS, migrated
from cghseg.write.parquet import read_frame, write_frame
from cghseg.write.records import opening, read_ratios, write_json, write_ratios
from cghseg.write.run_json import from_json, models_from_json, to_json
from cghseg.write.staging import TURN, taking_turns

REQUIRED = "segments", "flagged", "statistics"
FROM_SEGMENTS = "breakpoints", "regions"  # Like the findings, they are computed if they are absent.
PARQUET_ONLY = ("statistics", "overview", "normal_events", *ANNOTATION)
OF_SEGMENTATION = *SCHEMAS, *ANNOTATION
OF_FINDINGS = *ALWAYS, *WITH_GROUPS, *ON_REQUEST, *WHERE_THEY_APPLY
FOR_THE_REPORT = "comparison", "comparison_pairs", "alterations"  # Nothing else reads them.
INTERVALS = "stretches.parquet"  # in the place of input.parquet, where the input was segments


def write_result(findings: Findings, folder: Path, output: Output) -> None:
    """Write the tables, and unless `output` says otherwise, the figures and the report."""
    segmented, formats = findings.segmented, output.figure_formats
    check_replaceable(folder, output.force, paths_of(segmented.sources))
    with publish(folder, RESULT, output.force, paths_of(segmented.sources)) as new:
        drawing: AbstractContextManager[None] = nullcontext()
        if formats:
            from cghseg.report.page import figures_and_report  # slow to import

            drawing = figures_and_report(findings, new, formats)
        with drawing:
            _write_tables(findings, new, output)
        if not output.segments_only:
            write_guide(findings, new, folder)
        write_json(new / SEAL, to_json(segmented))


def _write_tables(findings: Findings, new: Path, output: Output) -> None:
    """Other processes may write the segments and compare the groups, as this one finds peaks."""
    segmented, write = findings.segmented, _write_sparingly if output.segments_only else write_table

    def analyse(name: str) -> None:
        write(new, name, findings[name])

    analyses = [] if output.segments_only else findings.names
    aside = [] if output.figure_formats else [name for name in analyses if name in FOR_THE_REPORT]
    tasks: list[Task] = [partial(analyse, name) for name in aside]
    if segmented.ratios:
        tasks.append(partial(write_ratios, new, segmented.ratios))
        if not output.no_smoothed_tsv:
            tasks.append(partial(wide.write_smoothed_tsv, segmented, new))
        tasks.append(partial(wide.write_smoothed_parquet, segmented, new))
    else:
        write_frame(new / INTERVALS, segmented.intervals.to_frame())
    tasks += [partial(write, new, *named) for named in segmented.tables.items()]
    write_frame(new / "sheet.parquet", segmented.sheet)
    with shared_out(tasks, choose_jobs(findings.jobs, WORTH_A_THREAD) - 1, "Writing"):
        for name in tracked("Analysing", [name for name in analyses if name not in aside]):
            analyse(name)
        if "genes" in segmented.tables and not output.segments_only:
            wide.write_genes(segmented, findings.genes, new)


def add_tables(findings: Findings, folder: Path, names: Sequence[str]) -> None:
    """Write these tables into the result's folder, and renew its report if it has one."""
    # The curves of an earlier test would contradict the new table.
    outdated = ("figures/survival_",) if "associations" in names else ()
    with publish(folder, RESULT, force=True, add=True, outdated=outdated) as new:
        for name in names:
            write_table(new, name, findings[name])
        write_frame(new / "sheet.parquet", findings.segmented.sheet)
        write_table(new, "overview", findings.segmented.tables["overview"])  # Old formats lack it.
        write_json(new / SEAL, to_json(findings.segmented))
        if "associations" in names:
            from cghseg.figures.files import save, survival_figures  # slow to import

            save(survival_figures(findings), new / "figures", ["png"])
        if (folder / "report.html").exists():
            from cghseg.report.page import renew_report  # slow to import

            renew_report(findings, folder, new, redraw="comparison" in names)
        write_guide(findings, new, folder, add=True)


def write_table(folder: Path, name: str, table: pd.DataFrame) -> None:
    write_frame(folder / f"{name}.parquet", table)
    if name not in PARQUET_ONLY:
        tsv.write_tsv(folder / f"{name}.tsv", table)


def _write_sparingly(folder: Path, name: str, table: pd.DataFrame) -> None:
    """As Parquet if `merge` needs the table, and as TSV if the user asked for it."""
    if name not in FROM_SEGMENTS:
        write_frame(folder / f"{name}.parquet", table)
    if name in ("segments", *FROM_SEGMENTS):
        tsv.write_tsv(folder / f"{name}.tsv", table)


def open_result(folder: Path) -> Findings:
    def read_tables(names: Sequence[str]) -> dict[str, pd.DataFrame]:
        paths = {name: folder / f"{name}.parquet" for name in names}
        return {n: read_frame(path) for n, path in paths.items() if n in REQUIRED or path.exists()}

    waiting = taking_turns(folder) if (folder / TURN).exists() else nullcontext()
    with waiting, opening(folder, SEAL, "cghseg run") as record:
        run = from_json(record)
        tables, sheet = read_tables(OF_SEGMENTATION), read_frame(folder / "sheet.parquet")
        sources = (Source(folder.name, None, "result", path=(folder / SEAL).resolve()),)
        if record["format_version"] < FIRST_WITH_MODELS:
            run, models, tables["overview"] = migrated(record, run, sheet, tables)
        else:
            models = models_from_json(record, sheet["sample"].tolist())
        if (folder / INTERVALS).exists():
            intervals = Intervals.from_frame(read_frame(folder / INTERVALS))
            segmented = Segmented(sheet, intervals, None, sources, run, models, tables)
        else:
            ratios = replace(read_ratios(folder, sheet), notes=run.notes, sources=sources)
            segmented = Segmented.of_probes(ratios, run, models, tables)
        if not tables.keys() >= set(FROM_SEGMENTS):
            segmented = completed(segmented, Parameters())
        return Findings(segmented, read_tables(OF_FINDINGS))
