"""Lists, numbers and paths as a reader would have them in a sentence."""

import re
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import PureWindowsPath
from typing import NamedTuple
from urllib.parse import quote

from markupsafe import Markup

NAMED = 4  # items in a list, before "and 3 more"


class Finding(NamedTuple):
    topic: str
    text: str  # plain text, or markup with links
    evidence: str  # the id of the section that shows it


def series(items: Sequence[str], last_word: str = "and", most: int = NAMED) -> str:
    """The first few, as in "a, b and 3 more". If any item is markup, so is the result."""
    most += len(items) == most + 1  # The last one takes no more room than "1 more".
    shown = list(items[:most]) + [f"{len(items) - most:,} more"] * (len(items) > most)
    kind = Markup if any(isinstance(item, Markup) for item in shown) else str
    parts = [kind(", ").join(shown[:-1]), *shown[-1:]]
    return kind(f" {last_word} ").join(part for part in parts if part)


def link(text: str, target: str) -> Markup:
    """A link to an element of the page."""
    return Markup(f'<a href="#{escape(target)}">{escape(text)}</a>')


def sample_link(name: str) -> Markup:
    return link(name, f"page={quote(name, safe='')}")


def length_name(bases: float) -> str:
    if bases >= 1e6:
        return f"{bases / 1e6:,.1f} Mb"
    return f"{bases / 1e3:,.0f} kb" if bases >= 1e3 else f"{bases:.0f} bp"


def file_name(path: str) -> str:
    return PureWindowsPath(path).name  # It takes either kind of slash.


def without_folders(text: str, files: Iterable[str]) -> str:
    """The text with the paths of these files cut to their names, since reports get shared."""
    folders = r"""(?<![^\s'"(])[^\s'"(]*[/\\](?:[^/\\:'"]*[/\\])*?"""
    for name in (name for name in map(file_name, files) if name and name in text):
        text = re.sub(f"{folders}(?={re.escape(name)})", "", text)
    return text
