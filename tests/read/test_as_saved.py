"""A file as people save it gives the same cohort as a clean one."""

import gzip
import io
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from cghseg import CghsegWarning, Cohort, read_cohort
from tests.builders import frame_of, noise, read_text

NAMES = ["002", "1e5", "NA", "1533-1", "Zoë"]
FRAME = frame_of(noise(30, 5).round(4), 2, NAMES)
FRAME.iloc[4, 4] = np.nan
SHEET = pd.DataFrame({"sample": NAMES, "stage": ["Ta", "Ta", "T1", "T1", "T2+"]})


def text(frame, **options):
    return frame.to_csv(**{"sep": "\t", "index": False, "na_rep": "NA"} | options)


def written(frame, method, **options):
    getattr(frame, method)(buffer := io.BytesIO(), index=False, **options)
    return buffer.getvalue()


def lines(frame, change):
    return "".join(change(line) + "\n" for line in text(frame).splitlines())


def with_row_names(frame):
    return text(frame.set_axis(frame.index + 1), sep=" ", index=True, index_label=False, quoting=2)


FORMS = {
    "clean": text,
    "byte-order mark": lambda f: text(f).encode("utf-8-sig"),
    "UTF-16": lambda f: text(f).encode("utf-16"),
    "UTF-16 with no mark": lambda f: text(f).encode("utf-16-be"),
    "CRLF": lambda f: text(f, lineterminator="\r\n"),
    "CR": lambda f: text(f, lineterminator="\r"),
    "no last line break": lambda f: text(f).rstrip(),
    "commas": lambda f: text(f, sep=","),
    "decimal commas": lambda f: text(f, sep=";", decimal=","),
    "quotes": lambda f: text(f, sep=",", quoting=1),
    "R's write.table": with_row_names,
    "R's write.csv": lambda f: text(f, sep=",", index=True, quoting=2),
    "title": lambda f: "Bladder study, 2006\n\n" + text(f),
    "comments": lambda f: '# a "note\n' + text(f).replace("\n", "\n# more\n", 3),
    "commented header": lambda f: "#" + text(f),
    "empty rows": lambda f: text(f).replace("\n", "\n\n\t\n", 3) + "\n\n",
    "empty columns": lambda f: lines(f, lambda line: f"\t{line}\t\t"),
    "stray spaces": lambda f: lines(f, lambda line: f" {line} ".replace("\t", " \t ")),
    "capitals": lambda f: re.sub("probe|chrom|pos|sample", lambda m: m[0].upper(), text(f)),
    "shuffled rows": lambda f: text(f.sample(frac=1, random_state=0)),
    "gzip": lambda f: gzip.compress(text(f).encode()),
    "xlsx": lambda f: written(f, "to_excel", startrow=2, startcol=1),
    "Parquet": lambda f: written(f, "to_parquet"),
}


def assert_clean(cohort):
    pd.testing.assert_frame_equal(cohort.to_frame(), FRAME, check_exact=True)


@pytest.mark.parametrize("form", FORMS)
def test_probe_table(form):
    assert_clean(read_text(FORMS[form](FRAME)))


@pytest.mark.parametrize("form", FORMS)
def test_sample_sheet(form):
    saved = FORMS[form](SHEET)
    Path("sheet").write_bytes(saved.encode() if isinstance(saved, str) else saved)
    pd.testing.assert_frame_equal(read_cohort(FRAME, "sheet").samples, SHEET)


@pytest.mark.parametrize("word", ["", "na", "NaN", "N/A", "#N/A", "null", "None", ".", "-", "?"])
def test_spellings_of_missing(word):
    assert_clean(read_text(text(FRAME, na_rep=word)))


@pytest.mark.parametrize("start", ["Total\t45\t465000", "\tMean\t15500"])
def test_a_summary_row_is_no_probe(start):
    assert_clean(read_text(text(FRAME) + start + "\t0.1" * 5 + "\n"))


def test_a_code_page_is_guessed_aloud_or_named():
    with pytest.warns(CghsegWarning, match="--encoding"):
        assert_clean(read_text(text(FRAME).encode("cp1252")))
    assert_clean(read_text(text(FRAME).encode("cp850"), encoding="cp850"))


