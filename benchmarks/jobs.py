"""Whole processes, from text to written tables, beside DNAcopy."""

import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import DATA, cghseg, dnacopy, heading, process, row, side_by_side


def table() -> Iterator[str]:
    with TemporaryDirectory() as name:
        work = Path(name)
        out, bladder, dense = ("-o", work / "out", "--force"), work / "bladder", work / "dense"
        copy = DATA / "bladder" / "CGHdataset.csv"
        cghseg("fetch", "bladder", "-o", bladder, *(["--from", copy] if copy.exists() else []))
        cghseg("simulate", "-o", dense, "--probes", 200_000, "--samples", 16)
        yield heading("Whole job", "DNAcopy", "cghseg", "Ratio")
        for title, folder in ("Bladder, 2,385 × 57", bladder), ("200,000 × 16", dense):
            theirs, ours = _race(folder / "probes.tsv", work)
            yield row(title, f"{theirs:.1f} s", f"{ours:.2f} s", f"{theirs / ours:.1f}×")

        run = "run", bladder / "probes.tsv", *out
        stages = "--samples", bladder / "samples.tsv", "--group-by", "stage"
        yield heading("Other times", "Seconds")
        yield row("`cghseg --help`", f"{cghseg('--help', repeats=5).seconds:.2f}")
        seconds = cghseg(*run, *stages, repeats=2).seconds
        size = (work / "out" / "report.html").stat().st_size / 1e6
        yield row(f"Bladder by stage, with figures and a {size:.1f} MB report", f"{seconds:.1f}")
        cold = "env", f"NUMBA_CACHE_DIR={work / 'cache'}", sys.executable, "-m", "cghseg"
        first, second = (process(*cold, *run, "--no-plots").seconds for _ in range(2))
        yield row("Compilation, on the first run only", f"{first - second:.1f}")


def _race(probes: Path, work: Path) -> tuple[float, float]:
    job = "run", probes, "-o", work / "out", "--force", "--no-plots"
    return side_by_side(
        lambda: dnacopy(probes, work / "peer.tsv").seconds,
        lambda: cghseg(*job, repeats=3).seconds,
        budget=60,
    )
