"""What suits a process that runs one command and ends. The library leaves all this alone."""

import ctypes
import gc
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import copy_context
from importlib import import_module

from cghseg.cli.compile import FIRST, fill

TRIM_THRESHOLD, MMAP_THRESHOLD, ARENA_MAX = -1, -3, -8  # glibc's numbers for malloc's settings
GRACE = 2  # seconds in which an interrupted run may tidy up


def tune_process() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Its threads would only sit idle.
    # Modules are never garbage, and searching through them is a fifth of a short run.
    gc.set_threshold(1_000_000, 10, 10)
    sys.setswitchinterval(0.0005)  # A thread that leaves a kernel soon gets its turn at Python.
    # Reuse the memory of freed arrays. Threads queue for the fresh pages that would replace it.
    if sys.platform != "linux":
        return
    with suppress(AttributeError, OSError):  # Another C library may lack the call.
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(MMAP_THRESHOLD, 32 << 20)
        mallopt(TRIM_THRESHOLD, 256 << 20)
        mallopt(ARENA_MAX, 1)


def stop_on_signals() -> None:
    """A scheduler's signal unwinds as Ctrl-C does, which removes half-written files.

    Python cannot interrupt a kernel, so a thread ends the process if it is slow to stop. That is
    as safe as any kill.
    """
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    signals, alarm = socket.socketpair()
    alarm.setblocking(False)
    signal.set_wakeup_fd(alarm.detach())

    def watch() -> None:
        [number] = signals.recv(1)
        time.sleep(GRACE)
        os._exit(128 + number)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def loading_meanwhile(jobs: int | None, to_segment: bool = True) -> Iterator[None]:
    """Start the compiler and import the stages on another thread, as Arrow parses the input."""
    import pyarrow

    from cghseg.core.parallel import WORTH_A_THREAD, choose_jobs

    def load() -> None:
        # Numba would import SciPy's linear algebra just to see that it is there. No kernel uses it.
        sys.modules.setdefault("scipy.linalg", None)  # type: ignore[arg-type]
        try:
            import_module("cghseg.core.jit").warm_up()
        finally:
            if sys.modules["scipy.linalg"] is None:
                del sys.modules["scipy.linalg"]
        import_module("cghseg.stages")

    pyarrow.set_cpu_count(choose_jobs(jobs, WORTH_A_THREAD))
    with ThreadPoolExecutor(1) as pool:
        loading = pool.submit(copy_context().run, load)
        if jobs == 1:
            loading.result()
        yield
        loading.result()
    if to_segment:
        fill(lambda module: module.endswith(FIRST))  # A helper may compile the others meanwhile.


@contextmanager
def compiling_ahead(jobs: int | None) -> Iterator[None]:
    """Given a second processor, it compiles half of a run's kernels into the cache."""
    from cghseg.core.parallel import WORTH_A_THREAD, choose_jobs

    if choose_jobs(jobs, WORTH_A_THREAD) == 1:
        yield
        return
    command = [sys.executable, "-P", "-m", "cghseg.cli.compile"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as helper:
        try:
            yield
        finally:
            helper.kill()
