"""All that relies on more of numba than it documents.

pyproject.toml sets an upper bound on numba for this module's sake. Before raising it, run
tests/core/test_numba_internals.py, which checks each assumption that is made here.
"""

import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any
from uuid import uuid4

import numba
from numba.core import cgutils


def cached_in(folder: Path, function: Callable[..., Any], **options: Any) -> tuple[Any, Path]:
    """A compiled function whose cache lies under a folder, and the folder of its files."""
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        compiled = numba.njit(cache=True, **options)(function)
    finally:
        numba.config.CACHE_DIR = usual
    return compiled, Path(compiled.stats.cache_path)


def cached_files(folder: Path) -> list[Path]:
    """The machine code under a folder and then its index, or nothing if there is no index."""
    index = next(folder.rglob("*.nbi"), None)
    return [*index.parent.glob("*.nbc"), index] if index else []


def copy_cached(source: Path, target: Path) -> None:
    """Copy a function's cache. Each file appears whole, and the index last."""
    for file in cached_files(source):
        partial = target / f"{uuid4()}.partial"
        shutil.copyfile(file, partial)
        partial.replace(target / file.name)


def element_address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """Within an intrinsic of a matrix, a row and a column: the pointer to that element."""
    array = context.make_array(signature.args[0])(context, builder, args[0])
    return cgutils.get_item_pointer(context, builder, signature.args[0], array, args[1:3])
