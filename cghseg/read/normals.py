"""Setting profiles of healthy tissue beside a cohort."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from cghseg.core.arrays import Ints
from cghseg.data.genome import find_chromosome
from cghseg.data.probes import Probes
from cghseg.data.ratios import MEASUREMENTS, Ratios
from cghseg.errors import InputError, counted, listing


def beside(ratios: Ratios, normals: Ratios) -> Ratios:
    """The ratios with these normals, which are laid on their probes by position."""
    file = normals.sources[0].name if normals.sources else "The normals"
    if both := [name for name in normals.samples if name in ratios.samples]:
        raise InputError(
            f"{file}: {listing(both)} is among both the samples and the normals. Give it once, or "
            "rename one of the two."
        )
    if (ratios.counts is None) != (normals.counts is None):
        raise InputError(
            f"{file}: the samples and the normals must both be read counts, or both be ratios. "
            "Read them with the same --scale."
        )
    rows = matching_rows(ratios.probes, normals.probes)
    if 2 * np.count_nonzero(rows >= 0) < len(rows):
        raise InputError(
            f"{file}: most probes of the samples are at positions that the normals lack. Normals "
            "must share the samples' platform and genome build."
        )
    matrices = at_rows(replace(normals, baf=None, n_het=None), rows)
    laid = Ratios(ratios.probes, sheet=normals.sheet[["sample"]], bins=ratios.bins, **matrices)
    note = f"The probes' offsets and weights were learnt with {counted(len(laid.sheet), 'normal')}."
    sources = [replace(source, format=f"normals: {source.format}") for source in normals.sources]
    notes = tuple(dict.fromkeys([*ratios.notes, *normals.notes, note]))
    return replace(ratios, normals=laid, notes=notes, sources=(*ratios.sources, *sources))


def at_rows(ratios: Ratios, rows: Ints) -> dict[str, Any]:
    """The matrices at these probes, where -1 stands for one that was not measured."""
    return {
        name: np.where(rows >= 0, matrix.take(rows, axis=1), MEASUREMENTS[name][0])
        for name, matrix in ratios.matrices.items()
    }


def matching_rows(probes: Probes, others: Probes) -> Ints:
    """For each probe, the row of the others at the same position, or -1."""
    if probes.spans == others.spans and np.array_equal(probes.positions, others.positions):
        return np.arange(len(probes))
    spelling = {name: find_chromosome(name, probes.chroms) for name in others.chroms}
    theirs = Probes(others.table.assign(chrom=others.table["chrom"].map(spelling)))
    return _loci(theirs).get_indexer(_loci(probes))


def _loci(probes: Probes) -> pd.MultiIndex:
    """Probes at one position are matched in their order."""
    table = probes.table[["chrom", "pos"]]
    repeat = table.groupby(["chrom", "pos"], dropna=False).cumcount()
    return pd.MultiIndex.from_frame(table.assign(repeat=repeat))
