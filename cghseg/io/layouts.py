"""Wide and long probe tables, and the dialects of other tools, as blocks of probes."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pyarrow.compute as pc

from cghseg.errors import InputError, listing
from cghseg.genome import chromosome_keys
from cghseg.io.block import Block, in_order, read_chromosomes, read_positions
from cghseg.io.options import ReadOptions, check_size
from cghseg.io.roles import VALUE, Roles, find_roles, no_header, unit_in
from cghseg.io.table import Table, squash, tidy
from cghseg.io.values import guess_scale, sample_columns, to_log2

CURIE = "Institut Curie table"
CNVKIT = "CNVkit .cnr"
IGV = "IGV .cn or .igv"
QDNASEQ = "QDNAseq table"
SUMMARIES = ("total", "grandtotal", "sum", "mean", "average", "median", "sd", "stdev")


@dataclass
class Reading:
    layout: str
    blocks: list[Block]  # sorted
    roles: list[tuple[str, str]]
    notes: list[str]


def read_table(table: Table, options: ReadOptions, known: Collection[str]) -> Reading:
    layout = _dialect(table) if table.header else _name_columns(table)
    roles = _with_names(table, find_roles(table, options), options)
    notes = _drop_summary_rows(table, roles)
    if not table.rows:
        raise InputError(f"{table.name}: a header but no rows. The file may be truncated.")
    if layout == CNVKIT and not options.value_columns:
        log2 = [name for name in table.header or () if squash(name) == "log2"]
        options = replace(options, value_columns=log2)
    columns, values, ignored = sample_columns(table, roles, options, known)
    samples = list(columns.values())
    scale = options.scale or guess_scale(table, samples, values, layout == IGV)
    notes += to_log2(table, list(columns), values, scale)

    chroms, chrom = read_chromosomes(table.text(roles.chrom))
    unit = options.position_unit or unit_in(table.label(roles.position))
    pos = read_positions(table, roles.position, unit, chrom)
    if unit != "bp":
        notes.append(f"{table.name}: positions converted from {unit.replace('m', 'M')} to bases.")
    if layout == CNVKIT or (layout == IGV and "coords=1" not in "".join(table.preamble)):
        pos += pos >= 0
        notes.append(f"{table.name}: positions converted from 0-based to 1-based.")
    if layout == CURIE:
        chroms = [key if key in "XY" else name for name, key in chromosome_keys(chroms).items()]
    if roles.sample is None and len(samples) == 1 and VALUE.fullmatch(squash(samples[0])):
        samples = samples if samples[0] in known else [sample_named_by(table.name)]
    probe = None if roles.probe is None else table.text(roles.probe)
    blocks = [Block(table.name, chroms, chrom, pos, probe, samples, values)]
    if roles.sample is not None:
        layout, blocks = "long table", _by_sample(table, roles.sample, blocks[0])
    blocks, remarks = map(list, zip(*map(in_order, blocks)))

    said = {i: f"ignored: {why}" for i, why in ignored.items()}
    said |= dict.fromkeys(columns, "sample" if roles.sample is None else "values")
    named = roles.chrom, roles.position, roles.probe, roles.sample
    titles = "chromosome", "position", "probe", "sample name"
    said |= {i: title for i, title in zip(named, titles) if i is not None}
    if dropped := [table.label(i) for i in sorted(ignored) if table.label(i)[0] != "#"]:
        notes.append(f"{table.name}: ignored the columns {listing(dropped, 4)}.")
    notes += dict.fromkeys(note for some in remarks for note in some)
    return Reading(layout, blocks, [(table.label(i), said[i]) for i in range(table.width)], notes)


def sample_named_by(file: str) -> str:
    name = re.sub(
        r"(\.(txt|[ct]sv|tab|cnr?|igv|xlsx|parquet))?(\.gz)?$", "", Path(file).name, flags=re.I
    )
    return tidy(name) or "sample"


def _drop_summary_rows(table: Table, roles: Roles) -> list[str]:
    """A spreadsheet may end in rows of totals or means, which are no probes."""
    keep = np.ones(table.rows, bool)
    for column in {roles.chrom, roles.chrom if roles.probe is None else roles.probe}:
        last = table.text(column, slice(-5, None)).to_pylist()
        keep[len(keep) - len(last) :] &= np.array([squash(c) not in SUMMARIES for c in last], bool)
    table.keep_rows(keep)
    return [f"{table.name}: dropped the summary at its end."] * (not keep.all())


def _dialect(table: Table) -> str:
    names = [name for name in map(squash, table.header or ()) if name]
    if {"chromosome", "start", "end", "gene", "log2"} <= set(names):
        return CNVKIT
    if names[:4] == ["feature", "chromosome", "start", "end"]:
        return QDNASEQ
    if any(name.endswith("log2ratio") for name in names) and any("gnl" in name for name in names):
        return CURIE
    if (
        re.search(r"\.(cn|igv)(\.gz)?$", table.name, re.IGNORECASE)
        or names[:3] == ["snp", "chromosome", "physicalposition"]
        or names[:4] == ["chromosome", "start", "end", "feature"]
        or any(line.startswith(("#type=", "#track")) for line in table.preamble)
    ):
        return IGV
    return "wide table"


def _name_columns(table: Table) -> str:
    """Give a header to GFLseg's layout, the only one without: chromosome, start, end, samples."""
    if table.width < 4 or not table.rows:
        raise no_header(table)
    start, end = (table.numbers(i, whole=True).values for i in (1, 2))
    if not (start[0] >= 0 and end[0] >= max(start[0], 1) and end[0] == np.floor(end[0])):
        raise no_header(table)
    table.header = ["chrom", "start", "end", *(f"sample{i}" for i in range(1, table.width - 2))]
    return "GFLseg table"


