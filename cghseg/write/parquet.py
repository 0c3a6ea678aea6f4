"""Probe-by-sample matrices in Parquet, written and read a block at a time."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from cghseg.core.arrays import Floats
from cghseg.data.probes import Probes
from cghseg.data.ratios import Ratios

BLOCK = 4_000_000  # values in a row group, which never spans two chromosomes


def blocks(ratios: Ratios) -> list[slice]:
    step = 1 + BLOCK // len(ratios.samples)
    return [
        slice(first, min(first + step, span.stop))
        for span in ratios.probes.spans.values()
        for first in range(span.start, span.stop, step)
    ]


def write_matrix(
    path: Path, ratios: Ratios, values: Callable[[slice], Floats], repetitive: bool = False
) -> None:
    """Write `probe chrom pos` and the samples, whose L x n values come from `values(rows)`."""
    fields = [("probe", pa.string()), ("chrom", pa.string()), ("pos", pa.int64())]
    probes = pa.Table.from_pandas(ratios.probes.table, pa.schema(fields), False, nthreads=1)
    # A missing value is NaN, and columns that can hold no null are far quicker to write.
    schema = pa.schema(fields + [(name, pa.float64(), False) for name in ratios.samples])
    options = {"use_dictionary": repetitive or ["chrom"], "write_statistics": ["chrom"]}
    with pq.ParquetWriter(path, schema, compression="none", **options) as writer:
        for rows in blocks(ratios):
            columns = [*probes[rows].combine_chunks().columns, *map(pa.array, values(rows))]
            writer.write_table(pa.table(columns, schema), row_group_size=BLOCK + 1)


def read_matrix(
    path: Path, samples: int, chroms: Sequence[str] | None = None
) -> tuple[Probes, Floats]:
    """The probes and their L x n values. Only the blocks of `chroms` are read, if it is given."""
    with pq.ParquetFile(path) as file:
        groups = [file.metadata.row_group(i) for i in range(file.num_row_groups)]
        on = [group.column(1).statistics.min for group in groups]
        chosen = [i for i, chrom in enumerate(on) if not chroms or chrom in chroms]
        values = np.empty((samples, sum(groups[i].num_rows for i in chosen)))
        probes, first = [], 0
        for i in chosen:
            block = file.read_row_group(i, use_threads=False)
            probes.append(block.select([0, 1, 2]))
            for row, column in zip(values, block.columns[3:], strict=True):
                row[first : first + len(block)] = column.to_numpy()
            first += len(block)
    return Probes(pa.concat_tables(probes).to_pandas()), values


def read_last_positions(path: Path) -> dict[str, int]:
    with pq.ParquetFile(path) as file:
        loci = file.read(["chrom", "pos"], use_threads=False).to_pandas()
    return Probes(loci).last_positions


def write_frame(path: Path, frame: pd.DataFrame) -> None:
    """Write a table with no trace of how it was put together, so equal tables are equal files."""
    kinds = {"f": pa.float64(), "i": pa.int64()}
    columns = {
        name: pa.array(column.to_numpy(), kinds[column.dtype.kind])
        if column.dtype.kind in kinds
        else whole(pa.array(column, pa.string()))
        for name, column in frame.items()
    }
    pq.write_table(pa.table(columns), path)


def read_frame(path: Path) -> pd.DataFrame:
    with pq.ParquetFile(path) as file:
        return file.read(use_threads=False).to_pandas()


def whole(cells: pa.Array | pa.ChunkedArray) -> pa.Array:
    return cells.combine_chunks() if isinstance(cells, pa.ChunkedArray) else cells
