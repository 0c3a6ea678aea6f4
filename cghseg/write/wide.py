"""Tables with a column for each sample. Each segment's level is formatted once."""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np
import pyarrow as pa

from cghseg.analysis.genes import GeneSegments
from cghseg.core.arrays import Floats, Ints
from cghseg.data.segmented import Segmented
from cghseg.write import tsv
from cghseg.write.parquet import BLOCK, blocks, write_matrix


def smoothed_levels(segmented: Segmented, rows: slice) -> Floats:
    """L x n: each sample's level at these probes."""
    first, sizes = _stretches(segmented, rows)
    return segmented.segments.at(first, segmented.segments.level).repeat(sizes, axis=1)


def write_smoothed_parquet(segmented: Segmented, folder: Path) -> None:
    ratios, levels = segmented.need_probes("Smoothing"), partial(smoothed_levels, segmented)
    write_matrix(folder / "smoothed.parquet", ratios, levels, repetitive=True)


def write_smoothed_tsv(segmented: Segmented, folder: Path) -> None:
    ratios, segments = segmented.need_probes("Smoothing"), segmented.segments
    texts = tsv.number_cells(np.append(segments.level, np.nan))
    numbers = np.arange(len(segments.row))
    with (folder / "smoothed.tsv").open("wb", buffering=1 << 20) as file:
        file.write(tsv.header([*ratios.probes.table, *segmented.samples]))
        for rows in blocks(ratios):
            first, sizes = _stretches(segmented, rows)
            held = np.nan_to_num(segments.at(first, numbers), nan=-1).astype(np.int64)
            tails = tsv.ended(tsv.rows_of(texts, held.T)).cast(pa.large_binary()).to_pylist()
            loci = [tsv.cells(column) for _, column in ratios.probes.table.iloc[rows].items()]
            heads = iter(tsv.joined(loci).cast(pa.large_binary()).to_pylist())
            for tail, size in zip(tails, sizes.tolist()):  # These probes differ only in their loci.
                file.write((b"\t" + tail).join([*islice(heads, size), b""]))


def write_genes(segmented: Segmented, genes: GeneSegments, folder: Path) -> None:
    segments = segmented.segments
    for name, column in ("genes", segments.level), ("gene_calls", segments.call):
        with (folder / f"{name}.tsv").open("wb") as file:
            file.writelines(gene_lines(genes, column, segmented.samples))


def gene_lines(genes: GeneSegments, column: Floats | Ints, samples: list[str]) -> Iterator[bytes]:
    """Each gene, and then the entry in this column of each sample's segment there."""
    yield tsv.header([*genes.genes, *samples])
    texts, step = tsv.number_cells(np.append(column, np.nan)), 1 + BLOCK // len(samples)
    for first in range(0, len(genes.genes), step):
        rows = slice(first, first + step)
        heads = [tsv.cells(cells) for _, cells in genes.genes.iloc[rows].items()]
        tails = tsv.rows_of(texts, genes.segment[:, rows].T)
        yield tsv.text_of(tsv.ended(tsv.joined([*heads, tails])))


def _stretches(segmented: Segmented, rows: slice) -> tuple[Ints, Ints]:
    """The first probe and the size of each run of these in which no level changes."""
    boundaries = np.unique(segmented.boundaries.clip(rows.start, rows.stop))
    return boundaries[:-1], np.diff(boundaries)
