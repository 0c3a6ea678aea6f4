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
from cghseg.data.ratios import LEAST_WEIGHT, Ratios, Source, wide_table
from cghseg.errors import counted, warn
from cghseg.options import ReadOptions, Samples
from cghseg.options.declaration import as_list, documented
from cghseg.read.cohorts import read_ratios
from cghseg.read.containers.source import Input


@dataclass(frozen=True, eq=False, repr=False)
class Cohort:
    """Log2 ratios of samples at probes. Make one with `read_cohort` or `Cohort.from_frame`.

    Attributes
    ----------
    probes : DataFrame
        `probe`, `chrom` and `pos` (1-based), in genome order.
    values : ndarray of shape (n_probes, n_samples)
        The log2 ratios. NaN is a missing value.
    samples : DataFrame
        `sample`, then the sample sheet's other columns, as text.
    notes : tuple of str
        What was dropped, converted or assumed in reading.
    weights : ndarray of shape (n_probes, n_samples) or None
        The weights that the files give, if any. 1 is a sample's usual weight.
    baf : ndarray of shape (n_probes, n_samples) or None
        The corrected B-allele frequency of the heterozygous markers nearest each probe, or NaN.
    n_het : ndarray of shape (n_probes, n_samples) or None
        The number of those markers.
    counts : ndarray of shape (n_probes, n_samples) or None
        The reads in each bin, if the values were made from read counts or depths.
    """

    probes: pd.DataFrame
    values: Floats
    samples: pd.DataFrame
    notes: tuple[str, ...] = ()
    sources: tuple[Source, ...] = ()  # for the package's own use
    weights: Floats | None = None
    baf: Floats | None = None
    n_het: Floats | None = None
    counts: Floats | None = None
    normal_counts: Floats | None = None  # for the package's own use
    bins: pd.DataFrame | None = None  # for the package's own use

    @staticmethod
    def from_frame(
        frame: pd.DataFrame, samples: pd.DataFrame | str | Path | None = None, **options: Any
    ) -> "Cohort":
        """Make a cohort from a DataFrame, which is validated as a file would be.

        Parameters
        ----------
        frame : DataFrame
            A wide table with a column for each sample, or a long one with a row for each value.
        samples : path, file or DataFrame, optional
            A sample sheet.
        **options
            The keywords of `read_cohort`.

        Returns
        -------
        Cohort

        Examples
        --------
        >>> frame = pd.DataFrame({"chrom": 1, "pos": [10_000, 20_000], "T1": [0.1, -0.2]})
        >>> cghseg.Cohort.from_frame(frame)
        <Cohort of 1 sample at 2 probes>
        """
        return read_cohort(frame, samples, **options)

    def to_frame(self) -> pd.DataFrame:
        """The cohort as a wide table.

        Returns
        -------
        DataFrame
            `probe`, `chrom`, `pos`, then one column for each sample.

        Examples
        --------
        >>> cohort.to_frame().shape
        (400, 15)
        """
        return wide_table(Probes(self.probes), self.values.T, self.samples["sample"].tolist())

    def select(
        self, samples: Sequence[str] | None = None, *, exclude: Sequence[str] | None = None
    ) -> "Cohort":
        """Keep some of the samples.

        Parameters
        ----------
        samples : list of str, optional
            The samples to keep. By default, all are kept.
        exclude : list of str, optional
            Samples to leave out.

        Returns
        -------
        Cohort

        Examples
        --------
        >>> cohort.select(exclude=["sim01"])
        <Cohort of 11 samples at 400 probes>
        """
        ratios, wanted = as_ratios(self), None if samples is None else as_list(samples)
        rows = chosen_samples(ratios.samples, wanted, as_list(exclude))
        return as_cohort(ratios.subset(ratios.probes.chroms, rows))

    def __repr__(self) -> str:
        return f"<Cohort of {counted(len(self.samples), 'sample')} at {len(self.probes):,} probes>"

    def _repr_html_(self) -> str:
        from cghseg.report.notebook import cohort_summary

        return cohort_summary(as_ratios(self))


def as_cohort(ratios: Ratios) -> Cohort:
    matrices = {name: matrix.T for name, matrix in ratios.as_read().matrices.items()}
    probes, sheet, bins = ratios.probes.table, ratios.sheet, ratios.bins
    values = matrices.pop("values")
    return Cohort(probes, values, sheet, ratios.notes, ratios.sources, bins=bins, **matrices)


def as_ratios(cohort: Cohort) -> Ratios:
    matrices: dict[str, Any] = {"values": np.require(cohort.values.T, float, ["C", "W"])}
    for name in "weights", "baf", "n_het", "counts", "normal_counts":
        if (matrix := getattr(cohort, name)) is not None and matrix.shape != cohort.values.shape:
            warn(f"The cohort's {name} do not have the shape of its values, so they are not used.")
        elif matrix is not None:
            matrices[name] = matrix.T
    if "weights" in matrices:
        matrices["weights"] = matrices["weights"].astype(np.float32).clip(LEAST_WEIGHT)
    if "baf" in matrices and "n_het" not in matrices:
        matrices["n_het"] = np.isfinite(matrices["baf"]).astype(np.float32)
    probes, sheet, bins = Probes(cohort.probes), cohort.samples, cohort.bins
    if bins is not None and not bins["chrom"].equals(cohort.probes["chrom"]):
        warn("The cohort's probes have changed, so the GC content that was read is not used.")
        bins, matrices["counts"] = None, None
    values = matrices.pop("values")
    return Ratios(probes, values, sheet, cohort.notes, cohort.sources, bins=bins, **matrices)


def as_normals(normals: Cohort | Input | Sequence[Input], tumours: Cohort | None) -> Cohort:
    """Files of normals are read as counts if the tumours were."""
    if isinstance(normals, Cohort):
        return normals
    return read_cohort(normals, scale="counts" if tumours and tumours.counts is not None else None)


@documented(Samples, ReadOptions)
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
    baf: Input | Sequence[Input] | None = None,
    germline_baf: Input | Sequence[Input] | None = None,
    alleles: bool = False,
    matched_normal: str | None = None,
) -> Cohort:
    """Read and validate probe data. The format is recognised by its content.

    Any table may be a path, an open file or a DataFrame. The sheet need not list the samples that
    are left out.

    Parameters
    ----------
    probes : path, file or DataFrame, or a list of them
        One table for the cohort, or several, which are joined on their probes.

    Returns
    -------
    Cohort

    Raises
    ------
    InputError
        If the input or an argument cannot be used. The message says how to correct it.

    Examples
    --------
    >>> cghseg.read_cohort("probes.tsv", samples="samples.tsv")
    <Cohort of 12 samples at 400 probes>
    """
    options = ReadOptions.among(locals())
    files = probes if isinstance(probes, list | tuple) else [probes]
    return as_cohort(read_ratios(files, samples, options, as_list(exclude)))
