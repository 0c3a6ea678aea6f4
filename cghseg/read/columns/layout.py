"""Reading a table of probes, given what its format says of its columns."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from cghseg.core.arrays import Floats
from cghseg.data.names import squash, tidy
from cghseg.errors import listing, warn
from cghseg.read.blocks import Block, in_order
from cghseg.read.columns import not_ratios
from cghseg.read.columns.bins import DESCRIPTIONS, depths_to_reads, find_bin_columns, read_bins
from cghseg.read.columns.chromosome_codes import respelt
from cghseg.read.columns.loci import Loci, read_loci
from cghseg.read.columns.names import names_no_sample, unit_in
from cghseg.read.columns.position_checks import position_warnings
from cghseg.read.columns.reading import Reading, Request
from cghseg.read.columns.roles import Roles, find_roles, no_loci
from cghseg.read.columns.samples import Samples, ignored_notes, sample_columns
from cghseg.read.columns.scales import guess_scale, read_weights, to_log2
from cghseg.read.containers.table import Table
from cghseg.read.limits import check_size

SUMMARIES = ("total", "grandtotal", "sum", "mean", "average", "median", "sd", "stdev")
ENDINGS = re.compile(
    r"((_[0-9]+bp)?(_(un)?avg)?_segMNT|\.(denoisedCR|standardizedCR|correctedDepth|cna|call|modelFinal|called|cr|cyhd|cychp|oschp|(anti)?targetcoverage|regions(?=\.bed)|counts(?=\.tsv)))*"
    r"(\.(txt|[ct]sv|tab|cn[rsn]?|igv|xlsx|parquet|seg|bed|bedgraph|bg|bdg|gpr|wig))?(\.gz)?$",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Layout:
    """What a format knows. Whatever it leaves out is judged from the header and the values."""

    name: str
    long_name: str | None = None  # its name if a column holds the samples' names
    values: Sequence[str] = ()  # the columns of ratios
    position: str | None = None  # the column of positions
    weights: str | None = None  # the column of weights, in a file of one sample
    sample: str | None = None  # the name of the one sample, where no column gives it
    scale: str | None = None
    may_be_linear: bool = False  # whether values of which none is negative are ratios or copies
    zero_based: bool = False
    codes: Mapping[int, str] = field(default_factory=dict)  # numbers that stand for X or Y
    build: str | None = None
    reads: str | None = None  # "counts" or "depths", if the format holds those and not ratios


def read_columns(table: Table, request: Request, layout: Layout) -> Reading:
    """The layout's names stand in for those that the user did not give."""
    options = request.options.or_else(value_columns=layout.values, position_column=layout.position)
    if layout.reads and options.scale in (None, "log2"):
        raise not_ratios.refusal(table, f"read {layout.reads}", "Give --scale counts")
    if request.manifest:  # The columns that say where probes lie are then the manifest's.
        options = replace(options, chrom_column=None, position_column=layout.position)
    if not_ratios.has_segment_names(table) and not options.value_columns:
        raise not_ratios.segment_file(table)
    roles = find_roles(table, options)
    if not_ratios.has_segment_lengths(table, roles):
        raise not_ratios.segment_file(table)
    has_loci = roles.chrom is not None and roles.position is not None
    if not has_loci and not request.manifest:
        raise no_loci(table, roles)
    notes = drop_summary_rows(table, {roles.chrom, roles.probe})
    if not table.rows:
        raise table.error("a header but no rows. Check the step that wrote it.")
    columns = sample_columns(table, roles, options, request.known)
    samples = list(columns.names.values())
    scale = options.scale or layout.scale
    scale = scale or guess_scale(table, samples, columns.values, layout.may_be_linear)
    if not request.are_frequencies:
        notes += to_log2(table, list(columns.names), columns.values, scale)
    if options.reverse:
        notes.append(reverse(table, columns.values))

    loci, remarks = _loci(table, roles, request, layout)
    is_alone = roles.sample is None and len(samples) == 1 and samples[0] not in request.known
    if is_alone and (layout.sample or names_no_sample(samples[0], scale)):
        samples = [layout.sample or sample_named_by(table.name)]
    probe = None if roles.probe is None else table.text(roles.probe)
    name, blocks = layout.name, [Block(table.name, *loci, probe, samples, columns.values)]
    if layout.weights and layout.weights not in options.ignore_columns and len(samples) == 1:
        blocks[0].weights = read_weights(table, table.index(layout.weights))
        columns.ignored.pop(table.index(layout.weights), None)
    of_bins = _bin_columns(table, columns, scale, request)
    if of_bins or scale == "counts":
        blocks[0].bins = bins = read_bins(table, of_bins, _unit(table, roles, request))
        is_whole = not (columns.values % 1 > 0).any()
        if scale == "counts" and (layout.reads == "depths" if layout.reads else not is_whole):
            notes += depths_to_reads(table, columns.values, bins[0] - loci.pos + 1)
    if roles.sample is not None:
        name, blocks = layout.long_name or name, _by_sample(table, roles.sample, blocks[0])
    blocks, ordering = settled(blocks, layout.codes)
    unit_is_known = bool(options.position_unit) or unit_in(table.label(roles.position or 0)) != "bp"
    for message in position_warnings(blocks[0], unit_is_known, _has_exponents(table, roles)):
        notes.append(warn(message))
    unused = {i: why for i, why in columns.ignored.items() if i not in of_bins.values()}
    notes += ignored_notes(table, unused)
    build = request.manifest.build if request.manifest else layout.build
    notes += remarks + ordering
    described = _described(table, roles, columns, of_bins)
    return Reading(name, blocks, described, notes, build, scale, {"tumour_dye"})


