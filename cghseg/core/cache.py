"""Where compiled kernels are kept.

Each folder holds one kernel, from one text of its source, for one processor and one set of
argument types. So nothing in it can be stale, and jobs that race to fill it write the same code.
"""

import hashlib
import os
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import llvmlite.binding
import numba

from cghseg.core.numba_internals import cached_files, copy_cached

PACKAGE = Path(__file__).parents[1]
OWN = Path(__file__).parent / "__pycache__" / "kernels"
BUILT = Path(__file__).parent / "built"  # filled when the wheel is built, and never written after
IMPORTS = re.compile(rb"^from (cghseg[\w.]*) import", re.MULTILINE)


def key_of(module: str, name: str, types: object) -> Path | None:
    """The folder of a module's kernel within any cache, or None if its source is not at hand."""
    if not _source(module):
        return None
    return Path(_module_folder(module), _digest(repr((name, types, _target())).encode()))


@contextmanager
def writable_home() -> Iterator[Path]:
    """The first cache that can be written; failing that, one that ends with the block."""
    if home := _home():
        yield home
        return
    with TemporaryDirectory(prefix="cghseg-", ignore_cleanup_errors=True) as scratch:
        yield Path(scratch)


def borrow(key: Path, target: Path) -> None:
    """Copy a kernel from any cache that has it, since numba reads none that it cannot write."""
    for home in BUILT, *_homes():
        with suppress(OSError):
            if cached_files(home / key):
                copy_cached(home / key, target)
                return


@cache
def _module_folder(module: str) -> str:
    """Kernels inline their helpers and constants, so the name follows all that they import."""
    modules, pending = {module}, [module]
    while pending:
        found = {name.decode() for name in IMPORTS.findall(_source(pending.pop()))} - modules
        modules, pending = modules | found, pending + list(found)
    stem = module.removeprefix("cghseg.")
    name = f"{stem}-{_digest(b''.join(map(_source, sorted(modules))))}"
    if _home() == OWN:  # Elsewhere, the others may be those of another installation.
        for outdated in set(OWN.glob(f"{stem}-*")) - {OWN / name}:
            shutil.rmtree(outdated, ignore_errors=True)
    return name


@cache
def _source(module: str) -> bytes:
    path = PACKAGE.parent.joinpath(*module.split(".")).with_suffix(".py")
    return path.read_bytes() if path.is_file() else b""


@cache
def _home() -> Path | None:
    for home in _homes():
        with suppress(OSError):
            home.mkdir(parents=True, exist_ok=True)
            if os.access(home, os.W_OK):
                return home
    return None


def _homes() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen) / "cghseg"
    if sys.platform != "win32":  # There, the path would be too long.
        yield OWN
    caches = os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_CACHE_HOME")
    with suppress(RuntimeError):  # The user may have no home.
        yield Path(caches or Path.home() / ".cache") / "cghseg" / "kernels"


@cache
def _target() -> tuple[object, ...]:
    features = ""
    with suppress(RuntimeError):  # Some systems do not tell.
        features = llvmlite.binding.get_host_cpu_features().flatten()
    asked = sorted(
        item
        for item in os.environ.items()
        if item[0].startswith("NUMBA_") and "CACHE" not in item[0] and "THREAD" not in item[0]
    )
    return llvmlite.binding.get_host_cpu_name(), features, asked, numba.__version__, sys.version


def _digest(text: bytes) -> str:
    return hashlib.sha256(text).hexdigest()[:16]
