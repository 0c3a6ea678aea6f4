"""Agilent Feature Extraction files: one array each, in array order, in log10 of red over green."""

from itertools import pairwise

import numpy as np

from cghseg.data.builds import build_named
from cghseg.errors import counted, warn
from cghseg.options import LOCUS_OPTIONS
from cghseg.read.columns.layout import of_spots
from cghseg.read.columns.loci import read_locus_column
from cghseg.read.columns.reading import Reading, Request
from cghseg.read.columns.scales import to_log2
from cghseg.read.containers.table import Table

NEEDED = {
    "ControlType": "controls",
    "ProbeName": "probe",
    "SystematicName": "chromosome and position",
    "LogRatio": "sample",
}
FLAGS = ("gIsSaturated", "rIsSaturated", "gIsFeatNonUnifOL", "rIsFeatNonUnifOL")


def is_header(names: list[str]) -> bool:
    return names[:1] == ["FEATURES"]


def recognises(table: Table) -> bool:
    return is_header(table.header or [])


def read(table: Table, request: Request) -> Reading:
    header, options = table.header or [], request.options
    column = {name.casefold(): i for i, name in enumerate(header)}
    for name in NEEDED:
        if name.casefold() not in column or not table.rows:
            raise table.error(f"no {name} among the features. Export the file again.")

    def numbers(name: str) -> np.ndarray:
        numbers = table.numbers(column[name.casefold()])
        table.check(numbers.words, column[name.casefold()], "is not a number. Export it again.")
        return numbers.values.copy()

    features = table.rows
    table.keep_rows(numbers("ControlType") == 0)
    ratio = numbers("LogRatio") * (-1 if options.tumour_dye == "green" or options.reverse else 1)
    scale = options.scale or "log10"
    notes = to_log2(table, [column["logratio"]], ratio[None], scale)
    flagged = np.zeros(table.rows, bool)
    for flag in FLAGS:
        if flag.casefold() in column:
            flagged |= numbers(flag) > 0
    ratio[flagged] = np.nan

    names, remarks = table.text(column["probename"]), list[str]()
    if request.manifest:
        loci, remarks = request.manifest.locate(names, table.name)
    else:
        loci = read_locus_column(table, column["systematicname"])
    blocks, ordering, merged = of_spots(table, loci, names, ratio)

    notes.append(
        f"{table.name}: {counted(features - table.rows, 'control')} dropped, "
        f"{counted(int(flagged.sum()), 'saturated or uneven spot')} set to missing, and "
        f"{counted(merged, 'repeated spot')} merged by the median."
    )
    if options.tumour_dye is None and options.reverse is None:
        notes.append(warn("Agilent files do not say which dye is the tumour. Took it to be red "
                          "(Cy5); say so, or reverse it, with --tumour-dye."))  # fmt: skip
    said = NEEDED | dict.fromkeys(FLAGS, "quality flag")
    roles = [(name, said.get(name, "ignored: annotation")) for name in header[1:]]
    build = request.manifest.build if request.manifest else _build(table)
    unused = {"probe_column", "sample_column", "value_columns", "ignore_columns"}
    unused |= set() if request.manifest else LOCUS_OPTIONS
    notes += remarks + ordering
    return Reading("Agilent Feature Extraction", blocks, roles, notes, build, scale, unused)


def _build(table: Table) -> str | None:
    rows = [line.split("\t") for line in table.preamble]
    for names, cells in pairwise(rows):
        if build := dict(zip(names, cells)).get("Grid_GenomicBuild"):
            return build_named(build)
    return None
