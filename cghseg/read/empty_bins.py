"""Bins with no signal: a homozygous deletion if they form a run, and otherwise missing."""

import numpy as np

from cghseg.core.arrays import Flags, Ints
from cghseg.data.counts import FLOOR
from cghseg.data.genome import sex_chromosomes
from cghseg.errors import counted
from cghseg.read.blocks import Block


def resolve_empty_bins(block: Block) -> list[str]:
    """Replace each -inf in a sorted block, and say so."""
    with_empty_bins = [j for j, row in enumerate(block.values) if np.isneginf(row).any()]
    if not with_empty_bins:
        return []
    heard = np.zeros(len(block.pos), bool)
    for row in block.values:
        heard |= np.isfinite(row)
    if len(block.values) == 1:  # No other sample can show that a bin is always empty.
        heard[:] = True
    if y := sex_chromosomes(block.chroms).get("Y"):  # A female has none to lose.
        heard &= block.chrom != block.chroms.index(y)
    floored = total = 0
    for j in with_empty_bins:
        row = block.values[j]
        empty, usable = np.isneginf(row), np.flatnonzero(heard & ~np.isnan(row))
        deleted = usable[_in_runs(empty[usable], block.chrom[usable])]
        row[empty] = np.nan
        row[deleted] = FLOOR
        floored, total = floored + len(deleted), total + int(empty.sum())
    notes = {
        f"{counted(floored, 'value')} with no signal, in runs, set to a log2 ratio of {FLOOR:g}, "
        "as homozygous deletions.": floored,
        f"{counted(total - floored, 'value')} standing for no signal, alone, on Y or in every "
        "sample, set to missing.": total - floored,
    }
    return [note for note, applies in notes.items() if applies]


def _in_runs(empty: Flags, chrom: Ints) -> Flags:
    """The empty bins in runs that are longer than scattered ones would make."""
    if not empty.any() or empty.mean() > 0.5:
        return np.zeros(len(empty), bool)
    opens = np.r_[True, (empty[1:] != empty[:-1]) | (chrom[1:] != chrom[:-1])]
    lengths = np.diff(np.flatnonzero(opens), append=len(empty))
    others = max(int(empty[opens].sum()) - 1, 0)
    by_chance = len(empty) * (others / np.count_nonzero(~empty)) ** lengths
    return (empty[opens] & (lengths > 1) & (by_chance < 1)).repeat(lengths)
