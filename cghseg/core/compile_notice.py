"""Telling a user that the wait is for the compiler. This module is quick to import."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

_PENDING: list[Callable[[], None]] = []


@contextmanager
def on_first_compilation(notify: Callable[[], None]) -> Iterator[None]:
    """Call `notify` once if a kernel that is not in the cache is compiled within the block."""
    _PENDING.append(notify)
    try:
        yield
    finally:
        _PENDING.clear()


def announce_compilation() -> None:
    if _PENDING:
        _PENDING.pop()()