def settled(blocks: list[Block], stated: Mapping[int, str]) -> tuple[list[Block], list[str]]:
    """One file's blocks in genome order, with its sex chromosomes' codes decided; and notes."""
    ordered, notes, last = [], [], dict[str, int]()
    for block in blocks:
        block, remarks = in_order(block)
        ordered.append(block)
        notes += remarks
        last |= {name: max(end, last.get(name, 0)) for name, end in block.last_positions().items()}
    names, said = respelt(last, stated)
    notes += [f"{blocks[0].file}: {said}."] if said else []
    for block in ordered:
        block.chroms = [names.get(name, name) for name in block.chroms]
    return ordered, list(dict.fromkeys(notes))


def of_spots(
    table: Table, loci: Loci, names: pa.ChunkedArray, values: Floats
) -> tuple[list[Block], list[str], int]:
    """One array's block, notes, and the number of repeated spots that were merged by the median."""
    spots = pd.DataFrame({"probe": names.to_pandas(), "chrom": loci.chrom, "pos": loci.pos})
    medians = spots.assign(value=values).groupby(list(spots), sort=False, as_index=False).median()
    chrom, pos, values = (medians[name].to_numpy(copy=True) for name in ("chrom", "pos", "value"))
    names = pa.chunked_array([medians["probe"].tolist()], pa.string())
    samples = [sample_named_by(table.name)]
    block = Block(table.name, loci.chroms, chrom, pos, names, samples, values[None])
    return *settled([block], {}), len(spots) - len(medians)


def reverse(table: Table, values: Floats) -> str:
    """Turn reference over tumour into tumour over reference, in place, and say so."""
    values *= -1
    values[np.isinf(values)] = np.nan
    return f"{table.name}: the ratios were reversed, to tumour over reference."


def sample_named_by(file: str) -> str:
    return tidy(ENDINGS.sub("", Path(file).name)) or "sample"


def _bin_columns(table: Table, columns: Samples, scale: str, request: Request) -> dict[str, int]:
    """Those that are of use. Of ratios, the ends and the mappability alone are not."""
    free = [i for i in columns.ignored if table.label(i) not in request.options.ignore_columns]
    of_bins = find_bin_columns(table, free)
    if request.manifest:
        of_bins.pop("end", None)
    return of_bins if scale == "counts" or "gc" in of_bins else {}


