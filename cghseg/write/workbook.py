"""A paper's supplementary workbook: the main tables, and a sheet that defines their columns."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.utils.escape import escape

from cghseg.analysis.findings import Findings
from cghseg.data.ratios import ALLELE_NORMAL, GENOTYPED_SEX
from cghseg.errors import warn
from cghseg.report.columns import column_of

MOST_ROWS, LONGEST_CELL = 1_048_575, 32_767  # Excel's limits


def workbook(findings: Findings) -> bytes:
    book, tables = Workbook(write_only=True), _tables(findings)
    for name, table in {"columns": _definitions(findings, tables), **tables}.items():
        for page, first in enumerate(range(0, max(len(table), 1), MOST_ROWS), 1):
            _add_sheet(book, f"{name} {page}" if first else name, table[first : first + MOST_ROWS])
    book.save(saved := io.BytesIO())
    return _without_dates(saved)


def _tables(findings: Findings) -> dict[str, pd.DataFrame]:
    """The peaks and arms of the whole cohort come first, and then those of each group."""
    segmented = findings.segmented
    samples = findings["quality"].assign(counted=np.where(findings.is_counted, "yes", "no"))
    samples = segmented.sheet[["sample"]].merge(samples, on="sample")
    if "ploidy" in findings.names:
        samples = samples.merge(findings["ploidy"], "left", "sample")
    samples = samples.merge(segmented.sheet, "left", "sample", suffixes=("", " (sheet)"))
    tables = {"segments": segmented.tables["segments"], "alterations": findings["alterations"]}
    for sheet, name in ("peaks", "recurrent"), ("arms", "arms"):
        parts = [findings[key] for key in (f"cohort_{name}", name) if key in findings.names]
        tables[sheet] = pd.concat([part for part in parts if len(part)] or parts[:1])
    tables["samples"] = samples
    return tables | {name: findings[name] for name in findings.names if name == "associations"}


def _definitions(findings: Findings, tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    run, rows = findings.segmented.run, []
    given = set(findings.segmented.sheet) - {*findings["quality"], ALLELE_NORMAL, GENOTYPED_SEX}
    for sheet, table in tables.items():
        for name in table:
            column = column_of(name)
            meaning = column.in_workbook or column.meaning
            if sheet == "samples" and (name in given or name.endswith(" (sheet)")):
                meaning = "As the sample sheet gives it."
            rows.append((sheet, name, meaning))
    build = f"Positions are on {run.build}." if run.build else "The genome build is not stated."
    rows.append(("all", "", f"Made with cghseg {run.package_version}. {build}"))
    return pd.DataFrame(rows, columns=["sheet", "column", "meaning"])


def _add_sheet(book: Workbook, name: str, table: pd.DataFrame) -> None:
    sheet = book.create_sheet(name)
    sheet.freeze_panes = "A2"
    for k, column in enumerate(table, 1):
        longest = max(map(len, [column, *map(str, table[column][:100])]))
        sheet.column_dimensions[get_column_letter(k)].width = min(longest + 2, 24)

    def cells(row: Any) -> Iterator[Any]:
        for value in row:
            if not isinstance(value, str):
                yield value if np.isfinite(value) else None
                continue
            if len(value) > LONGEST_CELL:
                warn(f"Excel cannot hold a whole list of the sheet {name!r}. See the TSV files.")
                value = value[: LONGEST_CELL - 1] + "…"
            # Typed as text, a name is never taken for a formula, a date or a number.
            cell = WriteOnlyCell(sheet, escape(value))
            cell.data_type, cell.number_format = "s", "@"
            yield cell if value else None

    headings = list(cells(table.columns))
    for heading in headings:
        heading.font = Font(bold=True)
    sheet.append(headings)
    for row in table.astype(object).where(table.notna(), np.nan).itertuples(index=False):
        sheet.append(list(cells(row)))


def _without_dates(saved: io.BytesIO) -> bytes:
    """So that one result always gives the same bytes."""
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(plain := io.BytesIO(), "w") as new:
        for name in old.namelist():
            content = old.read(name)
            if name == "docProps/core.xml":
                content = re.sub(rb"<dcterms:(\w+)\b.*?</dcterms:\1>", b"", content)
            new.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return plain.getvalue()
