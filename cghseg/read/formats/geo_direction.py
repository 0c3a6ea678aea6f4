"""Which way up a GEO sample's ratios are, from its description, its dyes and its sources."""

import re
from typing import NamedTuple

from cghseg.read.containers.soft import Record

SURELY_REFERENCE = "reference|ref|pool(?:ed)?|promega|control"
REFERENCE = f"{SURELY_REFERENCE}|normal|germline|healthy"
TUMOUR = "test|tumou?r|cancer|sample|patient|case|experiment(?:al)?"
DISEASED = r"tumou?r|cancer|\w+oma|leuka?emia|metasta\w+|cell line"
# What may stand above or below the line of a ratio
TERMS = {
    "tumour": TUMOUR,
    "reference": REFERENCE,
    "ch1": r"ch(?:annel)?[ _-]?(?:1|one)",
    "ch2": r"ch(?:annel)?[ _-]?(?:2|two)",
    "red": r"cy(?:anine)?[ _-]?5|red|r(?:processedsignal)?|f?635(?: ?nm)?|(?:alexa\D{0,8})?647",
    "green": r"cy(?:anine)?[ _-]?3|green|g(?:processedsignal)?|f?532(?: ?nm)?|(?:alexa\D{0,8})?555",
}
OPPOSITES = ("tumour", "reference"), ("ch1", "ch2"), ("red", "green")
# Between the two: a word or two that qualify them, and the line or a word for it
FILLER = (
    r"(?:[ _-]*(?:\(\w+\)|dna|gdna|signals?|channel|intensit\w+|dye|sample|values?|mean|median))*"
)
DIVIDES = r"/|:|\b(?:over|to|vs|versus|divided by|minus|relative to|against)\b\.?"
OVER = rf"{FILLER}[ )]*(?:{DIVIDES})[ (]*(?:the |matched |log2 ?\(?)*"


class Direction(NamedTuple):
    is_reversed: bool | None  # None if it cannot be worked out
    reason: str


def direction(record: Record, tumour_dye: str | None) -> Direction:
    """The column's own description outweighs that of the processing."""
    for key in "#value", "data_processing":
        text = " ".join(record.get(key, [])).lower()
        if ratios := _ratios_in(text):
            return _agreed([_judged(above, below, record, tumour_dye) for above, below in ratios])
    if not any(key.endswith("_ch2") for key in record) and not tumour_dye:
        return Direction(False, "there is one channel, so the reference is below")
    return Direction(None, "the description does not say which channel is above")


def _ratios_in(text: str) -> list[tuple[str, str]]:
    pairs = [pair for one in OPPOSITES for pair in (one, one[::-1])]
    return [(a, b) for a, b in pairs if _has_word(f"(?:{TERMS[a]}){OVER}(?:{TERMS[b]})", text)]


def _has_word(pattern: str, text: str) -> bool:
    return bool(re.search(rf"(?<![a-z0-9])(?:{pattern})(?![a-z0-9])", text))


def _judged(above: str, below: str, record: Record, tumour_dye: str | None) -> Direction:
    said = f"the values are {above} over {below}"
    if above in OPPOSITES[0]:
        return Direction(above == "reference", said)
    channel, dyes = tumour_channel(record), _dyes(record)
    if tumour_dye:
        channel = next((name for name, dye in dyes.items() if dye == tumour_dye), None)
    tumour = channel if above in OPPOSITES[1] else tumour_dye or dyes.get(channel or "")
    if tumour is None:
        return Direction(None, f"{said}, but nothing says which of those is the tumour")
    source = "the sources" if tumour == channel else "the sources and dyes"
    if tumour_dye:
        source = "--tumour-dye"
    return Direction(tumour != above, f"{said}, and by {source} the tumour is {tumour}")


def _agreed(readings: list[Direction]) -> Direction:
    known = [reading for reading in readings if reading.is_reversed is not None]
    if len({reading.is_reversed for reading in known}) > 1:
        return Direction(None, "; but also ".join(reading.reason for reading in known))
    return (known or readings)[0]


def _dyes(record: Record) -> dict[str, str]:
    """Each channel's. One label says the other too."""
    for channel, other in OPPOSITES[1], OPPOSITES[1][::-1]:
        label = " ".join(record.get(f"label_{channel}", [])).lower()
        dyes = [dye for dye in OPPOSITES[2] if _has_word(TERMS[dye], label)]
        if len(dyes) == 1:
            return {channel: dyes[0], other: "green" if dyes[0] == "red" else "red"}
    return {}


def tumour_channel(record: Record) -> str | None:
    """By the most telling word that only one channel's source has."""
    sources = {ch: " ".join(record.get(f"source_name_{ch}", [])).lower() for ch in OPPOSITES[1]}
    for words, is_tumour in (SURELY_REFERENCE, False), (REFERENCE, False), (DISEASED, True):
        channels = [name for name in sources if re.search(rf"\b(?:{words})s?\b", sources[name])]
        if len(channels) == 1 and all(sources.values()):
            return channels[0] if is_tumour else "ch2" if channels[0] == "ch1" else "ch1"
    return None
