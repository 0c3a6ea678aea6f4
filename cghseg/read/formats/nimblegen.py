"""NimbleGen's segMNT files: one array, named by its file. A .pair file holds one channel."""

from cghseg.read.columns.layout import Layout, sample_named_by
from cghseg.read.columns.not_ratios import refusal
from cghseg.read.containers.table import Table


def recognises(table: Table) -> bool:
    return table.has("imageid", "probeid", "pm") or table.has("ratiocorrected")


def layout(table: Table) -> Layout:
    if not table.has("ratiocorrected"):
        cure = "Give the normalised ratios of both channels, such as NimbleScan's segMNT.txt"
        raise refusal(table, "the intensities of one channel", cure)
    return Layout(
        "NimbleGen segMNT",
        values=table.matching("ratiocorrected"),
        # POSITION may count from the start of a tiled region.
        position=next(iter(table.matching("chrposition")), None),
        sample=sample_named_by(table.name),
        scale="log2",
    )
