"""The report: one HTML file that needs nothing else."""

import gzip
from base64 import b64encode
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import jinja2

from cghseg.analysis.findings import Findings
from cghseg.analysis.peak_names import with_short_names
from cghseg.core.parallel import WORTH_A_THREAD, choose_jobs
from cghseg.data.names import slug
from cghseg.data.ratios import SIMULATED
from cghseg.figures.files import (
    finding_figures,
    group_figures,
    save,
    saving,
    segment_figures,
    survival_figures,
)
from cghseg.figures.style import some_groups
from cghseg.report import sentences, summary
from cghseg.report.methods import methods
from cghseg.report.overview import overviews
from cghseg.report.payload import payload
from cghseg.report.samples import sample_pages
from cghseg.report.tables import shown_tables
from cghseg.report.warnings import warnings_of
from cghseg.report.wording import file_name, without_folders

TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("cghseg.report"),
    autoescape=True,
    trim_blocks=True,
    undefined=jinja2.StrictUndefined,
)
TEMPLATES.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
MOST_SETS = 6  # whose figures are in the page
OF_COHORTS = "heatmap", "significance", "significance_cohort", "events", "burden", "differences"


@contextmanager
def figures_and_report(
    findings: Findings, folder: Path, formats: Sequence[str], groups: Sequence[str] | None = None
) -> Iterator[None]:
    """Write the standard figures and the report, by the end of the block.

    The figures that need no test may be drawn while it runs. No thread may be at work as it starts
    or ends, since the process may then be forked.
    """
    names = some_groups(findings.segmented, groups)
    helpers = choose_jobs(findings.jobs, WORTH_A_THREAD) - 1
    into = folder / "figures", formats
    with saving(segment_figures(findings, names), *into, helpers):
        yield
        with saving(finding_figures(findings, names), *into, helpers):
            contents = _contents(findings, names)
    _write_page(contents, [folder])


def renew_report(findings: Findings, old: Path, new: Path, redraw: bool) -> None:
    """With the old folder's figures; but if asked, with the groups' differences drawn again."""
    names = list(findings.segmented.groups)
    figures = segment_figures(findings, names) | finding_figures(findings, names)
    stale = {name for name in _picture_names(findings, names) if not _picture(name, [new, old])}
    stale |= {"differences"} if redraw else set()
    save({name: figures[name] for name in figures if name in stale}, new / "figures", ["png"])
    _write_page(_contents(findings, names), [new, old])


def _set_pictures(findings: Findings) -> dict[str, str]:
    sets = findings.segmented.sets
    return {f"joint_{slug(name, sets)}": name for name in list(sets)[:MOST_SETS]}


def _group_pictures(findings: Findings, groups: list[str]) -> dict[str, list[str]]:
    """Where breakpoints are shared, the names of each group's genome and chromosome figures."""
    if "shared_breakpoints" not in findings.names:
        return {}
    return {group: list(group_figures(findings, group))[:2] for group in groups}


def _picture_names(findings: Findings, groups: list[str]) -> list[str]:
    if len(findings.segmented.samples) == 1:
        return ["profile", "gc_correction"]
    of_groups = chain.from_iterable(_group_pictures(findings, groups).values())
    others = *survival_figures(findings), *_set_pictures(findings), *of_groups
    return [*OF_COHORTS, "gc_correction", *others]


def _picture(name: str, folders: list[Path]) -> Path | None:
    paths = (folder / "figures" / f"{name}.png" for folder in folders)
    return next((path for path in paths if path.exists()), None)


def _contents(findings: Findings, groups: list[str]) -> dict[str, Any]:
    """All that the page shows, but for the figures."""
    segmented, run = findings.segmented, findings.segmented.run
    files = [source.name for source in run.inputs]
    shareable, warnings = partial(without_folders, files=files), warnings_of(findings)
    pages = list(sample_pages(findings))
    contents: dict[str, Any] = {
        "run": run,
        "inputs": [replace(source, name=file_name(source.name)) for source in run.inputs],
        "notes": [shareable(text) for text in run.notes],
        "major": [shareable(text) for text in warnings.major],
        "minor": [shareable(text) for text in warnings.minor],
        "simulated": SIMULATED if SIMULATED in run.notes else None,
        "description": summary.description(findings, groups),
        "findings": summary.leading_findings(findings),
        "tables": shown_tables(findings, groups),
        "methods": methods(findings),
        "data": payload(findings, groups),
        "picture_names": _picture_names(findings, groups),
    }
    if len(pages) == 1:
        return contents | {"sample": pages[0]._replace(warnings=[])}  # They are all its own.
    # The script unpacks a sample's page when it is opened, which keeps the file small.
    template = TEMPLATES.get_template("sample_page.html")
    rendered = (template.render(sample=page, run=run).encode() for page in pages)
    packed = (gzip.compress(page, 4, mtime=0) for page in rendered)
    contents["data"]["pages"] = [b64encode(page).decode() for page in packed]
    sizes = findings["alterations"]["sample"].value_counts().reindex(segmented.samples)
    contents["data"]["alterationEnds"] = sizes.fillna(0).cumsum().tolist()
    said = {}
    if "comparison" in findings.names:
        table = with_short_names(findings["comparison"], segmented.genome)
        said["comparison"] = sentences.comparison_finding(table, list(segmented.groups))
    if "ploidy" in findings.names:
        said["ploidy"] = sentences.ploidy_finding(findings["ploidy"])
    return contents | {
        "has_recurrence": findings.has_recurrence,
        "counted": summary.counted_note(findings),
        "is_grouped": len(segmented.groups) > 1,
        "numbers": summary.key_numbers(findings),
        "overviews": overviews(findings),
        "said": said,
        "curves": list(survival_figures(findings)),
        "sets": _set_pictures(findings),
        "group_pictures": _group_pictures(findings, groups),
    }


def _write_page(contents: dict[str, Any], folders: list[Path]) -> None:
    """Into the first folder, with each figure from the first that has it."""
    paths = {name: _picture(name, folders) for name in contents["picture_names"]}
    pictures = {name: b64encode(path.read_bytes()).decode() for name, path in paths.items() if path}
    layout = "one_sample.html" if "sample" in contents else "cohort.html"
    template = TEMPLATES.get_template(layout)
    (folders[0] / "report.html").write_bytes(template.render(contents, pictures=pictures).encode())
