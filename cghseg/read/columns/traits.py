"""Cells such as `stage: T1`, in which GEO keeps what is known of a sample."""

import re
from collections.abc import Iterable

TRAIT = re.compile(r"([^\W\d][^:;]{0,79}):(?!//|\\)\s*(.*)", re.DOTALL)


def traits_in(cells: Iterable[str]) -> dict[str, str]:
    """Each key's value, whichever cell it stands in. Old records have several in one cell."""
    traits: dict[str, str] = {}
    for cell in cells:
        parts = [part.strip() for part in cell.split(";") if part.strip()]
        for part in parts if all(map(TRAIT.fullmatch, parts)) else [cell]:
            if match := TRAIT.fullmatch(part.strip()):
                key, value = match[1].strip(), match[2].strip()
                is_new = traits.get(key, value) == value
                traits[key] = value if is_new else f"{traits[key]}; {value}"
    return traits
