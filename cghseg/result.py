"""The public face of the output, and opening one."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from cghseg.analysis.findings import BY_SAMPLE, Findings
from cghseg.cohort import Cohort, as_cohort
from cghseg.data.groups import chosen_samples
from cghseg.data.ratios import wide_table
from cghseg.data.segmented import Segmented
from cghseg.data.tables import SCHEMAS
from cghseg.errors import InputError, listing
from cghseg.options import Output
from cghseg.options.declaration import as_list
from cghseg.segmentation.revision import selected
from cghseg.write.results import open_result, write_result
from cghseg.write.run_json import to_json
from cghseg.write.wide import smoothed_levels


class _Table:
    """A result's table of the same name. It is copied on first use, and that copy is then kept."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, result: "Result | None", owner: type) -> pd.DataFrame:
        if result is None:
            return self
        tables = result.segmented.tables if self.name in SCHEMAS else result.findings
        return vars(result).setdefault(self.name, tables[self.name].copy())


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A segmented cohort. Make one with `segment`, `read_result` or `merge`.

    Each table is a DataFrame of its own, so assigning to it changes nothing else in the result.

    Attributes
    ----------
    segments : DataFrame
        One row for each segment of each sample.
    breakpoints : DataFrame
        One row for each breakpoint of each group, with its carriers.
    regions : DataFrame
        One row for each stretch between a group's breakpoints.
    flagged : DataFrame
        The probes that are off in most samples.
    quality : DataFrame
        One row for each sample: its noise, missing share and altered fraction.
    recurrent : DataFrame
        Each group's peaks of recurrent gain and loss.
    arms : DataFrame
        How often each group gains and loses each arm, and whether that is beyond chance.
    cohort_recurrent : DataFrame
        The peaks of all groups together.
    cohort_arms : DataFrame
        The arms of all groups together.
    events : DataFrame
        One row for each sample, with 1 or 0 for each significant arm and peak.
    burden : DataFrame
        One row for each measure of how altered a genome is, compared between the groups.
    related : DataFrame
        The pairs of samples that are duplicates, or tumours of one clone.
    joint_regions : DataFrame
        For a run with `joint_by`: which of each set's samples have each gain and loss.
    shared_breakpoints : DataFrame
        For the joint and paper methods: each breakpoint's interval, and the samples that step.
    review : DataFrame
        Stretches to look at: those off the fit, and short changes that every sample has.
    alterations : DataFrame
        One row for each gain and loss of each sample, with its bands, genes and ISCN.
    ploidy : DataFrame
        One row for each sample: its purity and ploidy. `cghseg.ploidy` adds this table.
    copies : DataFrame
        One row for each segment, with its whole copies. `cghseg.ploidy` adds this table.
    associations : DataFrame
        One row for each event and clinical variable. `cghseg.associate` adds this table.
    """

    findings: Findings  # for the package's own use, as is `segmented`

    segments = _Table()
    breakpoints = _Table()
    regions = _Table()
    flagged = _Table()
    quality = _Table()
    recurrent = _Table()
    arms = _Table()
    cohort_recurrent = _Table()
    cohort_arms = _Table()
    events = _Table()
    burden = _Table()
    related = _Table()
    joint_regions = _Table()
    shared_breakpoints = _Table()
    review = _Table()
    alterations = _Table()
    ploidy = _Table()
    copies = _Table()
    associations = _Table()

    @property
    def segmented(self) -> Segmented:
        return self.findings.segmented

    @cached_property
    def cohort(self) -> Cohort:
        """The probes and samples that were segmented, as read."""
        cohort = as_cohort(self.segmented.need_probes("`cohort`"))
        return replace(cohort, probes=cohort.probes.copy(), samples=cohort.samples.copy())

    @cached_property
    def run(self) -> dict[str, Any]:
        """What run.json holds: parameters, inputs, and the status of each group and chromosome."""
        return to_json(self.segmented)

    @cached_property
    def groups(self) -> dict[str, list[str]]:
        """The samples of each group that was segmented."""
        return deepcopy(self.segmented.groups)

    @cached_property
    def smoothed(self) -> pd.DataFrame:
        """Each sample's level at each probe."""
        probes = self.segmented.need_probes("`smoothed`").probes
        levels = smoothed_levels(self.segmented, slice(0, len(probes)))
        return wide_table(probes, levels, self.segmented.samples)

    @cached_property
    def genes(self) -> pd.DataFrame:
        """One row for each gene, with each sample's most extreme level on it."""
        return self.findings.genes.table(self.segmented.segments.level, self.segmented.samples)

    @cached_property
    def gene_calls(self) -> pd.DataFrame:
        """The calls of those levels, from -2 for a deep loss to 2 for an amplification."""
        return self.findings.genes.table(self.segmented.segments.call, self.segmented.samples)

    @cached_property
    def probe_quality(self) -> pd.DataFrame:
        """One row for each probe: the offset, noise and weight that the cohort shows it to have."""
        self.segmented.need_probes("`probe_quality`")
        if "probe_quality" not in self.segmented.tables:
            raise InputError("This result is from a release before 1.2.0. Run the cohort again.")
        return self.segmented.tables["probe_quality"].copy()

    def select(
        self, samples: Sequence[str] | None = None, *, exclude: Sequence[str] | None = None
    ) -> "Result":
        """Keep some of the samples, and find what recurs among them alone.

        Their segments, calls, quality and ploidy stay as they are.

        Parameters
        ----------
        samples : list of str, optional
            The samples to keep. By default, all are kept.
        exclude : list of str, optional
            Samples to leave out.

        Returns
        -------
        Result

        Examples
        --------
        >>> len(result.select(exclude=["sim01"]).quality)
        11
        """
        findings, wanted = self.findings, None if samples is None else as_list(samples)
        rows = chosen_samples(self.segmented.samples, wanted, as_list(exclude))
        chosen = selected(self.segmented, rows, findings.params)
        tables = {name: findings[name] for name in BY_SAMPLE if name in findings.names}
        stored = {
            name: table[table["sample"].isin(chosen.samples)].reset_index(drop=True)
            for name, table in tables.items()
        }
        return Result(replace(findings, segmented=chosen, stored=stored))

    def write(
        self,
        folder: str | PathLike[str],
        *,
        force: bool = False,
        plots: bool = False,
        smoothed_tsv: bool = True,
        segments_only: bool = False,
    ) -> None:
        """Write a result folder, which appears whole or not at all.

        Parameters
        ----------
        folder : path
            The folder to write.
        force : bool, default False
            Replace an earlier result there.
        plots : bool, default False
            Add the figures and the report.
        smoothed_tsv : bool, default True
            If False, the smoothed table is written as Parquet alone.
        segments_only : bool, default False
            Write the segments and what `merge` needs, with no findings and no figures.

        Examples
        --------
        >>> result.write("out")
        """
        output = Output(
            no_plots=not plots,
            no_smoothed_tsv=not smoothed_tsv,
            segments_only=segments_only,
            force=force,
        )
        write_result(self.findings, Path(folder), output)

    def __repr__(self) -> str:
        return f"<Result: {len(self.breakpoints):,} breakpoints in {listing(self.groups)}>"

    def _repr_html_(self) -> str:
        from cghseg.report.notebook import result_summary

        return result_summary(self.findings)


def read_result(folder: str | PathLike[str]) -> Result:
    """Open a folder that `cghseg run` or `Result.write` wrote.

    Parameters
    ----------
    folder : path
        A result folder from this release or an earlier one.

    Returns
    -------
    Result

    Raises
    ------
    InputError
        If it is not a whole result, or comes from a newer format version.

    Examples
    --------
    >>> result.write("saved")
    >>> cghseg.read_result("saved").segments.equals(result.segments)
    True
    """
    return Result(open_result(Path(folder).expanduser()))
