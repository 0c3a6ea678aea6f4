"""Tables whose columns already have types: DataFrames and Parquet."""

from pathlib import Path
from typing import IO

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from cghseg.errors import InputError
from cghseg.io.options import MOST_CELLS, MOST_COLUMNS, MOST_LINES
from cghseg.io.table import Table, tidy


def frame_table(frame: pd.DataFrame) -> Table:
    """A named index gives ordinary columns, and an unnamed one of text gives row names."""
    index = frame.index
    levels = [index.get_level_values(i) for i in range(index.nlevels)]
    levels = [
        level
        for level in levels
        if level.name not in frame.columns and (level.name or level.dtype.kind not in "iu")
    ]
    header = [tidy(str(name)) for name in [level.name or "" for level in levels] + [*frame.columns]]

    def column(i: int) -> pa.ChunkedArray:
        cells = levels[i] if i < len(levels) else frame.iloc[:, i - len(levels)]
        try:
            array = pa.array(cells, from_pandas=True)
        except (pa.ArrowException, OverflowError):  # of mixed types
            array = pa.array(["" if pd.isna(cell) is True else str(cell) for cell in cells])
        return array if isinstance(array, pa.ChunkedArray) else pa.chunked_array([array])

    return Table("DataFrame", "DataFrame", header, len(header), len(frame), column)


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
