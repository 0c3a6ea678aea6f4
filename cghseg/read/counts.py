"""Read counts: joining a sample's files, and setting each tumour beside its matched normal."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from cghseg.core.arrays import Floats
from cghseg.data.genome import in_genome_order
from cghseg.data.groups import is_unknown
from cghseg.errors import InputError, listing, warn
from cghseg.read.blocks import Block, in_order
from cghseg.read.sheet import Sheet


def stacked(blocks: list[Block]) -> list[Block]:
    """One block for the files of a sample that have different bins, as CNVkit's two do."""
    by_samples: dict[tuple[str, ...], list[Block]] = {}
    for block in blocks:
        by_samples.setdefault(tuple(block.samples), []).append(block)
    return [block for parts in by_samples.values() for block in _stacked(parts)]


def _stacked(parts: list[Block]) -> list[Block]:
    if len(parts) == 1:
        return parts
    chroms = in_genome_order({chrom for part in parts for chrom in part.chroms})
    numbers = [pd.Index(chroms).get_indexer(part.chroms)[part.chrom] for part in parts]
    arrays: dict[str, Any] = {
        name: np.concatenate([getattr(part, name) for part in parts], axis=-1)
        for name in ("pos", "values", "bins")
    }
    whole = replace(parts[0], chroms=chroms, chrom=np.concatenate(numbers), probe=None, **arrays)
    whole, repeats = in_order(whole)
    return parts if repeats else [whole]  # The same bins twice are two samples with one name.


def split_normals(block: Block, sheet: Sheet | None, column: str) -> tuple[Block, Block]:
    """The tumours, and the samples that the sheet's column names as their normals."""
    if sheet is None:
        raise InputError("--matched-normal names a column of the sample sheet. Give --samples.")
    columns = {sheet.table.label(i): cells for i, cells in sheet.columns.items()}
    if column not in columns:
        raise sheet.table.error(f"no column {column!r} of normals. It has {listing(columns)}.")
    is_normal = np.isin(block.samples, columns[column])
    if is_normal.all():
        raise sheet.table.error(
            f"the column {column!r} names every sample as a normal, so no tumour is left. Name a "
            "normal only in the rows of tumours."
        )
    tumours, normals = np.flatnonzero(~is_normal), np.flatnonzero(is_normal)
    return block.of_samples(tumours), block.of_samples(normals)


def normals_named(sheet: pd.DataFrame, column: str) -> list[str]:
    return ["" if is_unknown(name) else name for name in sheet[column]]


def matched_counts(normals: Block, sheet: pd.DataFrame, column: str) -> tuple[Floats, list[str]]:
    """L x n: the counts of each tumour's normal, or NaN if it has none; and notes."""
    names = normals_named(sheet, column)
    if absent := [name for name in dict.fromkeys(names) if name and name not in normals.samples]:
        raise InputError(
            f"The sheet's column {column!r} names the normals {listing(absent)}, which the files "
            "of counts do not have. Correct the names, or give their counts with the tumours'."
        )
    padded = np.vstack([normals.values, np.full(len(normals.pos), np.nan)])
    notes = [f"The counts were divided by those of the matched normals {listing(normals.samples)}."]
    if alone := [sample for sample, name in zip(sheet["sample"], names) if not name]:
        notes.append(warn(f"{listing(alone)} will have no normal, as {column!r} names none."))
    return padded[pd.Index(normals.samples).get_indexer(names)], notes
