"""Timing calls and whole processes, and laying out the answers."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

DATA = Path(os.environ.get("CGHSEG_TEST_DATA") or Path(__file__).parents[2] / "shared" / "data")
# A process inherits its parent's peak of memory, so a small one stands between.
LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=sys.stderr, check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    peak_bytes: int


def fastest(call: Callable[[], T], budget: float = 3.0) -> tuple[float, T]:
    """The best time of as many calls as start within the budget, and what they return."""
    best, deadline = float("inf"), time.perf_counter() + budget
    while (start := time.perf_counter()) < deadline:
        answer = call()
        best = min(best, time.perf_counter() - start)
    return best, answer


def side_by_side(
    theirs: Callable[[], float], ours: Callable[[], float], budget: float = 20.0
) -> tuple[float, float]:
    """The best times of two rivals that take turns, so that both meet the machine's changes."""
    ours_before, deadline, rounds = ours(), time.perf_counter() + budget, []
    while time.perf_counter() < deadline:
        rounds.append((theirs(), ours()))
    return min(pair[0] for pair in rounds), min(ours_before, *(pair[1] for pair in rounds))


def process(*command: object, repeats: int = 1) -> Cost:
    """The fastest of several runs of a command."""
    costs, unit = [], 1 if sys.platform == "darwin" else 1024
    for _ in range(repeats):
        words = [sys.executable, "-S", "-c", LAUNCHER, *map(str, command)]
        done = subprocess.run(words, capture_output=True, text=True)
        if done.returncode:
            raise SystemExit(f"{command} failed:\n{done.stderr}")
        seconds, peak = done.stdout.split()
        costs.append(Cost(float(seconds), int(peak) * unit))
    return min(costs)


def cghseg(*arguments: object, repeats: int = 1) -> Cost:
    return process(sys.executable, "-m", "cghseg", *arguments, repeats=repeats)


def dnacopy(probes: Path, segments: Path) -> Cost:
    script = Path(__file__).with_name("dnacopy.R")
    return process("Rscript", script, probes, segments)


def row(*cells: object) -> str:
    return f"| {' | '.join(map(str, cells))} |"


def heading(*names: str) -> str:
    return f"\n{row(*names)}\n{'|---' * len(names)}|"
