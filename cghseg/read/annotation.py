"""Cytobands, genes and masks, from UCSC's 0-based tables."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from cghseg.data.genome import find_chromosome
from cghseg.data.ratios import Source
from cghseg.errors import InputError
from cghseg.read.columns.places import read_chromosomes, read_positions
from cghseg.read.columns.roles import is_probe_header
from cghseg.read.containers.source import Input, open_table
from cghseg.read.options import ReadOptions


@dataclass(frozen=True)
class Annotation:
    tables: dict[str, pd.DataFrame]
    sources: tuple[Source, ...]


def read_annotation(genome: Sequence[str], **files: Input | None) -> Annotation:
    """Read whichever of `cytobands`, `genes` and `mask` are given."""
    readers = {"cytobands": read_cytobands, "genes": read_genes, "mask": read_mask}
    tables, sources = {}, []
    for name, given in files.items():
        if given is not None:
            tables[name], source = readers[name](given, genome)
            sources.append(replace(source, format=f"{name} ({source.format})"))
    return Annotation(tables, tuple(sources))


def read_cytobands(given: Input, genome: Sequence[str]) -> tuple[pd.DataFrame, Source]:
    """`chrom start end band stain`, 1-based, under the genome's own chromosome names."""
    bands, source = _read_intervals(given, genome, ["band", "stain"], "UCSC's cytoBand.txt")
    if not bands["stain"].str.lower().str.match("g|acen|stalk").any():
        raise InputError(f"{source.name}: the fifth column holds no stains. Give cytoBand.txt.")
    return bands.assign(band=bands["band"].str.lower(), stain=bands["stain"].str.lower()), source


def read_genes(given: Input, genome: Sequence[str]) -> tuple[pd.DataFrame, Source]:
    """`chrom start end gene`, 1-based, under the genome's own chromosome names."""
    return _read_intervals(given, genome, ["gene"], "a BED file with names")


def read_mask(given: Input, genome: Sequence[str]) -> tuple[pd.DataFrame, Source]:
    """`chrom start end`, 1-based, under the genome's own chromosome names."""
    return _read_intervals(given, genome, [], "a BED file")


def _read_intervals(
    given: Input, genome: Sequence[str], names: list[str], kind: str
) -> tuple[pd.DataFrame, Source]:
    options = ReadOptions()
    table, source = open_table(given, lambda row: is_probe_header(row, options), options, True)
    used = [i for i in range(table.width) if not table.blank(i).all()]
    if len(used) < 3 + len(names):
        columns = ", ".join(["chrom", "start", "end", *names])
        raise InputError(f"{table.name}: expected the columns {columns}. Give {kind}.")
    first = table.text(used[0]).to_pandas()
    table.keep_rows(~first.str.match(r"(track|browser)\b|#").to_numpy(bool))
    chroms, chrom = read_chromosomes(table.text(used[0]))
    start, end = (read_positions(table, i, "bp", chrom) for i in used[1:3])
    if (bad := (chrom >= 0) & (start < 0)).any():
        raise table.refuse(bad.argmax(), used[1], "does not start an interval. Correct the line.")
    if (bad := (chrom >= 0) & (end < start)).any():
        raise table.refuse(bad.argmax(), used[2], "does not end an interval. Correct the line.")
    own = np.array([*(find_chromosome(name, genome) for name in chroms), None], object)[chrom]
    text = {name: table.text(i).to_pylist() for name, i in zip(names, used[3:])}
    frame = pd.DataFrame({"chrom": own, "start": start + 1, "end": end, **text}).dropna()
    if frame.empty:
        raise InputError(f"{table.name}: none of its chromosomes is among the probes'. Check it.")
    return frame.sort_values(list(frame.columns), ignore_index=True), source
