"""Setting the samples of several files side by side."""

from collections import Counter

import numpy as np
import pyarrow as pa

from cghseg.core.arrays import Ints
from cghseg.data.genome import chromosome_keys, in_genome_order, plain_name
from cghseg.errors import InputError, counted, listing
from cghseg.read.blocks import FURTHEST, Block
from cghseg.read.limits import check_size

RESERVED = ("probe", "chrom", "pos")


def join(blocks: list[Block]) -> tuple[Block, list[str]]:
    """Sorted blocks side by side, matched by position. A probe that one lacks is missing there."""
    samples = [name for block in blocks for name in block.samples]
    for name, count in Counter(samples).items():
        if count > 1 or name in RESERVED:
            files = listing(dict.fromkeys(block.file for block in blocks if name in block.samples))
            fault = f"occurs {count} times. Rename one" if count > 1 else "needs another name"
            raise InputError(f"{files}: the sample {name!r} {fault}.")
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
    loci = []
    for block, key in zip(blocks, keys):
        numbers = np.array([ordered.index(key[name]) for name in block.chroms])
        loci.append(numbers[block.chrom] * FURTHEST + block.pos)
    everywhere = _union(loci)
    check_size(blocks[0].file, len(everywhere), len(samples))
    values, first = np.full((len(samples), len(everywhere)), np.nan), 0
    probe, shared = np.full(len(everywhere), "", object), np.zeros(len(everywhere), np.int64)
    rows = [everywhere.searchsorted(locus) + _occurrence(locus) for locus in loci]
    is_weighted = any(block.weights is not None for block in blocks)
    weights = np.ones(values.shape, np.float32) if is_weighted else None
    has_bins = any(block.bins is not None for block in blocks)
    bins = np.full((3, len(everywhere)), np.nan) if has_bins else None
    for block, at in zip(blocks, rows):
        if bins is not None and block.bins is not None:
            bins[:, at] = np.fmax(bins[:, at], block.bins)
        values[first : first + len(block.samples), at] = block.values
        if weights is not None and block.weights is not None:
            weights[first : first + len(block.samples), at] = block.weights
        first += len(block.samples)
        if block.probe is not None and (new := shared[at] == 0).any():
            probe[at[new]] = block.probe.filter(new).to_numpy()
        shared[at] += 1
    for block, at in zip(blocks, rows):
        if (shared[at] > 1).mean() < 0.5:
            raise InputError(
                f"{block.file}: most probes of {block.samples[0]!r} are at positions that no other "
                "sample has. Samples must share a platform and a genome build; run others apart."
            )
    chroms, names = [spelling[key] for key in ordered], pa.chunked_array([probe], pa.string())
    chrom, pos = np.divmod(everywhere, FURTHEST)
    joined = Block(blocks[0].file, chroms, chrom, pos, names, samples, values, weights, bins)
    partial = int((shared < len(blocks)).sum())
    note = f"{counted(partial, 'probe')} that some samples lack kept as missing in those."
    return joined, [note] if partial else []


def _occurrence(loci: Ints) -> Ints:
    """0 for the first of equal sorted values, 1 for the second, and so on."""
    return np.arange(len(loci)) - loci.searchsorted(loci)


def _union(loci: list[Ints]) -> Ints:
    """Each locus, as often as the block that has it most often."""
    union = np.sort(loci[0])
    for locus in map(np.sort, loci[1:]):
        if not np.array_equal(locus, union):
            held = union.searchsorted(locus, "right") - union.searchsorted(locus)
            union = np.sort(np.r_[union, locus[_occurrence(locus) >= held]])
    return union
