import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import cghseg
from cghseg.write.folder import publish
from tests.builders import contents

# Replaces the files a and b, and is killed at the given move, or else waits with them half written.
SCRIPT = """
import os, pathlib, signal, sys
from cghseg.write.folder import publish
moves, rename = iter(range(int(sys.argv[1]))), os.rename
def counted(*paths):
    if next(moves, None) is None:
        os.kill(os.getpid(), signal.SIGKILL)
    rename(*paths)
os.rename = counted
with publish(pathlib.Path("out"), "data", force=True) as new:
    for name in "a", "b", "run.json":
        (new / name).write_text("new")
    if sys.argv[1] == "0":
        print(flush=True)
        input()
"""


def write(text, folder="out"):
    with publish(Path(folder), "data", force=True) as new:
        for name in "a", "b", "run.json":
            (new / name).write_text(text)


def leftovers():
    return list(Path().rglob(".cghseg-partial-*"))


@pytest.fixture
def job():
    with subprocess.Popen(
        [sys.executable, "-c", SCRIPT, "0"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as process:
        process.stdout.readline()
        yield process
        process.kill()


def test_a_live_jobs_folder_stays_and_a_dead_ones_goes(job):
    write("other", "elsewhere")
    assert len(leftovers()) == 1
    job.kill()
    job.wait()
    write("next")
    assert leftovers() == []


@pytest.mark.parametrize("change", [{"host": "another-node"}, {"boot": "of a namesake"}])
def test_a_folder_from_another_machine_is_never_removed(job, change):
    job.kill()
    job.wait()
    owner = leftovers()[0] / "owner.json"
    owner.write_text(json.dumps(json.loads(owner.read_text()) | change))
    write("next")
    assert len(leftovers()) == 1


@pytest.mark.parametrize("moves", range(2, 9))
def test_a_kill_between_moves_is_undone_by_the_next_run(moves):
    write("old")
    Path("out/notes.txt").write_text("mine")
    before = contents("out")
    assert subprocess.run([sys.executable, "-c", SCRIPT, str(moves)]).returncode == -signal.SIGKILL
    assert not Path("out/run.json").exists()
    with (
        pytest.warns(cghseg.CghsegWarning, match="restored"),
        pytest.raises(cghseg.InputError, match="damaged"),
    ):
        cghseg.read_result("out")  # which is no result, but is looked at as any would be
    assert contents("out") == before and leftovers() == []
