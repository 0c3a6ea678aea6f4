"""Telling the caller how far a long stage has come."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")
Progress = Callable[[str, float, float], None]  # the stage, the work done, and the work in all
LISTENER: ContextVar[Progress | None] = ContextVar("listener", default=None)
COMPILING = "Compiling"  # It may interrupt any other stage.


class Tally:
    """The work of one stage, which any thread may add to."""

    def __init__(self, stage: str, total: float) -> None:
        self._progress, self._stage, self._total = LISTENER.get(), stage, total
        self._done, self._lock = 0.0, threading.Lock()
        self.add(0)

    def add(self, work: float = 1) -> None:
        with self._lock:
            self._done += work
            if self._progress:
                self._progress(self._stage, self._done, self._total)


def tracked(stage: str, steps: Sequence[T]) -> Iterator[T]:
    """The steps of a loop, each of which counts once the loop has dealt with it."""
    tally = Tally(stage, len(steps))
    for step in steps:
        yield step
        tally.add()
