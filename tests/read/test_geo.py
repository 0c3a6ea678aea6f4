from contextlib import suppress
from random import Random

import numpy as np
import pytest

import cghseg
from cghseg import CghsegWarning, InputError
from tests.builders import read_text, stream_of
from tests.read.test_bad_input import damaged

PLATFORM = "ID\tCHROMOSOMAL_LOCATION\n1\tchr1:10-69\n2\tchr1:110-169\n"
VALUES = [[-0.5, 0.25], [0.125, 1.0]]


def matrix(description):
    return (
        '!Series_title\t"A study"\n!Sample_title\t"one"\t"two"\n'
        '!Sample_platform_id\t"GPL9"\t"GPL9"\n'
        '!Sample_characteristics_ch1\t"stage: T1"\t"grade: 3"\n'
        '!Sample_characteristics_ch1\t"grade: 1"\t""\n'
        f'!Sample_data_processing\t"{description}"\t"{description}"\n!series_matrix_table_begin\n'
        '"ID_REF"\t"GSM1"\t"GSM2"\n1\t-0.5\t0.25\n2\t0.125\t1.0\n!series_matrix_table_end\n'
    )


def family(description, tumour_labels=("Cy5", "Cy5")):
    text = (
        "^SERIES = GSE1234\n^PLATFORM = GPL9\n!platform_table_begin\n"
        f"{PLATFORM}!platform_table_end\n"
    )
    tables = "1\t-0.5\t7\n2\t0.125\t7\n", "2\t1.0\t7\n1\t0.25\t7\n"
    for name, label, traits, rows in zip(
        ("GSM1", "GSM2"), tumour_labels, (["stage: T1", "grade: 1"], ["grade: 3"]), tables
    ):
        text += (
            f"^SAMPLE = {name}\n!Sample_platform_id = GPL9\n"
            "!Sample_source_name_ch1 = pooled normal DNA\n"
        )
        text += f"!Sample_source_name_ch2 = bladder\n!Sample_label_ch2 = {label}\n"
        text += "".join(f"!Sample_characteristics_ch2 = {trait}\n" for trait in traits)
        text += (
            f"#VALUE = {description}\n!sample_table_begin\nID_REF\tVALUE\tFLAG\n"
            f"{rows}!sample_table_end\n"
        )
    return text


def read(kind, description, **options):
    if kind is matrix:
        options["positions"] = stream_of(PLATFORM)
    return read_text(kind(description), **options)


@pytest.mark.parametrize("kind", [matrix, family])
def test_values_and_characteristics(kind):
    cohort = read(kind, "normalised log2 ratio (test/reference)")
    assert cohort.values.tolist() == VALUES and cohort.probes["pos"].tolist() == [10, 110]
    assert cohort.samples[["sample", "stage", "grade"]].to_numpy().tolist() == [
        ["GSM1", "T1", "1"],
        ["GSM2", "", "3"],
    ]
    assert list(cghseg.segment(cohort, "grade").groups) == ["1", "3"]
    assert "log2 ratio (test/reference)" in cohort.notes[0]


@pytest.mark.parametrize("kind", [matrix, family])
def test_the_scale_and_direction_follow_the_description_or_are_asked_for(kind):
    np.testing.assert_allclose(
        read(kind, "Log10 ratio", reverse=False).values, np.multiply(VALUES, np.log2(10))
    )
    with pytest.warns(CghsegWarning, match="reversed"):
        assert (-read(kind, "log2 (reference/tumor)").values).tolist() == VALUES
    assert read(kind, "log2 (reference/tumor)", reverse=False).values.tolist() == VALUES
    for unclear in "Lowess log ratio", "log10 ratios, later log2":
        with pytest.raises(InputError, match=f"submitter says: {unclear}.*--scale"):
            read(kind, unclear)
    assert read(kind, "Lowess log ratio", scale="log2", reverse=False).values.tolist() == VALUES


def test_a_dye_swap_is_turned_back():
    with pytest.warns(CghsegWarning, match="'GSM2' reversed"):
        cohort = read_text(family("log2 Cy5/Cy3", ("Cy5", "Cy3")))
    assert (cohort.values * [1, -1]).tolist() == VALUES


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (matrix("log2"), "its platform, GPL9, with --positions"),
        (matrix("log2")[:-30], "truncated"),
        (family("log2").replace("id = GPL9", "id = GPL8", 1), "platforms 'GPL8', 'GPL9'"),
        (matrix("log2").replace("1\t-0.5\t0.25\n2\t0.125\t1.0\n", ""), "supplementary files"),
    ],
    ids=["no platform", "cut off", "two platforms", "no values"],
)
def test_what_cannot_be_read_says_why(text, message):
    with pytest.raises(InputError, match=message):
        read_text(text)


@pytest.mark.filterwarnings("ignore::cghseg.CghsegWarning")
@pytest.mark.parametrize("kind", [matrix, family])
@pytest.mark.slow
def test_any_damage_ends_in_a_result_or_our_own_error(kind):
    rng = Random(0)
    for _ in range(400):
        with suppress(InputError):
            positions = stream_of(PLATFORM) if kind is matrix else None
            assert not np.isinf(
                cghseg.read_cohort(damaged(kind("log2"), rng), positions=positions).values
            ).any()


def test_a_direction_that_cannot_be_worked_out_is_asked_for():
    with pytest.raises(InputError, match=r"which way up.*--no-reverse"):
        read(family, "log2 ratio")
