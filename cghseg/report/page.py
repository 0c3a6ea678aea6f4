"""The report: one HTML file that needs nothing else."""

from base64 import b64encode
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jinja2

from cghseg.analysis.findings import Findings
from cghseg.core.parallel import WORTH_A_THREAD, choose_jobs, threads
from cghseg.core.progress import Progress
from cghseg.data.ratios import SIMULATED
from cghseg.figures.files import save, standard_figures
from cghseg.figures.style import some_groups
from cghseg.report.methods import REFERENCES, methods
from cghseg.report.payload import payload
from cghseg.report.sentences import sample_warnings, summary_sentences
from cghseg.report.tables import shown_tables

PICTURES = (
    "profile",
    "frequency",
    "heatmap",
    "significance",
    "significance_cohort",
    "events",
    "burden",
    "differences",
)


def write_figures_and_report(
    findings: Findings,
    folder: Path,
    formats: Sequence[str],
    groups: Sequence[str] | None = None,
    progress: Progress | None = None,
) -> None:
    """Write the standard figures, always as PNG too, and the report that shows them."""
    segmented = findings.segmented
    names = some_groups(segmented, groups)
    with threads(choose_jobs(findings.jobs, WORTH_A_THREAD)) as each:
        packing = each(payload, [findings], [names])  # Another thread does it as this one draws.
        save(
            standard_figures(findings, names),
            folder / "figures",
            sorted({"png", *formats}),
            progress,
            each,
        )
        [data] = packing
    _write_page(findings, names, data, [folder])


def renew_report(findings: Findings, old: Path, new: Path, redraw: bool) -> None:
    """With the old folder's figures; but if asked, with the groups' differences drawn again."""
    segmented = findings.segmented
    names = list(segmented.groups)
    figures = standard_figures(findings, names)
    stale = {
        name: draw
        for name, draw in figures.items()
        if name in PICTURES
        and ((redraw and name == "differences") or not (old / "figures" / f"{name}.png").exists())
    }
    save(stale, new / "figures", ["png"])
    _write_page(findings, names, payload(findings, names), [new, old])


def _write_page(
    findings: Findings, names: list[str], data: dict[str, Any], folders: list[Path]
) -> None:
    """Into the first folder, with each figure from the first that has it."""
    segmented = findings.segmented
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("cghseg.report"),
        autoescape=True,
        trim_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    found = (folder / "figures" / f"{name}.png" for folder in folders[::-1] for name in PICTURES)
    paths = {path.stem: path for path in found if path.exists()}
    tables = shown_tables(findings, names)
    page = environment.get_template("report.html").render(
        run=segmented.run,
        simulated=SIMULATED if SIMULATED in segmented.run["notes"] else None,
        findings=summary_sentences(findings, names),
        warnings=sample_warnings(findings),
        pictures={name: b64encode(path.read_bytes()).decode() for name, path in paths.items()},
        tables=tables,
        methods=methods(findings),
        references=REFERENCES,
        data=data | {"links": {name: shown.links for name, shown in tables.items()}},
    )
    (folders[0] / "report.html").write_bytes(page.encode())
