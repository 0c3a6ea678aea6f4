"""The validated input: log2 ratios of samples at probes."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from cghseg.core.arrays import Floats, Ints
from cghseg.data.probes import Probes

SIMULATED = "These data are simulated. They come from no real tumour."


@dataclass(frozen=True)
class Source:
    """An input file, and how it was understood."""

    name: str
    sha256: str | None
    format: str
    roles: list[tuple[str, str]] = field(default_factory=list)  # (column, what it was taken for)
    path: Path | None = None
    build: str | None = None  # the genome build that it states


@dataclass(frozen=True, eq=False)
class Ratios:
    probes: Probes
    values: Floats  # L x n; NaN is a missing cell
    sheet: pd.DataFrame  # `sample`, then the sample sheet's other columns, as text
    notes: tuple[str, ...] = ()
    sources: tuple[Source, ...] = ()

    @cached_property
    def samples(self) -> list[str]:
        return self.sheet["sample"].tolist()

    @property
    def paths(self) -> set[Path]:
        """The files that these were read from, which no output may replace."""
        return {source.path for source in self.sources if source.path}

    @property
    def build(self) -> str | None:
        """The genome build, if a file states it."""
        return next((source.build for source in self.sources if source.build), None)

    def rows_of(self, samples: Sequence[str]) -> Ints:
        return pd.Index(self.samples).get_indexer(samples)

    def subset(self, chroms: Sequence[str], samples: Ints) -> "Ratios":
        if len(chroms) == len(self.probes.spans) and len(samples) == len(self.samples):
            return self
        rows = self.probes.rows_on(chroms)
        return replace(
            self,
            probes=Probes(self.probes.table.iloc[rows].reset_index(drop=True)),
            values=self.values[np.ix_(samples, rows)],
            sheet=self.sheet.iloc[samples].reset_index(drop=True),
        )


def wide_table(probes: Probes, values: Floats, samples: Sequence[str]) -> pd.DataFrame:
    """`probe`, `chrom`, `pos`, then one column for each row of the L x n values."""
    return pd.concat([probes.table, pd.DataFrame(values.T, columns=samples)], axis=1)
