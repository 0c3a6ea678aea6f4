"""Tables of no known format, whose columns are judged by their names and values together."""

import numpy as np
import pandas as pd
import pytest

import cghseg
from cghseg import CghsegWarning, InputError
from cghseg.data.builds import chromosomes_of
from tests.builders import frame_of, noise, read_text, stream_of

RNG = np.random.default_rng(0)
FRAME = frame_of(noise(300, 2).round(4), 3).assign(pos=lambda frame: frame["pos"] * 7 + 13)
SHARES, COUNTS = RNG.random(300).round(3), RNG.poisson(80, 300)


def csv(frame, **options):
    return frame.to_csv(index=False, **options)


def assert_clean(cohort):
    pd.testing.assert_frame_equal(cohort.to_frame(), FRAME)


@pytest.mark.parametrize(
    "extra",
    [
        {"zscore": FRAME["s0"] * 10},
        {"s0_z-score": FRAME["s0"] * 10},
        {"BAF": SHARES},
        {"posterior_gain": SHARES},
        {"CN state": COUNTS % 4},
        {"Intensity Only": COUNTS % 2},
        {"read depth": COUNTS / 7},
        {"Cy5": COUNTS * 11.5},
        {"whatever": SHARES},
        {"qc": COUNTS % 2},
        {"SmoothSignal": FRAME["s0"].rolling(9, 1).mean()},
    ],
    ids=lambda extra: next(iter(extra)),
)
def test_another_measure_is_no_sample_and_no_reason_to_refuse(extra):
    assert_clean(read_text(csv(FRAME.assign(**extra))))


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (FRAME.assign(t=FRAME["s0"] * 10), "'t' follows 's0'.*--ignore-column"),
        (FRAME.rename(columns={"s0": "log2"}), "'log2' names no sample.*--value-column"),
        (FRAME.assign(s0=SHARES, s1=SHARES[::-1]), "holds allele frequencies"),
        (FRAME.assign(s0=COUNTS, s1=COUNTS[::-1] * 1.5), "coverage or the intensities"),
        (FRAME.assign(s0=np.log2(COUNTS), s1=np.log2(COUNTS)), "coverage or the intensities"),
        (FRAME.assign(s0=COUNTS % 3 - 1, s1=0), "holds calls"),
        (FRAME.assign(s0=COUNTS % 5, s1=2), "calls or copy-number states"),
        (FRAME.assign(s0=np.r_[-1, 2 ** FRAME["s0"][1:]], s1=2 ** FRAME["s1"]), "--scale"),
        (FRAME.iloc[:, :3].assign(depth=COUNTS), "holds depths"),
        (FRAME.assign(end=FRAME["pos"] + COUNTS**4), "segment file"),
        (FRAME.assign(end=FRAME["pos"] + 5, nbrOfLoci=COUNTS), "segment file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_table_of_log_ratios_is_named(frame, message):
    with pytest.raises(InputError, match=message) as caught:
        read_text(csv(frame))
    assert "truncated" not in str(caught.value)


@pytest.mark.parametrize(
    "text",
    [
        "a line of notes\n" * 5000 + csv(FRAME),
        csv(FRAME) + "\nExported on Monday\nSee the protocol, page 4\n",
        csv(FRAME.rename(columns={"pos": "where"}).assign(rank=range(300))),
        csv(FRAME.rename(columns={"pos": "from"}).assign(to=FRAME["pos"] + 59)),
        csv(FRAME.rename(columns={"pos": "PosBase"}).assign(Position=range(300))),
        csv(
            FRAME.assign(chrom=FRAME["chrom"] + ":" + FRAME["pos"].map("{0:,}-{0:,}".format))
            .drop(columns="pos")
            .rename(columns={"chrom": "x"})
        ),
        FRAME.rename(columns={"chrom": "chrs"}).to_csv(sep="\t", index_label=False),
    ],
    ids=["preamble", "footer", "any name", "start and end", "index", "locus", "write.table"],
)
def test_tables_as_people_save_them(text):
    assert_clean(read_text(text))


def test_positions_that_are_rounded_or_in_kb_bring_a_warning():
    with pytest.warns(CghsegWarning, match="spreadsheet has rounded"):
        read_text(csv(FRAME.assign(pos=(FRAME["pos"] + 1.1e8).map("{:.2E}".format))))
    frame = frame_of(noise(300, 2), 6)
    ends = frame["chrom"].map({name: own.length for name, own in chromosomes_of("hg19").items()})
    in_kb = csv(frame.assign(pos=ends * (1 + frame.index % 50) // 51_000))
    with pytest.warns(CghsegWarning, match="--position-unit kb"):
        read_text(in_kb)
    assert read_text(in_kb, position_unit="kb").probes["pos"].max() > 2e8


@pytest.mark.parametrize(
    ("megabases", "names"),
    [
        ({22: 50, 23: 155, 24: 57}, ["22", "23", "24"]),
        ({22: 50, 24: 155}, ["22", "X"]),
        ({22: 15, 24: 15, 25: 15}, ["22", "X", "Y"]),
        ({22: 50, 23: 155, 24: 57, 25: 2, 26: 0.016}, ["22", "X", "Y", "XY", "MT"]),
        ({22: 50, 23: 155, 24: 57, 25: 0.016}, ["22", "X", "Y", "MT"]),
        ({19: 61, 20: 170, 21: 90}, ["19", "X", "Y"]),
        ({1: 59, 22: 39, 23: 46, 24: 42, 25: 37}, ["1", "22", "23", "24", "25"]),
    ],
    ids=["usual", "by length", "Affymetrix", "PLINK", "mitochondrion", "mouse", "zebrafish"],
)
def test_codes_of_the_sex_chromosomes_are_decided_aloud(megabases, names):
    rows = [
        f"{chrom},{int(end * 1e6) - k},-0.{k + 1}\n"
        for chrom, end in megabases.items()
        for k in range(5)
    ]
    cohort = read_text("chrom,pos,A\n" + "".join(rows))
    assert cohort.probes["chrom"].unique().tolist() == names
    assert any(" is " in note and ", as " in note for note in cohort.notes)
    tested = cghseg.segment(cohort).arms["chrom"].unique().tolist()
    assert tested == (names if len(names) == 5 and "X" not in names else names[:1])


def test_a_short_row_of_a_sheet_is_named_and_keys_are_matched_in_each_cell():
    with pytest.raises(InputError, match="line 3: this row has fewer cells"):
        cghseg.read_cohort(FRAME, stream_of("sample,stage,grade\ns0,I,1\ns1,3\n"))
    sheet = cghseg.read_cohort(
        FRAME, stream_of("sample,a,b\ns0,stage: I,grade: 1\ns1,Grade: 3\n")
    ).samples
    assert sheet[["stage", "grade"]].to_numpy().tolist() == [["I", "1"], ["", "3"]]
