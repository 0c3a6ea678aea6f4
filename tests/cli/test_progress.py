"""What a run says of its progress is true, and it stops when it is told to."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from cghseg.cli import progress
from cghseg.core.progress import Tally


@pytest.fixture
def clock(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(progress.time, "monotonic", lambda: now[0])
    return now


def told(clock, *steps):
    pace, texts = progress.Pace(), []
    for clock[0], stage, done in steps:
        texts.append(pace.describe(stage, done, 100))
    return texts


def test_a_slow_first_step_gives_no_estimate(clock):
    """It may have waited for the compiler, or for the disk."""
    texts = told(clock, (0, "Reading", 0), (12, "Reading", 2), (12.1, "Reading", 90))
    assert texts == ["Reading: 0%", "Reading: 2%", "Reading: 90%"]


def test_an_estimate_takes_enough_work_and_starts_anew_in_each_stage(clock):
    steps = (0, "A", 0), (30, "A", 10), (60, "A", 15), (110, "A", 30), (111, "B", 50)
    assert told(clock, *steps)[2:] == ["A: 15%", "A: 30%, about 5 min left", "B: 50%"]


def test_a_log_names_only_the_stage_that_is_running(clock, capsys):
    with progress.showing_progress(1):
        reading = Tally("Reading", 2)
        clock[0] = 11
        reading.add(2)
        Tally("Segmenting", 4).add()
    assert capsys.readouterr().err == "Segmenting: 0%\n"


def test_the_stages_of_a_run_follow_one_another(command, inputs, monkeypatch):
    stages = []
    monkeypatch.setattr(progress.Pace, "describe", lambda _, stage, *work: stages.append(stage))
    monkeypatch.setattr(progress, "QUIET_SECONDS", float("inf"))
    command("run", *inputs, "--no-plots", "-o", "out")
    stages = [stage for stage in stages if stage != progress.COMPILING]
    assert stages == sorted(stages, key=stages.index)  # None comes back.
    expected = ["Reading", "Learning the noise", "Segmenting", "Analysing", "Writing"]
    assert list(dict.fromkeys(stages)) == expected


ENDLESS = """
import pathlib, numba, cghseg.cli, cghseg.segmentation.chromosomes as chromosomes

@numba.njit("float64(float64)", nogil=True)
def spin(x):
    while x > 0:
        x = x % 7 + 1
    return x

chromosomes.run_method = lambda _: (pathlib.Path("started").touch(), spin(1.0))
cghseg.cli.main()
"""


@pytest.mark.slow
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_a_run_within_a_kernel_that_would_never_end(inputs, number):
    with subprocess.Popen([sys.executable, "-c", ENDLESS, "run", *inputs, "-o", "out"]) as run:
        try:
            while not Path("started").exists() and run.poll() is None:
                time.sleep(0.05)
            time.sleep(0.2)
            os.kill(run.pid, number)
            assert run.wait(60) == 128 + number and not Path("out").exists()
        finally:
            run.kill()
