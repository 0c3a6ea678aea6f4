"""What a release offered still works, and what it wrote still opens."""

import json
from pathlib import Path

import pandas as pd
import pytest

import cghseg
from tests.builders import contents, read_tsv
from tests.releases import interface

HERE = Path(__file__).parent


@pytest.mark.parametrize("stored", sorted(HERE.glob("interface_*.json")), ids=lambda p: p.stem)
def test_every_released_name_argument_and_flag_is_still_there(stored):
    names, flags = interface.names(), interface.flags()
    for key, then in json.loads(stored.read_text()).items():
        if " " in key:
            assert flags[key] == then, key
            continue
        now = names[key]
        by_position = [argument for argument in then if argument[1]]
        assert now[: len(by_position)] == by_position, key
        assert {name for name, *_ in then} <= {name for name, *_ in now}, key
        assert [argument for argument in now if argument[2] and argument not in then] == [], key


def test_a_result_of_format_1_opens_whole():
    folder = HERE / "result_1"
    old = cghseg.read_result(folder)
    for name in "segments", "breakpoints", "regions", "smoothed", "quality", "recurrent":
        written = read_tsv(folder / f"{name}.tsv").dropna(axis=1)
        pd.testing.assert_frame_equal(getattr(old, name)[list(written)], written, check_dtype=False)
    old.write("again", plots=True)
    assert contents(folder).keys() < contents("again").keys()


@pytest.mark.parametrize("method", ["refined", "joint", "paper"])
def test_a_prepared_folder_of_format_1_runs_as_its_input_does(command, method):
    folder, how = HERE / "prepared_1", ("--method", method, "--no-plots")
    for chrom in "12":
        command("run", folder, "--chrom", chrom, *how, "-o", chrom)
    sheet = "--samples", folder / "sheet.parquet", "--group-by", "stage"
    command("run", folder / "input.parquet", *sheet, *how, "-o", "single")
    merged, single = cghseg.merge(["1", "2"]), cghseg.read_result("single")
    assert len(single.breakpoints)
    pd.testing.assert_frame_equal(merged.segments, single.segments)
