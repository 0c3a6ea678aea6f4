"""CNVkit's .cnr: one sample's bins, 0-based, with the ratio in `log2`."""

import numpy as np

from cghseg.read.columns.layout import Layout
from cghseg.read.columns.not_ratios import refusal, segment_file
from cghseg.read.containers.table import Table


def recognises(table: Table) -> bool:
    return table.has("chromosome", "start", "end", "gene", "log2")


def _is_coverage(table: Table) -> bool:
    """In a .cnn file, log2 is that of the depth itself, or of a pooled reference's."""
    if table.has("weight"):
        return False
    if table.has("spread") or not table.has("depth"):
        return table.has("spread")
    depth, log2 = table.some_numbers(table.find("depth")), table.some_numbers(table.find("log2"))
    covered = (depth > 0) & np.isfinite(depth)
    agrees = np.abs(np.log2(depth[covered]) - log2[covered]) < 0.01
    return bool(covered.any() and agrees.mean() > 0.9)


def layout(table: Table) -> Layout:
    if table.has("probes"):
        raise segment_file(table)
    if _is_coverage(table):
        cure = "Give the .cnr file that `cnvkit.py fix` makes of it"
        raise refusal(table, "CNVkit's coverage", cure)
    weights = next(iter(table.matching("weight")), None)
    return Layout("CNVkit .cnr", values=table.matching("log2"), weights=weights, zero_based=True)
