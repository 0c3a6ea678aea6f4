"""Whole processes on real cohorts, from text to written tables, beside DNAcopy and two floors."""

import gzip
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.harness import DATA, cghseg, dnacopy, heading, process, row
from benchmarks.installs import installed

CHROMS, SAMPLES, TURNS = 18, 100, 5
PARSING = "import sys, pandas; pandas.read_csv(sys.argv[1], sep='\\t', engine='pyarrow')"
IMPORTS = "import numba, pandas, pyarrow"
OUTPUTS = {
    "`--segments-only`": ["--segments-only"],
    "`--no-plots`": ["--no-plots"],
    "With figures and the report": [],
}


def table() -> Iterator[str]:
    with TemporaryDirectory() as name:
        work = Path(name)
        bladder, *by_stage = bladder_by_stage(work)
        yield from _against_dnacopy(work)
        yield from _against_a_floor("Bladder by stage", IMPORTS, work / "probes.tsv", *by_stage)
        yield from _against_a_floor("182,664 × 100", PARSING, whole_genome(work))
        yield from _first_run(work, bladder, *by_stage, "--genome", "hg17")
        seconds = process(*installed().command("--help"), repeats=5).seconds
        yield f"\n`cghseg --help` takes {seconds:.2f} s."


def bladder_by_stage(work: Path) -> list[Any]:
    """The probes, and the options that group them."""
    cghseg("fetch", "bladder", "-o", work, "--from", DATA / "bladder" / "CGHdataset.csv")
    return [work / "probes.tsv", "--samples", work / "samples.tsv", "--group-by", "stage"]


def whole_genome(work: Path) -> Path:
    """Each chromosome is all the rows of colorectal_180k, with another choice of its columns."""
    real, rng = (
        pd.read_csv(DATA / "dense" / "colorectal_180k.tsv.gz", sep="\t"),
        np.random.default_rng(0),
    )
    values, parts = real.iloc[:, 3:].to_numpy(), []
    for chrom in range(1, CHROMS + 1):
        places = {
            "probe": real["probe"].astype(str) + f"_{chrom}",
            "chrom": chrom,
            "pos": 1 + 15_000 * real.index,
        }
        chosen = pd.DataFrame(values[:, rng.permutation(values.shape[1])[:SAMPLES]]).add_prefix("s")
        parts.append(pd.concat([pd.DataFrame(places), chosen], axis=1))
    pd.concat(parts).to_csv(path := work / "main.tsv", sep="\t", index=False)
    return path


def _against_dnacopy(work: Path) -> Iterator[str]:
    yield heading("Cohort", "DNAcopy", "cghseg", "Faster by")
    cohorts = {"Bladder, 2,385 × 57": work / "probes.tsv"}
    for size, name in ("33,614 × 10", "breast_244k"), ("10,148 × 200", "colorectal_180k"):
        cohorts[f"`{name}`, {size}"] = path = work / f"{name}.tsv"
        path.write_bytes(gzip.decompress((DATA / "dense" / f"{name}.tsv.gz").read_bytes()))
    for title, path in cohorts.items():
        ours, theirs = list[float](), list[float]()
        while sum(theirs) < 30:
            theirs.append(dnacopy(path, work / "peer.tsv").seconds)
            ours += [installed().run(path, work / "out", "--no-plots").seconds for _ in range(3)]
        ratio = min(theirs) / min(ours)
        yield row(title, f"{min(theirs):.1f} s", f"{min(ours):.1f} s", f"{ratio:.1f}×")


def _against_a_floor(title: str, floor: str, probes: Path, *options: object) -> Iterator[str]:
    floors, turns, out = [], [], probes.with_name("out")
    for _ in range(TURNS):
        floors.append(process(sys.executable, "-c", floor, probes).seconds)
        turns.append([installed().run(probes, out, *options, *more) for more in OUTPUTS.values()])
    yield heading(title, "Time", f"Against the floor of {min(floors):.2f} s", "Peak memory")
    for name, cost in zip(OUTPUTS, map(min, zip(*turns))):
        ratio, gigabytes = cost.seconds / min(floors), cost.peak_bytes / 1e9
        yield row(name, f"{cost.seconds:.1f} s", f"{ratio:.1f}×", f"{gigabytes:.2f} GB")


def _first_run(work: Path, *arguments: object) -> Iterator[str]:
    """From a fresh install of the wheel, and empty caches."""
    yield heading("Bladder by stage, on hg17", "First run", "Later run", "Ratio")
    for number, (name, output) in enumerate(OUTPUTS.items()):
        run = "run", *arguments, *output, "-o", work / "out", "--force"
        commands = [installed().command(*run, cache=work / f"empty{number}_{k}") for k in range(3)]
        first, later = (min(process(*command).seconds for command in commands) for _ in range(2))
        yield row(name, f"{first:.1f} s", f"{later:.1f} s", f"{first / later:.1f}×")
