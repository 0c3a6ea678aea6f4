"""The report: one HTML file that needs nothing else."""

from base64 import b64encode
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
import pandas as pd

from cghseg.analysis.study import Study
from cghseg.data.ratios import SIMULATED
from cghseg.data.settings import THRESHOLDS
from cghseg.figures.axis import Track, step_line
from cghseg.figures.chromosomes import stretches_of
from cghseg.figures.files import save, standard_figures
from cghseg.figures.style import some_groups
from cghseg.report import findings

PICTURES = ("frequency", "heatmap")
MOST_ROWS = 1000  # of a table; the rest are in its TSV file
MOST_VALUES = 1_500_000  # in the chromosome view; beyond this, probes are gathered into bins
STEPS_PER_UNIT = 50  # A value is stored as one byte.


def write_figures_and_report(
    study: Study, folder: Path, formats: Sequence[str], groups: Sequence[str] | None = None
) -> None:
    """Write the standard figures, always as PNG too, and the report that shows two of them."""
    names = some_groups(study, groups)
    save(standard_figures(study, names), folder / "figures", sorted({"png", *formats}))
    write_report(study, names, folder / "figures", folder / "report.html")


def write_report(study: Study, groups: list[str], figures: Path, path: Path) -> None:
    comparison, quality = study.tables.get("comparison"), study.quality
    tables = {
        "recurrent": study.recurrent.query("group in @groups").sort_values("q", kind="stable")
    }
    if comparison is not None:
        tables["comparison"] = comparison.sort_values("p", kind="stable")
    tables |= {"quality": quality, "flagged": study.tables["flagged"]}
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("cghseg.report"),
        autoescape=True,
        trim_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    page = environment.get_template("report.html").render(
        run=study.run,
        simulated=SIMULATED in study.run["notes"] and SIMULATED,
        n_samples=len(study.samples),
        n_probes=len(study.probes),
        n_breakpoints=len(study.tables["breakpoints"]),
        findings=[findings.group_findings(study, group) for group in groups],
        difference=comparison is not None
        and findings.comparison_finding(comparison, list(study.groups)),
        poor=quality["sample"][quality["flag"] != "ok"].tolist(),
        pictures={n: b64encode((figures / f"{n}.png").read_bytes()).decode() for n in PICTURES},
        tables={name: _table(table) for name, table in tables.items()},
        warnings=[*study.shortfalls(), *study.run["notes"]],
        methods=" ".join(findings.methods(study)),
        view=_view(study, groups),
    )
    path.write_text(page, encoding="utf-8")


def _table(table: pd.DataFrame) -> dict[str, Any]:
    """Each cell as its text and the key that it sorts by."""

    def cell(value: Any) -> tuple[str, Any]:
        if isinstance(value, float):
            return (
                (f"{value:.3g}" if abs(value) < 1e-3 else f"{value:.3f}", f"{value:.7g}")
                if value == value
                else ("", "")
            )
        return (f"{value:,}", value) if isinstance(value, int) else (value, None)

    rows = zip(*(column[:MOST_ROWS].tolist() for _, column in table.items()))
    return {
        "columns": [(name, column.dtype.kind in "if") for name, column in table.items()],
        "rows": [list(map(cell, row)) for row in rows],
        "total": len(table),
    }


def _view(study: Study, groups: list[str]) -> dict[str, Any]:
    """What the page needs to draw any chromosome of any group."""
    ratios, track, chroms = study.ratios, Track.of(study, end_to_end=False), []
    width = 1 if ratios.values.size <= MOST_VALUES else -(-2 * ratios.values.size // MOST_VALUES)
    for chrom in ratios.probes.spans:
        _, span, within = stretches_of(study, chrom)
        starts, values = np.arange(0, span.stop - span.start, width), ratios.values[:, span]
        sides = (
            [values]
            if width == 1
            else [f.reduceat(values, starts, axis=1) for f in (np.fmin, np.fmax)]
        )
        packed = np.nan_to_num((np.array(sides) * STEPS_PER_UNIT).round().clip(-127, 127), nan=-128)
        steps = []
        for levels in study.steps.levels[:, within]:
            x, y = step_line(levels, track.left[within], track.right[within])
            corners = np.c_[x[::3].round(6), x[1::3].round(6), y[::3].round(3)]
            steps.append(corners[~np.isnan(y[::3])].tolist())
        chroms.append({
            "name": chrom,
            "x": track.x[span][starts].round(4).tolist(),
            "end": track.x[span.stop - 1],
            "values": b64encode(packed.astype(np.int8).tobytes()).decode(),
            "steps": steps,
        })  # fmt: skip
    return {
        "samples": ratios.samples,
        "groups": [{"name": group, "members": study.members[group].tolist()} for group in groups],
        "chroms": chroms,
        "unit": STEPS_PER_UNIT,
        "binned": width > 1,
        "thresholds": THRESHOLDS,
    }
