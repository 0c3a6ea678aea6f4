import json
import subprocess
from pathlib import Path

import pytest

from tests.builders import contents

SNAKEFILE = Path(__file__).parents[2] / "pipelines" / "Snakefile"
CONFIG = {
    "probes": "my data/it's a & b.tsv",
    "samples": "samples.tsv",
    "group_by": "stage",
    "out": "my results",
    "sensitivity": 1.5,
    "thresholds": [-1, -0.2, 0.2, 1],
    "recentre": True,
    "reading": {"ignore_column": ["sim12"], "scale": "log2"},
}


@pytest.fixture
def snakemake(program, inputs):
    Path("my data").mkdir()
    Path("probes.tsv").rename(CONFIG["probes"])

    def run(*arguments, **changes):
        Path("config.json").write_text(json.dumps(CONFIG | changes))
        words = [program("snakemake"), "-s", SNAKEFILE, "--configfile", "config.json", *arguments]
        return subprocess.run(words, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)

    return run


@pytest.fixture
def single(snakemake, command, inputs):
    options = "--sensitivity 1.5 --thresholds -1 -0.2 0.2 1 --recentre --ignore-column sim12"
    command("run", CONFIG["probes"], *inputs[1:], *options.split(), "-o", "single")
    return contents("single")


@pytest.mark.slow
def test_a_local_run_equals_a_single_one_and_a_rerun_does_only_what_is_missing(snakemake, single):
    done = snakemake("--cores", "2")
    assert done.returncode == 0, done.stdout
    assert contents("my results/result") == single

    def times():
        return {p.parent.name: p.stat().st_mtime_ns for p in Path("my results").rglob("[pr]*.json")}

    before = times()
    for name in "parts/3", "result":  # as if the third job had been killed
        Path("my results", name).rename(name[:5])
    assert snakemake("--cores", "2").returncode == 0
    assert {name for name, time in times().items() if time != before[name]} == {"3", "result"}
    assert contents("my results/result") == single


@pytest.mark.slow
def test_a_cluster_run_equals_a_single_one(snakemake, single):
    Path("submit").write_text('echo "$1" | tee -a submitted; bash "$1" > /dev/null 2>&1 &\n')
    cluster = "--executor", "cluster-generic", "--cluster-generic-submit-cmd", "bash submit"
    done = snakemake(*cluster, "--jobs", "4", "--seconds-between-status-checks", "1")
    assert done.returncode == 0, done.stdout
    assert len(Path("submitted").read_text().splitlines()) == 1 + 4 + 1
    assert contents("my results/result") == single


@pytest.mark.parametrize("change", [{"method": "best"}, {"groupby": "stage"}, {"out": "$HOME"}])
@pytest.mark.slow
def test_a_bad_config_is_refused_before_any_job(snakemake, change):
    done = snakemake("--cores", "1", **change)
    assert done.returncode and "ValidationError" in done.stdout and not Path("my results").exists()
