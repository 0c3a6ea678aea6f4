"""Running independent tasks on threads."""

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache

from threadpoolctl import ThreadpoolController

from cghseg.core.arrays import Map
from cghseg.core.progress import LISTENER
from cghseg.errors import check_count

WORTH_A_THREAD = 20_000  # values in the largest task; smaller ones mostly wait for Python
VALUES_AT_ONCE = 20_000_000  # Each takes about 50 bytes while it is worked on.


def choose_jobs(jobs: int | None, largest: int) -> int:
    """The number of threads for tasks of up to `largest` values."""
    if jobs is not None:
        check_count("--jobs", jobs, 1)
    if largest < WORTH_A_THREAD:
        return 1
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return jobs or min(allowed or 1, max(2, VALUES_AT_ONCE // largest))


@cache
def _controller() -> ThreadpoolController:
    """Finding the libraries that are loaded is slow, and NumPy's is the one that matters."""
    return ThreadpoolController()


@contextmanager
def threads(jobs: int) -> Iterator[Map]:
    """A `map` over that many threads. BLAS keeps to one, so its rounding never varies."""
    with _controller().limit(limits=1, user_api="blas"):
        if jobs == 1:
            yield map
            return
        pool = ThreadPoolExecutor(jobs, initializer=LISTENER.set, initargs=(LISTENER.get(),))
        try:
            yield pool.map
        finally:
            pool.shutdown(cancel_futures=True)
