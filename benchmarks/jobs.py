"""Whole processes, from text to written tables, beside DNAcopy."""

import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import DATA, cghseg, dnacopy, heading, process, row


def table() -> Iterator[str]:
    with TemporaryDirectory() as name:
        work = Path(name)
        out, bladder, dense = ("-o", work / "out", "--force"), work / "bladder", work / "dense"
        copy = DATA / "bladder" / "CGHdataset.csv"
        cghseg("fetch", "bladder", "-o", bladder, *(["--from", copy] if copy.exists() else []))
        cghseg("simulate", "-o", dense, "--probes", 200_000, "--samples", 16)
        yield heading("Whole job", "DNAcopy", "cghseg", "Ratio", "With `--jobs 1`")
        for title, folder, repeats in (
            ("Bladder, 2,385 × 57", bladder, 3),
            ("200,000 × 16", dense, 1),
        ):
            job = "run", folder / "probes.tsv", *out, "--no-plots"
            theirs = dnacopy(folder / "probes.tsv", work / "peer.tsv", repeats).seconds
            ours, alone = (cghseg(*job, *n, repeats=4).seconds for n in ([], ["--jobs", "1"]))
            ratios = f"{theirs / ours:.1f}×", f"{theirs / alone:.1f}×"
            yield row(title, f"{theirs:.1f} s", f"{ours:.2f} s", *ratios)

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
