"""How time and memory grow with probes, samples and threads. Reading and writing count."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import cghseg, heading, process, row
from benchmarks.installs import LAST_RELEASE, installs

SIZES = (100_000, 100), (1_000_000, 100), (100_000, 1_000)
TURNS = 2
LEAN = "--no-plots", "--no-smoothed-tsv"


def table() -> Iterator[str]:
    yield heading(
        "Probes × samples",
        "Two threads",
        "Against the first row",
        "Gain over one thread",
        f"The same in {LAST_RELEASE}",
        "Peak memory",
        "Against the matrix",
        "Figures and report",
        "Report",
    )
    base = None
    with TemporaryDirectory() as name:
        data, out = Path(name) / "data", Path(name) / "out"
        old, new = installs()
        for probes, samples in SIZES:
            size = "--probes", probes, "--samples", samples
            cghseg("simulate", "-o", data, *size, "--parquet", "--force")
            turns = [
                [
                    own.run(data / "probes.parquet", out, "--jobs", jobs, *LEAN)
                    for own in (old, new)
                    for jobs in (1, 2)
                ]
                for _ in range(TURNS)
            ]
            old_one, old_two, one, two = map(min, zip(*turns))
            drawing = process(*new.command("plot", out)).seconds
            base = base or two.seconds
            yield row(
                f"{probes:,} × {samples:,}",
                f"{two.seconds:.1f} s",
                f"{two.seconds / base:.1f}×",
                f"{one.seconds / two.seconds:.2f}×",
                f"{old_one.seconds / old_two.seconds:.2f}×, to {old_two.seconds:.1f} s",
                f"{two.peak_bytes / 1e9:.2f} GB",
                f"{two.peak_bytes / 8 / probes / samples:.1f}×",
                f"{drawing:.0f} s",
                f"{(out / 'report.html').stat().st_size / 1e6:.0f} MB",
            )
