"""How far reading has come, for a caller that asks. It is set round the call, as it is seldom
wanted and would otherwise pass through every format.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from cghseg.core.progress import Progress, Tally

_LISTENER: ContextVar[Progress | None] = ContextVar("listener", default=None)


@contextmanager
def reporting_to(progress: Progress | None) -> Iterator[None]:
    token = _LISTENER.set(progress)
    try:
        yield
    finally:
        _LISTENER.reset(token)


def reading(total: int) -> Tally:
    return Tally(_LISTENER.get(), "Reading", total)
