"""GenePix results: one array's spots, in log2 of one wavelength over the other, with no loci."""

import re

import numpy as np

from cghseg.errors import counted, warn
from cghseg.read.columns.layout import of_spots, reverse
from cghseg.read.columns.reading import Reading, Request
from cghseg.read.columns.roles import Roles, no_loci
from cghseg.read.columns.scales import to_log2
from cghseg.read.containers.table import Table

REDDEST_GREEN = 590  # nm


def is_header(names: list[str]) -> bool:
    return {"Block", "Column", "Row", "Name", "ID"} <= set(names)


def recognises(table: Table) -> bool:
    return is_header(table.header or [])


def read(table: Table, request: Request) -> Reading:
    if not table.has("logratio.*", "flags") or not table.rows:
        raise table.error("no Log Ratio and Flags among the spots. Give the .gpr file.")
    ratio, flags = table.find("logratio.*"), table.find("flags")
    if not (manifest := request.manifest):
        raise no_loci(table, Roles(None, None, table.index("Name"), None))
    probe = max(map(table.index, ("Name", "ID")), key=lambda i: manifest.matches(table.text(i))[0])
    if name := request.options.probe_column:
        if name not in (table.header or []):
            raise table.error(f"no column {name!r} for --probe-column. Try Name or ID.")
        probe = table.index(name)
    values = table.numbers(ratio).values.copy()[None]  # A spot with no ratio says Error.
    flagged = table.numbers(flags).values < 0
    values[0, flagged] = np.nan
    scale = request.options.scale or "log2"
    notes = to_log2(table, [ratio], values, scale)

    wavelength = re.search("([0-9]{3})/", table.label(ratio))
    above = "green" if wavelength and int(wavelength[1]) < REDDEST_GREEN else "red"
    if request.options.reverse or request.options.tumour_dye not in (None, above):
        notes.append(reverse(table, values))
    elif request.options.tumour_dye is None:
        notes.append(warn(
            f"GenePix files do not say which dye is the tumour. Took it to be {above}, which is "
            "above in the ratio; say so, or reverse it, with --tumour-dye."
        ))  # fmt: skip
    names = table.text(probe)
    loci, remarks = manifest.locate(names, table.name)
    blocks, ordering, merged = of_spots(table, loci, names, values[0])
    notes.append(
        f"{table.name}: {counted(int(flagged.sum()), 'flagged spot')} set to missing, and "
        f"{counted(merged, 'repeated spot')} merged by the median. The ratios are not normalised."
    )
    said = {probe: "probe", ratio: "sample", flags: "quality flag"}
    roles = [(table.label(i), said.get(i, "ignored: annotation")) for i in range(table.width)]
    unused = {"sample_column", "value_columns", "ignore_columns"}
    notes += remarks + ordering
    return Reading("GenePix results", blocks, roles, notes, manifest.build, scale, unused)
