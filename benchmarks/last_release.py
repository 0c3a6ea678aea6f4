"""This checkout beside the last release, to show whether a change has made it slower or larger."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.harness import heading, row
from benchmarks.installs import installed
from benchmarks.jobs import TURNS, bladder_by_stage, whole_genome

RELEASE, COMMIT = "1.3.0", "223260e"


def table() -> Iterator[str]:
    yield heading("`--no-plots`", RELEASE, "This checkout", "Faster by")
    installs = installed(COMMIT), installed()
    with TemporaryDirectory() as name:
        work = Path(name)
        cases = {"Bladder by stage": bladder_by_stage(work), "182,664 × 100": [whole_genome(work)]}
        for title, (probes, *options) in cases.items():
            arguments: list[Any] = [probes, work / "out", *options, "--no-plots"]
            turns = [[install.run(*arguments) for install in installs] for _ in range(2 * TURNS)]
            old, new = costs = [min(runs) for runs in zip(*turns)]
            cells = (f"{cost.seconds:.2f} s, {cost.peak_bytes / 1e6:.0f} MB" for cost in costs)
            yield row(title, *cells, f"{old.seconds / new.seconds:.2f}×")
