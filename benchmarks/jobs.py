"""Whole processes on real cohorts, from text to written tables, beside DNAcopy and a floor."""

import gzip
import sys
from collections.abc import Iterator
from pathlib import Path
from shutil import rmtree
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.harness import DATA, cghseg, dnacopy, heading, process, row, side_by_side

CHROMS, SAMPLES, TURNS = 18, 100, 5
FLOOR = "import sys, pandas; pandas.read_csv(sys.argv[1], sep='\\t', engine='pyarrow')"


def table() -> Iterator[str]:
    with TemporaryDirectory() as name:
        work = Path(name)
        cghseg("fetch", "bladder", "-o", work, "--from", DATA / "bladder" / "CGHdataset.csv")
        cghseg("run", work / "probes.tsv", "-o", work / "out")
        yield from _first_run(work)
        yield from _main_case(work)

        yield heading("Whole job", "DNAcopy", "cghseg", "Ratio")
        cohorts = {"Bladder, 2,385 × 57": work / "probes.tsv"}
        for title, own in ("33,614 × 10", "breast_244k"), ("10,148 × 200", "colorectal_180k"):
            cohorts[f"`{own}`, {title}"] = path = work / f"{own}.tsv"
            path.write_bytes(gzip.decompress((DATA / "dense" / f"{own}.tsv.gz").read_bytes()))
        for title, path in cohorts.items():
            theirs, ours = _race(path, work)
            yield row(title, f"{theirs:.1f} s", f"{ours:.2f} s", f"{theirs / ours:.1f}×")
        yield f"\n`cghseg --help` takes {cghseg('--help', repeats=5).seconds:.2f} s."


def _first_run(work: Path) -> Iterator[str]:
    """From a fresh install of the wheel, and empty caches."""
    site, pip = work / "site", (sys.executable, "-m", "pip", "install", "--no-deps")
    process(*pip, "--target", site, Path(__file__).parents[1])
    stages = "--samples", work / "samples.tsv", "--group-by", "stage", "--genome", "hg17"
    run = "-P", "-m", "cghseg", "run", work / "probes.tsv", *stages, "-o", work / "out", "--force"
    yield heading("Bladder by stage, with figures", "First run", "Later run", "Ratio")
    for number, title in enumerate(["With the wheel's kernels", "Where those do not fit"]):
        caches = (f"{name}={work / str(number)}" for name in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME"))
        command = "env", f"PYTHONPATH={site}", *caches, sys.executable, *run
        first, later = (process(*command, repeats=repeats).seconds for repeats in (1, 2))
        yield row(title, f"{first:.1f} s", f"{later:.1f} s", f"{first / later:.1f}×")
        rmtree(site / "cghseg" / "core" / "built", ignore_errors=True)


def _main_case(work: Path) -> Iterator[str]:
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
        own = pd.DataFrame(values[:, rng.permutation(values.shape[1])[:SAMPLES]]).add_prefix("s")
        parts.append(pd.concat([pd.DataFrame(places), own], axis=1))
    pd.concat(parts).to_csv(path := work / "main.tsv", sep="\t", index=False)

    jobs = {
        "`--no-plots`": ["--no-plots"],
        "With figures and the report": [],
        "`--no-plots --jobs 1`": ["--no-plots", "--jobs", "1"],
    }
    turns = [
        [
            process(sys.executable, "-c", FLOOR, path).seconds,
            *(_run(path, work, *own) for own in jobs.values()),
        ]
        for _ in range(TURNS)
    ]
    floor, *times = np.min(turns, axis=0)
    yield heading(f"{CHROMS * len(real):,} × {SAMPLES}", "Seconds", "Against the floor")
    yield row("Floor: import pandas, and parse the file with pyarrow", f"{floor:.2f}", "1×")
    for name, seconds in zip(jobs, times):
        yield row(name, f"{seconds:.1f}", f"{seconds / floor:.1f}×")
    yield f"\nTwo threads are {times[2] / times[0]:.2f} times as fast as one."


def _run(probes: Path, work: Path, *options: str) -> float:
    rmtree(work / "out")
    return cghseg("run", probes, "-o", work / "out", *options).seconds


def _race(probes: Path, work: Path) -> tuple[float, float]:
    return side_by_side(
        lambda: dnacopy(probes, work / "peer.tsv").seconds,
        lambda: min(_run(probes, work, "--no-plots") for _ in range(3)),
        budget=40,
    )
