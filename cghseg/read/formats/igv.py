"""IGV's .cn and .igv: 0-based unless a # line says otherwise, and linear if never below 0."""

import re

from cghseg.read.columns.layout import Layout
from cghseg.read.containers.table import Table


def recognises(table: Table) -> bool:
    return (
        bool(re.search(r"\.(cn|igv)(\.gz)?$", table.name, re.IGNORECASE))
        or table.opens_with("snp", "chromosome", "physicalposition")
        or table.opens_with("chromosome", "start", "end", "feature")
        or any(line.startswith(("#type=", "#track")) for line in table.preamble)
    )


def layout(table: Table) -> Layout:
    zero_based = "coords=1" not in "".join(table.preamble)
    return Layout("IGV .cn or .igv", zero_based=zero_based, may_be_linear=True)
