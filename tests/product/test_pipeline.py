import json
import re
import subprocess
from pathlib import Path

import pandas as pd
import pytest

from tests.builders import contents, noise
from tests.releases import interface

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
        config = {key: value for key, value in (CONFIG | changes).items() if value is not None}
        Path("config.json").write_text(json.dumps(config))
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
    assert len(contents("my results/parts/1")) <= 20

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


@pytest.mark.slow
def test_normals_and_ploidy_and_then_segments_go_through_the_workflow(
    snakemake, command, inputs, cohort
):
    normals = cohort.to_frame().iloc[:, :3].join(pd.DataFrame(noise(400, 4)).add_prefix("n"))
    normals.to_csv("normals.tsv", sep="\t", index=False)
    plain = dict.fromkeys(["sensitivity", "thresholds", "recentre", "reading"])
    plain |= {"no_plots": True, "ploidy": {"compression": 0.9}}
    done = snakemake("--cores", "2", **plain, normals=["normals.tsv"])
    assert done.returncode == 0, done.stdout
    given = *inputs[1:], "--no-plots", "-o"
    command("run", CONFIG["probes"], "--normals", "normals.tsv", *given, "single")
    command("ploidy", "single", "--compression", 0.9)
    assert contents("my results/result") == contents("single")

    segments = "single/segments.tsv"
    done = snakemake("--cores", "2", **plain, probes=None, segments=segments, out="again")
    assert done.returncode == 0, done.stdout
    command("analyse", segments, *given, "analysed")
    command("ploidy", "analysed", "--compression", 0.9)
    assert contents("again/result") == contents("analysed")


@pytest.mark.parametrize("change", [{"method": "best"}, {"groupby": "stage"}, {"out": "$HOME"}])
@pytest.mark.slow
def test_a_bad_config_is_refused_before_any_job(snakemake, change):
    done = snakemake("--cores", "1", **change)
    assert done.returncode and "ValidationError" in done.stdout and not Path("my results").exists()


@pytest.mark.slow
@pytest.mark.parametrize("flag", ["--dry-run", "--lint"])
def test_a_dry_run_and_the_linter_pass_on_a_fresh_folder(snakemake, flag):
    done = snakemake(flag)
    assert done.returncode == 0 and not Path("my results").exists(), done.stdout


@pytest.mark.slow
@pytest.mark.external
def test_every_option_of_run_reaches_a_command_from_the_config(snakemake):
    def example(rule):
        rule = rule.get("oneOf", [rule])[0]
        if rule.get("type") == "array":
            return [example(rule["items"])] * rule.get("minItems", 1)
        return (
            rule["enum"][0]
            if "enum" in rule
            else {"boolean": True, "string": "samples.tsv"}.get(str(rule["type"]), 1)
        )

    yaml = pytest.importorskip("yaml")
    rules = yaml.safe_load(SNAKEFILE.with_name("config.schema.yaml").read_text())["properties"]
    reading = {key: example(rule) for key, rule in rules.pop("reading")["properties"].items()}
    ours = "probes", "segments", "out", "batch_size", "reference_size", "reference", "joint_by"
    config = {key: example(rule) for key, rule in rules.items() if key not in ours}
    config |= {"reading": reading, "genome": "hg19", "method": "joint"}
    Path("my results/prepared").mkdir(parents=True)
    Path("my results/prepared/prepared.json").write_text('{"n_samples": 2, "n_probes": {"1": 9}}')

    def flags(**changes):
        targets = "my results/parts/1/run.json", "my results/result/run.json"
        runs = [
            snakemake("-n", "-p", *how, **config | changes) for how in (targets, ["--forceall"])
        ]
        assert [own.stdout for own in runs if own.returncode] == []
        said = [own.stdout for own in runs]
        return set(re.findall(r"(?<= )'?(--[a-z-]+)", "".join(said)))

    found = flags() | flags(exact=False, reading=reading | {"reverse": False})
    Path("stored").mkdir()
    Path("stored/reference.json").write_text("{}")
    found |= flags(joint_by="patient", within_groups=False, reference="stored")
    offered = {key.split()[1] for key in interface.flags() if key.startswith("run --")}
    assert offered - found == {"--out"}  # given as -o


@pytest.mark.slow
def test_segments_against_a_reference_do_not_depend_on_the_size_of_the_batches(snakemake, cohort):
    files = [f"my data/{name}.tsv" for name in cohort.samples["sample"]]
    for name, path in zip(cohort.samples["sample"], files):
        cohort.select([name]).to_frame().to_csv(path, sep="\t", index=False)
    for size in 5, 12:
        changes = {"batch_size": size, "reference_size": 9, "reading": {}, "out": f"by {size}"}
        done = snakemake("--cores", "2", probes=files, no_plots=True, **changes)
        assert done.returncode == 0, done.stdout
    assert len(list(Path("by 5/batches").iterdir())) == 3
    one, other = (contents(f"by {size}/result")["segments.tsv"] for size in (5, 12))
    assert one == other and one.count(b"\n") > 12 * 4
