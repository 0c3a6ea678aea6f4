"""Tab-separated output that is safe to open in a spreadsheet.

Cells are joined by Arrow, a column at a time, which is quick and leaves other threads free.
"""

import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from cghseg.core.arrays import Floats, Ints
from cghseg.write.parquet import whole

DIGITS = 7
NEEDS_CARE = r'^[=+\-@]|["\t\r\n]'
TEXT = pa.large_string()


def text_cell(text: str) -> str:
    """Put an apostrophe before a would-be formula, and quotes round what would break a row."""
    if not re.search(NEEDS_CARE, text):
        return text
    if text[0] in "=+-@\t\r":
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if re.search('["\t\r\n]', text) else text


def cells(column: pd.Series, digits: int = DIGITS) -> pa.Array:
    if column.dtype.kind == "f":
        return number_cells(column.to_numpy(), digits)
    if column.dtype.kind in "iub":
        return pa.array(column.to_numpy()).cast(TEXT)
    texts = whole(pa.array(column, TEXT))
    if not pc.any(pc.match_substring_regex(texts, NEEDS_CARE)).as_py():
        return texts
    return pa.array([text_cell(text) for text in texts.to_pylist()], TEXT)


def number_cells(values: Floats, digits: int = DIGITS) -> pa.Array:
    """Each distinct number is formatted once."""
    codes, distinct = pd.factorize(values + 0.0)  # Adding 0 takes the sign off -0.
    lines = f"%.{digits}g\n" * len(distinct) % tuple(distinct.tolist()) + "NA"
    texts = pc.split_pattern(pa.array([lines], TEXT), "\n").flatten()
    return texts.take(codes % len(texts))


def joined(columns: Iterable[pa.Array], separator: str = "\t") -> pa.Array:
    return pc.binary_join_element_wise(*columns, pa.scalar(separator, TEXT))


def rows_of(texts: pa.Array, chosen: Ints) -> pa.Array:
    """One row of cells for each row of the matrix, which says which texts they are."""
    offsets = np.arange(len(chosen) + 1) * chosen.shape[1]
    lists = pa.LargeListArray.from_arrays(offsets, texts.take(chosen.ravel() % len(texts)))
    return pc.binary_join(lists, pa.scalar("\t", TEXT))


def ended(texts: pa.Array) -> pa.Array:
    """Each with a line feed."""
    return joined([texts, pa.scalar("\n", TEXT)], "")


def text_of(texts: pa.Array) -> pa.Buffer:
    """The strings end to end, as Arrow holds them."""
    _, offsets, data = texts.buffers()
    bounds = np.frombuffer(offsets, np.int64)[texts.offset :]
    return data[int(bounds[0]) : int(bounds[len(texts)])]


def header(names: Iterable[str]) -> bytes:
    return ("\t".join(map(text_cell, names)) + "\n").encode()


def write_tsv(path: Path, frame: pd.DataFrame, digits: int = DIGITS) -> None:
    with path.open("wb") as file:
        file.write(header(frame.columns))
        step = 1 + 1_000_000 // frame.shape[1]
        for start in range(0, len(frame), step):
            part = frame.iloc[start : start + step]
            file.write(text_of(ended(joined(cells(column, digits) for _, column in part.items()))))
