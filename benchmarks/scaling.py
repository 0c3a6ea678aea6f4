"""How time and memory grow with probes, samples and threads. Reading and writing count."""

from collections.abc import Iterator
from pathlib import Path
from shutil import rmtree
from tempfile import TemporaryDirectory

from benchmarks.harness import cghseg, heading, row

SIZES = (100_000, 100), (1_000_000, 100), (100_000, 1_000)
LEAN = "--no-plots", "--no-smoothed-tsv"


def table() -> Iterator[str]:
    yield heading(
        "Probes × samples",
        "Two threads",
        "Against the first row",
        "Gain over one thread",
        "Peak memory",
        "Against the matrix",
        "Figures and report",
        "Report",
    )
    base = None
    with TemporaryDirectory() as name:
        data, out = Path(name) / "data", Path(name) / "out"
        cghseg("demo", "-o", out)  # so that everything is compiled
        for probes, samples in SIZES:
            size = "--probes", probes, "--samples", samples
            cghseg("simulate", "-o", data, *size, "--parquet", "--force")
            costs = []
            for jobs in 1, 2:
                rmtree(out)
                job = "run", data / "probes.parquet", "-o", out, "--jobs", jobs, *LEAN
                costs.append(cghseg(*job, "--force", repeats=1 if base else 3))
            (one, two), drawing = costs, cghseg("plot", out).seconds
            base = base or two.seconds
            yield row(
                f"{probes:,} × {samples:,}",
                f"{two.seconds:.1f} s",
                f"{two.seconds / base:.1f}×",
                f"{one.seconds / two.seconds:.2f}×",
                f"{two.peak_bytes / 1e9:.2f} GB",
                f"{two.peak_bytes / 8 / probes / samples:.1f}×",
                f"{drawing:.0f} s",
                f"{(out / 'report.html').stat().st_size / 1e6:.0f} MB",
            )
