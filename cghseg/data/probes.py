"""Where the probes lie."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd

from cghseg.core.arrays import Ints


@dataclass(frozen=True, eq=False)
class GenomeTable:
    """A table with a `chrom` column, in genome order."""

    table: pd.DataFrame

    def __len__(self) -> int:
        return len(self.table)

    @cached_property
    def spans(self) -> dict[str, slice]:
        """Each chromosome's rows."""
        codes, names = pd.factorize(self.table["chrom"])
        bounds = np.searchsorted(codes, np.arange(len(names) + 1)).tolist()
        return {name: slice(*ends) for name, ends in zip(names, pairwise(bounds))}

    @property
    def chroms(self) -> list[str]:
        return list(self.spans)

    @cached_property
    def chrom_numbers(self) -> Ints:
        sizes = [span.stop - span.start for span in self.spans.values()]
        return np.arange(len(sizes)).repeat(sizes)


class Probes(GenomeTable):
    """Its table has `probe`, `chrom` and `pos`, which is 1-based."""

    @cached_property
    def positions(self) -> Ints:
        return self.table["pos"].to_numpy()

    @cached_property
    def spacing(self) -> float:
        """The median distance from one probe to the next."""
        return float(np.median(np.abs(np.diff(self.positions, prepend=0))))

    @property
    def last_positions(self) -> dict[str, int]:
        return {chrom: int(self.positions[span.stop - 1]) for chrom, span in self.spans.items()}

    def rows_on(self, chroms: Sequence[str]) -> Ints:
        spans = [self.spans[chrom] for chrom in chroms]
        return np.concatenate([np.arange(span.start, span.stop) for span in spans])
