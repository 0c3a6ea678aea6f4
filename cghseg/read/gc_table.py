"""The table of GC content that --gc names."""

from dataclasses import replace

import numpy as np

from cghseg.data.gc_content import GcTable, as_bins
from cghseg.data.ratios import Source
from cghseg.options import ReadOptions
from cghseg.read.blocks import Block
from cghseg.read.columns.bins import find_bin_columns, read_bins
from cghseg.read.columns.layout import settled
from cghseg.read.columns.loci import read_loci
from cghseg.read.columns.roles import find_roles, is_probe_header
from cghseg.read.containers.source import Input, open_table

EXPECTED = "Give a table with the columns chrom, start, end and gc, a bedGraph or a WIG file."


def read_gc_table(given: Input) -> tuple[GcTable, Source]:
    options = ReadOptions()

    def is_header(names: list[str]) -> bool:
        return is_probe_header(names, options) or "1_usercol" in names

    table, source = open_table(given, is_header, options)
    if table.header and table.has("1usercol"):  # as `bedtools nuc` writes it
        table.header[:3] = "chrom", "start", "end"
    if table.width == 4 and (table.header or ["value"])[-1] == "value":
        table.header = ["chrom", "start", "end", "gc"]
    columns = find_bin_columns(table, range(table.width))
    roles = find_roles(table, options) if "gc" in columns and table.rows else None
    if roles is None or roles.chrom is None or roles.position is None:
        raise table.error(f"--gc finds no GC content by position in it. {EXPECTED}")
    numbers = table.numbers(columns["gc"])
    fault = "is no GC content. Give a share or a percentage, or NA."
    table.check(numbers.words | (numbers.values > 100), columns["gc"], fault)
    loci = read_loci(table, roles.chrom, roles.position, "bp")
    loci.pos[loci.pos == 0] = 1  # One base matters nothing here, so starts may be 0-based.
    bins = read_bins(table, columns, "bp")
    unsorted = Block(table.name, *loci, None, [], np.empty((0, table.rows)), bins=bins)
    [block], _ = settled([unsorted], {})
    source = replace(source, format=f"GC content ({source.format})")
    return GcTable.of(source.name, as_bins(block.bin_frame())), source
