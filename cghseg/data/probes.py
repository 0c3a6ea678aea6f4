"""Where the probes lie."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from cghseg.core.arrays import Floats, Ints

REACH = 10_000_000  # bases; the furthest that a probe speaks for, on each side


class Rows(NamedTuple):
    """Runs of probes."""

    first: Ints
    end: Ints  # one after the last


@dataclass(frozen=True, eq=False)
class Probes:
    """Where the input was segments, the stretches between all their ends stand in for probes."""

    table: (
        pd.DataFrame
    )  # probe, chrom and pos (1-based), in genome order; or chrom, pos, end, markers

    @property
    def are_real(self) -> bool:
        return "end" not in self.table

    def __len__(self) -> int:
        return len(self.table)

    @cached_property
    def positions(self) -> Ints:
        return self.table["pos"].to_numpy()

    @cached_property
    def ends(self) -> Ints:
        return self.positions if self.are_real else self.table["end"].to_numpy()

    @cached_property
    def markers(self) -> Floats:
        """The number of real probes that each stands for."""
        return np.ones(len(self)) if self.are_real else self.table["markers"].to_numpy()

    @cached_property
    def chrom_numbers(self) -> Ints:
        sizes = [span.stop - span.start for span in self.spans.values()]
        return np.arange(len(sizes)).repeat(sizes)

    @cached_property
    def territories(self) -> tuple[Ints, Ints]:
        """The first and the last base that each probe speaks for: halfway to its neighbours."""
        if not self.are_real:
            return self.positions, self.ends
        gaps = np.diff(self.positions) * (np.diff(self.chrom_numbers) == 0)
        before, after = np.r_[0, (gaps - 1).clip(0) // 2], np.r_[gaps // 2, 0]
        return self.positions - before.clip(0, REACH), self.positions + after.clip(0, REACH)

    @cached_property
    def spans(self) -> dict[str, slice]:
        """Each chromosome's rows."""
        codes, names = pd.factorize(self.table["chrom"])
        bounds = np.searchsorted(codes, np.arange(len(names) + 1)).tolist()
        return {name: slice(*ends) for name, ends in zip(names, pairwise(bounds))}

    @property
    def chroms(self) -> list[str]:
        return list(self.spans)

    @property
    def last_positions(self) -> dict[str, int]:
        return {chrom: int(self.ends[span.stop - 1]) for chrom, span in self.spans.items()}

    def rows_on(self, chroms: Sequence[str]) -> Ints:
        spans = [self.spans[chrom] for chrom in chroms]
        return np.concatenate([np.arange(span.start, span.stop) for span in spans])

    def rows_within(self, intervals: pd.DataFrame) -> Rows:
        """The probes of each row of a table with `chrom`, `start` and `end`."""
        return self._rows_meeting(intervals, self.positions, self.ends)

    def rows_speaking_for(self, intervals: pd.DataFrame) -> Rows:
        """The same by their territories, so that an interval between two probes has one or both."""
        return self._rows_meeting(intervals, *self.territories)

    def _rows_meeting(self, intervals: pd.DataFrame, left: Ints, right: Ints) -> Rows:
        first, end = np.zeros((2, len(intervals)), np.int64)
        starts, ends = intervals["start"].to_numpy(), intervals["end"].to_numpy()
        codes, chroms = pd.factorize(intervals["chrom"])
        order = codes.argsort(kind="stable")
        for chrom, rows in zip(chroms, np.split(order, np.bincount(codes).cumsum())):
            span = self.spans[chrom]
            first[rows] = span.start + right[span].searchsorted(starts[rows])
            end[rows] = span.start + left[span].searchsorted(ends[rows], side="right")
        return Rows(first, end)
