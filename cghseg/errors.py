"""The one error that bad input raises, the one warning, and help with their wording."""

import re
import warnings
from collections.abc import Collection, Iterable, Iterator
from numbers import Integral

OfSamples = tuple[str, Collection[str]]  # a text with {} for the samples' names, and those names

# The flags whose keywords have other names
KEYWORDS = {
    "breakpoints": "n_breakpoints",
    "chrom": "chroms",
    "group": "groups",
    "ignore-column": "ignore_columns",
    "no-reverse": "reverse",
    "value-column": "value_columns",
    "with": "with_",
}


class InputError(ValueError):
    """Input or options that cannot be used. The message names the place and the cure."""

    def __init__(self, *arguments: object) -> None:
        """A traceback shows the Python keyword of each flag in the message."""
        super().__init__(*arguments)
        flags = dict.fromkeys(re.findall(r"(?<![\w-])--([a-z][a-z-]+)", str(self)))
        if pairs := [f"--{f} is {KEYWORDS.get(f, f.replace('-', '_'))}=" for f in flags]:
            self.add_note(f"In Python, {', and '.join(pairs)}.")


class SegmentFileError(InputError):
    """Segments were given where probes are needed."""


class CghsegWarning(UserWarning):
    """Something a user should know about a result that is otherwise complete."""


class Minor(str):
    """The text of a warning about details of a few samples, which the report folds away."""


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


def some_samples(names: Iterable[object]) -> str:
    """One sample by its name, and several by their number and the first few names."""
    names = list(names)
    return listing(names) if len(names) == 1 else f"{len(names):,} samples ({listing(names, 5)})"


def worded(texts: Iterable[OfSamples]) -> Iterator[str]:
    """Each text that is about any sample, with the names in it."""
    return (type(text)(text.format(some_samples(names))) for text, names in texts if len(names))


def check_count(name: str, value: object, least: int) -> None:
    """Refuse anything but a whole number from `least` up."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number, {least} or more; got {value!r}.")


def check_level(alpha: float) -> None:
    if not 0 < alpha <= 1:
        raise InputError(f"alpha must be above 0 and at most 1; got {alpha!r}.")
