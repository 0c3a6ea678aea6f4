"""Where the probes lie."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from cghseg.core.arrays import Ints


class Rows(NamedTuple):
    """Runs of probes."""

    first: Ints
    end: Ints  # one after the last


@dataclass(frozen=True, eq=False)
class Probes:
    table: pd.DataFrame  # probe, chrom and pos (1-based), in genome order

    def __len__(self) -> int:
        return len(self.table)

    @cached_property
    def positions(self) -> Ints:
        return self.table["pos"].to_numpy()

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
        return {chrom: int(self.positions[span.stop - 1]) for chrom, span in self.spans.items()}

    def rows_on(self, chroms: Sequence[str]) -> Ints:
        spans = [self.spans[chrom] for chrom in chroms]
        return np.concatenate([np.arange(span.start, span.stop) for span in spans])

    def rows_within(self, intervals: pd.DataFrame) -> Rows:
        """The probes of each row of a table with `chrom`, `start` and `end`."""
        first, end = np.zeros((2, len(intervals)), np.int64)
        starts, ends = intervals["start"].to_numpy(), intervals["end"].to_numpy()
        codes, chroms = pd.factorize(intervals["chrom"])
        order = codes.argsort(kind="stable")
        for chrom, rows in zip(chroms, np.split(order, np.bincount(codes).cumsum())):
            span = self.spans[chrom]
            positions = self.positions[span]
            first[rows] = span.start + positions.searchsorted(starts[rows])
            end[rows] = span.start + positions.searchsorted(ends[rows], side="right")
        return Rows(first, end)
