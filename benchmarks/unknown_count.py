"""`dynmkw` beside ruptures and R's ecp, where each must choose the number of breakpoints."""

import subprocess
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import ruptures
from threadpoolctl import threadpool_limits

import cghseg
from benchmarks.harness import fastest, heading, row
from benchmarks.scoring import count_hits
from cghseg.core.arrays import Floats

ROWS, COLUMNS, STEPS, PENALTY = 1000, 5, 9, 30
ECP = """
X <- as.matrix(read.table(commandArgs(TRUE)[1])); set.seed(1)
seconds <- system.time(fit <- ecp::e.divisive(X))[["elapsed"]]
cat(seconds, head(fit$estimates[-1], -1) - 1)
"""


def table() -> Iterator[str]:
    rng = np.random.default_rng(0)
    levels = rng.choice([-1.0, 1.0], (STEPS + 1, COLUMNS)).cumsum(axis=0) * 2
    values = levels.repeat(ROWS // (STEPS + 1), axis=0) + rng.normal(size=(ROWS, COLUMNS))
    yield heading("Peer", "Its time", "Ours", "Time", "Ratio", "Steps found: theirs; ours")
    with threadpool_limits(1):
        for name, peer, penalty in ("`ruptures.Pelt`", _pelt, PENALTY), ("`ecp`", _ecp, "auto"):
            theirs, found = peer(values)
            ours, fit = fastest(partial(cghseg.dynmkw, values, penalty=penalty), 10)
            counts = f"{_hits(found)}; {_hits(fit.breakpoints.tolist())}"
            times = f"{theirs:.3g} s", f"`penalty={penalty!r}`", f"{ours * 1000:.2g} ms"
            yield row(name, *times, f"{theirs / ours:,.0f}×", counts)


def _pelt(values: Floats) -> tuple[float, list[int]]:
    search = ruptures.Pelt(model="rank", min_size=2, jump=1)
    seconds, found = fastest(lambda: search.fit(values).predict(pen=PENALTY))
    return seconds, found[:-1]


def _ecp(values: Floats) -> tuple[float, list[int]]:
    """`e.divisive` with its defaults. R's start is not counted."""
    with TemporaryDirectory() as folder:
        np.savetxt(path := Path(folder, "values.txt"), values)
        seconds, *found = subprocess.check_output(["Rscript", "-e", ECP, path], text=True).split()
    return float(seconds), [int(at) for at in found]


def _hits(found: list[int]) -> str:
    """How many of the breakpoints lie within two rows of a step."""
    length = ROWS // (STEPS + 1)
    return f"{count_hits(range(length, ROWS, length), found, within=2)} of {len(found)}"
