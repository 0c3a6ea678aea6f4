"""Showing the stage that is running: as a bar in a terminal, or as rare lines in a log."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from cghseg.cli.process import compiling_ahead
from cghseg.cli.terminal import say
from cghseg.core.context import setting
from cghseg.core.progress import COMPILING, LISTENER

QUIET_SECONDS = 10  # between lines of progress in a log
LEAST_SECONDS, LEAST_SHARE = 5, 0.1  # of a stage's work that is timed before the rest is estimated


class Pace:
    """A stage is timed from its first finished step, which may have waited for anything."""

    def __init__(self) -> None:
        self.stage = ""
        self.first: tuple[float, float] | None = None  # that step's time, and the work then done

    def describe(self, stage: str, done: float, total: float) -> str:
        now, text = time.monotonic(), f"{stage}: {done / max(total, 1):.0%}"
        if stage != self.stage or not done or not self.first:
            self.stage, self.first = stage, (now, done) if done else None
            return text
        seconds, work = now - self.first[0], done - self.first[1]
        if seconds < LEAST_SECONDS or work < LEAST_SHARE * total:
            return text
        left = seconds * (total - done) / work
        return f"{text}, about {f'{left:.0f} s' if left < 120 else f'{left / 60:.0f} min'} left"


@contextmanager
def showing_progress(jobs: int | None) -> Iterator[None]:
    pace, said, has_compiled, bars = Pace(), time.monotonic(), False, None
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import BarColumn, Progress

        console = Console(stderr=True)
        bars = Progress("{task.description}", BarColumn(), console=console, transient=True)
        bar = bars.add_task("")

    def report(stage: str, done: float, total: float) -> None:
        nonlocal said, has_compiled
        text = pace.describe(stage, done, total)
        if stage == COMPILING:
            if not has_compiled:
                say("Compiling. This is done once, then cached.")
                cleanup.enter_context(compiling_ahead(jobs))
            has_compiled, said = True, time.monotonic()
        elif bars:
            bars.update(bar, description=text, completed=done, total=total)
            (bars.start if done < total else bars.stop)()
        elif time.monotonic() - said > QUIET_SECONDS and done < total:
            say(text)
            said = time.monotonic()

    with setting(LISTENER, report), ExitStack() as cleanup:
        if bars:
            cleanup.callback(bars.stop)
        yield
