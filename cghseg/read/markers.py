"""Each sample's markers on the probes' chromosomes, checked against the probes' positions."""

from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Floats, Ints
from cghseg.data.builds import fitting_builds
from cghseg.data.genome import chromosome_keys
from cghseg.data.probes import Probes
from cghseg.errors import InputError, counted, listing
from cghseg.read.blocks import FURTHEST, Block

REACH = 5_000_000  # bases from a probe to its markers, unless the probes are sparser


class Markers(NamedTuple):
    """One sample's frequencies, in genome order."""

    file: str
    sample: str
    loci: Ints  # the chromosome's number times FURTHEST, plus the position
    values: Floats

    def at(self, loci: Ints) -> Floats:
        """The values at some loci, or NaN. Markers at one position are matched in their order."""
        rows = self.loci.searchsorted(loci) + np.arange(len(loci)) - loci.searchsorted(loci)
        nearest = rows.clip(max=len(self.loci) - 1)
        is_there = (rows == nearest) & (self.loci[nearest] == loci)
        return np.where(is_there, self.values[nearest], np.nan)


def nearest_probes(probes: Probes, markers: Ints) -> tuple[Ints, Ints]:
    """The row of the probe that is nearest each locus, and its distance."""
    loci = probes.chrom_numbers * FURTHEST + probes.positions
    after = loci.searchsorted(markers).clip(max=len(loci) - 1)
    before = (after - 1).clip(min=0)
    rows = np.where(markers - loci[before] < np.abs(loci[after] - markers), before, after)
    return rows, np.abs(loci[rows] - markers)


def markers_of(block: Block, probes: Probes) -> tuple[list[Markers], list[str]]:
    """Those of each of a file's samples, and a note on any that are far from every probe."""
    keys, block_keys = chromosome_keys(probes.chroms), chromosome_keys(block.chroms)
    numbers = {keys[name]: k for k, name in enumerate(probes.chroms)}
    chrom = np.array([numbers.get(block_keys[name], -1) for name in block.chroms])[block.chrom]
    loci, rows = chrom * FURTHEST + block.pos, np.flatnonzero(chrom >= 0)
    if not len(rows):
        raise InputError(
            f"{block.file}: its chromosomes, {listing(block.chroms)}, are none of the probes', "
            f"{listing(probes.chroms)}. Name them alike."
        )
    rows = rows[loci[rows].argsort(kind="stable")]
    is_near = nearest_probes(probes, loci[rows])[1] <= max(REACH, probes.spacing)
    is_on_no_build = 2 * is_near.sum() < len(rows) and not fitting_builds(block.last_positions())
    furthest = block.pos[rows].max()
    if is_on_no_build or not is_near.any() or furthest < probes.positions.max() / 100:
        raise InputError(
            f"{block.file}: the markers' positions do not fit the probes'. They reach "
            f"{furthest:,}, and the probes {probes.positions.max():,}. Give both in bases, and on "
            "one genome build."
        )
    far, rows = counted(int((~is_near).sum()), "marker"), rows[is_near]
    loci = loci[rows]
    samples = zip(block.samples, block.values)
    markers = [Markers(block.file, name, loci, values[rows]) for name, values in samples]
    return markers, [] if is_near.all() else [f"{block.file}: {far} far from any probe left out."]
