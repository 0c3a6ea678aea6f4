"""Probes as one file gives them: placing them on the genome, sorting them, and joining files."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from cghseg.core.arrays import Floats, Ints
from cghseg.errors import InputError, counted, listing
from cghseg.genome import chromosome_keys, in_genome_order, plain_name
from cghseg.io.options import UNITS, check_size
from cghseg.io.table import MISSING, Table, tidy

UNMAPPED = {"0", "-1", "UNMAPPED", "UNKNOWN", "UNPLACED", *(word.upper() for word in MISSING)}
FURTHEST = 10**11  # bp
RESERVED = ("probe", "chrom", "pos")


@dataclass
class Block:
    file: str
    chroms: list[str]  # in genome order
    chrom: Ints  # for each probe, an index into `chroms`, or -1 if it is unmapped
    pos: Ints  # 1-based
    probe: pa.ChunkedArray | None
    samples: list[str]
    values: Floats  # L x n

    def take(self, rows: Ints) -> "Block":
        """The block with these rows alone. Its values reuse this one's memory."""
        count, flat = len(rows), self.values.reshape(-1)
        for j, row in enumerate(self.values):
            flat[j * count : (j + 1) * count] = row[rows]
        values = flat[: len(self.values) * count].reshape(len(self.values), count)
        probe = None if self.probe is None else self.probe.take(rows)
        return Block(
            self.file, self.chroms, self.chrom[rows], self.pos[rows], probe, self.samples, values
        )

    def frame(self) -> pd.DataFrame:
        chrom = pa.array(self.chroms, pa.string()).take(self.chrom)
        probe = pc.binary_join_element_wise(chrom, pa.array(self.pos).cast(pa.string()), ":")
        if self.probe is not None:
            probe = pc.if_else(pc.equal(self.probe, ""), probe, self.probe)
        return pa.table({"probe": probe, "chrom": chrom, "pos": self.pos}).to_pandas()


def read_chromosomes(cells: pa.ChunkedArray) -> tuple[list[str], Ints]:
    """The names in genome order, each in its commonest spelling, and each row's index or -1."""
    encoded = cells.combine_chunks().dictionary_encode()
    codes, spellings = encoded.indices.to_numpy(), list(map(tidy, encoded.dictionary.to_pylist()))
    plain = list(map(plain_name, spellings))
    commonest: dict[str, str] = {}
    for _, spelling, key in sorted(zip(-np.bincount(codes), spellings, plain)):
        if key not in UNMAPPED and spelling.upper() not in UNMAPPED:
            commonest.setdefault(key, key if key.isdigit() and spelling[0].isdigit() else spelling)
    chroms = in_genome_order(commonest.values())
    index = {plain_name(name): i for i, name in enumerate(chroms)}
    return chroms, np.array([index.get(key, -1) for key in plain], np.int64)[codes]


def read_positions(table: Table, column: int, unit: str, mapped: Ints) -> Ints:
    """Whole base pairs, or -1 where there is no position. Unmapped rows may hold anything."""
    numbers = table.numbers(column, whole=unit == "bp")
    positions = numbers.values.clip(-1, FURTHEST) * UNITS[unit]
    if (bad := (numbers.words | (positions >= FURTHEST)) & (mapped >= 0)).any():
        raise table.refuse(bad.argmax(), column, "is not a position. Correct it, or write NA.")
    positions = np.where((positions >= 0) & (mapped >= 0), positions, -1)
    # Half a base is a midpoint. Any other fraction means another unit, or a point for thousands.
    if unit == "bp" and (odd := np.abs(2 * positions - np.round(2 * positions)) > 1e-3).any():
        raise table.refuse(
            odd.argmax(),
            column,
            "is not a whole number of bases. Give --position-unit kb or mb (kb also reads 1.234 "
            "as 1,234), or write plain integers.",
        )
    return np.floor(positions + 0.5).astype(np.int64)


