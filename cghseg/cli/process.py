"""Settings that suit a process which runs one command and ends. The library leaves them alone."""

import atexit
import ctypes
import gc
import os
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from importlib import import_module

TRIM_THRESHOLD, MMAP_THRESHOLD, ARENA_MAX = -1, -3, -8  # glibc's numbers for malloc's settings


def tune_process() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Its threads would only sit idle.
    # Modules are never garbage, and searching through them is a fifth of a short run.
    gc.set_threshold(200_000, 10, 10)
    atexit.register(gc.freeze)
    sys.setswitchinterval(0.0005)  # A thread that leaves a kernel soon gets its turn at Python.
    # Reuse the memory of freed arrays. Threads queue for the fresh pages that would replace it.
    if sys.platform != "linux":
        return
    with suppress(AttributeError, OSError):  # Another C library may lack the call.
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(MMAP_THRESHOLD, 32 << 20)
        mallopt(TRIM_THRESHOLD, 256 << 20)
        mallopt(ARENA_MAX, 1)


def use_threads(jobs: int | None) -> None:
    """Arrow, which parses the input, has threads of its own."""
    import pyarrow

    from cghseg.core.parallel import WORTH_A_THREAD, choose_jobs

    pyarrow.set_cpu_count(choose_jobs(jobs, WORTH_A_THREAD))


@contextmanager
def loading_meanwhile(jobs: int | None, modules: list[str]) -> Iterator[None]:
    """Start the compiler and import modules on another thread, as Arrow parses the input."""

    def load() -> None:
        import_module("cghseg.core.jit").warm_up()
        for name in modules:
            import_module(name)

    if jobs == 1:
        load()
        yield
        return
    with ThreadPoolExecutor(1) as pool:
        loading = pool.submit(load)
        yield
        loading.result()
