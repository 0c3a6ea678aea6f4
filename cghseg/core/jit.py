"""How kernels are compiled: once, into numba's cache where possible, and free of the GIL."""

import hashlib
import operator
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, is_dataclass
from functools import cache, lru_cache, partial, wraps
from pathlib import Path
from types import FunctionType
from typing import Annotated, Any, TypeVar, cast, get_origin

import llvmlite.binding
import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable

from cghseg.core.progress import COMPILING, Tally

Function = TypeVar("Function", bound=Callable[..., Any])
_OPTIONS = {"nogil": True, "error_model": "numpy"}
_COMPILING = threading.Lock()
KERNELS: list[Callable[..., Any]] = []  # those whose modules have been imported

# A function that only kernels call. From Python it runs uncompiled, which suits a test.
subkernel = register_jitable(**_OPTIONS)
# A small subkernel, whose code is put into each loop that calls it
inlined = register_jitable(forceinline=True, **_OPTIONS)
# A subkernel whose sums may be added in any order, which lets them run in vectors
reduction = register_jitable(fastmath={"reassoc"}, **_OPTIONS)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, on its first call, for the types that it declares.

    An array of another type or layout is copied, so one that the kernel fills must be as declared.
    A frozen dataclass of parameters arrives as a NumPy record with the same fields. Its values are
    never compiled in, so the cache cannot keep those of an experiment.
    """
    KERNELS.append(function)
    converters = [_converter(kind) for kind in _argument_types(function)]

    @wraps(function)
    def call(*given: Any) -> Any:
        with _COMPILING:  # Numba crashes if two threads load the same code.
            ready = compiled(function)
        return ready(*map(operator.call, converters, given))

    return cast(Function, call)


def _argument_types(owner: Any) -> list[Any]:
    return [kind for name, kind in owner.__annotations__.items() if name != "return"]


def _converter(kind: Any) -> Callable[[Any], Any]:
    if get_origin(kind) is Annotated:
        return partial(_as_array, kind.__metadata__[0])
    if issubclass(kind, tuple):
        converters = [_converter(part) for part in _argument_types(kind)]
        return lambda parts: kind(*map(operator.call, converters, parts))
    return _as_record if is_dataclass(kind) else cast(Callable[[Any], Any], kind)


def _as_array(element: Any, values: Any) -> np.ndarray:
    array = np.ascontiguousarray(values, element)
    return array if array.flags.behaved else array.copy()  # aligned and writable


def _example(kind: Any) -> Any:
    if get_origin(kind) is Annotated:
        element, dimensions = kind.__metadata__
        return np.empty((0,) * dimensions, element)
    if issubclass(kind, tuple):
        return kind(*map(_example, _argument_types(kind)))
    return _converter(kind)(kind())


@lru_cache(maxsize=32)
def _as_record(params: Any) -> np.record:
    values = asdict(params)
    return np.rec.array([tuple(values.values())], [(name, float) for name in values])[0]


class _Announcer(event.Listener):
    def on_start(self, _: event.Event) -> None:
        Tally(COMPILING, 1)

    def on_end(self, _: event.Event) -> None:
        pass


@cache
def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """Load a kernel from the cache. Compile it afresh if that is damaged or cannot be written."""
    signature = tuple(numba.typeof(_example(kind)) for kind in _argument_types(function))
    named = _uniquely_named(function, signature)
    with event.install_listener("numba:compile", _Announcer()):
        with suppress(Exception):  # A file that was cut off can raise anything as it is unpickled.
            return numba.njit([signature], cache=True, **_OPTIONS)(named)
        with suppress(OSError, RuntimeError):  # No folder may be writable.
            numba.njit(cache=True, **_OPTIONS)(named).recompile()  # This empties its cache.
            return numba.njit([signature], cache=True, **_OPTIONS)(named)
        return numba.njit([signature], **_OPTIONS)(named)


def _uniquely_named(function: Callable[..., Any], signature: object) -> Callable[..., Any]:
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
