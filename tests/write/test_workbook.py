"""The supplementary workbook, and the order of the samples in every table."""

import openpyxl
import pandas as pd
import pytest

import cghseg
from cghseg.write import workbook
from tests.builders import cohort_of, noise

NAMES = ["=1+1", "0042", "SEPT2", "1E5", "#N/A", "TRUE"]


def test_every_table_is_there_with_every_column_defined(result):
    result = cghseg.associate(cghseg.ploidy(result), with_="stage")
    [path] = cghseg.export(result, "xlsx", "first")
    sheets = pd.read_excel(path, None)
    tables = ["segments", "alterations", "peaks", "arms", "samples", "associations"]
    assert list(sheets) == ["columns", *tables]
    defined = sheets["columns"].dropna().groupby("sheet")["column"].agg(list).to_dict()
    assert defined == {name: list(sheets[name]) for name in tables}
    assert sheets["segments"]["log2"].tolist() == pytest.approx(result.segments["log2"].tolist())
    assert len(sheets["peaks"]) == len(result.recurrent) + len(result.cohort_recurrent)
    assert cghseg.export(result, "xlsx", "again")[0].read_bytes() == path.read_bytes()


def test_text_stays_text_and_a_long_table_goes_on(monkeypatch):
    monkeypatch.setattr(workbook, "MOST_ROWS", 10)
    [path] = cghseg.export(cghseg.segment(cohort_of(noise(200, 6), 2, NAMES)), "xlsx", "out")
    book = openpyxl.load_workbook(path)
    cells = book["samples"]["A"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in NAMES]
    assert (book["segments"].max_row, book["segments 2"].max_row) == (11, 3)


def test_tables_list_the_samples_in_the_inputs_order():
    values = noise(600, 6)
    values[:200] += 0.55
    result = cghseg.ploidy(cghseg.segment(cohort_of(values, 6, stage=list("bababa")), "stage"))
    for name in "segments", "alterations", "quality", "events", "ploidy", "copies":
        assert list(getattr(result, name)["sample"].unique()) == list(result.smoothed)[3:], name
