import gzip
import io
import random
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest

import cghseg
from cghseg import CghsegWarning, InputError
from cghseg.read import limits
from tests.builders import cohort_of, frame_of, noise, read_text
from tests.read.test_as_saved import FORMS, FRAME, SHEET

GOOD = frame_of(noise(60, 2)).to_csv(index=False, float_format="%.4f")


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("", "empty"),
        ("chrom,pos,A\n", "no rows"),
        ("a,b,c\n1,2,3\n", "--chrom-column"),
        ("chrom,pos,A,A\n1,1,-.1,.2\n", "'A' occurs 2 times"),
        ("chrom,pos,gene\n1,1,TP53\n", "no column of log-ratios"),
        ("ID,chrom,loc.start,loc.end,num.mark,seg.mean\na,1,1,2,2,.1\n", "segment file"),
        (GOOD + "p,1,5,oops,0.1\n", r"line 62, column 's0': 'oops' is not a number"),
        (GOOD + "p,1,here,0.1,0.1\n", "line 62, column 'pos': 'here' is not a position"),
        (GOOD + "p,1,1.234,0.1,0.1\n", "line 62.*--position-unit"),
        (GOOD + "p,1,5,0.1,0.1,0.1\n", "line 62: 6 cells where 5"),
        (GOOD + '"p,1,5,0.1,0.1\n', "line 62: a quote is not closed"),
        (GOOD + "\0\0\0", "line 62: a NUL byte"),
        (GOOD[:-12], "line 61.*truncated"),
        (GOOD[:-3], "line 61.*truncated"),
        (gzip.compress(GOOD.encode())[:-20], "truncated"),
        (FORMS["Parquet"](FRAME)[:-20], "truncated"),
        (FORMS["xlsx"](FRAME)[:-20], "not a whole .xlsx"),
        (frame_of(2 ** noise(60, 2)).to_csv(index=False), "--scale"),
        (frame_of(np.c_[noise(60, 1), np.arange(60) % 3]).to_csv(index=False), "--ignore-column"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "file",
)
def test_the_error_names_the_file_the_place_and_the_cure(given, message):
    with pytest.raises(InputError, match=f"given.txt.*{message}"):
        read_text(given)


def test_samples_from_different_platforms_are_refused():
    one, other = frame_of(noise(30, 1)), frame_of(noise(30, 1), names=["t"])
    with pytest.raises(InputError, match="share a platform"):
        cghseg.read_cohort([one, other.assign(pos=other["pos"] + 7)])


def test_limits(monkeypatch):
    with pytest.raises(InputError, match="longer than the limit"):
        read_text("x" * (limits.LONGEST_LINE + 2**21))
    with pytest.raises(InputError, match="times its compressed size"):
        read_text(gzip.compress(b"\n" * 2**20) * 1000)
    for limit, what in ("MOST_SAMPLES", "2 samples"), ("MOST_PROBES", "60 probes"):
        monkeypatch.setattr(limits, limit, 1)
        with pytest.raises(InputError, match=f"{what} is over the limit"):
            read_text(GOOD)


def test_sheet_and_table_disagree():
    sheet = SHEET.replace({"002": "2", "1533-1": "X1533.1"})
    with pytest.raises(InputError) as caught:
        cghseg.read_cohort(FRAME, sheet)
    assert "Only in the table: '002', '1533-1'. Only in the sheet: '2', 'X1533.1'" in str(
        caught.value
    )
    assert "'002' ~ '2', '1533-1' ~ 'X1533.1'" in str(caught.value)
    with pytest.raises(InputError, match="'002' is listed twice"):
        twice = pd.concat([SHEET.assign(site="a"), SHEET.assign(site="b")])
        cghseg.segment(cghseg.read_cohort(FRAME, twice), "site")
    with pytest.warns(CghsegWarning, match="'002' only in the sheet"):
        cghseg.read_cohort(FRAME.drop(columns="002"), SHEET)


def test_spellings_of_a_stage_are_one_group_and_no_stage_is_reported():
    cohort = cohort_of(noise(30, 6), stage=["T1", "t1", "T1 ", "", "Ta", "NA"])
    with pytest.warns(CghsegWarning, match="No Stage for 's3', 's5'"):
        groups = cghseg.segment(cohort, "Stage").groups
    assert list(groups.items()) == [
        ("Ta", ["s4"]),
        ("T1", ["s0", "s1", "s2"]),
        ("unassigned", ["s3", "s5"]),
    ]


PIECES = [
    *(bytes([c]) for c in b'\t\n\r,;" #-.0e\0\xff'),
    b"NA",
    b"inf",
    b"1e999",
    b"chr",
    b"9" * 30,
]


def damaged(saved, rng):
    saved = bytearray(saved.encode() if isinstance(saved, str) else saved)
    for _ in range(rng.choice([1, 1, 3, 10])):
        at = rng.randrange(1 + min(len(saved), rng.choice([60, 10**6])))
        saved[at : at + rng.choice([0, 1, 1, 5, 40, 10**6])] = rng.choice([b"", *PIECES])
    return io.BytesIO(saved)


@pytest.mark.filterwarnings("ignore::cghseg.CghsegWarning")
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.slow
def test_any_damage_ends_in_a_result_or_our_own_error(form):
    rng, probes, sheet = random.Random(form), FORMS[form](FRAME), FORMS[form](SHEET)
    for _ in range(25):
        with suppress(InputError):
            cohort = cghseg.read_cohort(damaged(probes, rng))
            assert not np.isinf(cohort.values).any() and (cohort.probes["pos"] >= 0).all()
            assert (
                cghseg.segment(cohort).segments["n_observed"].sum()
                == np.isfinite(cohort.values).sum()
            )
        with suppress(InputError):
            assert len(cghseg.read_cohort(FRAME, damaged(sheet, rng)).samples) == len(SHEET)
