"""CNVkit's .cnr and .cnn: one sample's bins, 0-based, with its ratio or its depth."""

import numpy as np

from cghseg.read.columns.layout import Layout, sample_named_by
from cghseg.read.columns.not_ratios import refusal, segment_file
from cghseg.read.containers.table import Table


def recognises(table: Table) -> bool:
    return table.has("chromosome", "start", "end", "gene", "log2")


def _is_coverage(table: Table) -> bool:
    """In a .cnn file, log2 is that of the depth itself."""
    if table.has("weight") or not table.has("depth"):
        return False
    depth, log2 = table.some_numbers(table.find("depth")), table.some_numbers(table.find("log2"))
    covered = (depth > 0) & np.isfinite(depth)
    agrees = np.abs(np.log2(depth[covered]) - log2[covered]) < 0.01
    return bool(covered.any() and agrees.mean() > 0.9)


def layout(table: Table) -> Layout:
    if table.has("probes"):
        raise segment_file(table)
    if table.has("spread") and not table.has("weight"):
        cure = "Give the samples' own .cnn files with --scale counts, or their .cnr files"
        raise refusal(table, "the coverage of CNVkit's pooled reference", cure)
    if _is_coverage(table):
        depths, sample = table.matching("depth"), sample_named_by(table.name)
        return Layout("CNVkit .cnn", values=depths, sample=sample, zero_based=True, reads="depths")
    weights = next(iter(table.matching("weight")), None)
    return Layout("CNVkit .cnr", values=table.matching("log2"), weights=weights, zero_based=True)
