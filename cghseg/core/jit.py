"""How kernels are compiled: once, into numba's cache where possible, and free of the GIL."""

import hashlib
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from functools import cache, lru_cache, wraps
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

import llvmlite.binding
import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable

from cghseg.core.compile_notice import announce_compilation

Function = TypeVar("Function", bound=Callable[..., Any])
Signature = tuple[numba.types.Type, ...]

_OPTIONS = {"nogil": True, "error_model": "numpy"}
_COMPILING = threading.RLock()

# A function that only kernels call. From Python it runs uncompiled, which suits a test.
subkernel = register_jitable(**_OPTIONS)
# A subkernel whose sums may be added in any order, which lets them run in vectors
reduction = register_jitable(fastmath={"reassoc"}, **_OPTIONS)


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


class _Announcer(event.Listener):
    def on_start(self, _: event.Event) -> None:
        announce_compilation()

    def on_end(self, _: event.Event) -> None:
        pass


def _compiled(function: Callable[..., Any], signature: Signature) -> Callable[..., Any]:
    """Load a kernel from the cache. Compile it afresh if that is damaged or cannot be written."""
    named = _uniquely_named(function, signature)
    with event.install_listener("numba:compile", _Announcer()):
        with suppress(Exception):  # A file that was cut off can raise anything as it is unpickled.
            return numba.njit([signature], cache=True, **_OPTIONS)(named)
        with suppress(OSError, RuntimeError):  # No folder may be writable.
            numba.njit(cache=True, **_OPTIONS)(named).recompile()  # This empties its cache.
            return numba.njit([signature], cache=True, **_OPTIONS)(named)
        return numba.njit([signature], **_OPTIONS)(named)


def _uniquely_named(function: Callable[..., Any], signature: Signature) -> Callable[..., Any]:
    """A copy of the function, whose name changes with anything that would change its machine code.

    Numba names its cache files after the function, and checks only that function's own source
    file. Under this name, a change to a helper is never missed, and jobs that race to write one
    file all write the same code.
    """
    digest = hashlib.sha256(f"{signature} {_environment()}".encode()).hexdigest()[:12]
    named = FunctionType(function.__code__, function.__globals__)
    named.__qualname__ = f"{function.__name__}_{digest}"
    return named


@cache
def _environment() -> str:
    """The compiler, the processor, and the source of `core`, which holds all shared subkernels."""
    source = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
    processor = [os.environ.get("NUMBA_CPU_NAME"), llvmlite.binding.get_host_cpu_name()]
    with suppress(RuntimeError):  # Some systems do not tell.
        processor.append(llvmlite.binding.get_host_cpu_features().flatten())
    return f"{numba.__version__} {processor} {hashlib.sha256(source).hexdigest()}"


def warm_up() -> None:
    """Start the compiler, which the first kernel would otherwise do."""
    _nothing()


@kernel
def _nothing() -> int:
    return 0
