"""Parquet files."""

from pathlib import Path
from typing import IO

import pyarrow as pa
import pyarrow.parquet as pq

from cghseg.data.names import tidy
from cghseg.errors import InputError
from cghseg.read.containers.table import Table
from cghseg.read.limits import MOST_CELLS, MOST_COLUMNS, MOST_LINES


def parquet_table(source: Path | IO[bytes], name: str) -> Table:
    """Columns are read one at a time, so the file is never held in memory beside the matrix."""
    damaged = InputError(f"{name}: the Parquet file is truncated or damaged. Copy it again.")
    try:
        file = pq.ParquetFile(source if isinstance(source, Path) else pa.py_buffer(source.read()))
        names, rows = file.schema_arrow.names, file.metadata.num_rows
    except (pa.ArrowException, OSError, UnicodeError):
        raise damaged from None
    if rows > MOST_LINES or len(names) > MOST_COLUMNS or rows * len(names) > MOST_CELLS:
        raise InputError(f"{name}: {rows:,} rows by {len(names):,} is over the limit. Split it.")

    def column(i: int) -> pa.ChunkedArray:
        try:
            cells = file.read([names[i]], use_threads=False).column(names[:i].count(names[i]))
            cells.validate(full=True)
        except (pa.ArrowException, OSError, IndexError, UnicodeError):
            raise damaged from None
        if len(cells) != rows:
            raise damaged
        return cells

    header = ["" if name.startswith("__index_level_") else tidy(name) for name in names]
    return Table(name, "Parquet", header, len(header), rows, column)
