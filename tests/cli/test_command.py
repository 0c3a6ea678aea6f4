import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import typer

import cghseg
from cghseg import cli
from cghseg.cli.help import parts
from cghseg.core import parallel
from tests.builders import contents, frame_of, noise, read_tsv


def python(*arguments, **environment):
    return subprocess.run(
        [sys.executable, *arguments],
        env=os.environ | environment,
        capture_output=True,
        text=True,
        check=True,
    )


@pytest.mark.slow
def test_the_demo_does_the_whole_job_and_says_it_is_simulated(command):
    said = command("demo")
    assert said.out == "" and "simulated" in said.err and "T2+" in said.err
    assert "These data are simulated" in Path("cghseg-demo/report.html").read_text()
    assert (read_tsv("cghseg-demo/recurrent.tsv")["q"] < 0.05).any()


def test_version_and_help_import_nothing_heavy():
    assert python("-m", "cghseg", "--version").stdout == f"cghseg {cghseg.__version__}\n"
    done = python("-X", "importtime", "-m", "cghseg", "run", "--help")
    assert "--group-by" in done.stdout
    assert not {"numpy", "pandas", "numba", "matplotlib"} & set(done.stderr.split())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--method", "best"], "'refined', 'joint', 'paper'"),
        (["--group", "T9"], "Choose from 'Ta', 'T1', 'T2+'"),
        (["--chrom", "Y"], "Choose from '1'"),
        (["--patient", "who"], "no filled column 'who'"),
        (["--sensitivity", "nan"], "from 0.1 to 4"),
        (["--method", "refined", "--breakpoints", 2], "Use --sensitivity"),
        (["--thresholds", 1, 2, 3, 4], "two below 0"),
        (["--by-arm"], "--cytobands"),
        (["--jobs", 0], "--jobs must be"),
        (["--format", "gif"], "'png', 'pdf', 'svg'"),
        (["absent.tsv"], "absent.tsv: No such file"),
    ],
)
def test_bad_usage_is_one_plain_message(command, inputs, arguments, message):
    [line] = command("run", *inputs, *arguments, "-o", "out", status=2).err.splitlines()
    assert line.startswith("Error: ") and message in line and not Path("out").exists()


def test_simulate_is_seeded_and_writes_its_truth(command):
    for folder, seed in ("a", 1), ("b", 1), ("c", 2):
        command("simulate", "-o", folder, "--samples", 6, "--missing", 0.1, "--seed", seed)
    assert contents("a") == contents("b") != contents("c")
    probes, truth = (
        read_tsv(f"a/{name}.tsv").iloc[:, 3:].to_numpy() for name in ("probes", "truth")
    )
    assert np.isnan(probes).mean() == pytest.approx(0.1, abs=0.01)
    assert 0.08 < np.nanstd(probes - truth) < 0.15 < np.nanstd(probes)


def test_jobs_default_to_the_processors_allowed(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 5, 9}, raising=False)
    assert parallel.choose_jobs(None, 10**6) == 3


@pytest.mark.slow
def test_compilation_is_announced_once_and_needs_no_writable_cache(inputs, tmp_path):
    skip = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(cghseg.__file__).parent, "cghseg", ignore=skip)
    # A file in the place of each cache folder stops even the superuser from writing there.
    for package in tmp_path.rglob("__init__.py"):
        (wall := package.with_name("__pycache__")).touch()
    nowhere = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(wall / "below"))
    run = "-m", "cghseg", "run", *inputs, "--method", "paper", "--no-plots", "-o"
    assert python(*run, "sealed", **nowhere).stderr.count("Compiling") == 1
    assert not list(Path("cghseg").rglob("*.nbi"))
    cached = nowhere | {"NUMBA_CACHE_DIR": "cache"}
    said = [python(*run, out, **cached).stderr for out in ("cold", "warm")]
    assert ["Compiling" in text for text in said] == [True, False]
    assert contents("sealed") == contents("warm")


def test_every_public_name_is_there_and_documented():
    for module in cghseg, cghseg.plot, cghseg.comparators:
        assert all(getattr(module, name).__doc__ for name in module.__all__)


def test_samples_can_be_left_out_and_short_events_left_uncalled(command):
    values = noise(300, 3)
    values[50:54, 0] += 1
    values[150:200, 0] += 0.6
    frame_of(values).to_csv("probes.tsv", sep="\t", index=False)
    command("run", "probes.tsv", "--exclude", "s2", "--min-probes", 5, "--no-plots", "-o", "out")
    result = cghseg.read_result("out")
    assert result.segments.query("call != 'neutral'")["n_probes"].tolist() == [50]
    assert result.groups == {"all": ["s0", "s1"]}
    assert result.select(["s1"]).segments["sample"].tolist() == ["s1"]


def test_help_has_the_main_options_first_and_every_other_under_its_purpose(command):
    said = command("run", "--help").out
    main = said.split("Main options:")[1].split("\n\n")[0]
    assert re.findall(r"^  (?:-o, )?(--[\w-]+)", main, re.MULTILINE) == [
        "--out",
        "--samples",
        "--group-by",
        "--genome",
        "--force",
    ]
    for name, own in typer.main.get_command(cli.app).commands.items():
        others = parts(own.params).get("Other options", [])
        assert [option.name for option in others if option.name != "jobs"] == [], name
        listed = command(name, "--help").out
        assert [
            option.name
            for option in own.params
            if option.opts[0][0] == "-" and option.opts[0] not in listed
        ] == []
