import os
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import pytest

from cghseg.core.context import setting
from cghseg.core.forks import MAY_FORK, shared_out
from cghseg.core.progress import LISTENER
from tests.builders import contents

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")


def sign(name):
    with Path(name).open("x") as file:  # A task that is done twice fails.
        file.write(str(os.getpid()))


def signers(helpers, waits=False):
    done, folder = [], Path(tempfile.mkdtemp(dir="."))
    tasks = [partial(sign, folder / name) for name in "abcde"]
    with setting(LISTENER, lambda *told: done.append(told)), shared_out(tasks, helpers, "Signing"):
        assert done == []
        while waits and len(list(folder.iterdir())) < 5:
            time.sleep(0.01)
    assert done == [("Signing", count, 5) for count in range(6)]
    return {int((folder / name).read_text()) for name in "abcde"}


def test_only_the_command_forks():
    assert signers(2) == {os.getpid()}
    with setting(MAY_FORK, True):
        assert os.getpid() not in signers(2, waits=True) and signers(0) == {os.getpid()}
        assert all(signers(3) for _ in range(5))  # This process competes for the tasks.


def test_a_task_that_fails_raises_its_own_error_here():
    with (
        pytest.raises(FileNotFoundError),
        setting(MAY_FORK, True),
        shared_out([partial(sign, "no/such")], 2, "Signing"),
    ):
        pass


def test_an_error_in_the_block_stops_the_other_processes():
    def linger():
        sign("started")
        time.sleep(60)

    with pytest.raises(KeyError), setting(MAY_FORK, True), shared_out([linger], 1, "Signing"):
        while not (Path("started").exists() and Path("started").read_text()):
            time.sleep(0.01)
        raise KeyError
    with pytest.raises(ProcessLookupError):
        os.kill(int(Path("started").read_text()), 0)


@pytest.mark.slow
def test_figures_and_report_are_the_same_from_one_process_or_several(command, inputs):
    for jobs in 1, 3:
        command("run", *inputs, "--jobs", jobs, "-o", jobs)
    assert contents("1") == contents("3")
