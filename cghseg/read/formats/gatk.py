"""GATK's denoised copy ratios: one sample's intervals, 1-based, under a SAM header."""

import re

from cghseg.data.builds import ALIASES, chromosomes_of
from cghseg.data.genome import plain_name
from cghseg.read.columns.format import Format, Reading, Request
from cghseg.read.columns.layout import Layout, read_columns, sample_named_by
from cghseg.read.columns.others import refusal, segment_file
from cghseg.read.containers.table import Table


def recognises(table: Table) -> bool:
    return table.has("contig") and table.has("(mean)?log2copyratio.*|count|refcount")


def read(table: Table, request: Request) -> Reading:
    if table.has("numpoints.*"):
        raise segment_file(table)
    if not table.has("log2copyratio"):
        raise refusal(table, "read counts", "Give the output of DenoiseReadCounts")
    header = "\n".join(table.preamble)
    sample = re.search(r"^@RG\b.*?[\t,; ]SM:([^\t\n]*[^\t\n,; ])", header, re.MULTILINE)
    layout = Layout(
        "GATK copy ratios",
        values=table.matching("log2copyratio"),
        sample=sample[1] if sample else sample_named_by(table.name),
        scale="log2",
        build=_build(header),
    )
    return read_columns(table, request, layout)


def _build(header: str) -> str | None:
    """The one whose first chromosome has the length that the sequence dictionary gives."""
    lengths = {
        plain_name(name): int(length)
        for name, length in re.findall(r"SN:(\S+)\tLN:([0-9]{1,12})", header)
    }
    return next(
        (build for build in ALIASES if chromosomes_of(build)["1"].length == lengths.get("1")), None
    )


FORMAT = Format(recognises, read)
