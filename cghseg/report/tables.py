"""The result's tables, as the page shows them."""

from typing import Any, NamedTuple

import pandas as pd

from cghseg.analysis.findings import Findings
from cghseg.analysis.peak_flags import MEANINGS, OK
from cghseg.analysis.peak_names import names_in

MOST_ROWS = 500  # of a table; the rest are in its TSV file
UNFOLDED = 3  # names of a list
MOST_NAMES = 100  # in a folded list
LEADING = [
    *("group", "kind", "scale", "chrom", "arm", "band", "known_genes", "genes", "width"),
    *("n_probes", "n_carriers", "n_all_carriers", "n_measured", "frequency", "q", "flag"),
]
LISTS = ("genes", "known_genes", "carriers")


class Cell(NamedTuple):
    text: str
    key: str | None = None  # what a number sorts by
    folded: str = ""  # the rest of a list
    more: int = 0


class Shown(NamedTuple):
    columns: list[tuple[str, bool]]  # each name, and whether it holds numbers
    rows: list[list[Cell]]
    links: list[dict[str, Any]]  # where each row leads
    total: int


def shown_tables(findings: Findings, groups: list[str]) -> dict[str, Shown]:
    """The most significant rows come first, and flagged ones last."""
    segmented = findings.segmented
    peaks, arms = (
        table[table["group"].isin(groups)] for table in (findings["recurrent"], findings["arms"])
    )
    tables = {
        "recurrent": _findings(peaks),
        "arms": _findings(arms),
        "burden": findings["burden"],
        "quality": findings["quality"],
        "related": findings["related"],
        "review": findings["review"],
        "flagged": segmented.tables["flagged"],
    }
    if "comparison" in findings.names:
        tables["comparison"] = findings["comparison"].sort_values("p", kind="stable")
    if len(segmented.groups) > 1:
        tables["cohort_recurrent"] = _findings(findings["cohort_recurrent"])
        tables["cohort_arms"] = _findings(findings["cohort_arms"])
    if "ploidy" in findings.names:
        tables["ploidy"] = findings["ploidy"]
    if "associations" in findings.names:
        table = findings["associations"].sort_values("p", kind="stable")
        tables["associations"] = table[["label", *table.columns.drop(["label", "event"])]]
    numbers = {name: j for j, name in enumerate(segmented.samples)}
    return {name: _shown(table, numbers) for name, table in tables.items()}


def _findings(table: pd.DataFrame) -> pd.DataFrame:
    """With each one's width, and its flag in plain words."""
    table = table[table["n_carriers"] > 0].sort_values("q", kind="stable")
    table = table.assign(width=table["end"] - table["start"] + 1)
    if "flag" in table:
        table = table.iloc[(table["flag"] != OK).argsort(kind="stable")]
        table = table.assign(flag=table["flag"].replace(MEANINGS))
    first = [name for name in LEADING if name in table]
    return table[first + [name for name in table if name not in first]]


def _shown(table: pd.DataFrame, numbers: dict[str, int]) -> Shown:
    rows = table[:MOST_ROWS].to_dict("records")
    return Shown(
        columns=[(name, column.dtype.kind in "if") for name, column in table.items()],
        rows=[[_cell(name, value) for name, value in row.items()] for row in rows],
        links=[_link(row, numbers) for row in rows],
        total=len(table),
    )


def _cell(column: str, value: Any) -> Cell:
    if column == "width":
        return Cell(_width(value), str(value))
    if column == "frequency":
        return Cell(f"{value:.0%}", f"{value:.7g}")
    if column == "n_carriers" and value == value:
        value = int(value)
    if isinstance(value, float):
        if value != value:
            return Cell("", "")
        return Cell(f"{value:.2g}" if abs(value) < 1e-3 else f"{value:.3f}", f"{value:.7g}")
    if isinstance(value, int):
        return Cell(f"{value:,}", str(value))
    if column not in LISTS:
        return Cell(value)
    names = names_in(value)
    rest = names[UNFOLDED:MOST_NAMES] + ["…"] * (len(names) > MOST_NAMES)
    return Cell(", ".join(names[:UNFOLDED]), None, ", ".join(rest), len(names[UNFOLDED:]))


def _width(bases: int) -> str:
    if bases >= 1e6:
        return f"{bases / 1e6:.1f} Mb"
    return f"{bases / 1e3:,.0f} kb" if bases >= 1e3 else "under 1 kb"


def _link(row: dict[str, Any], numbers: dict[str, int]) -> dict[str, Any]:
    if sample := row.get("sample") or row.get("sample_a"):
        return {"sample": sample}
    if "chrom" not in row:
        return {}
    start, end = (row["pos"], row["pos"]) if "pos" in row else (row["start"], row["end"])
    summit = (row.get("peak_start", start) + row.get("peak_end", end)) // 2
    carriers = [numbers[name] for name in names_in(row.get("carriers", "")) if name in numbers]
    return {
        "chrom": row["chrom"],
        "start": start,
        "end": end,
        "summit": summit,
        "carriers": carriers,
    }
