"""Text exports of Affymetrix's CytoScan, OncoScan and SNP 6.0, where X and Y may be 24 and 25."""

import re

from cghseg.data.builds import build_in_comments
from cghseg.read.columns.chromosome_codes import AFFYMETRIX
from cghseg.read.columns.layout import Layout, sample_named_by
from cghseg.read.containers.table import Table

RATIO = re.compile(r"log2[ _.]?ratio\s*(?:\((.+)\))?", re.IGNORECASE)  # ChAS adds the file's name.


def recognises(table: Table) -> bool:
    return table.has("probeset(name|id)") and any(map(RATIO.fullmatch, table.header or []))


def layout(table: Table) -> Layout:
    ratios = [match for name in table.header or [] if (match := RATIO.fullmatch(name))]
    return Layout(
        "Affymetrix export",
        values=[match[0] for match in ratios],
        sample=sample_named_by(ratios[0][1] or table.name),
        scale="log2",
        codes=AFFYMETRIX,
        build=build_in_comments(table.preamble),
    )
