"""Whole processes on real cohorts, from text to written tables, beside the last release,
DNAcopy and a floor.
"""

import gzip
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.harness import DATA, cghseg, dnacopy, heading, process, row
from benchmarks.installs import LAST_RELEASE, installs

CHROMS, SAMPLES, TURNS = 18, 100, 4
FLOOR = "import sys, pandas; pandas.read_csv(sys.argv[1], sep='\\t', engine='pyarrow')"


def table() -> Iterator[str]:
    with TemporaryDirectory() as name:
        work = Path(name)
        cghseg("fetch", "bladder", "-o", work, "--from", DATA / "bladder" / "CGHdataset.csv")
        for part in _against_dnacopy, _main_case, _bladder_figures, _first_run:
            yield from part(work)
        seconds = process(*installs()[1].command("--help"), repeats=5).seconds
        yield f"\n`cghseg --help` takes {seconds:.2f} s."


def _both(probes: Path, *options: object) -> list[float]:
    """The seconds of the last release, and of this checkout."""
    return [own.run(probes, probes.parent / "out", *options).seconds for own in installs()]


def _cells(seconds: np.ndarray, ratios: np.ndarray) -> list[str]:
    return [f"{own:.1f} s, {ratio:.1f}×" for own, ratio in zip(seconds, ratios)]


def _against_dnacopy(work: Path) -> Iterator[str]:
    yield heading("Whole job, and how much faster", "DNAcopy", LAST_RELEASE, "Now")
    cohorts = {"Bladder, 2,385 × 57": work / "probes.tsv"}
    for title, own in ("33,614 × 10", "breast_244k"), ("10,148 × 200", "colorectal_180k"):
        cohorts[f"`{own}`, {title}"] = path = work / f"{own}.tsv"
        path.write_bytes(gzip.decompress((DATA / "dense" / f"{own}.tsv.gz").read_bytes()))
    for title, path in cohorts.items():
        ours, theirs = [_both(path, "--no-plots")], list[float]()
        while sum(theirs) < 30:
            theirs.append(dnacopy(path, work / "peer.tsv").seconds)
            ours += [_both(path, "--no-plots") for _ in range(2)]
        best = np.min(ours, axis=0)
        yield row(title, f"{min(theirs):.1f} s", *_cells(best, min(theirs) / best))


def _by_stage(work: Path) -> tuple[object, ...]:
    return "--samples", work / "samples.tsv", "--group-by", "stage", "--genome", "hg17"


def _bladder_figures(work: Path) -> Iterator[str]:
    jobs = {"`--no-plots`": ["--no-plots"], "With figures and the report": []}
    turns = [
        [_both(work / "probes.tsv", *_by_stage(work), *own) for own in jobs.values()]
        for _ in range(TURNS)
    ]
    times = np.min(turns, axis=0)
    yield heading("Bladder by stage", LAST_RELEASE, "Now")
    for name, seconds in zip(jobs, times):
        yield row(name, *_cells(seconds, seconds / times[0]))


def _first_run(work: Path) -> Iterator[str]:
    """From a fresh install of the wheel, and empty caches."""
    run = "run", work / "probes.tsv", *_by_stage(work), "-o", work / "out", "--force"
    command = installs()[1].command(*run, cache=work / "empty")
    first, later = (process(*command, repeats=repeats).seconds for repeats in (1, 2))
    yield heading("Bladder by stage", "First run", "Later run", "Ratio")
    yield row("With figures", f"{first:.1f} s", f"{later:.1f} s", f"{first / later:.1f}×")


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
    }
    floors, turns = [], []
    for _ in range(TURNS):
        floors.append(process(sys.executable, "-c", FLOOR, path).seconds)
        turns.append([_both(path, *own) for own in jobs.values()])
    yield heading(
        f"{CHROMS * len(real):,} × {SAMPLES}, against a floor of {min(floors):.2f} s",
        LAST_RELEASE,
        "Now",
    )
    for name, seconds in zip(jobs, np.min(turns, axis=0)):
        yield row(name, *_cells(seconds, seconds / min(floors)))