@pytest.mark.parametrize("spell", ["{:.2e}", "{:,}", "{:.1f}", "{:_}"])
def test_spellings_of_positions(spell):
    assert_clean(read_text(text(FRAME.assign(pos=FRAME["pos"].map(spell.format)), sep=",")))


@pytest.mark.parametrize(("name", "unit"), [("Position (kb)", 1e3), ("pos_Mb", 1e6)])
def test_units_in_the_header(name, unit):
    assert_clean(
        read_text(text(FRAME.assign(pos=FRAME["pos"] / unit).rename(columns={"pos": name})))
    )


def test_numeric_annotation_is_never_a_sample():
    extra = {"End": FRAME["pos"] + 60, "GC%": np.linspace(0.3, 0.6, 30), "idx": range(30)}
    assert_clean(
        read_text(text(FRAME.assign(**extra, hg19=FRAME["pos"][::-1].values, gene="TP53")))
    )


def test_a_long_table():
    long = FRAME.melt(["probe", "chrom", "pos"], var_name="sample", value_name="log2")
    assert_clean(read_text(text(long)))
    assert_clean(Cohort.from_frame(long.dropna()))


def test_a_dataframe_with_an_index_is_left_as_it_was():
    frame = FRAME.iloc[::-1].set_index("probe")
    before = frame.copy()
    assert_clean(Cohort.from_frame(frame))
    pd.testing.assert_frame_equal(frame, before)


def test_one_file_for_each_sample_with_chromosomes_spelt_differently():
    for j, name in enumerate(NAMES):
        own = FRAME[["probe", "chrom", "pos", name]].dropna().rename(columns={name: "log2"})
        own = own.assign(chrom="chr" * (j % 2) + own["chrom"]).sample(frac=1, random_state=j)
        Path(f"{name}.txt").write_text(text(own))
    assert_clean(read_cohort([f"{name}.txt" for name in NAMES]))


def test_columns_and_scale_can_be_named():
    frame = FRAME.rename(columns={"probe": "a", "chrom": "b", "pos": "c"}).assign(d=1.5)
    named = {"probe_column": "a", "chrom_column": "b", "position_column": "c"}
    assert_clean(read_text(text(frame), **named, ignore_columns=["d"]))
    logs = FRAME[NAMES]
    for scale, values in (
        ("ratio", 2**logs),
        ("copy-number", 2 * 2**logs),
        ("log10", logs * np.log10(2)),
    ):
        cohort = read_text(text(FRAME.assign(**values)), scale=scale)
        np.testing.assert_allclose(cohort.values, logs, atol=1e-12)


@pytest.mark.parametrize("name", ["-", "/dev/stdin"])
def test_a_pipe_and_a_terminal_with_no_accents(name, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    arguments = [sys.executable, "-m", "cghseg", "check", name]
    done = subprocess.run(arguments, input=FORMS["gzip"](FRAME), capture_output=True, check=True)
    assert b"30 probes on 2 chromosomes" in done.stdout and rb"Zo\xeb" in done.stdout


@pytest.mark.parametrize(
    ("cells", "unit", "positions"),
    [
        (["100.000", "1.200.000"], None, [100_000, 1_200_000]),
        (["500", "1,500"], "kb", [500_000, 1_500_000]),
        (["0,500", "1,500"], "kb", [500, 1_500]),
        (["1", "1,505"], "kb", [1_000, 1_505]),
    ],
)
def test_the_whole_column_shows_what_a_mark_in_a_position_means(cells, unit, positions):
    text = "chrom\tpos\tT\n" + "".join(f"1\t{cell}\t-0.1\n" for cell in cells)
    assert read_text(text, position_unit=unit).probes["pos"].tolist() == positions


@pytest.mark.parametrize(
    "text",
    [
        '"track name=""T 1"""\nchr1\t100\t200\t-0.1\nchr1\t200\t300\t0.1\n',
        '"@RG"\t"SM:T 1"\nCONTIG\tSTART\tEND\tLOG2_COPY_RATIO\n1\t1\t9\t-0.1\n1\t10\t19\t0.1\n',
    ],
)
def test_a_name_above_the_header_survives_a_spreadsheets_quotes(text):
    assert read_text(text).samples["sample"].tolist() == ["T 1"]
