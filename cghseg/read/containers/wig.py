"""UCSC's wiggle format, as a table with the columns chrom, start, end and value."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from cghseg.errors import InputError
from cghseg.read.containers.table import Table

FORMAT = "WIG text"
OPENING = re.compile(rb"(?:(?:track\b|browser\b|#)[^\n]*\n|\n)*+(?=(?:fixed|variable)Step\b)")
DECLARATION = re.compile(r"^((?:fixedStep|variableStep|track)\b.*)\n?", re.MULTILINE)
HEADER = ["chrom", "start", "end", "value"]


def is_wig(data: bytes) -> bool:
    return bool(OPENING.match(data))


def wig_table(data: bytes, name: str) -> Table:
    opening = OPENING.match(data)
    preamble = opening[0].decode() if opening else ""
    pieces = DECLARATION.split(data.decode().removeprefix(preamble))
    line, sections = preamble.count("\n") + 1, []
    for declaration, body in zip(pieces[1::2], pieces[2::2]):
        sections.append(_section(declaration, body, name, line))
        line += 1 + body.count("\n")
    cells = pa.concat_tables(sections)
    lines = cells["line"].to_numpy()
    table = Table(name, FORMAT, list(HEADER), len(HEADER), len(cells), cells.column, lines)
    return replace(table, preamble=preamble.split("\n"))


def _section(declaration: str, body: str, name: str, line: int) -> pa.Table:
    """The rows below one declaration, which stands on this line of the file."""
    if declaration.startswith("track"):
        raise InputError(f"{name}, line {line}: a second track. Give each a file of its own.")
    stated = dict(re.findall(r"(\w+)=(\S+)", declaration))
    numbered = enumerate(body.split("\n"), line + 1)
    rows = {i: row for i, row in numbered if row.strip()[:1] not in "#"}
    values = list(rows.values())
    try:
        span = int(stated.get("span", stated.get("step", 1)))
        if declaration.startswith("fixedStep"):
            starts = int(stated["start"]) + int(stated.get("step", 1)) * np.arange(len(rows))
        else:
            pairs = [row.split() for row in values]
            starts = np.array([int(start) for start, _ in pairs], np.int64)
            values = [value for _, value in pairs]
        chroms = pa.repeat(stated["chrom"], len(rows))
        columns = [chroms, starts, starts + span - 1, pa.array(values, pa.string())]
    except (KeyError, ValueError, OverflowError):
        raise InputError(
            f"{name}, line {line}: expected `fixedStep chrom=1 start=1 step=1000` above one value "
            "on each line, or `variableStep chrom=1` above a position and a value. Correct it."
        ) from None
    return pa.table([*columns, np.array(list(rows), np.int64)], names=[*HEADER, "line"])
