"""GC content and mappability along a genome, and their means round the probes."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from cghseg.core.arrays import Floats
from cghseg.data.built_in_annotation import FOLDER
from cghseg.data.genome import chromosome_keys
from cghseg.data.probes import GenomeTable
from cghseg.data.ratios import Ratios

WINDOW = 10_000  # bases, in the tables that come with the package
LEVELS = 250  # Those hold each share as a byte from 0 to this, and a higher byte for unknown.


@dataclass(frozen=True, eq=False)
class GcTable:
    """Windows with `start` and `end`, and `gc`, `mappability` or both. NaN is unknown."""

    name: str  # as in "the GC content of hg19"
    windows: dict[str, pd.DataFrame]  # of each chromosome, by its plain name, in order

    @classmethod
    def of(cls, name: str, table: pd.DataFrame) -> "GcTable":
        """From a table in genome order, with a `chrom` column."""
        spans = GenomeTable(table).spans
        return cls(name, {key: table[spans[c]] for c, key in chromosome_keys(spans).items()})

    def has(self, column: str) -> bool:
        return any(column in part and part[column].notna().any() for part in self.windows.values())

    @property
    def resolution(self) -> int:
        """The usual width of a window."""
        widths = [part["end"] - part["start"] + 1 for part in self.windows.values()]
        return int(np.median(np.concatenate(widths)))

    def means(self, column: str, bins: pd.DataFrame, flanks: tuple[int, ...] = (0,)) -> Floats:
        """flanks x n: the mean over the known bases of each bin and of so many on both sides."""
        means, spans = np.full((len(flanks), len(bins)), np.nan), GenomeTable(bins).spans
        starts, ends = bins["start"].to_numpy() - 1, bins["end"].to_numpy()
        reach = np.array(flanks)[:, None]
        for chrom, key in chromosome_keys(spans).items():
            if key in self.windows:
                rows = spans[chrom]
                limits = np.array([starts[rows] - reach, ends[rows] + reach])
                means[:, rows] = _means_between(self.windows[key], column, limits)
        return means


def _means_between(windows: pd.DataFrame, column: str, limits: Floats) -> Floats:
    """By interpolation in the running sums. A window that overlaps the next one is cut short."""
    starts, shares = windows["start"].to_numpy() - 1.0, windows[column].to_numpy()
    ends = np.minimum(windows["end"].to_numpy(), np.r_[starts[1:], np.inf])
    edges, known = np.c_[starts, ends].ravel(), (ends - starts) * np.isfinite(shares)

    def total(amounts: Floats) -> Floats:
        before, after = np.interp(limits, edges, np.r_[0, amounts.cumsum().repeat(2)[:-1]])
        return after - before

    bases = total(known)
    return total(known * np.nan_to_num(shares)) / np.where(bases > 0.5, bases, np.nan)


@cache
def built_in_gc(build: str | None) -> GcTable | None:
    if not (path := FOLDER / f"{build}.gc.npz").is_file():
        return None
    with path.open("rb") as file, np.load(file) as stored:
        return GcTable(str(build), {chrom: _unpacked(stored[chrom]) for chrom in stored})


def _unpacked(levels: np.ndarray) -> pd.DataFrame:
    """A last window of no mappability stands for what lies past the end, as a fixed bin may."""
    gc, mappability = np.c_[np.where(levels > LEVELS, np.nan, levels / LEVELS), [np.nan, 0]]
    starts = 1 + WINDOW * np.arange(len(gc))
    ends = np.r_[starts[1:] - 1, 2 * starts[-1]]
    return pd.DataFrame({"start": starts, "end": ends, "gc": gc, "mappability": mappability})


def bins_of(ratios: Ratios) -> pd.DataFrame:
    return as_bins(ratios.probes.table[["chrom", "pos"]]) if ratios.bins is None else ratios.bins


def as_bins(loci: pd.DataFrame) -> pd.DataFrame:
    """Give a table with `chrom` and `pos` a `start`, and an `end` wherever it has none.

    Evenly spaced positions are the starts of bins, or their middles. Others are single bases.
    """
    positions = loci["pos"].to_numpy()
    steps = np.diff(positions)
    width = int(np.median(steps)) if len(steps) else 0
    if width < 1 or np.mean(steps == width) <= 0.5:
        width = 1
    ends = loci.get("end", pd.Series(np.nan, loci.index)).to_numpy()
    are_middles = np.isnan(ends).all() and np.mean(abs(positions % width - width / 2) <= 1) > 0.5
    starts = positions - are_middles * (width // 2)
    ends = np.where(np.isnan(ends), starts + width - 1, ends)
    return loci.drop(columns="pos").assign(start=starts, end=ends)
