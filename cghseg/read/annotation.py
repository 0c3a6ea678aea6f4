"""Cytobands, genes and masks, from UCSC's 0-based tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from cghseg.data.builds import ALIASES, build_named, check_fit, chromosomes_of, contradiction
from cghseg.data.genome import chromosome_keys, find_chromosome
from cghseg.data.ratios import Source
from cghseg.errors import InputError, listing, warn
from cghseg.read.columns.places import read_chromosomes, read_positions
from cghseg.read.columns.roles import is_probe_header
from cghseg.read.containers.source import Input, open_table
from cghseg.read.containers.table import Table
from cghseg.read.options import ReadOptions

BUILD_FILE, BANDS_FILE, GENES_FILE = (
    "build.txt",
    "cytoBand.txt",
    "genes.bed",
)  # of a genome's folder


@dataclass(frozen=True)
class Annotation:
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    sources: tuple[Source, ...] = ()
    build: str | None = None

    def updated(self, other: "Annotation") -> "Annotation":
        return Annotation(
            self.tables | other.tables, self.sources + other.sources, other.build or self.build
        )


def read_annotation(
    last: Mapping[str, int],
    stated: str | None,
    genome: str | PathLike[str] | None,
    **files: Input | None,
) -> Annotation:
    """Read whichever of `cytobands`, `genes` and `mask` are given, over what `genome` holds.

    `last` is the last position on each chromosome, and `stated` the build that the input names.
    """
    build, folder = _find_genome(genome)
    if build and stated and build != stated:
        raise InputError(
            f"The input is on {stated}, as it says itself, and not on {build}. "
            f"Give --genome {stated}."
        )
    if build:
        check_fit(build, last)
    elif stated and (reason := contradiction(stated, last)):
        warn(f"The input says that it is on {stated}, but {reason}. No build is used.")
    else:
        build = stated
    for name, file in ("cytobands", BANDS_FILE), ("genes", GENES_FILE):
        if folder and files.get(name) is None and (folder / file).exists():
            files[name] = folder / file

    readers = {"cytobands": read_cytobands, "genes": read_genes, "mask": read_mask}
    tables, sources = {"chromosomes": _chromosomes(build, list(last))} if build else {}, []
    for name, given in files.items():
        if given is not None:
            tables[name], source = readers[name](given, list(last))
            sources.append(replace(source, format=f"{name} ({source.format})"))
    return Annotation(tables, tuple(sources), build)


def _find_genome(genome: str | PathLike[str] | None) -> tuple[str | None, Path | None]:
    """The build that is named, and the folder if it is one."""
    if genome is None:
        return None, None
    folder = Path(genome).expanduser()
    if (folder / BUILD_FILE).is_file():
        name = (folder / BUILD_FILE).read_text(encoding="utf-8", errors="replace").strip()
        if build := build_named(name):
            return build, folder
    elif folder.name == str(genome) and (build := build_named(folder.name)):
        return build, None
    raise InputError(
        f"--genome takes one of {listing(ALIASES)}, or a folder from `cghseg fetch`; got "
        f"{str(genome)!r}. For another build, give --cytobands."
    )


def _chromosomes(build: str, genome: list[str]) -> pd.DataFrame:
    known, keys = chromosomes_of(build), chromosome_keys(genome)
    rows = [(name, *known[key]) for name, key in keys.items() if key in known]
    return pd.DataFrame(rows, columns=["chrom", "length", "short_arm"])


def read_cytobands(given: Input, genome: Sequence[str]) -> tuple[pd.DataFrame, Source]:
    """`chrom start end band stain`, 1-based, under the genome's own chromosome names."""
    bands, source = _read_intervals(given, genome, ["band", "stain"], "UCSC's cytoBand.txt")
    if not bands["stain"].str.lower().str.match("g|acen|stalk").any():
        raise InputError(f"{source.name}: the fifth column holds no stains. Give cytoBand.txt.")
    return bands.assign(band=bands["band"].str.lower(), stain=bands["stain"].str.lower()), source


def read_genes(given: Input, genome: Sequence[str]) -> tuple[pd.DataFrame, Source]:
    """`chrom start end gene`, 1-based, under the genome's own chromosome names."""
    genes, source = _read_intervals(given, genome, ["gene"], "a BED file with names")
    # A gene's overlapping transcripts are one interval.
    genes = genes.sort_values(["chrom", "gene", "start"], ignore_index=True)
    reach = genes.groupby(["chrom", "gene"])["end"].cummax().shift()
    is_new = (genes["start"] > reach) | ~genes.duplicated(["chrom", "gene"])
    genes = genes.groupby(is_new.cumsum()).agg(
        {"chrom": "first", "start": "min", "end": "max", "gene": "first"}
    )
    return genes.sort_values(list(genes.columns), ignore_index=True), source


def read_mask(given: Input, genome: Sequence[str]) -> tuple[pd.DataFrame, Source]:
    """`chrom start end`, 1-based, under the genome's own chromosome names."""
    return _read_intervals(given, genome, [], "a BED file")


def _ucsc_gene_columns(table: Table) -> list[int] | None:
    """Those of chromosome, start, end and name, if this is UCSC's refFlat or refGene."""
    if table.width < 11 or not table.rows or table.text(3)[0].as_py() not in ("+", "-"):
        return None
    return [2, 4, 5, 12 if table.width > 12 else 0]


def _read_intervals(
    given: Input, genome: Sequence[str], names: list[str], kind: str
) -> tuple[pd.DataFrame, Source]:
    options = ReadOptions()
    table, source = open_table(given, lambda row: is_probe_header(row, options), options, True)
    used = [i for i in range(table.width) if not table.blank(i).all()]
    if names == ["gene"]:
        used = _ucsc_gene_columns(table) or used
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
