"""bedGraph, and BED with a value for its score, as QDNAseq and mosdepth write it.

Each holds one sample's intervals, 0-based, named by its track line or by its file.
"""

import re

import pyarrow.compute as pc

from cghseg.read.columns.layout import Layout, sample_named_by
from cghseg.read.containers.table import Table

NAME = re.compile(r"""^track\b.*?\bname=(?:"([^"]+)"|'([^']+)'|([^\s,;]+))""", re.MULTILINE)
MOSDEPTH = re.compile(r"\.regions\.bed(\.gz)?$", re.IGNORECASE)


def recognises(table: Table) -> bool:
    if table.header or table.width not in (4, 5, 6) or not table.rows:
        return False
    if MOSDEPTH.search(table.name):
        return True
    if table.width > 4:  # The fourth column then names the bin.
        return bool(table.numbers(3).words.all() and not table.numbers(4).words.any())
    has_track = any(line.startswith("track") for line in table.preamble)
    has_ending = re.search(r"\.(bedgraph|bg|bdg|bed)(\.gz)?$", table.name, re.IGNORECASE)
    return bool(has_track or has_ending or table.text(0)[0].as_py().lower().startswith("chr"))


def layout(table: Table) -> Layout:
    if pc.any(pc.starts_with(table.text(0), "track")).as_py():
        raise table.error("it holds several tracks. Give each a file of its own.")
    is_bed = table.width > 4
    others = ["name", "value", "strand"] if is_bed else ["value"]
    table.header = ["chrom", "start", "end", *others][: table.width]
    sample = track_name(table)
    if MOSDEPTH.search(table.name):
        name = "mosdepth regions"
        return Layout(name, values=["value"], sample=sample, zero_based=True, reads="depths")
    name = "BED" if is_bed else "bedGraph"
    return Layout(name, sample=sample, zero_based=True, may_be_linear=is_bed)


def track_name(table: Table) -> str:
    named = NAME.search("\n".join(table.preamble))
    return named[1] or named[2] or named[3] if named else sample_named_by(table.name)
