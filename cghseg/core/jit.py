"""How kernels are compiled: once, cached where possible, and free of the GIL."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

import numba
from numba.core import caching, event, runtime

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


class _QuickCache(caching.FunctionCache):
    """Loads a kernel without first loading the compiler, which is a quarter of a short run."""

    NEWEST_NUMBA = 0, 68  # This uses numba's internals, so later versions take the usual way.

    def load_overload(self, signature: Any, context: Any) -> Any:
        runtime.rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    compiled = numba.njit(**_OPTIONS)(function)
    with suppress(RuntimeError):  # If no cache folder is writable, each process compiles its own.
        if numba.version_info.short <= _QuickCache.NEWEST_NUMBA:
            compiled._cache = _QuickCache(function)  # noqa: SLF001
        else:
            compiled.enable_caching()
    return compiled


def subkernel(function: Function) -> Function:
    """Compile a function that only kernels call. It is cached as part of them."""
    return numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)


def reduction(function: Function) -> Function:
    """A subkernel whose sums may be added in any order, which lets them run in vectors."""
    return numba.njit(no_cpython_wrapper=True, fastmath={"reassoc"}, **_OPTIONS)(function)


@contextmanager
def on_first_compilation(notify: Callable[[], None]) -> Iterator[None]:
    """Call `notify` once if a kernel that is not in the cache is compiled within the block."""
    pending = [notify]

    class Listener(event.Listener):
        def on_start(self, _: object) -> None:
            if pending:
                pending.pop()()

        def on_end(self, _: object) -> None:
            """Only the start is of interest."""

    with event.install_listener("numba:compile", Listener()):
        yield
