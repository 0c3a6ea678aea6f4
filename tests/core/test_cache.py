"""Compiled code is never stale or fatal. A small kernel in a copy of the package stands for all."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import cghseg
from cghseg.core.noise.medians import running_median

HELPER = "from cghseg.core.jit import subkernel\n@subkernel\ndef factor():\n    return {}\n"
KERNEL = (
    "from cghseg.core.jit import kernel\nfrom cghseg.core.helper import factor\n"
    "@kernel\ndef scaled(x: int):\n    return x * factor()\n"
)
CALL = (
    "from cghseg.core.progress import LISTENER\n"
    "from cghseg.core.example import scaled\n"
    "stages = set()\nLISTENER.set(lambda stage, *_: stages.add(stage))\n"
    "answer = scaled({})\nprint(*['compiled'] * len(stages), answer)"
)


@pytest.fixture
def start():
    skip = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(cghseg.__file__).parent, "cghseg", ignore=skip)
    Path("cghseg/core/helper.py").write_text(HELPER.format(2))
    Path("cghseg/core/example.py").write_text(KERNEL)
    environment = os.environ | {"NUMBA_CACHE_DIR": "cache", "PYTHONDONTWRITEBYTECODE": "1"}
    return lambda x=5: subprocess.Popen(
        [sys.executable, "-c", CALL.format(x)], env=environment, stdout=subprocess.PIPE, text=True
    )


def said(process):
    return process.communicate()[0].split()


@pytest.mark.slow
def test_a_change_to_a_helper_in_another_file_is_never_missed(start):
    assert [said(start()), said(start())] == [["compiled", "10"], ["10"]]
    Path("cghseg/core/helper.py").write_text(HELPER.format(3))
    assert said(start()) == ["compiled", "15"]


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["nbi", "nbc"])
@pytest.mark.parametrize("kept", [0, 0.5])
def test_a_file_that_was_cut_off_is_made_again(start, ending, kept):
    said(start())
    [path] = Path("cache").rglob(f"*.{ending}")
    whole = path.stat().st_size
    os.truncate(path, int(kept * whole))
    assert [said(start())[-1], said(start())] == ["10", ["10"]]
    assert path.stat().st_size > 0.9 * whole


@pytest.mark.slow
def test_several_jobs_may_fill_one_cache_at_once(start):
    for _ in range(2):
        jobs = [start(x) for x in (5, 3) * 4]
        assert [said(job)[-1] for job in jobs] == ["10", "6"] * 4


@pytest.mark.slow
def test_the_kernels_pass_their_tests_on_a_generic_processor():
    folder = Path(__file__).parent
    generic = {
        "NUMBA_CPU_NAME": "generic",
        "NUMBA_CPU_FEATURES": "",
        "NUMBA_CACHE_DIR": str(Path("cache").resolve()),
    }
    tests = [
        folder / name
        for name in ("search/test_search.py", "noise", "refine", "../analysis/test_peeling.py")
    ]
    tests.append(
        f"{folder.parent}/segmentation/test_refined.py::test_a_segment_ends_only_where_its_sample_changes"
    )
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-q",
        "-p",
        "no:cacheprovider",
        "-m",
        "not slow",
        *tests,
    ]
    done = subprocess.run(command, env=os.environ | generic, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_an_array_of_any_type_or_layout_is_taken_as_the_kernel_declares():
    values = np.random.default_rng(0).normal(size=(3, 80)).astype(np.float32)
    read_only = np.broadcast_to(values, values.shape)
    for same in values.astype(float), np.asfortranarray(values), read_only:
        assert np.array_equal(running_median(same), running_median(values))


@pytest.mark.slow
def test_a_kernel_runs_where_no_cache_can_be_written(start):
    # A mode would not stop root, so a file stands where each cache's folder would be.
    for path in "cache", "cghseg/core/__pycache__", "home":
        Path(path).touch()
    environment = os.environ | {"NUMBA_CACHE_DIR": "cache", "XDG_CACHE_HOME": "home"}
    command = [sys.executable, "-B", "-c", CALL.format(5)]
    for _ in range(2):
        printed = subprocess.check_output(command, env=environment, text=True)
        assert printed.split() == ["compiled", "10"]
    assert not list(Path().rglob("*.nb[ci]"))


@pytest.mark.slow
def test_a_cache_file_that_can_be_neither_read_nor_replaced_does_no_harm(start):
    said(start())
    [index] = Path("cache").rglob("*.nbi")
    index.unlink()
    index.mkdir()
    assert said(start()) == ["compiled", "10"]


@pytest.mark.slow
def test_after_the_compile_command_no_job_compiles(inputs, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", "cache")

    def run(*arguments):
        command = [sys.executable, "-m", "cghseg", *arguments]
        subprocess.run(command, check=True, capture_output=True)
        return set(Path("cache").rglob("*.nbc"))

    filled = run("compile")
    assert filled == run("prepare", *inputs, "-o", "prepared")
    assert filled == run("run", "prepared", "--no-plots", "-o", "out")
    assert filled == run("analyse", "out/segments.tsv", "--no-plots", "-o", "again")
    assert filled == run("ploidy", "again")
    for method in "joint", "paper":
        assert filled == run("run", *inputs, "--method", method, "--no-plots", "-o", method)
