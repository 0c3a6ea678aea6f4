"""The validated input: log2 ratios of samples at probes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cghseg.core.arrays import Floats, Ints
from cghseg.data.platform import Platform
from cghseg.data.probes import Probes

LEAST_WEIGHT = 1e-4  # of a value that is not missing, over the usual one
# The fields that hold a number for each sample and probe, with their fill values and types
MEASUREMENTS = {
    "values": (np.nan, float),
    "weights": (1.0, np.float32),
    "baf": (np.nan, float),
    "n_het": (0.0, np.float32),
    "counts": (np.nan, float),
    "normal_counts": (np.nan, float),
    "uncorrected": (np.nan, float),
}
# The columns that allele frequencies add to the sample sheet. A cell is empty if nothing is known.
ALLELE_NORMAL, GENOTYPED_SEX = "allele_normal", "genotyped_sex"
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
    scale: str | None = None  # of its levels, if it is a file of segments
    last_markers: dict[str, int] | None = None  # on each chromosome, if it holds frequencies


def paths_of(sources: Iterable[Source]) -> set[Path]:
    """The files that were read, which no output may replace."""
    return {source.path for source in sources if source.path}


@dataclass(frozen=True)
class Correction:
    """What was done to the values between reading and segmenting them."""

    gc_source: str | None = None  # a build, a file or "the input", if GC content was used
    identity: str = ""  # Two corrections of one input are the same if this is.
    is_given: bool = False  # whether the GC content came from --gc
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Ratios:
    probes: Probes
    values: Floats  # L x n; NaN is a missing cell.
    sheet: pd.DataFrame  # `sample`, then the sample sheet's other columns, as text
    notes: tuple[str, ...] = ()
    sources: tuple[Source, ...] = ()
    weights: Floats | None = None  # L x n, if the files give any; 1 is a sample's usual weight
    baf: Floats | None = None  # L x n, of the heterozygous markers nearest each probe, or NaN
    n_het: Floats | None = None  # L x n: the number of those markers
    normals: "Ratios | None" = None  # healthy tissue, at the same probes
    reference: Platform | None = None  # a stored reference, at the same probes
    counts: Floats | None = None  # L x n: the reads that the values come from, if they do
    normal_counts: Floats | None = None  # L x n: those of each sample's matched normal, or NaN
    # For each probe `chrom`, `start`, `end`, `gc` and `mappability`, if the files have counts or GC
    bins: pd.DataFrame | None = None
    uncorrected: Floats | None = None  # L x n: the values as read, if they have been corrected
    correction: Correction = Correction()

    @cached_property
    def samples(self) -> list[str]:
        return self.sheet["sample"].tolist()

    @property
    def matrices(self) -> dict[str, Floats]:
        """Each of the MEASUREMENTS that the input has."""
        return {name: values for name in MEASUREMENTS if (values := vars(self)[name]) is not None}

    @property
    def build(self) -> str | None:
        """The genome build, if a file or the reference states it."""
        stated = self.reference.summary["genome_build"] if self.reference else None
        return next((source.build for source in self.sources if source.build), stated)

    def as_read(self) -> "Ratios":
        """Without the correction, from which the weights of read counts come too."""
        if self.uncorrected is None:
            return self
        return replace(
            self,
            values=self.uncorrected,
            weights=self.weights if self.counts is None else None,
            normals=self.normals and self.normals.as_read(),
            uncorrected=None,
            correction=Correction(),
        )

    def subset(self, chroms: Sequence[str], samples: Ints) -> "Ratios":
        if len(chroms) == len(self.probes.spans) and len(samples) == len(self.samples):
            return self
        sheet = self.sheet.iloc[samples].reset_index(drop=True)
        rows = self.probes.rows_on(chroms)
        probes = Probes(self.probes.table.iloc[rows].reset_index(drop=True))
        cells, reference = np.ix_(samples, rows), self.reference and self.reference.on(chroms)
        matrices: dict[str, Any] = {name: matrix[cells] for name, matrix in self.matrices.items()}
        bins = None if self.bins is None else self.bins.iloc[rows].reset_index(drop=True)
        normals = self.normals and self.normals.subset(chroms, np.arange(len(self.normals.sheet)))
        part = replace(self, probes=probes, sheet=sheet, bins=bins, **matrices)
        return replace(part, normals=normals, reference=reference)

    def with_normals(self) -> "Ratios":
        """The normals as further samples, after these."""
        if self.normals is None:
            return self
        parts, weights = (self, self.normals), None
        if any(part.weights is not None for part in parts):
            weights = np.vstack([part.given_weights() for part in parts])
        sheet = pd.DataFrame({"sample": self.samples + self.normals.samples})
        values = np.vstack([part.values for part in parts])
        # The other matrices keep the tumours' rows alone.
        return replace(self, values=values, sheet=sheet, weights=weights, normals=None)

    def given_weights(self) -> Floats:
        return np.ones(self.values.shape, np.float32) if self.weights is None else self.weights


def wide_table(probes: Probes, values: Floats, samples: Sequence[str]) -> pd.DataFrame:
    """`probe`, `chrom`, `pos`, then one column for each row of the L x n values."""
    return pd.concat([probes.table, pd.DataFrame(values.T, columns=samples)], axis=1)
