"""Probes as one file gives them, and putting them in genome order."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from cghseg.core.arrays import Floats, Ints
from cghseg.errors import InputError, counted

FURTHEST = 10**11  # bp


@dataclass
class Block:
    file: str
    chroms: list[str]  # in genome order
    chrom: Ints  # for each probe, an index into `chroms`, or -1 if it is unmapped
    pos: Ints  # 1-based
    probe: pa.ChunkedArray | None
    samples: list[str]
    values: Floats  # L x n
    weights: Floats | None = None  # L x n, if the file says how good each value is
    bins: Floats | None = None  # 3 x n: each probe's end, GC content and mappability, or NaN

    def take(self, rows: Ints) -> "Block":
        """The block with these rows alone. Its values reuse this one's memory."""
        count, flat = len(rows), self.values.reshape(-1)
        for j, row in enumerate(self.values):
            flat[j * count : (j + 1) * count] = row[rows]
        return self.at(rows, flat[: len(self.values) * count].reshape(len(self.values), count))

    def at(self, rows: Ints, values: Floats) -> "Block":
        """These rows, with these values."""
        probe = None if self.probe is None else self.probe.take(rows)
        weights = None if self.weights is None else self.weights[..., rows]
        bins = None if self.bins is None else self.bins[:, rows]
        locus = self.chrom[rows], self.pos[rows], probe
        return Block(self.file, self.chroms, *locus, self.samples, values, weights, bins)

    def of_samples(self, rows: Ints) -> "Block":
        weights = None if self.weights is None else self.weights[rows]
        samples = [self.samples[j] for j in rows]
        return replace(self, samples=samples, values=self.values[rows], weights=weights)

    def last_positions(self) -> dict[str, int]:
        """On each chromosome that has probes, in a block that is in order."""
        rows = np.flatnonzero(np.diff(self.chrom, append=-1))
        return {self.chroms[self.chrom[row]]: int(self.pos[row]) for row in rows}

    def frame(self) -> pd.DataFrame:
        chrom = pa.array(self.chroms, pa.string()).take(self.chrom)
        probe = pc.binary_join_element_wise(chrom, pa.array(self.pos).cast(pa.string()), ":")
        if self.probe is not None:
            probe = pc.if_else(pc.equal(self.probe, ""), probe, self.probe)
        return pa.table({"probe": probe, "chrom": chrom, "pos": self.pos}).to_pandas()

    def bin_frame(self) -> pd.DataFrame:
        assert self.bins is not None
        chrom = pa.array(self.chroms, pa.string()).take(self.chrom)
        end, gc, mappability = self.bins
        columns = {"pos": self.pos, "end": end, "gc": gc, "mappability": mappability}
        return pa.table({"chrom": chrom, **columns}).to_pandas()


def in_order(block: Block) -> tuple[Block, list[str]]:
    """Drop unmapped probes and sort the rest, so that the order of the rows never matters."""
    mapped = (block.chrom >= 0) & (block.pos >= 0)
    zeros = np.bincount(block.chrom[mapped & (block.pos == 0)], minlength=len(block.chroms) + 1)
    mapped &= (block.pos > 0) | (zeros[block.chrom] < 2)  # Several at 0 are there by default.
    if not mapped.any():
        raise InputError(f"{block.file}: no row has a chromosome and a position. Check the file.")
    rows = np.flatnonzero(mapped)
    key = (block.chrom * FURTHEST + block.pos)[rows]
    notes = []
    if not mapped.all():
        notes.append(f"{counted(len(mapped) - len(rows), 'unmapped probe')} dropped")
    if (np.diff(key) < 0).any():
        order = key.argsort(kind="stable")
        rows, key = rows[order], key[order]
    same = np.diff(key) == 0
    if same.any():
        tied = np.flatnonzero(np.r_[same, False] | np.r_[False, same])
        names = [] if block.probe is None else [block.probe.take(rows[tied]).to_numpy().astype(str)]
        rows[tied] = rows[tied][np.lexsort([*block.values[:8, rows[tied]], *names, key[tied]])]
        notes.append(f"{counted(int(same.sum()), 'probe')} at a repeated position kept")
    if not np.array_equal(rows, np.arange(len(mapped))):
        block = block.take(rows)
    return block, [f"{block.file}: {note}." for note in notes]
