"""How time and memory grow with probes, samples and threads. Reading and writing count."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import cghseg, heading, process, row
from benchmarks.installs import installed

SIZES = (100_000, 100), (1_000_000, 100), (100_000, 1_000)
TURNS = 2
LEAN = "--no-plots", "--no-smoothed-tsv"


def table() -> Iterator[str]:
    yield from _long_cohorts()
    yield from _wide_cohorts()


def _wide_cohorts() -> Iterator[str]:
    yield heading("Samples, at 96 probes", "Time", "Against the first row", "Peak memory")
    with TemporaryDirectory() as name:
        work, costs = Path(name), []
        for samples in 600, 6000:
            size = "--probes", 96, "--chroms", 4, "--samples", samples
            cghseg("simulate", "-o", work / "data", *size, "--force")
            run = work / "data" / "probes.tsv", work / "out", "--no-plots"
            costs.append(cost := min(installed().run(*run) for _ in range(TURNS)))
            ratio, gigabytes = cost.seconds / costs[0].seconds, cost.peak_bytes / 1e9
            yield row(
                f"{samples:,}", f"{cost.seconds:.1f} s", f"{ratio:.1f}×", f"{gigabytes:.2f} GB"
            )


def _long_cohorts() -> Iterator[str]:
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
        new = installed()
        for probes, samples in SIZES:
            size = "--probes", probes, "--samples", samples
            cghseg("simulate", "-o", data, *size, "--parquet", "--force")
            turns = [
                [new.run(data / "probes.parquet", out, "--jobs", jobs, *LEAN) for jobs in (1, 2)]
                for _ in range(TURNS)
            ]
            one, two = map(min, zip(*turns))
            drawing = process(*new.command("plot", out)).seconds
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
