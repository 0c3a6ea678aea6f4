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
    costs = []
    for _ in range(repeats):
        start = time.perf_counter()
        child = subprocess.Popen(
            list(map(str, command)), stdout=subprocess.PIPE, stderr=subprocess.STDOUT
        )
        with child:
            said = child.stdout.read() if child.stdout else b""
            _, status, usage = os.wait4(child.pid, 0)
        if status:
            raise SystemExit(f"{command} failed:\n{said.decode()}")
        unit = 1 if sys.platform == "darwin" else 1024
        costs.append(Cost(time.perf_counter() - start, usage.ru_maxrss * unit))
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
