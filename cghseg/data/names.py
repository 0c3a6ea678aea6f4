"""Users' names and labels: how they are cleaned, compared and listed."""

import hashlib
import re
import unicodedata
from collections.abc import Collection, Iterable
from functools import lru_cache

MISSING = [
    "", "na", "n/a", "n.a.", "n.a", "nan", "-nan", "null", "none", "nd", "missing", "<na>", "\\n",
    "#n/a", "#na", "#nv", "#num!", "#div/0!", "1.#qnan", "-1.#ind", "1.#ind",
    ".", "?", "-", "--", "---", "–", "—",
]  # fmt: skip


def tidy(cell: str) -> str:
    """A name without stray spaces or marks, with its accents encoded in one way."""
    if cell.isascii():
        return cell.strip()
    return unicodedata.normalize("NFC", cell.replace("\u00a0", " ").strip().strip("\ufeff\u200b"))


@lru_cache(maxsize=1 << 17)
def squash(name: str) -> str:
    """A column's name as it is compared: letters and digits, in lower case."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFC", name).casefold())


def longest_prefix(name: str, among: Collection[str]) -> str | None:
    """The longest of these names that this one starts with, as P1-T2 does with P1."""
    starts = (name[: gap.start()] for gap in re.finditer(r"[\W_]", name))
    return max((start for start in starts if start in among), key=len, default=None)


def name_list(names: Iterable[str]) -> str:
    """Names joined by commas, with quotes as in CSV round any that holds one."""
    return ",".join(_quoted(name) for name in names)


def _quoted(name: str) -> str:
    if "," in name or '"' in name:
        return '"' + name.replace('"', '""') + '"'
    return name


def slug(name: str, among: Collection[str] = ()) -> str:
    """A name that is safe in a path. A checksum keeps it distinct if it had to change, or if one
    among the others differs from it only in case, which macOS and Windows ignore.
    """
    safe = re.sub(r"[^A-Za-z0-9+-]", "_", name)[:60]
    clashes = any(other != name and other.casefold() == name.casefold() for other in among)
    if safe == name and not clashes:
        return safe
    return f"{safe}_{hashlib.sha256(name.encode()).hexdigest()[:6]}"
