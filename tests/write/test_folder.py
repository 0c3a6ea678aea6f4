import errno
import hashlib
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import cghseg
from cghseg import InputError
from cghseg.version import FORMAT_VERSION
from tests.builders import cohort_of, contents, noise, read_tsv

CONTRACT = {
    "segments": "group sample chrom start end n_probes log2 call",
    "breakpoints": "group chrom left_pos right_pos n_carriers carriers",
    "regions": "group chrom start end n_probes gain_freq loss_freq",
    "smoothed": "probe chrom pos",
}


@pytest.mark.parametrize("n", [1, 50, 400])
def test_columns_are_the_same_for_one_row_no_breakpoint_and_many(result, n):
    other = result if n == 400 else cghseg.segment(cohort_of(noise(n, 2) - 0.2))
    other.write("out")
    for name, columns in CONTRACT.items():
        assert " ".join(read_tsv(f"out/{name}.tsv")).startswith(columns)
    for name in "segments", "breakpoints", "regions", "recurrent", "flagged", "quality":
        dtypes = getattr(cghseg.read_result("out"), name).dtypes
        pd.testing.assert_series_equal(dtypes, getattr(result, name).dtypes)


def test_a_folder_reads_back_exactly_and_its_text_agrees(result):
    result.write("out")
    back = cghseg.read_result("out")
    assert back.run == result.run
    np.testing.assert_array_equal(back.cohort.values, result.cohort.values)
    for name in *CONTRACT, "quality", "recurrent":
        pd.testing.assert_frame_equal(getattr(back, name), getattr(result, name), check_exact=True)
        text = read_tsv(f"out/{name}.tsv")
        if "known_genes" in text:  # pandas reads an empty cell as missing.
            text["known_genes"] = text["known_genes"].astype(object).fillna("")
        pd.testing.assert_frame_equal(text, getattr(result, name), check_dtype=False)
    pd.testing.assert_frame_equal(pd.read_parquet("out/smoothed.parquet"), result.smoothed)


def test_run_json_records_the_inputs(command, inputs):
    command("run", *inputs, "--no-plots", "--no-smoothed-tsv", "-o", "out")
    run = json.loads(Path("out/run.json").read_text())
    digest = hashlib.sha256(Path("probes.tsv").read_bytes()).hexdigest()
    assert (run["format_version"], run["inputs"][0]["sha256"], len(run["status"])) == (
        FORMAT_VERSION,
        digest,
        12,
    )
    assert [path.name for path in Path("out").glob("smoothed.*")] == ["smoothed.parquet"]


def test_force_replaces_our_files_alone(result, cohort):
    result.write("out")
    Path("out/notes.txt").write_text("mine")
    other = cghseg.segment(cohort)
    with pytest.raises(InputError, match="--force"):
        other.write("out")
    other.write("out", force=True)
    other.write("fresh")
    assert contents("out") == contents("fresh") | {"notes.txt": b"mine"}


def test_force_never_replaces_a_strangers_file_or_an_input(result):
    Path("out").mkdir()
    Path("out/segments.tsv").write_text("mine")
    with pytest.raises(InputError, match="did not write"):
        result.write("out", force=True)
    assert contents("out") == {"segments.tsv": b"mine"}
    result.write("first")
    with pytest.raises(InputError, match="is an input"):
        cghseg.segment(cghseg.read_cohort("first/input.parquet")).write("first", force=True)


@pytest.mark.parametrize("fault", [KeyboardInterrupt(), OSError(errno.ENOSPC, "No space")])
@pytest.mark.parametrize("step", ["fsync", "rename"])
@pytest.mark.parametrize("earlier", [False, True])
def test_a_failure_while_writing_changes_nothing(result, cohort, monkeypatch, earlier, step, fault):
    if earlier:
        cghseg.segment(cohort).write("out")
        Path("out/notes.txt").write_text("mine")
    before, real = contents("."), getattr(os, step)
    fails = iter([False] * (20 * earlier if step == "rename" else 3) + [True])

    def failing(*arguments):
        if next(fails, False):
            raise fault
        return real(*arguments)

    monkeypatch.setattr(os, step, failing)
    with pytest.raises(type(fault)):
        result.write("out", force=True)
    assert contents(".") == before and Path("out").exists() == earlier


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM])
@pytest.mark.slow
def test_a_kill_while_writing_leaves_the_earlier_result_whole(command, inputs, number):
    command("run", *inputs, "--no-plots", "-o", "out")
    before = contents("out")
    script = (
        "import os, cghseg.cli, cghseg.write.results as r\n"
        f"r.write_json = lambda *_: os.kill(os.getpid(), {int(number)})\n"
        "cghseg.cli.main()"
    )
    arguments = "run", "probes.tsv", "--no-plots", "--force", "-o", "out"
    done = subprocess.run([sys.executable, "-c", script, *arguments])
    assert done.returncode in (-number, 128 + number)
    left = contents("out")
    if number == signal.SIGKILL:  # Its hidden, unfinished files stay until the next run.
        left = {name: left[name] for name in left if not name.startswith(".cghseg-partial")}
    assert left == before
    command("run", *inputs, "--no-plots", "--force", "-o", "out")
    assert contents("out") == before


def test_a_newer_or_damaged_folder_is_refused(result):
    result.write("out")
    Path("out/segments.parquet").write_text("cut")
    with pytest.raises(InputError, match="damaged or incomplete"):
        cghseg.read_result("out")
    Path("out/run.json").write_text(json.dumps(result.run | {"format_version": 99}))
    with pytest.raises(InputError, match=r"version 99.*Upgrade"):
        cghseg.read_result("out")


def test_a_groups_name_cannot_steer_a_path():
    cohort = cohort_of(noise(30, 3), stage=["T2/T3", "..", "../../x"])
    with pytest.warns(cghseg.CghsegWarning, match="too few to show a difference"):
        cghseg.segment(cohort, "stage").write("a/b/out", plots=True)
    assert {Path(name).parent.as_posix() for name in contents(".")} == {
        "a/b/out",
        "a/b/out/figures",
    }
    assert len(list(Path("a/b/out/figures").glob("genome_*"))) == 3


def test_formulas_stay_text_in_tsv_and_exact_in_parquet():
    names, values = ["=1+1", "@SUM(A1)", "-2+3", 'a,"b"'], noise(60, 4)
    values[30:] += 1
    cghseg.segment(cohort_of(values, names=names, stage="+x"), "stage").write("out")
    assert list(read_tsv("out/smoothed.tsv"))[3:] == ["'=1+1", "'@SUM(A1)", "'-2+3", 'a,"b"']
    [row] = read_tsv("out/breakpoints.tsv").itertuples()
    assert (row.group, row.carriers) == ("'+x", '\'=1+1,@SUM(A1),-2+3,"a,""b"""')
    assert pd.read_parquet("out/segments.parquet")["sample"].unique().tolist() == names


@pytest.mark.skipif(sys.platform != "linux", reason="other systems hand groups down differently")
@pytest.mark.parametrize("shared", [".", "out"])
def test_a_result_keeps_the_group_of_a_shared_folder(result, shared):
    others = [4321] if os.geteuid() == 0 else set(os.getgroups()) - {os.getegid()}
    group = min(others, default=os.getegid())
    Path(shared).mkdir(exist_ok=True)
    os.chown(shared, -1, group)
    Path(shared).chmod(0o2775)
    for _ in range(2):
        result.write("out", force=True)
        assert {path.stat().st_gid for path in [Path("out"), *Path("out").iterdir()]} == {group}
        assert Path("out").stat().st_mode & 0o2000
