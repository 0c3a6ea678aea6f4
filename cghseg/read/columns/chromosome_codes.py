"""Numbers that stand for the sex chromosomes, which differ from tool to tool."""

import re
from collections.abc import Mapping

from cghseg.data.genome import plain_name

USUAL = {23: "X", 24: "Y"}
AFFYMETRIX = {24: "X", 25: "Y", 26: "MT"}
PLINK = {23: "X", 24: "Y", 25: "XY", 26: "MT"}
MOUSE = {20: "X", 21: "Y"}
LONGEST_Y, LONGEST_MITOCHONDRION = 62_000_000, 20_000


def respelt(last: Mapping[str, int], stated: Mapping[int, str]) -> tuple[dict[str, str], str]:
    """New names for the codes that need them, and what was decided, in words."""
    codes, reason = decide_codes(last, stated)
    meanings = ", ".join(f"{name} is {key}" for name, key in codes.items())
    said = reason and f"chromosome {meanings or '23 is no sex chromosome'}, {reason}"
    # The usual codes are understood everywhere, so they may keep the user's spelling.
    if not stated and all(USUAL.get(int(plain_name(name))) == key for name, key in codes.items()):
        return {}, said
    return {name: re.sub("[0-9]+$", key, name) for name, key in codes.items()}, said


def decide_codes(last: Mapping[str, int], stated: Mapping[int, str]) -> tuple[dict[str, str], str]:
    """What the chromosomes that reach these positions stand for, and the reason in words.

    `stated` is what the file's format has. Nothing is decided if there is no such code.
    """
    names = {int(key): name for name in last if (key := plain_name(name)).isdecimal()}
    length = {number: last[name] for number, name in names.items()}
    if {"X", "Y", "Z"} & set(map(plain_name, last)) or not length:
        return {}, ""
    codes, reason = _codes(length, stated)
    return {names[number]: key for number, key in codes.items() if number in names}, reason


def _codes(length: dict[int, int], stated: Mapping[int, str]) -> tuple[Mapping[int, str], str]:
    highest = max(length)
    if highest in MOUSE and length.get(20, 0) > 120e6 and length.get(19, 0) < 65e6:
        return MOUSE, "as 20 is as long as a mouse's X"
    if highest < 23:
        return {}, ""
    if highest > 26:
        return {}, "as there are more than a human has"
    if 23 not in length and 24 in length:
        if stated.get(24) == "X":
            return stated, "as in this format"
        if length[24] > LONGEST_Y:
            return AFFYMETRIX, "as 24 is too long for Y"
        if length.get(25, 0) > LONGEST_MITOCHONDRION or len(length) > 12:
            return AFFYMETRIX, "as in Affymetrix's files, since there is no 23"
    if highest <= 24:
        return USUAL, "as is usual"
    if 0 < length.get(25, 0) <= LONGEST_MITOCHONDRION and 26 not in length:
        return USUAL | {25: "MT"}, "as 25 is as short as a mitochondrion"
    first = max(length.get(number, 0) for number in range(1, 6))
    shrinking = length.get(23, 0) < min(1.5 * length.get(22, 60e6), 0.9 * first)
    if shrinking and 23 in length and not 0 < length.get(26, 0) <= LONGEST_MITOCHONDRION:
        return {}, "as 23 is too short for a human X"
    if 23 not in length and stated:
        return stated, "as in this format"
    return PLINK, "as in PLINK's codes"
