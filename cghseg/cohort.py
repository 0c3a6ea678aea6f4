"""The one validated input type."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from cghseg.core.arrays import Floats, Ints
from cghseg.errors import counted

if TYPE_CHECKING:
    from cghseg.model import Model

SIMULATED = "These data are simulated. They come from no real tumour."


@dataclass(frozen=True)
class Source:
    """An input file, and how it was understood."""

    name: str
    sha256: str | None
    format: str
    roles: list[tuple[str, str]] = field(default_factory=list)  # (column, what it was taken for)
    path: Path | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Cohort:
    """Log2 ratios of samples at probes. Make one with `read_cohort` or `Cohort.from_frame`.

    Attributes:
        probes: `probe`, `chrom` and `pos` (1-based), in genome order.
        values: Probes by samples. NaN is a missing cell.
        samples: `sample`, then the sample sheet's other columns, as text.
        notes: What was dropped, converted or assumed in reading.
    """

    probes: pd.DataFrame
    values: Floats
    samples: pd.DataFrame
    notes: tuple[str, ...] = ()
    _sources: tuple[Source, ...] = ()
    _model: "Model | None" = None  # of the whole genome, if this is a prepared part of it

    @staticmethod
    def from_frame(
        frame: pd.DataFrame, samples: pd.DataFrame | str | Path | None = None, **options: Any
    ) -> "Cohort":
        """Validate a wide or long DataFrame as a file would be. See `read_cohort` for options."""
        from cghseg.io.reading import read_cohort

        return read_cohort(frame, samples, **options)

    def to_frame(self) -> pd.DataFrame:
        """The wide table: `probe`, `chrom`, `pos`, then one column for each sample."""
        return pd.concat([self.probes, pd.DataFrame(self.values, columns=self._names)], axis=1)

    def __repr__(self) -> str:
        return f"<Cohort of {counted(len(self.samples), 'sample')} at {len(self.probes):,} probes>"

    @cached_property
    def _names(self) -> list[str]:
        return self.samples["sample"].tolist()

    @cached_property
    def _positions(self) -> Ints:
        return self.probes["pos"].to_numpy()

    @cached_property
    def _spans(self) -> dict[str, slice]:
        """Each chromosome's rows."""
        codes, names = pd.factorize(self.probes["chrom"])
        bounds = np.searchsorted(codes, np.arange(len(names) + 1)).tolist()
        return {name: slice(a, b) for name, a, b in zip(names, bounds, bounds[1:])}

    def _subset(self, chroms: Sequence[str], samples: Ints) -> "Cohort":
        if len(chroms) == len(self._spans) and len(samples) == len(self.samples):
            return self
        rows = np.r_[tuple(self._spans[chrom] for chrom in chroms)]
        return replace(
            self,
            probes=self.probes.iloc[rows].reset_index(drop=True),
            values=self.values.T[np.ix_(samples, rows)].T,
            samples=self.samples.iloc[samples].reset_index(drop=True),
        )
