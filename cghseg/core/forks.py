"""Sharing out work that holds Python's lock, such as drawing, among copies of this process.

Forking is safe only where cghseg knows what every thread does. So it is off unless the command
turns it on, and a program that imports the library is never forked.
"""

import multiprocessing
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from multiprocessing.process import BaseProcess

from cghseg.core.progress import Tally

Task = Callable[[], object]
MOST_PROCESSES = 4
MAY_FORK = ContextVar("may_fork", default=False)


@contextmanager
def shared_out(tasks: Sequence[Task], processes: int, stage: str) -> Iterator[None]:
    """Other processes do the tasks while the block runs. Without any, this one does them after it.

    A task leaves its result on the disk. The share of a process that fails is done again here, so
    any error is raised as usual. Once the block is over, their progress is that of the `stage`.
    """
    count = min(processes, MOST_PROCESSES) if MAY_FORK.get() and sys.platform == "linux" else 0
    shares = [tasks[k::count] for k in range(count)] or [tasks]
    helpers: list[BaseProcess | None] = []
    try:
        helpers.extend(_started(share) if count else None for share in shares)
        yield
        tally = Tally(stage, len(tasks))
        for share, helper in zip(shares, helpers):
            if helper:
                helper.join()
            for task in share:
                if helper is None or helper.exitcode:
                    task()
                tally.add()
    finally:
        for helper in filter(None, helpers):
            helper.kill()
            helper.join()


def _started(tasks: Sequence[Task]) -> BaseProcess | None:
    helper = multiprocessing.get_context("fork").Process(target=_work, args=[tasks])
    with suppress(OSError), warnings.catch_warnings():  # There may be no room for a process.
        # The other threads are Arrow's idle pool and the progress bar, which no task needs.
        warnings.filterwarnings("ignore", ".*multi-threaded", DeprecationWarning)
        helper.start()
        return helper
    return None


def _work(tasks: Sequence[Task]) -> None:
    try:
        for task in tasks:
            task()
    except BaseException:
        sys.exit(1)
