"""GATK's read counts and copy ratios: one sample's intervals, 1-based, under a SAM header."""

import re

from cghseg.data.builds import ALIASES, chromosomes_of
from cghseg.data.genome import plain_name
from cghseg.read.columns.layout import Layout, sample_named_by
from cghseg.read.columns.not_ratios import refusal, segment_file
from cghseg.read.containers.table import Table


def recognises(table: Table) -> bool:
    return table.has("contig", "(mean)?log2copyratio.*|linearcopyratio|count|refcount")


def layout(table: Table) -> Layout:
    if table.has("numpoints.*"):
        raise segment_file(table)
    sample, build = sample_in(table) or sample_named_by(table.name), build_in(table)
    if counts := table.matching("count"):
        return Layout("GATK read counts", values=counts, sample=sample, build=build, reads="counts")
    if not (values := table.matching("log2copyratio|linearcopyratio")):
        raise refusal(table, "read counts of alleles", "Give it with --baf, beside the ratios")
    is_germline = not table.has("log2copyratio")
    name, scale = ("gCNV copies", "copy-number") if is_germline else ("copy ratios", "log2")
    return Layout(f"GATK {name}", values=values[:1], sample=sample, scale=scale, build=build)


def sample_in(table: Table) -> str | None:
    """The one that the SAM header names."""
    header = "\n".join(table.preamble)
    sample = re.search(r"^@RG\b.*?[\t,; ]SM:([^\t\n]*[^\t\n,; ])", header, re.MULTILINE)
    return sample[1] if sample else None


def build_in(table: Table) -> str | None:
    """The one whose first chromosome has the length that the sequence dictionary gives."""
    entries = re.findall(r"SN:(\S+)\tLN:([0-9]{1,12})", "\n".join(table.preamble))
    first = {plain_name(name): int(length) for name, length in entries}.get("1")
    return next((build for build in ALIASES if chromosomes_of(build)["1"].length == first), None)
