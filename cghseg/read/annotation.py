"""Cytobands, genes and masks, from UCSC's 0-based tables."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from cghseg.data.bands import UNKNOWN_ARM
from cghseg.data.builds import ALIASES, build_named, check_fit, contradiction
from cghseg.data.built_in_annotation import built_in
from cghseg.data.genome import autosomes, chromosome_keys, find_chromosome, plain_name
from cghseg.data.ratios import Source
from cghseg.data.segmented import Segmented
from cghseg.data.tables import ANNOTATION
from cghseg.errors import InputError, listing, warn
from cghseg.options import Inputs, ReadOptions
from cghseg.read.annotation_checks import build_with, check_bands, check_genes
from cghseg.read.columns.loci import read_chromosomes, read_positions
from cghseg.read.columns.roles import is_probe_header
from cghseg.read.containers.source import Input, open_table
from cghseg.read.containers.table import Table
from cghseg.read.known_genes import read_known_genes

# The files of a genome's folder
BUILD_FILE, BANDS_FILE, GENES_FILE = "build.txt", "cytoBand.txt", "genes.bed"

NOT_GENES = {
    r"[pq][A-Ha-h]?[0-9.]*": "bands; give it with --cytobands",
    r"[-+0-9.eE]*": "numbers or nothing",
}


@dataclass(frozen=True)
class Annotation:
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    sources: tuple[Source, ...] = ()
    build: str | None = None

    @classmethod
    def of(cls, segmented: Segmented) -> "Annotation":
        tables = {name: table for name, table in segmented.tables.items() if name in ANNOTATION}
        return cls(tables, build=segmented.run.build)

    def under(self, last: Mapping[str, int], inputs: Inputs) -> "Annotation":
        """With what was given. Tables that only came with the same build replace none of these."""
        given, genome = read_annotation(last, self.build, inputs), inputs.genome
        files = {source.format.partition(" ")[0] for source in given.sources}
        kept = {name: self.tables[name] for name in self.tables if not genome and name not in files}
        tables = self.tables | given.tables | kept
        return Annotation(tables, self.sources + given.sources, given.build)


def read_annotation(last: Mapping[str, int], stated: str | None, inputs: Inputs) -> Annotation:
    """Read whichever of `cytobands`, `genes` and `mask` are given, over what `genome` holds.

    `last` is the last position on each chromosome, and `stated` the build that the input names.
    """
    genome = inputs.genome
    files = {"cytobands": inputs.cytobands, "genes": inputs.genes, "mask": inputs.mask}
    build, folder, sizes = _find_genome(genome, list(last))
    if build and stated and build != stated:
        fault = f"The input is on {stated}, as it says itself, and not on {build}"
        raise InputError(f"{fault}. Give --genome {stated}.")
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
    tables, sources = built_in(build, list(last)) if build else {}, []
    if sizes is not None and not build:
        tables["chromosomes"] = _of_sizes(sizes, last, str(genome))
    for name, given in files.items():
        if given is not None:
            tables[name], source = readers[name](given, list(last))
            sources.append(replace(source, format=f"{name} ({source.format})"))
            if name == "cytobands":
                check_bands(tables[name], source.name, last, build)
            elif name == "genes":
                check_genes(tables[name], source.name, last, _lengths(tables))
    if inputs.known_genes is not None:
        tables["known_genes"], source = read_known_genes(inputs.known_genes)
        sources.append(replace(source, format=f"known_genes ({source.format})"))
    if genome and "cytobands" not in tables:
        arms = "" if build else ", and whole chromosomes stand for arms"
        missing = f"No bands of {build or genome} come with cghseg"
        message = f"{missing}: peaks are named by position{arms}."
        no_genes = " Without --genes, peaks list none, and there are no gene tables."
        warn(f"{message} Give them with --cytobands.{'' if 'genes' in tables else no_genes}")
    return Annotation(tables, tuple(sources), build)


def build_of(genome: str | PathLike[str] | None) -> str | None:
    """The build that --genome names, or that its folder is of."""
    is_sizes = genome is not None and Path(genome).expanduser().is_file()
    return None if is_sizes else _find_genome(genome, []).build


class Genome(NamedTuple):
    build: str | None = None
    folder: Path | None = None
    sizes: dict[str, int] | None = None  # under the data's own names


def _find_genome(genome: str | PathLike[str] | None, chroms: list[str]) -> Genome:
    if genome is None:
        return Genome()
    path = Path(genome).expanduser()
    is_name = path.name == str(genome) and not re.search(r"\.(fai|sizes|txt)$", path.name)
    if (path / BUILD_FILE).is_file():
        name = (path / BUILD_FILE).read_text(encoding="utf-8", errors="replace").strip()
        if build := build_named(name):
            return Genome(build, path)
    elif path.is_file():
        sizes = _read_sizes(path, chroms)
        return Genome(build_with(sizes), None, sizes)
    elif is_name and (build := build_named(path.name)):
        return Genome(build)
    raise InputError(
        f"--genome takes one of {listing(ALIASES)}, a folder from `cghseg fetch`, or a file of "
        f"chromosome sizes or .fai; got {str(genome)!r}."
    )


def _read_sizes(path: Path, chroms: list[str]) -> dict[str, int]:
    table, _ = open_table(path, lambda names: False, ReadOptions(), True)
    if table.width not in (2, 5, 6) or not table.rows:
        raise table.error("expected a name and a length on each line, as in chrom.sizes or a .fai.")
    lengths = table.numbers(1, whole=True).values
    is_bad = np.r_[False, ~(lengths[1:] >= 1)]  # The first row may be a header.
    table.check(is_bad, 1, "is no length. Give chrom.sizes or a .fai.")
    known = {plain_name(c): int(n) for c, n in zip(table.text(0).to_pylist(), lengths) if n >= 1}
    keys = chromosome_keys(chroms)
    names = {chrom: key if key in known else plain_name(chrom) for chrom, key in keys.items()}
    return {name: known[key] for name, key in names.items() if key in known}


def _of_sizes(sizes: dict[str, int], last: Mapping[str, int], file: str) -> pd.DataFrame:
    cure = "Give the sizes of the data's own species and build"
    if absent := [chrom for chrom in autosomes(last) if chrom not in sizes]:
        raise InputError(f"{file}: it has no chromosome {listing(absent)}. {cure}.")
    if beyond := [chrom for chrom in sizes if last[chrom] > sizes[chrom]]:
        fault = f"the data go past its end of chromosome {listing(beyond)}"
        raise InputError(f"{file}: {fault}. {cure}.")
    return pd.DataFrame(sizes.items(), columns=["chrom", "length"]).assign(short_arm=UNKNOWN_ARM)


def _lengths(tables: dict[str, pd.DataFrame]) -> dict[str, int]:
    sizes = tables.get("chromosomes", pd.DataFrame(columns=["chrom", "length"]))
    return dict(zip(sizes["chrom"], sizes["length"]))


def read_cytobands(given: Input, genome: Sequence[str]) -> tuple[pd.DataFrame, Source]:
    """`chrom start end band stain`, 1-based, under the genome's own chromosome names."""
    bands, source = _read_intervals(given, genome, ["band", "stain"], "UCSC's cytoBand.txt")
    if not bands["stain"].str.lower().str.match("g|acen|stalk").any():
        raise InputError(f"{source.name}: the fifth column holds no stains. Give cytoBand.txt.")
    return bands.assign(band=bands["band"].str.lower(), stain=bands["stain"].str.lower()), source


