"""Messages, all on standard error."""

import sys
from collections.abc import Iterable

MOST_NOTES = 12

_warned: set[str] = set()


def printable(text: str) -> str:
    """Text from a file must not reach the terminal as control codes."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)


def say(text: str) -> None:
    print(printable(text), file=sys.stderr)


def show_warning(message: Warning | str, *_: object, **__: object) -> None:
    if str(message) not in _warned:
        _warned.add(str(message))
        say(f"Warning: {message}")


def show_notes(notes: Iterable[str]) -> None:
    fresh = [note for note in notes if note not in _warned]
    _warned.update(fresh)
    for note in fresh[:MOST_NOTES]:
        say(f"Note: {note}")
    if len(fresh) > MOST_NOTES:
        say(f"Note: {len(fresh) - MOST_NOTES} more, which `cghseg check` lists.")
