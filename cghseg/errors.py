"""The one error that bad input raises, the one warning, and help with their wording."""

import warnings
from collections.abc import Iterable


class InputError(ValueError):
    """Input or options that cannot be used. The message names the place and the cure."""


class CghsegWarning(UserWarning):
    """Something a user should know about a result that is otherwise complete."""


def warn(message: str) -> str:
    """Give the message as a warning, and return it for the record."""
    warnings.warn(message, CghsegWarning, stacklevel=3)
    return message


def listing(names: Iterable[object], most: int = 8) -> str:
    """The first few names, quoted, for a message."""
    shown = [repr(str(name)[:60]) for name in names]
    more = f" and {len(shown) - most:,} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + more


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
