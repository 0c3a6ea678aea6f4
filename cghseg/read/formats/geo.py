"""GEO's series matrices and family files. Submitters choose the scale, and describe it in words."""

import re
from dataclasses import replace

from cghseg.errors import InputError, listing, warn
from cghseg.read.columns.format import Format, Reading, Request
from cghseg.read.columns.layout import Layout, read_columns, reverse
from cghseg.read.columns.manifest import Manifest
from cghseg.read.columns.traits import traits_in
from cghseg.read.containers.soft import Record
from cghseg.read.containers.table import Table
from cghseg.read.options import SCALES, ReadOptions

SCALE_WORDS = {
    "log2": r"log[ _(\[-]*(base)?[ -]*2(?![0-9])|base[ -]2\b|log[ -]?r[ -]ratio|\blrr\b",
    "log10": r"log[ _(\[-]*(base)?[ -]*10|base[ -]10",
}
REFERENCE = "reference|ref|normal|control|pool(ed)?|promega|germline"
TUMOUR = "test|tumou?r|sample|patient|case"
OVER = r"\b(?: dna| signal| channel)?\s*(?:/|over|to|vs\.?|versus)\s*\b"
DYES = {"cy5": "red", "cy3": "green", "red": "red", "green": "green"}


def read(table: Table, request: Request) -> Reading:
    options = request.options
    samples = [
        name
        for name in options.value_columns or table.records
        if name not in options.ignore_columns
    ]
    records = {name: table.records[name] for name in samples if name in table.records}
    platforms = sorted(
        {own for record in records.values() for own in record.get("platform_id", [])}
    )
    if len(platforms) > 1:
        raise InputError(
            f"{table.name}: its samples are on the platforms {listing(platforms)}. Give one "
            "platform's series matrix, or name its samples with --value-column."
        )
    manifest, platform = request.manifest, platforms[0] if platforms else "GPL…"
    if not manifest and (
        own := table.attached.get(platform) or next(iter(table.attached.values()), None)
    ):
        manifest = Manifest.of(own)
    if not manifest:
        raise InputError(
            f"{table.name}: it does not say where its probes lie. Give the table of its platform, "
            f"{platform}, with --positions FILE, or give the series' family SOFT file."
        )
    described = list(dict.fromkeys(filter(None, map(_description, records.values()))))
    quoted = " | ".join(text[:400] for text in described[:3]) or "nothing"
    scale = options.scale or _scale(table, list(records.values()), quoted)
    plain = replace(options, reverse=None, probe_column=table.label(0))
    layout = Layout("GEO series", values=samples, scale=scale)
    reading = read_columns(table, Request(plain, samples, manifest), layout)
    reading.notes.insert(
        0, f"{table.name}: taken as {scale}. Of the values, the submitter says: {quoted}"
    )

    block = reading.blocks[0]
    turned = [
        j for j, name in enumerate(block.samples) if _is_reversed(records.get(name, {}), options)
    ]
    for j in turned:
        reverse(table, block.values[j])
    if turned:
        names = listing(block.samples[j] for j in turned)
        note = f"{table.name}: {names} reversed, to tumour over reference."
        reading.notes.append(
            note
            if options.reverse
            else warn(f"{note} The description says so; --no-reverse overrules it.")
        )
    reading.traits = {name: _traits(record) for name, record in records.items()}
    return reading


def _description(record: Record) -> str:
    return " ".join(record.get("#value", []) + record.get("data_processing", [])).strip()


def _scale(table: Table, records: list[Record], quoted: str) -> str:
    """The one that every description names. That of the column outweighs that of the processing."""
    scales = set()
    for record in records:
        texts = (" ".join(record.get(key, [])).lower() for key in ("#value", "data_processing"))
        named = (
            [scale for scale, words in SCALE_WORDS.items() if re.search(words, text)]
            for text in texts
        )
        scales |= set(next(filter(None, named), ["unclear"]))
    if len(scales) != 1 or "unclear" in scales:
        raise InputError(
            f"{table.name}: the scale of its values is unclear. The submitter says: {quoted}. Give "
            f"--scale ({', '.join(SCALES)}), and --reverse if they are reference over tumour."
        )
    return scales.pop()


def _is_reversed(record: Record, options: ReadOptions) -> bool:
    """As the user says; or else as the description does, by roles or by dyes."""
    if options.reverse is not None:
        return options.reverse
    text = _description(record).lower()
    if re.search(f"(?:{TUMOUR}){OVER}(?:{REFERENCE})\\b", text):
        return False
    if re.search(f"\\b(?:{REFERENCE}){OVER}(?:{TUMOUR})", text):
        return True
    above = re.search(f"({'|'.join(DYES)}){OVER}(?:{'|'.join(DYES)})", text)
    label = "".join(record.get(f"label_{_channels(record)[0]}", [])).lower()
    tumour = options.tumour_dye or (DYES.get(label) if _reference_channel(record) else None)
    return bool(above and tumour and DYES[above[1]] != tumour)


def _reference_channel(record: Record) -> str | None:
    sources = {
        channel: " ".join(record.get(f"source_name_{channel}", [])).lower()
        for channel in ("ch1", "ch2")
    }
    found = [
        channel for channel, source in sources.items() if re.search(rf"\b({REFERENCE})\b", source)
    ]
    return found[0] if len(found) == 1 and all(sources.values()) else None


def _channels(record: Record) -> list[str]:
    """The tumour's first."""
    return ["ch2", "ch1"] if _reference_channel(record) == "ch1" else ["ch1", "ch2"]


def _traits(record: Record) -> dict[str, str]:
    tumour, other = _channels(record)
    traits = traits_in(record.get(f"characteristics_{tumour}", []))
    for key, value in traits_in(record.get(f"characteristics_{other}", [])).items():
        traits[f"{key} ({other})" if key in traits or _reference_channel(record) else key] = value
    named = {"title": record.get("title", []), "source": record.get(f"source_name_{tumour}", [])}
    return {key: cells[0] for key, cells in named.items() if cells} | traits


FORMAT = Format(lambda table: bool(table.records), read)