def _unit(table: Table, roles: Roles, request: Request) -> str:
    return request.options.position_unit or unit_in(table.label(roles.position or 0))


def _loci(table: Table, roles: Roles, request: Request, layout: Layout) -> tuple[Loci, list[str]]:
    if request.manifest and roles.probe is not None:
        return request.manifest.locate(table.text(roles.probe), table.name)
    if request.manifest:
        raise table.error("no column names the probes for --positions. Give --probe-column.")
    assert roles.chrom is not None and roles.position is not None
    unit, notes = _unit(table, roles, request), []
    loci = read_loci(table, roles.chrom, roles.position, unit)
    if unit != "bp":
        notes.append(f"{table.name}: positions converted from {unit.replace('m', 'M')} to bases.")
    if layout.zero_based:
        loci.pos[loci.pos >= 0] += 1
        notes.append(f"{table.name}: positions converted from 0-based to 1-based.")
    return loci, notes


def _has_exponents(table: Table, roles: Roles) -> bool:
    if roles.position is None:
        return False
    return pc.any(pc.match_substring(table.glimpse(roles.position).text(0), "E+")).as_py()


def _described(
    table: Table, roles: Roles, columns: Samples, of_bins: dict[str, int]
) -> list[tuple[str, str]]:
    """Each column, and what it was taken for."""
    said: dict[int | None, str] = {i: f"ignored: {why}" for i, why in columns.ignored.items()}
    said |= {column: DESCRIPTIONS[kind] for kind, column in of_bins.items()}
    said |= dict.fromkeys(columns.names, "sample" if roles.sample is None else "values")
    said |= {roles.probe: "probe", roles.sample: "sample name", roles.chrom: "chromosome"}
    is_both = roles.position == roles.chrom
    said[roles.position] = "chromosome and position" if is_both else "position"
    return [(table.label(i), said.get(i, "weights")) for i in range(table.width)]


def drop_summary_rows(table: Table, columns: set[int | None]) -> list[str]:
    """A spreadsheet may end in rows of totals or means, which are no probes."""
    keep = np.ones(table.rows, bool)
    for column in (i for i in columns if i is not None):
        last = table.text(column, slice(-5, None)).to_pylist()
        keep[len(keep) - len(last) :] &= np.array([squash(c) not in SUMMARIES for c in last], bool)
    table.keep_rows(keep)
    return [] if keep.all() else [f"{table.name}: dropped the summary at its end."]


def _by_sample(table: Table, column: int, block: Block) -> list[Block]:
    """Split a long table's one column of values."""
    if len(block.samples) > 1:
        likely = [j for j, name in enumerate(block.samples) if squash(name).startswith("log")]
        raise table.error(
            f"{table.label(column)!r} names samples, so one column must hold the "
            f"values, but {listing(block.samples)} could. Name it, as in --value-column "
            f"{block.samples[(likely or [0])[0]]!r}."
        )
    encoded = table.text(column).combine_chunks().dictionary_encode()
    codes, names = encoded.indices.to_numpy(), list(map(tidy, encoded.dictionary.to_pylist()))
    if "" in names:
        table.check(codes == names.index(""), column, "is not a sample's name. Fill it in.")
    check_size(table.name, 0, len(names))
    blocks, order = [], codes.argsort(kind="stable")
    for name, rows in zip(names, np.split(order, np.bincount(codes).cumsum())):
        loci = block.chrom[rows] + (block.pos[rows] << 20)
        if len(rows) > 20 and 2 * len(np.unique(loci)) <= len(rows):
            fault = "has every position twice, so two samples may share this name."
            raise table.refuse(rows[-1], column, f"{fault} Rename one, or average the repeats.")
        part = block.at(rows, block.values.take(rows, axis=1))
        blocks.append(replace(part, samples=[name], weights=None))
    return blocks
