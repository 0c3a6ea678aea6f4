"""The report: one HTML file that needs nothing else."""

from base64 import b64encode
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
import pandas as pd

from cghseg.cohort import SIMULATED
from cghseg.plot import findings
from cghseg.plot.axis import Track, step_line
from cghseg.plot.chromosomes import stretches_of
from cghseg.result import Result, status_warnings

PICTURES = ("frequency", "heatmap")
MOST_ROWS = 1000  # of a table; the rest are in its TSV file
MOST_VALUES = 1_500_000  # in the chromosome view; beyond this, probes are gathered into bins
STEPS_PER_UNIT = 50  # A value is stored as one byte.


def write_report(result: Result, groups: list[str], figures: Path, path: Path) -> None:
    comparison, quality = result._tables.get("comparison"), result.quality
    tables = {
        "recurrent": result.recurrent.query("group in @groups").sort_values("q", kind="stable")
    }
    if comparison is not None:
        tables["comparison"] = comparison.sort_values("p", kind="stable")
    tables |= {"quality": quality, "flagged": result.flagged}
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("cghseg.plot"),
        autoescape=True,
        trim_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    page = environment.get_template("report.html").render(
        run=result.run,
        simulated=SIMULATED in result.run["notes"] and SIMULATED,
        n_samples=len(result.cohort.samples),
        n_probes=len(result.cohort.probes),
        n_breakpoints=len(result.breakpoints),
        findings=[findings.group_findings(result, group) for group in groups],
        difference=comparison is not None
        and findings.comparison_finding(comparison, list(result.groups)),
        poor=quality["sample"][quality["flag"] != "ok"].tolist(),
        pictures={n: b64encode((figures / f"{n}.png").read_bytes()).decode() for n in PICTURES},
        tables={name: _table(table) for name, table in tables.items()},
        warnings=[*status_warnings(result.run["status"]), *result.run["notes"]],
        methods=" ".join(findings.methods(result)),
        view=_view(result, groups),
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


def _view(result: Result, groups: list[str]) -> dict[str, Any]:
    """What the page needs to draw any chromosome of any group."""
    cohort, track, chroms = result.cohort, Track.of(result, end_to_end=False), []
    width = 1 if cohort.values.size <= MOST_VALUES else -(-2 * cohort.values.size // MOST_VALUES)
    for chrom in cohort._spans:
        _, span, within = stretches_of(result, chrom)
        starts, values = np.arange(0, span.stop - span.start, width), cohort.values.T[:, span]
        sides = (
            [values]
            if width == 1
            else [f.reduceat(values, starts, axis=1) for f in (np.fmin, np.fmax)]
        )
        packed = np.nan_to_num((np.array(sides) * STEPS_PER_UNIT).round().clip(-127, 127), nan=-128)
        steps = []
        for levels in result._steps.levels[:, within]:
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
        "samples": cohort._names,
        "groups": [{"name": group, "members": result._members[group].tolist()} for group in groups],
        "chroms": chroms,
        "unit": STEPS_PER_UNIT,
        "binned": width > 1,
        "thresholds": result.run["parameters"]["thresholds"],
    }
