"""GEO's series matrices and family files. Submitters choose the scale, and describe it in words."""

import re
from collections import defaultdict
from dataclasses import replace

from cghseg.errors import listing, warn
from cghseg.options import SCALES, ReadOptions
from cghseg.read.blocks import Block
from cghseg.read.columns.layout import Layout, read_columns, reverse
from cghseg.read.columns.manifest import Manifest
from cghseg.read.columns.not_ratios import refusal
from cghseg.read.columns.reading import Reading, Request
from cghseg.read.columns.scales import DIVIDE, check_scale
from cghseg.read.columns.traits import traits_in
from cghseg.read.containers.soft import Record
from cghseg.read.containers.table import Table
from cghseg.read.formats.geo_direction import Direction, direction, tumour_channel

SCALE_WORDS = {
    "log2": r"log[ _(\[-]*(base)?[ -]*2(?![0-9])|base[ -]2\b|log[ -]?r[ -]ratio|\blrr\b",
    "log10": r"log[ _(\[-]*(base)?[ -]*10|base[ -]10",
}


def recognises(table: Table) -> bool:
    return bool(table.records)


def read(table: Table, request: Request) -> Reading:
    options = request.options
    wanted = options.value_columns or table.records
    samples = [name for name in wanted if name not in options.ignore_columns]
    records = {name: table.records[name] for name in samples if name in table.records}
    _refuse_rna(table, records)
    platforms = sorted({gpl for said in records.values() for gpl in said.get("platform_id", [])})
    if len(platforms) > 1:
        raise table.error(
            f"its samples are on the platforms {listing(platforms)}. Give one "
            "platform's series matrix, or name its samples with --value-column."
        )
    manifest, platform = request.manifest, platforms[0] if platforms else "GPL…"
    attached = table.attached.get(platform) or next(iter(table.attached.values()), None)
    if attached and not manifest:
        manifest = Manifest.of(attached, options)
    if not manifest:
        raise table.error(
            f"it does not say where its probes lie. Give the table of its platform, "
            f"{platform}, with --positions FILE, or give the series' family SOFT file."
        )
    described = list(dict.fromkeys(filter(None, map(_description, records.values()))))
    quoted = " | ".join(text[:400] for text in described[:3]) or "nothing"
    scale = options.scale or _scale(table, list(records.values()), quoted)
    plain = replace(options, reverse=None, sample_column=None, probe_column=table.label(0))
    layout = Layout("GEO series", values=samples, scale=scale)
    reading = read_columns(table, Request(plain, samples, manifest), layout)
    reading.unused = {"probe_column", "sample_column"}
    said = f"Of the values, the submitter says: {quoted}"
    reading.notes.insert(0, f"{table.name}: taken as {scale}. {said}")

    check_scale(table.name, reading.blocks[0], scale, options.scale)
    reading.notes += _turn_over(table, reading.blocks[0], records, options)
    reading.traits = {name: _traits(record) for name, record in records.items()}
    return reading


def _description(record: Record) -> str:
    return " ".join(record.get("#value", []) + record.get("data_processing", [])).strip()


def _scale(table: Table, records: list[Record], quoted: str) -> str:
    """The one that every description names. That of the column outweighs that of the processing."""
    scales = set()
    for record in records:
        texts = (" ".join(record.get(key, [])).lower() for key in ("#value", "data_processing"))
        named = ([s for s, words in SCALE_WORDS.items() if re.search(words, t)] for t in texts)
        scales |= set(next(filter(None, named), ["unclear"]))
    names_ratios = "ratio" in quoted.lower().replace("ration", "")
    if "unclear" in scales and re.search("signal|intensit", quoted) and not names_ratios:
        cure = f"The submitter says: {quoted}. {DIVIDE}, or give --scale"
        raise refusal(table, "intensities", cure)
    if len(scales) != 1 or "unclear" in scales:
        raise table.error(
            f"the scale of its values is unclear. The submitter says: {quoted}. Give "
            f"--scale ({', '.join(SCALES)}), and --reverse if they are reference over tumour."
        )
    return scales.pop()


def _refuse_rna(table: Table, records: dict[str, Record]) -> None:
    for name, record in records.items():
        keys = "molecule_ch1", "molecule_ch2", "type"
        said = [text for key in keys for text in record.get(key, [])]
        if rna := [text for text in said if re.search(r"rna\b|protein", text, re.IGNORECASE)]:
            raise table.error(
                f"{name} was made from {rna[0]}, so it measures expression, and RNA "
                "or protein does not show copy number. Give a series of genomic DNA, or name "
                "its DNA samples with --value-column."
            )


def _turn_over(
    table: Table, block: Block, records: dict[str, Record], options: ReadOptions
) -> list[str]:
    """Make each sample's ratios tumour over reference, and say what was concluded from what."""
    by_direction, notes = defaultdict(list), []
    for j, name in enumerate(block.samples):
        if options.reverse is None:
            by_direction[direction(records.get(name, {}), options.tumour_dye)].append(j)
        else:
            by_direction[Direction(options.reverse, "that was asked for")].append(j)
    for (is_reversed, reason), rows in by_direction.items():
        names = listing(block.samples[j] for j in rows)
        if is_reversed is None:
            raise table.error(
                f"it is unclear which way up the ratios of {names} are, as {reason}. "
                "Give --no-reverse if they are tumour over reference, or --reverse if they are "
                "reference over tumour. --value-column can take some samples at a time."
            )
        for j in rows if is_reversed else []:
            reverse(table, block.values[j])
        done = "reversed, to" if is_reversed else "taken as"
        note = f"{table.name}: {names} {done} tumour over reference, as {reason}."
        is_ours = is_reversed and options.reverse is None
        notes.append(warn(f"{note} --no-reverse overrules that.") if is_ours else note)
    return notes


def _traits(record: Record) -> dict[str, str]:
    known = tumour_channel(record)
    tumour, other = ("ch2", "ch1") if known == "ch2" else ("ch1", "ch2")
    traits = traits_in(record.get(f"characteristics_{tumour}", []))
    for key, value in traits_in(record.get(f"characteristics_{other}", [])).items():
        traits[f"{key} ({other})" if key in traits or known else key] = value
    named = {"title": record.get("title", []), "source": record.get(f"source_name_{tumour}", [])}
    return {key: cells[0] for key, cells in named.items() if cells} | traits
