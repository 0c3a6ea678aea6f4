"""The public face of the input, and reading one."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cghseg.core.arrays import Floats
from cghseg.data.groups import chosen_samples
from cghseg.data.probes import Probes
from cghseg.data.ratios import LEAST_WEIGHT, MEASUREMENTS, Ratios, Source, wide_table
from cghseg.errors import counted, warn
from cghseg.options import ReadOptions
from cghseg.read.cohorts import read_ratios
from cghseg.read.containers.source import Input


@dataclass(frozen=True, eq=False, repr=False)
class Cohort:
    """Log2 ratios of samples at probes. Make one with `read_cohort` or `Cohort.from_frame`.

    Attributes:
        probes: `probe`, `chrom` and `pos` (1-based), in genome order.
        values: Probes by samples. NaN is a missing cell.
        samples: `sample`, then the sample sheet's other columns, as text.
        notes: What was dropped, converted or assumed in reading.
        weights: Probes by samples, if the files give any. 1 is a sample's usual weight.
    """

    probes: pd.DataFrame
    values: Floats
    samples: pd.DataFrame
    notes: tuple[str, ...] = ()
    sources: tuple[Source, ...] = ()  # for the package's own use
    weights: Floats | None = None
    baf: Floats | None = None

    @staticmethod
    def from_frame(
        frame: pd.DataFrame, samples: pd.DataFrame | str | Path | None = None, **options: Any
    ) -> "Cohort":
        """Validate a wide or long DataFrame as a file would be. See `read_cohort` for options."""
        return read_cohort(frame, samples, **options)

    def to_frame(self) -> pd.DataFrame:
        """The wide table: `probe`, `chrom`, `pos`, then one column for each sample."""
        return wide_table(Probes(self.probes), self.values.T, self.samples["sample"].tolist())

    def select(
        self, samples: Sequence[str] | None = None, *, exclude: Sequence[str] | None = None
    ) -> "Cohort":
        """The cohort cut down to some samples: those named, or all, less those to `exclude`."""
        ratios, wanted = as_ratios(self), None if samples is None else as_list(samples)
        rows = chosen_samples(ratios.samples, wanted, as_list(exclude))
        return as_cohort(ratios.subset(ratios.probes.chroms, rows))

    def __repr__(self) -> str:
        return f"<Cohort of {counted(len(self.samples), 'sample')} at {len(self.probes):,} probes>"

    def _repr_html_(self) -> str:
        from cghseg.report.notebook import cohort_summary

        return cohort_summary(as_ratios(self))


def as_cohort(ratios: Ratios) -> Cohort:
    matrices = {name: own.T for name, own in ratios.matrices.items()}
    return Cohort(
        ratios.probes.table,
        samples=ratios.sheet,
        notes=ratios.notes,
        sources=ratios.sources,
        **matrices,
    )


def as_ratios(cohort: Cohort) -> Ratios:
    matrices: dict[str, Any] = {"values": cohort.values.T}
    for name in list(MEASUREMENTS)[1:]:
        if (own := getattr(cohort, name)) is not None and own.shape != cohort.values.shape:
            warn(f"The cohort's {name} do not have the shape of its values, so they are not used.")
        elif own is not None:
            matrices[name] = (
                own.T.astype(np.float32).clip(LEAST_WEIGHT) if name == "weights" else own.T
            )
    return Ratios(
        Probes(cohort.probes),
        sheet=cohort.samples,
        notes=cohort.notes,
        sources=cohort.sources,
        **matrices,
    )


def as_list(names: Sequence[str] | None) -> list[str]:
    if isinstance(names, str | int):
        return [str(names)]
    return [] if names is None else [str(name) for name in names]


def read_cohort(
    probes: Input | Sequence[Input],
    samples: Input | None = None,
    *,
    chrom_column: str | None = None,
    position_column: str | None = None,
    probe_column: str | None = None,
    sample_column: str | None = None,
    value_columns: Sequence[str] = (),
    ignore_columns: Sequence[str] = (),
    scale: str | None = None,
    position_unit: str | None = None,
    tumour_dye: str | None = None,
    encoding: str | None = None,
    worksheet: str | None = None,
    positions: Input | None = None,
    reverse: bool | None = None,
    exclude: Sequence[str] = (),
) -> Cohort:
    """Read and validate probe data. The format is recognised by content.

    Args:
        probes: A path, an open file or a DataFrame; or a list of them, joined on their probes.
        samples: A sample sheet, with one row for each sample.
        chrom_column, position_column, probe_column: Their names, where they are unusual.
        sample_column: The column of sample names in a long table.
        value_columns: The columns that hold values. Others are then ignored.
        ignore_columns: Columns that are not samples.
        scale: "log2", "log10", "ratio" or "copy-number".
        position_unit: "bp", "kb" or "mb".
        tumour_dye: "red" or "green", for two-colour arrays.
        encoding: That of text which is neither UTF-8 nor UTF-16.
        worksheet: Which one of a workbook holds the probes.
        positions: A manifest, BED file or GEO platform table that places the probes by name.
        reverse: Whether the values are reference over tumour. By default only if GEO says so.
        exclude: Samples to leave out. The sheet need not list them.

    Raises:
        InputError: If the input is bad or ambiguous.
    """
    options = ReadOptions.among(locals())
    files = probes if isinstance(probes, list | tuple) else [probes]
    return as_cohort(read_ratios(files, samples, options, as_list(exclude)))
