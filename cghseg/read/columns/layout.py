"""Reading a table of probes, given what its format says of its columns."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pyarrow.compute as pc

from cghseg.data.genome import chromosome_keys, plain_name
from cghseg.data.names import squash, tidy
from cghseg.errors import InputError, listing
from cghseg.read.blocks import Block, in_order
from cghseg.read.columns.format import Reading, Request
from cghseg.read.columns.places import read_chromosomes, read_positions
from cghseg.read.columns.roles import VALUE, Roles, find_roles, unit_in
from cghseg.read.columns.samples import sample_columns
from cghseg.read.columns.scales import guess_scale, to_log2
from cghseg.read.containers.table import Table
from cghseg.read.options import ReadOptions, check_size

SUMMARIES = ("total", "grandtotal", "sum", "mean", "average", "median", "sd", "stdev")


@dataclass(frozen=True)
class Layout:
    """What a format knows. Whatever it leaves out is judged from the header and the values."""

    name: str
    long_name: str | None = None  # its name if a column holds the samples' names
    values: Sequence[str] = ()  # the columns of ratios
    zero_based: bool = False
    unsigned_scale: str | None = None  # what the values are if none is negative
    codes: Mapping[str, str] = field(default_factory=dict)  # numbers that stand for X or Y


def read_columns(table: Table, request: Request, layout: Layout) -> Reading:
    options, known = request.options, request.known
    roles = _with_names(table, find_roles(table, options), options)
    notes = _drop_summary_rows(table, roles)
    if not table.rows:
        raise InputError(f"{table.name}: a header but no rows. The file may be truncated.")
    options = replace(options, value_columns=options.value_columns or layout.values)
    columns, values, ignored = sample_columns(table, roles, options, known)
    samples = list(columns.values())
    scale = options.scale or guess_scale(table, samples, values, layout.unsigned_scale)
    notes += to_log2(table, list(columns), values, scale)

    chroms, chrom = read_chromosomes(table.text(roles.chrom))
    unit = options.position_unit or unit_in(table.label(roles.position))
    pos = read_positions(table, roles.position, unit, chrom)
    if unit != "bp":
        notes.append(f"{table.name}: positions converted from {unit.replace('m', 'M')} to bases.")
    if layout.zero_based:
        pos[pos >= 0] += 1
        notes.append(f"{table.name}: positions converted from 0-based to 1-based.")
    for name, key in chromosome_keys(chroms).items():
        if layout.codes.get(plain_name(name)) == key:
            chroms[chroms.index(name)] = key
    if roles.sample is None and len(samples) == 1 and VALUE.fullmatch(squash(samples[0])):
        samples = samples if samples[0] in known else [sample_named_by(table.name)]
    probe = None if roles.probe is None else table.text(roles.probe)
    name, blocks = layout.name, [Block(table.name, chroms, chrom, pos, probe, samples, values)]
    if roles.sample is not None:
        name, blocks = layout.long_name or name, _by_sample(table, roles.sample, blocks[0])
    blocks, remarks = map(list, zip(*map(in_order, blocks)))

    said = {i: f"ignored: {why}" for i, why in ignored.items()}
    said |= dict.fromkeys(columns, "sample" if roles.sample is None else "values")
    named = roles.chrom, roles.position, roles.probe, roles.sample
    titles = "chromosome", "position", "probe", "sample name"
    said |= {i: title for i, title in zip(named, titles) if i is not None}
    if dropped := [table.label(i) for i in sorted(ignored) if table.label(i)[0] != "#"]:
        notes.append(f"{table.name}: ignored the columns {listing(dropped, 4)}.")
    notes += dict.fromkeys(note for some in remarks for note in some)
    return Reading(name, blocks, [(table.label(i), said[i]) for i in range(table.width)], notes)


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
    return [] if keep.all() else [f"{table.name}: dropped the summary at its end."]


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
