"""Where compiled kernels are kept.

Each folder holds one kernel, from one text of its source, for one processor and one set of
argument types. So nothing in it can be stale, and jobs that race to fill it write the same code.
"""

import atexit
import hashlib
import os
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import llvmlite.binding
import numba

PACKAGE = Path(__file__).parents[1]
OWN = Path(__file__).parent / "__pycache__" / "kernels"
IMPORTS = re.compile(rb"^from (cghseg[\w.]*) import", re.MULTILINE)


def folder_for(module: str, name: str, types: object) -> Path | None:
    """The folder of a module's kernel, or None if there is nowhere to write.

    Numba reads no cache that it cannot write, so a kernel in a read-only one is copied out of it.
    """
    if not _source(module):
        return None
    path = Path(_module_folder(module), _digest(repr((name, types, _target())).encode()))
    home = _home()
    if home is None or not (home / path).exists():
        for other in _homes():
            with suppress(OSError):
                if any((other / path).rglob("*.nbc")):
                    home = home or Path(_scratch().name)
                    _copy(other / path, home / path)
                    break
    return None if home is None else home / path


def _copy(source: Path, target: Path) -> None:
    """Whole or not at all, and without the source's permissions."""
    target.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=target.parent) as partial:
        for file in source.glob("*/*.nb[ci]"):
            copy = Path(partial, "kernel", file.relative_to(source))
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, copy)
        Path(partial, "kernel").rename(target)


@cache
def _scratch() -> TemporaryDirectory[str]:
    folder = TemporaryDirectory(prefix="cghseg-", ignore_cleanup_errors=True)
    atexit.register(folder.cleanup)
    return folder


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
