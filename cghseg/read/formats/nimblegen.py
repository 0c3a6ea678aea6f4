"""NimbleGen's .pair files, which are refused: each holds one channel."""

from cghseg.read.columns.format import Format, Reading, Request
from cghseg.read.columns.others import refusal
from cghseg.read.containers.table import Table


def recognises(table: Table) -> bool:
    return table.has("imageid", "probeid", "pm")


def read(table: Table, request: Request) -> Reading:
    cure = "Give the normalised ratios of both channels, such as NimbleScan's segMNT.txt"
    raise refusal(table, "the intensities of one channel", cure)


FORMAT = Format(recognises, read)
