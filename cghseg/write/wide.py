"""Tables with a column for each sample. Each segment's level is formatted once."""

from pathlib import Path

import numpy as np
import pandas as pd

from cghseg.analysis.study import Study
from cghseg.core.arrays import Floats, Ints
from cghseg.write import tsv
from cghseg.write.parquet import BLOCK, blocks, write_matrix


def smoothed_levels(study: Study, rows: slice) -> Floats:
    """L x n: each sample's level at these probes."""
    first, sizes = _stretches(study, rows)
    return study.steps.at(first, study.steps.level).repeat(sizes, axis=1)


def write_smoothed_parquet(study: Study, folder: Path) -> None:
    path = folder / "smoothed.parquet"
    write_matrix(path, study.ratios, lambda rows: smoothed_levels(study, rows), repetitive=True)


def write_smoothed_tsv(study: Study, folder: Path) -> None:
    probes, steps = study.probes, study.steps
    texts, numbers = tsv.number_cells(np.append(steps.level, np.nan)), np.arange(len(steps.row))
    with (folder / "smoothed.tsv").open("wb") as file:
        file.write(tsv.header([*probes.table, *study.samples]))
        for rows in blocks(study.ratios):
            first, sizes = _stretches(study, rows)
            held = np.nan_to_num(steps.at(first, numbers), nan=-1).astype(np.int64)
            tails = tsv.ended(tsv.rows_of(texts, held.T)).take(np.arange(len(first)).repeat(sizes))
            places = [tsv.cells(column) for _, column in probes.table.iloc[rows].items()]
            file.write(tsv.text_of(tsv.joined([*places, tails])))


def write_genes(study: Study, folder: Path) -> None:
    genes, steps = study.gene_segments, study.steps
    for name, column in ("genes", steps.level), ("gene_calls", steps.call):
        write_by_gene(folder / f"{name}.tsv", genes.genes, column, genes.segment, study.samples)


def write_by_gene(
    path: Path, places: pd.DataFrame, column: Floats | Ints, segment: Ints, samples: list[str]
) -> None:
    """Each place, and then the column's entry for each sample's segment there; -1 is none."""
    texts, step = tsv.number_cells(np.append(column, np.nan)), 1 + BLOCK // len(samples)
    with path.open("wb") as file:
        file.write(tsv.header([*places, *samples]))
        for first in range(0, len(places), step):
            rows = slice(first, first + step)
            heads = [tsv.cells(cells) for _, cells in places.iloc[rows].items()]
            tails = tsv.rows_of(texts, segment[:, rows].T)
            file.write(tsv.text_of(tsv.ended(tsv.joined([*heads, tails]))))


def _stretches(study: Study, rows: slice) -> tuple[Ints, Ints]:
    """The first probe and the size of each run of these in which no level changes."""
    edges = np.unique(study.edges.clip(rows.start, rows.stop))
    return edges[:-1], np.diff(edges)
