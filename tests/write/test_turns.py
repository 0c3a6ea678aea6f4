"""Commands that change one folder at the same time."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import cghseg
from cghseg.write.folder import LIST, publish


@pytest.mark.slow
def test_commands_that_run_at_once_keep_each_others_work(result, cohort):
    result.write("out")
    cohort.samples.assign(age=range(50, 62)).to_csv("ages.csv", index=False)
    commands = [
        ["associate", "out", "--samples", "ages.csv", "--with", "age"],
        ["ploidy", "out"],
        ["compare", "out", "--group", "Ta", "--group", "T1"],
    ]
    running = [subprocess.Popen([sys.executable, "-m", "cghseg", *words]) for words in commands]
    assert [process.wait() for process in running] == [0, 0, 0]
    listed = json.loads(Path("out", LIST).read_text())["result"]
    assert sorted(path.name for path in Path("out").iterdir()) == sorted([LIST, *listed])
    opened = cghseg.read_result("out")
    assert "age" in opened.segmented.sheet and len(opened.ploidy) == 12
    assert opened.segmented.run.associations.variables == ["age"]
    assert opened.segmented.run.comparison.groups == ["Ta", "T1"]


def test_files_that_arrive_while_others_are_written_stay_on_the_list():
    with publish(Path("out"), "bed", False, add=True) as first:
        (first / "a.bed").write_text("a")
        with publish(Path("out"), "vcf", False, add=True) as second:
            (second / "a.vcf").write_text("b")
    assert json.loads(Path("out", LIST).read_text()) == {"bed": ["a.bed"], "vcf": ["a.vcf"]}
