"""The locus that some text names: a chromosome, a range, a band or a gene."""

import re
from difflib import get_close_matches
from typing import NamedTuple

import numpy as np
import pandas as pd

from cghseg.data.bands import bands_in
from cghseg.data.built_in_annotation import built_in
from cghseg.data.genes import by_folded_name, find_genes
from cghseg.data.genome import HUMAN, find_chromosome, short_name
from cghseg.data.segmented import Segmented
from cghseg.errors import InputError, listing

BASES = {"": 1, "b": 1, "bp": 1, "k": 1e3, "kb": 1e3, "m": 1e6, "mb": 1e6}
AROUND_GENE = 1_000_000  # bases on each side; or as far as the fifth probe, if that is further


class Locus(NamedTuple):
    chrom: str
    limits: tuple[float, float] | None = None  # in bases; None for the whole chromosome
    gene: str | None = None
    centre: float | None = None  # the middle of that gene


def find_locus(segmented: Segmented, where: str) -> Locus:
    where = where.strip()
    if label := re.fullmatch(r"(.+) \((?:near )?(.+)\)", where):  # as in 9p21.3 (CDKN2A)
        return _gene(segmented, label[2]) or find_locus(segmented, label[1])
    if chrom := find_chromosome(where, segmented.intervals.chroms):
        return Locus(chrom)
    if ":" in where:
        return _range(where)
    if locus := _band(segmented, where) or _gene(segmented, where):
        return locus
    names = list(segmented.tables.get("genes", {}).get("gene", []))
    if (bands := bands_in(segmented.tables)) is not None:
        names += [short_name(chrom) + band for chrom, band in zip(bands["chrom"], bands["band"])]
    spelling, chroms = {name.casefold(): name for name in names}, segmented.intervals.chroms
    if near := get_close_matches(where.casefold(), spelling, n=4, cutoff=0.7):
        cure = f"Did you mean {listing(spelling[name] for name in near)}?"
    elif "genes" not in segmented.tables:
        cure = (
            "This result has no genes. Give --genome or --genes, or a locus such as chr9:15-30Mb."
        )
    else:
        cure = f"Choose from {listing(chroms, 30)}, or write it as chr9:15-30Mb."
    raise InputError(f"No chromosome, band or gene is named {where!r}. {cure}")


def _range(where: str) -> Locus:
    chrom, _, numbers = where.rpartition(":")
    number = r"(\d+\.?\d*(?:e\d+)?)(bp?|kb?|mb?)?"
    if match := re.fullmatch(f"{number}[-–]{number}", re.sub(r"[,_\s]", "", numbers.lower())):
        start, start_unit, end, end_unit = match.groups("")
        if not (start_unit or end_unit) and float(end) < 1000:  # Nobody means so few bases.
            end_unit = "mb"
        limits = float(start) * BASES[start_unit or end_unit], float(end) * BASES[end_unit]
        if limits[0] < limits[1] < 1e12:
            return Locus(chrom, limits)
    raise InputError(f"Cannot read the region {where!r}. Write it as chr9:15-30Mb, start first.")


def _band(segmented: Segmented, where: str) -> Locus | None:
    """11q13 stands for 11q13.1 to 11q13.5, 11q for the arm, and 7p15.2–p13 for all between."""
    bands, band = bands_in(segmented.tables), "([pq][a-h]?[0-9.]*)"
    match = re.fullmatch(f"(.+?){band}(?:[-–]?{band})?", where.lower())
    chrom = match and find_chromosome(match[1], segmented.intervals.chroms)
    if bands is None or not match or not chrom:
        return None
    bands = bands[bands["chrom"] == chrom]
    names = bands["band"].str.lower()
    ends = [bands[names.str.startswith(name)] for name in match.groups()[1:] if name]
    if not all(map(len, ends)):
        return None
    both = pd.concat(ends)
    return Locus(chrom, (both["start"].min() - 1, both["end"].max()))


def _refuse_if_elsewhere(segmented: Segmented, where: str) -> None:
    """A result holds only the genes of its own chromosomes, but its build knows the others."""
    build = segmented.run.build
    sources = [segmented.tables, built_in(build, list(HUMAN)) if build else {}]
    for genes in (tables["genes"] for tables in sources if "genes" in tables):
        names = find_genes(where, by_folded_name(genes))
        chroms = genes["chrom"][genes["gene"].isin(names)]
        if len(chroms) and not find_chromosome(chroms.iloc[0], segmented.intervals.chroms):
            raise InputError(
                f"{names[0]} lies on chromosome {chroms.iloc[0]}, which this result does not "
                f"have. It has {listing(segmented.intervals.chroms, 30)}."
            )


def _gene(segmented: Segmented, where: str) -> Locus | None:
    if (genes := segmented.tables.get("genes")) is None:
        return None
    names = find_genes(where, by_folded_name(genes))
    if len(names) > 1:
        raise InputError(f"{where!r} is an alias of {listing(names)}. Give one of those.")
    copies = genes[genes["gene"].isin(names) & genes["chrom"].isin(segmented.intervals.chroms)]
    if copies.empty:
        _refuse_if_elsewhere(segmented, where)
        return None
    chrom, start, end, name = copies[["chrom", "start", "end", "gene"]].iloc[0]
    positions = segmented.intervals.starts[segmented.intervals.spans[chrom]]
    around = np.add(positions.searchsorted([start, end]), [-5, 4])
    near = positions[around.clip(0, len(positions) - 1)]
    limits = max(min(start - AROUND_GENE, near[0]), 0), max(end + AROUND_GENE, near[1])
    return Locus(chrom, limits, name, (start + end) / 2)
