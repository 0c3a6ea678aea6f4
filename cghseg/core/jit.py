"""How kernels are compiled: once, cached where possible, and free of the GIL."""

import shutil
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from functools import lru_cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

from cghseg.core.cache import borrow, key_of, writable_home
from cghseg.core.compile_notice import announce_compilation
from cghseg.core.numba_internals import cached_files, cached_in

Function = TypeVar("Function", bound=Callable[..., Any])
Signature = tuple[numba.types.Type, ...]

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_COMPILING = threading.RLock()


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, on its first call with each set of types.

    An argument that is a frozen dataclass of parameters arrives as a NumPy record with the same
    fields. Its values are never compiled in, so the cache cannot keep those of an experiment.
    """
    ready: dict[object, Callable[..., Any]] = {}
    # Numba crashes if it loads one signature twice, as it would for float and for np.float64.
    by_signature: dict[Signature, Callable[..., Any]] = {}

    @wraps(function)
    def call(*given: Any) -> Any:
        arguments = tuple(
            _as_record(value) if hasattr(value, "__dataclass_fields__") else value
            for value in given
        )
        types = _types(arguments)
        if types not in ready:
            signature = tuple(map(numba.typeof, arguments))
            with _COMPILING:
                if signature not in by_signature:
                    by_signature[signature] = _compiled(function, signature)
                ready[types] = by_signature[signature]
        return ready[types](*arguments)

    return cast(Function, call)


@lru_cache(maxsize=32)
def _as_record(params: Any) -> np.record:
    values = asdict(params)
    return np.rec.array([tuple(values.values())], [(name, float) for name in values])[0]


def _types(value: Any) -> object:
    """Whatever sets numba's types apart, found more quickly than numba finds those."""
    if isinstance(value, np.ndarray):
        flags = value.flags
        layout = "C" if flags.c_contiguous else "F" if flags.f_contiguous else "A"
        return value.dtype, value.ndim, layout, flags.writeable, flags.aligned
    if isinstance(value, tuple):
        return type(value).__name__, *map(_types, value)
    return type(value).__name__


def _compiled(function: Function, signature: Signature) -> Function:
    """Load a kernel from the cache. Compile it afresh if that is damaged or cannot be written."""
    if numba.config.DISABLE_JIT:
        return function
    if key := key_of(function.__module__, function.__name__, signature):
        with suppress(OSError), writable_home() as home:
            for source in key, None:
                try:
                    return _cached(function, signature, home / key, source)
                except Exception:  # A file that was cut off can raise anything as it is unpickled.
                    shutil.rmtree(home / key, ignore_errors=True)
    announce_compilation()
    return numba.njit(**_OPTIONS)(function)


def _cached(function: Function, signature: Signature, folder: Path, key: Path | None) -> Function:
    """Compile with this folder as the cache. If it is empty, try to fill it from the others."""
    compiled, folder = cached_in(folder, function, **_OPTIONS)
    if key and not cached_files(folder):
        borrow(key, folder)
    if not cached_files(folder):
        announce_compilation()
    compiled.compile(signature)
    return compiled


def subkernel(function: Function) -> Function:
    """Compile a function that only kernels call. It is cached as part of them."""
    return numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)


def reduction(function: Function) -> Function:
    """A subkernel whose sums may be added in any order, which lets them run in vectors."""
    return numba.njit(no_cpython_wrapper=True, fastmath={"reassoc"}, **_OPTIONS)(function)


def warm_up() -> None:
    """Start the compiler, which the first kernel would otherwise do."""
    _nothing()


@kernel
def _nothing() -> int:
    return 0