def _with_names(table: Table, roles: Roles, options: ReadOptions) -> Roles:
    """Settle what a header cannot: whether a column names probes, names samples, or is one."""
    probe, sample, others = roles.probe, roles.sample, roles.others
    if sample is not None and not options.sample_column and _holds_ratios(table, sample):
        others, sample = sorted([*others, sample]), None
    if probe is not None and not options.probe_column and _holds_ratios(table, probe):
        others, probe = sorted([*others, probe]), None
    if sample is None and probe is not None and squash(table.label(probe)) in ("id", "name"):
        count = pc.count_distinct(table.text(probe)).as_py()
        places = pc.count_distinct(table.text(roles.position)).as_py()
        if count <= table.rows / 4 and places <= table.rows * 0.75:
            probe, sample = None, probe
    unnamed = [i for i in others if not (table.header or [])[i]][:1]
    if probe is None and unnamed and table.numbers(unnamed[0]).words.any():  # row names
        probe, others = unnamed[0], [i for i in others if i != unnamed[0]]
    return Roles(roles.chrom, roles.position, probe, sample, others)


def _holds_ratios(table: Table, column: int) -> bool:
    values = table.numbers(column).values
    values = values[np.isfinite(values)]
    return len(values) > table.rows / 4 and bool(
        (values != values.round()).any() and values.min() < 0
    )


def _by_sample(table: Table, column: int, block: Block) -> list[Block]:
    """Split a long table's one column of values."""
    if len(block.samples) > 1:
        likely = [j for j, name in enumerate(block.samples) if squash(name).startswith("log")]
        raise InputError(
            f"{table.name}: {table.label(column)!r} names samples, so one column must hold the "
            f"values, but {listing(block.samples)} could. Name it, as in --value-column "
            f"{block.samples[(likely or [0])[0]]!r}."
        )
    encoded = table.text(column).combine_chunks().dictionary_encode()
    codes, names = encoded.indices.to_numpy(), list(map(tidy, encoded.dictionary.to_pylist()))
    if "" in names:
        row = int(np.argmax(codes == names.index("")))
        raise table.refuse(row, column, "is not a sample's name. Fill it in.")
    check_size(table.name, 0, len(names))
    blocks = []
    for name, rows in zip(
        names, np.split(codes.argsort(kind="stable"), np.bincount(codes).cumsum())
    ):
        probe = None if block.probe is None else block.probe.take(rows)
        place = block.chrom[rows], block.pos[rows], probe
        if len(rows) > 20 and 2 * len(np.unique(place[0] + (place[1] << 20))) <= len(rows):
            raise table.refuse(
                rows[-1], column, "has every position twice, so two samples may share this name. "
                "Rename one, or average the repeats.",
            )  # fmt: skip
        blocks.append(Block(block.file, block.chroms, *place, [name], block.values[:, rows].copy()))
    return blocks
