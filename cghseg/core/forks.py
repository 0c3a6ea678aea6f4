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
from multiprocessing.synchronize import Lock

from cghseg.core.progress import tracked

Task = Callable[[], object]
MOST_HELPERS = 3
MAY_FORK = ContextVar("may_fork", default=False)


@contextmanager
def shared_out(tasks: Sequence[Task], helpers: int, stage: str) -> Iterator[None]:
    """Other processes start on the tasks while the block runs, and this one joins in after it.

    A task leaves its result on the disk. If a helper fails, all are done again here, so any error
    is raised as usual. Once the block is over, their progress is that of the `stage`.
    """
    started: list[BaseProcess] = []
    claims: list[Lock] = []  # Whichever process takes a task's lock does that task.
    try:
        if helpers and MAY_FORK.get() and sys.platform == "linux":
            with suppress(OSError):  # There may be no room for a process, or for a lock.
                claims = [multiprocessing.get_context("fork").Lock() for _ in tasks]
                started.extend(_helper(tasks, claims) for _ in range(min(helpers, MOST_HELPERS)))
        yield
        for k in tracked(stage, range(len(tasks))):
            if not started or claims[k].acquire(block=False):
                tasks[k]()
        for helper in started:
            helper.join()
        for task in tasks if any(helper.exitcode for helper in started) else ():
            task()
    finally:
        for helper in started:
            helper.kill()
            helper.join()


def _helper(tasks: Sequence[Task], claims: list[Lock]) -> BaseProcess:
    def work() -> None:
        try:
            for task, claim in zip(tasks, claims):
                if claim.acquire(block=False):
                    task()
        except BaseException:
            sys.exit(1)

    helper = multiprocessing.get_context("fork").Process(target=work)
    # The other threads are Arrow's idle pool and the progress bar, which no task needs.
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        helper.start()
    return helper
