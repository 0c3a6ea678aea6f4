"""Telling the caller how far a long stage has come."""

import threading
from collections.abc import Callable

Progress = Callable[[str, float, float], None]  # the stage, the work done, and the work in all


class Tally:
    """The work of one stage, which any thread may add to."""

    def __init__(self, progress: Progress | None, stage: str, total: float) -> None:
        self._progress, self._stage, self._total = progress, stage, total
        self._done, self._lock = 0.0, threading.Lock()
        self.add(0)

    def add(self, work: float = 1) -> None:
        with self._lock:
            self._done += work
            if self._progress:
                self._progress(self._stage, self._done, self._total)