def in_order(block: Block) -> tuple[Block, list[str]]:
    """Drop unmapped probes and sort the rest, so that the order of the rows never matters."""
    mapped = (block.chrom >= 0) & (block.pos >= 0)
    zeros = np.bincount(block.chrom[mapped & (block.pos == 0)], minlength=len(block.chroms) + 1)
    mapped &= (block.pos > 0) | (zeros[block.chrom] < 2)  # Several at 0 are there by default.
    if not mapped.any():
        raise InputError(f"{block.file}: no row has a chromosome and a position. Check the file.")
    rows = np.flatnonzero(mapped)
    key = (block.chrom * FURTHEST + block.pos)[rows]
    notes = [f"{counted(len(mapped) - len(rows), 'unmapped probe')} dropped"] * (not mapped.all())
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


def join(blocks: list[Block]) -> tuple[Block, list[str]]:
    """Sorted blocks side by side, matched by position. A probe that one lacks is missing there."""
    samples = [name for block in blocks for name in block.samples]
    for name, count in Counter(samples).items():
        files = listing(dict.fromkeys(block.file for block in blocks if name in block.samples))
        if count > 1:
            raise InputError(f"{files}: the sample {name!r} occurs {count} times. Rename one.")
        if name in RESERVED:
            raise InputError(f"{files}: a sample cannot be named {name!r}. Rename it.")
    if len(blocks) == 1:
        return blocks[0], []
    spelling: dict[str, str] = {}
    keys = [chromosome_keys(block.chroms) for block in blocks]
    if len({"23" in key.values() for key in keys if {"23", "X"} & set(key.values())}) > 1:
        keys = [{name: plain_name(name) for name in key} for key in keys]  # not human after all
    for key in keys:
        for name in key:
            spelling.setdefault(key[name], name)
    ordered = in_genome_order(spelling)
    places = [
        np.array([ordered.index(key[name]) for name in block.chroms])[block.chrom] * FURTHEST
        + block.pos
        for block, key in zip(blocks, keys)
    ]
    everywhere = _union(places)
    check_size(blocks[0].file, len(everywhere), len(samples))
    values, first = np.full((len(samples), len(everywhere)), np.nan), 0
    probe, shared = np.full(len(everywhere), "", object), np.zeros(len(everywhere), np.int64)
    rows = [everywhere.searchsorted(place) + _occurrence(place) for place in places]
    for block, own in zip(blocks, rows):
        values[first : first + len(block.samples), own] = block.values
        first += len(block.samples)
        if block.probe is not None and (new := shared[own] == 0).any():
            probe[own[new]] = block.probe.filter(new).to_numpy()
        shared[own] += 1
    for block, own in zip(blocks, rows):
        if (shared[own] > 1).mean() < 0.5:
            raise InputError(
                f"{block.file}: most probes of {block.samples[0]!r} are at positions that no other "
                "sample has. Samples must share a platform and a genome build; run others apart."
            )
    chroms, names = [spelling[key] for key in ordered], pa.chunked_array([probe], pa.string())
    joined = Block(blocks[0].file, chroms, *np.divmod(everywhere, FURTHEST), names, samples, values)
    partial = int((shared < len(blocks)).sum())
    note = f"{counted(partial, 'probe')} that some samples lack kept as missing in those."
    return joined, [note] * bool(partial)


def _occurrence(places: Ints) -> Ints:
    """0 for the first of equal sorted values, 1 for the second, and so on."""
    return np.arange(len(places)) - places.searchsorted(places)


def _union(places: list[Ints]) -> Ints:
    """Each place, as often as the block that has it most often."""
    union = np.sort(places[0])
    for place in map(np.sort, places[1:]):
        if not np.array_equal(place, union):
            held = union.searchsorted(place, "right") - union.searchsorted(place)
            union = np.sort(np.r_[union, place[_occurrence(place) >= held]])
    return union
