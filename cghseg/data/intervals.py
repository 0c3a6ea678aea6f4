"""The genome in intervals that are so fine that no sample's level changes within one.

Every analysis and figure counts in these. A run has one for each probe. A file of segments has one
between each two neighbouring ends of any samples' segments.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.data.probes import GenomeTable, Probes

REACH = 10_000_000  # bases; the furthest that a probe's level is taken to extend on each side


class Rows(NamedTuple):
    """Runs of intervals."""

    first: Ints
    end: Ints  # one after the last


@dataclass(frozen=True, eq=False)
class Intervals(GenomeTable):
    starts: Ints  # with `ends`, the first and last position that was measured
    ends: Ints
    left: Ints  # with `right`, the first and last base that takes its level from there
    right: Ints
    markers: Floats  # the number of probes, which is an estimate if only segments were given

    @classmethod
    def at_probes(cls, probes: Probes) -> "Intervals":
        """Each probe covers the bases up to halfway to its neighbours."""
        positions = probes.positions
        gaps = np.diff(positions) * (np.diff(probes.chrom_numbers) == 0)
        left = positions - np.r_[0, (gaps - 1).clip(0) // 2].clip(0, REACH)
        right = positions + np.r_[gaps // 2, 0].clip(0, REACH)
        return cls(probes.table[["chrom"]], positions, positions, left, right, np.ones(len(probes)))

    @classmethod
    def from_frame(cls, frame: pd.DataFrame) -> "Intervals":
        """From `chrom`, `pos`, `end` and `markers`, as a result folder keeps them."""
        starts, ends, markers = (frame[name].to_numpy() for name in ("pos", "end", "markers"))
        return cls(frame[["chrom"]], starts, ends, starts, ends, markers)

    def to_frame(self) -> pd.DataFrame:
        return self.table.assign(pos=self.starts, end=self.ends, markers=self.markers)

    def take(self, kept: Flags) -> "Intervals":
        columns: list[np.ndarray] = [self.starts, self.ends, self.left, self.right, self.markers]
        table = self.table[kept].reset_index(drop=True)
        return Intervals(table, *(column[kept] for column in columns))

    def loci(self, rows: Rows) -> dict[str, Any]:
        """The columns `chrom`, `start` and `end` of these runs."""
        chrom = self.table["chrom"].iloc[rows.first].reset_index(drop=True)
        return {"chrom": chrom, "start": self.starts[rows.first], "end": self.ends[rows.end - 1]}

    def rows_within(self, regions: pd.DataFrame) -> Rows:
        """The intervals that were measured in each row of a table with chrom, start and end."""
        return self._rows_meeting(regions, self.starts, self.ends)

    def rows_covering(self, regions: pd.DataFrame) -> Rows:
        """The intervals that cover each row, so that a gene between two probes has one or both."""
        return self._rows_meeting(regions, self.left, self.right)

    def reach(self, regions: pd.DataFrame) -> tuple[Ints, Ints]:
        """The first and the last base of each row, out to the next measurement on either side.

        At the end of a chromosome, it is the row's own.
        """
        (first, end), chrom = self.rows_within(regions), np.r_[self.chrom_numbers, -1]
        wanted = pd.Index(self.chroms).get_indexer(regions["chrom"])
        before = np.where(chrom[first - 1] == wanted, self.ends[first - 1] + 1, regions["start"])
        after = np.where(chrom[end] == wanted, self.starts[end % len(self)] - 1, regions["end"])
        return before, after

    def _rows_meeting(self, regions: pd.DataFrame, left: Ints, right: Ints) -> Rows:
        first, end = np.zeros((2, len(regions)), np.int64)
        starts, ends = regions["start"].to_numpy(), regions["end"].to_numpy()
        codes, chroms = pd.factorize(regions["chrom"])
        order = codes.argsort(kind="stable")
        for chrom, rows in zip(chroms, np.split(order, np.bincount(codes).cumsum())):
            span = self.spans[chrom]
            first[rows] = span.start + right[span].searchsorted(starts[rows])
            end[rows] = span.start + left[span].searchsorted(ends[rows], side="right")
        return Rows(first, end)
