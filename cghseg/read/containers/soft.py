"""GEO's SOFT text: tables between marker lines, and `!key = value` records that describe them.

A series matrix and a family file both become one table, with `ID_REF` and a column for each
sample. A file of a platform alone becomes that platform's table.
"""

import csv
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from cghseg.errors import InputError
from cghseg.read.containers.table import Table
from cghseg.read.containers.text import text_table
from cghseg.read.limits import check_size

OPENING = re.compile(
    rb'\s*"?(\^(DATABASE|SERIES|PLATFORM|SAMPLE)\s*=|!(Series|Sample|Platform)_)', re.I
)
MARKER = re.compile(rb'^"?!(\w+?)_table_(begin|end)[^\n]*\n?', re.MULTILINE | re.IGNORECASE)
Record = dict[str, list[str]]


class Section(NamedTuple):
    kind: str  # series_matrix, platform or sample
    lines: list[str]  # those since the last table
    table: Table | None  # None if it has no rows


def is_soft(data: bytes) -> bool:
    return bool(OPENING.match(data))


def soft_table(data: bytes, name: str) -> Table:
    platforms, samples, records = {}, {}, {}
    for kind, lines, table in _sections(data, name):
        if table and kind == "series_matrix":
            table.records = _matrix_records(lines, table.header or [])
            table.format = "SOFT"
            return table
        accession, record = _last_record(lines)
        if table and kind == "platform":
            platforms[accession] = table
        elif table and kind == "sample":
            samples[accession], records[accession] = table, record
    if len(platforms) == 1 and not samples and b"\n^SAMPLE" not in data:
        return next(iter(platforms.values()))
    if not samples:
        raise InputError(
            f"{name}: this GEO file holds no table of values. Its submitter put them in the "
            "series' supplementary files, so give those."
        )
    table = _side_by_side(samples, name)
    table.records, table.attached = records, platforms
    return table


def _sections(data: bytes, name: str) -> Iterator[Section]:
    markers, read, line = MARKER.finditer(data), 0, 1
    for begin in markers:
        end, kind = next(markers, None), begin[1].decode().lower()
        line += data.count(b"\n", read, begin.end())
        if begin[2].lower() != b"begin" or not end or end[2].lower() != b"end":
            raise InputError(
                f"{name}, line {line - 1}: this table lacks its begin or its end line, so the file "
                "is truncated or was edited. Download it again."
            )
        body, table = data[begin.end() : end.start()], None
        if body.strip().count(b"\n") and kind in ("series_matrix", "platform", "sample"):
            table = text_table(body, name, lambda row: len(row) > 1, ragged=True, first_line=line)
        yield Section(kind, data[read : begin.start()].decode().splitlines(), table)
        line, read = line + data.count(b"\n", begin.end(), end.end()), end.end()


def _last_record(lines: list[str]) -> tuple[str, Record]:
    """The accession of the entity that a table belongs to, and what is said of it."""
    accession, record = "", defaultdict[str, list[str]](list)
    for line in lines:
        key, _, value = (part.strip() for part in line.partition("="))
        if key.startswith("^"):
            accession, record = value, defaultdict(list)
        else:
            record[key.lower().removeprefix("!sample_")].append(value)
    return accession, dict(record)


def _matrix_records(lines: list[str], header: list[str]) -> dict[str, Record]:
    records: dict[str, Record] = {name: {} for name in header[1:]}
    for line in lines:
        try:
            key, *cells = next(csv.reader([line], delimiter="\t"), None) or [""]
        except csv.Error:
            continue
        if key.lower().startswith("!sample_"):
            for record, cell in zip(records.values(), cells):
                record.setdefault(key.lower().removeprefix("!sample_"), []).append(cell.strip())
    return records


def _side_by_side(samples: dict[str, Table], name: str) -> Table:
    names, values = list[pa.ChunkedArray](), {}
    for accession, table in samples.items():
        if not table.has("idref", "value"):
            raise table.error(f"{accession} has no ID_REF and VALUE. Download the file again.")
        ids = table.text(table.find("idref"))
        if not names or not ids.equals(names[-1]):
            names.append(ids)
        values[accession] = names[-1], table.column(table.find("value"))
    chunks = [chunk for ids in names for chunk in ids.chunks]
    every = pa.chunked_array([pc.unique(pa.chunked_array(chunks))])
    check_size(name, len(every), len(samples))
    header = ["ID_REF", *samples]

    def column(i: int) -> pa.ChunkedArray:
        if i == 0:
            return every
        ids, cells = values[header[i]]
        return cells if ids.equals(every) else cells.take(pc.index_in(every, ids.combine_chunks()))

    return Table(name, "SOFT", header, len(header), len(every), column)