def read_genes(given: Input, genome: Sequence[str]) -> tuple[pd.DataFrame, Source]:
    """`chrom start end gene`, 1-based, under the genome's own chromosome names."""
    genes, source = _read_intervals(given, genome, ["gene"], "a BED file with names")
    are_numbered = genes["gene"].str.isdigit().all()
    for pattern, kind in NOT_GENES.items():
        if genes["gene"].str.fullmatch(pattern).mean() > 0.5 and not are_numbered:
            raise InputError(
                f"{source.name}: its fourth column should name genes, but has "
                f"{listing(genes['gene'].unique(), 3)}. Those are {kind}."
            )
    # A gene's overlapping transcripts are one interval.
    genes = genes.sort_values(["chrom", "gene", "start"], ignore_index=True)
    reach = genes.groupby(["chrom", "gene"])["end"].cummax().shift()
    is_new = (genes["start"] > reach) | ~genes.duplicated(["chrom", "gene"])
    merged = {"chrom": "first", "start": "min", "end": "max", "gene": "first"}
    genes = genes.groupby(is_new.cumsum()).agg(merged)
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
        raise table.error(f"expected the columns {columns}. Give {kind}.")
    first = table.text(used[0]).to_pandas()
    table.keep_rows(~first.str.match(r"(track|browser)\b|#").to_numpy(bool))
    chroms, chrom = read_chromosomes(table.text(used[0]))
    start, end = (read_positions(table, i, "bp", chrom) for i in used[1:3])
    for column, is_bad, verb in (used[1], start < 0, "start"), (used[2], end < start, "end"):
        table.check((chrom >= 0) & is_bad, column, f"does not {verb} an interval. Correct it.")
    spelt = np.array([*(find_chromosome(name, genome) for name in chroms), None], object)[chrom]
    text = {name: table.text(i).to_pylist() for name, i in zip(names, used[3:])}
    frame = pd.DataFrame({"chrom": spelt, "start": start + 1, "end": end, **text}).dropna()
    if frame.empty:
        raise table.error("none of its chromosomes is among the probes'. Check it.")
    return frame.sort_values(list(frame.columns), ignore_index=True), source
