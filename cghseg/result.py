"""The public face of the output, and opening one."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from cghseg.analysis.study import Study
from cghseg.cohort import Cohort, as_cohort, as_list
from cghseg.data.groups import chosen_samples
from cghseg.data.ratios import wide_table
from cghseg.errors import InputError, listing
from cghseg.options import Output
from cghseg.read.annotation import Annotation
from cghseg.segmentation.cohorts import Request, Selection
from cghseg.segmentation.from_segments import regrouped
from cghseg.write.results import open_result, write_result
from cghseg.write.wide import smoothed_levels


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A segmented cohort. Make one with `segment`, `read_result` or `merge`."""

    study: Study  # for the package's own use

    @cached_property
    def cohort(self) -> Cohort:
        """The probes and samples that were segmented, as read."""
        self.study.need_probes("`cohort`")
        return as_cohort(self.study.ratios)

    @property
    def run(self) -> dict[str, Any]:
        """What run.json holds: parameters, inputs, and the status of each group and chromosome."""
        return self.study.run

    @property
    def groups(self) -> dict[str, list[str]]:
        """The samples of each group that was segmented."""
        return self.study.groups

    @property
    def segments(self) -> pd.DataFrame:
        """One row for each segment of each sample."""
        return self.study.tables["segments"]

    @property
    def breakpoints(self) -> pd.DataFrame:
        """One row for each breakpoint of each group, with its carriers."""
        return self.study.tables["breakpoints"]

    @property
    def regions(self) -> pd.DataFrame:
        """One row for each stretch between a group's breakpoints."""
        return self.study.tables["regions"]

    @property
    def flagged(self) -> pd.DataFrame:
        """The probes that are off in most samples."""
        return self.study.tables["flagged"]

    @cached_property
    def smoothed(self) -> pd.DataFrame:
        """Each sample's level at each probe."""
        self.study.need_probes("`smoothed`")
        levels = smoothed_levels(self.study, slice(0, len(self.study.probes)))
        return wide_table(self.study.probes, levels, self.study.samples)

    @property
    def quality(self) -> pd.DataFrame:
        """One row for each sample: its noise, missing share and altered fraction."""
        return self.study.quality

    @property
    def recurrent(self) -> pd.DataFrame:
        """Each group's peaks of recurrent gain and loss."""
        return self.study.recurrent

    @property
    def arms(self) -> pd.DataFrame:
        """How often each group gains and loses each arm, and whether that is beyond chance."""
        return self.study.arms

    @property
    def cohort_recurrent(self) -> pd.DataFrame:
        """The peaks of all groups together."""
        return self.study.cohort_recurrent

    @property
    def cohort_arms(self) -> pd.DataFrame:
        """The arms of all groups together."""
        return self.study.cohort_arms

    @property
    def events(self) -> pd.DataFrame:
        """One row for each sample, with 1 or 0 for each significant arm and peak."""
        return self.study.events

    @property
    def genes(self) -> pd.DataFrame:
        """One row for each gene, with each sample's most extreme level on it."""
        return self.study.gene_segments.table(self.study.steps.level, self.study.samples)

    @property
    def gene_calls(self) -> pd.DataFrame:
        """The calls of those levels, from -2 for a deep loss to 2 for an amplification."""
        return self.study.gene_segments.table(self.study.steps.call, self.study.samples)

    @property
    def probe_quality(self) -> pd.DataFrame:
        """One row for each probe: the offset, noise and weight that the cohort shows it to have."""
        self.study.need_probes("`probe_quality`")
        if "probe_quality" not in self.study.tables:
            raise InputError("This result is from a release before 1.2.0. Run the cohort again.")
        return self.study.tables["probe_quality"]

    @property
    def burden(self) -> pd.DataFrame:
        """One row for each measure of how altered a genome is, compared between the groups."""
        return self.study.burden

    @property
    def related(self) -> pd.DataFrame:
        """The pairs of samples that are duplicates, or tumours of one clone."""
        return self.study.related

    @property
    def ploidy(self) -> pd.DataFrame:
        """One row for each sample: its purity and ploidy. `cghseg.ploidy` adds this table."""
        return self.study.estimated("ploidy")

    @property
    def copies(self) -> pd.DataFrame:
        """One row for each segment, with its whole copies. `cghseg.ploidy` adds this table."""
        return self.study.estimated("copies")

    def select(
        self, samples: Sequence[str] | None = None, *, exclude: Sequence[str] | None = None
    ) -> "Result":
        """Some samples: those named, or all, less those to `exclude`. The findings are theirs."""
        study, wanted = self.study, None if samples is None else as_list(samples)
        sheet = study.ratios.sheet.iloc[chosen_samples(study.samples, wanted, as_list(exclude))]
        request = Request(study.settings, Selection([], []), Annotation.of(study))
        return Result(Study.of(regrouped(study, sheet.reset_index(drop=True), request), study.jobs))

    def write(
        self,
        folder: str | PathLike[str],
        *,
        force: bool = False,
        plots: bool = False,
        smoothed_tsv: bool = True,
    ) -> None:
        """Write a result folder, which appears whole or not at all.

        Args:
            force: Replace an earlier result there.
            plots: Add the figures and the report.
            smoothed_tsv: If False, the smoothed table is written as Parquet alone.
        """
        output = Output(no_plots=not plots, no_smoothed_tsv=not smoothed_tsv, force=force)
        write_result(self.study, Path(folder), output)

    def __repr__(self) -> str:
        return f"<Result: {len(self.breakpoints):,} breakpoints in {listing(self.groups)}>"

    def _repr_html_(self) -> str:
        from cghseg.report.notebook import result_summary

        return result_summary(self.study)


def read_result(folder: str | PathLike[str]) -> Result:
    """Open a folder that `cghseg run` or `Result.write` wrote.

    Raises:
        InputError: If it is not a whole result, or comes from a newer format version.
    """
    return Result(open_result(Path(folder).expanduser()))
