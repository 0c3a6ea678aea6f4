import os
import re
import shutil
import subprocess
import sys
import warnings
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import pytest

import cghseg
from benchmarks.harness import DATA
from cghseg import cli
from cghseg.core.jit import KERNELS, compiled


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A test is marked by the fixtures that it uses, so `make test` has nothing to skip."""
    for item in items:
        if {"data", "program"} & set(item.fixturenames):
            item.add_marker("external")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """Where everything is meant to be installed, a skipped test is a failed one."""
    report = yield
    if report.skipped and os.environ.get("CGHSEG_NO_SKIPS"):
        report.outcome = "failed"
    return report


@pytest.fixture(scope="session", autouse=True)
def _share_out_the_compiling():
    """Each worker puts some kernels into the cache, where the others find them."""
    import_module("cghseg.stages")
    worker = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0").removeprefix("gw"))
    if workers := int(os.environ.get("PYTEST_XDIST_WORKER_COUNT", 0)):
        for kernel in KERNELS[worker::workers]:
            compiled(kernel)


@pytest.fixture(scope="session")
def data():
    if not (DATA / "bladder").is_dir():
        pytest.skip(f"no real data in {DATA}; set CGHSEG_TEST_DATA")
    return DATA.resolve()


@pytest.fixture(scope="session")
def program():
    """Find another program, beside this Python or on the path."""

    def find(*names):
        folders = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        found = (shutil.which(name, path=folders) for name in names)
        return next(filter(None, found), None) or pytest.skip(f"{names[0]} is not installed")

    return find


@pytest.fixture(scope="session")
def r_output(program):
    """What some R code prints, if R has the libraries that the code loads."""

    def run(code):
        for library in re.findall(r"library\(\w+\)", code):
            if subprocess.run([program("Rscript"), "-e", library], capture_output=True).returncode:
                pytest.skip(f"R cannot run {library}")
        Path("code.R").write_text(code)
        return subprocess.check_output([program("Rscript"), "code.R"], text=True)

    return run


@pytest.fixture(scope="session")
def bladder(data):
    return cghseg.fetch_bladder(data / "bladder" / "CGHdataset.csv")


@pytest.fixture(scope="session")
def bladder_by_stage(bladder):
    return cghseg.segment(bladder, "stage")


@pytest.fixture(scope="session")
def cohort():
    return cghseg.simulate(400, 12, n_chroms=4, shared=8, seed=1)[0]


@pytest.fixture(scope="session")
def result(cohort):
    return cghseg.segment(cohort, "stage")


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def _no_figure_is_left_open():
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


@pytest.fixture
def inputs(cohort):
    """The arguments that give a command the small cohort, by stage."""
    cohort.to_frame().to_csv("probes.tsv", sep="\t", index=False)
    cohort.samples.to_csv("samples.tsv", sep="\t", index=False)
    return "probes.tsv", "--samples", "samples.tsv", "--group-by", "stage"


class Said(NamedTuple):
    out: str
    err: str


@pytest.fixture
def command(monkeypatch, capsys):
    """Run `cghseg` in this process, check its exit status, and return what it printed."""

    def run(*arguments, status=0):
        monkeypatch.setattr(cli.terminal, "_warned", set())
        with warnings.catch_warnings(), pytest.raises(SystemExit) as end:
            cli.run_command(list(map(str, arguments)))
        said = Said(*capsys.readouterr())
        assert end.value.code == status, said.err
        return said

    return run
