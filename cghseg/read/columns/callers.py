"""The callers whose files of segments say, by their header, which column to use and its scale."""

from typing import NamedTuple

from cghseg.read.containers.table import Table

COPIES = "copy-number"


class Caller(NamedTuple):
    """Columns are patterns for their names, in lower case and without marks."""

    name: str
    marks: str  # the columns by which its header is known, with spaces between them
    levels: str  # the columns that add up to the level
    scale: str
    probes: str = ""  # the column of probes, if its name is unusual
    ending: str = ""  # what it adds to a sample's name in that of a file


CALLERS = (
    Caller("ASCAT", "startpos", "nmajor nminor", COPIES, ending=r"\.segments(_raw)?"),
    Caller("ascatNgs", "normaltotal", "tumourtotal", COPIES, ending=r"\.copynumber\.caveman"),
    Caller("GDC", "majorcopynumber", "copynumber", COPIES),
    Caller("PURPLE", "bafcount", "copynumber", COPIES, "depthwindowcount", r"\.purple\..*"),
    Caller("Sequenza", "cnt", "depthratio", "ratio", "nratio", "_segments"),
    Caller("ABSOLUTE", "", "modal(total)?cn", COPIES, ending=r"\.segtab"),
    Caller("ichorCNA", "event bins", "median", "log2"),
    Caller("ichorCNA", "", "segmedianlogr", "log2"),
    Caller("WisecondorX", "zscore", "ratio", "log2", ending="_(segments|aberrations)"),
)
# ascatNgs writes no header.
CAVEMAN = ["number", "chr", "start", "end", "normal total", "normal minor", "tumour total", "minor"]


def find_caller(table: Table) -> Caller | None:
    first = table.first_row() if table.header is None and table.width == len(CAVEMAN) else []
    if first and all(cell.isdigit() for cell in [first[0], *first[2:]]) and first[4] in ("1", "2"):
        table.header = CAVEMAN
    return next((c for c in CALLERS if table.has(*c.marks.split(), *c.levels.split())), None)


def is_multipcf(table: Table) -> bool:
    """copynumber's multipcf gives each sample a column of levels, after the count of probes."""
    return table.opens_with("chrom", "arm", "startpos", "endpos", "nprobes")
