"""The public face of the output, and opening one."""

from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cghseg.analysis.study import Study
from cghseg.cohort import Cohort, as_cohort
from cghseg.data.ratios import wide_table
from cghseg.errors import listing
from cghseg.write.results import open_result, write_result


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A segmented cohort. Make one with `segment`, `read_result` or `merge`."""

    study: Study  # for the package's own use

    @cached_property
    def cohort(self) -> Cohort:
        """The probes and samples that were segmented, as read."""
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
        steps = self.study.steps
        levels = steps.levels.repeat(np.diff(steps.edges), axis=1)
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
    def burden(self) -> pd.DataFrame:
        """One row for each measure of how altered a genome is, compared between the groups."""
        return self.study.burden

    @property
    def related(self) -> pd.DataFrame:
        """The pairs of samples that are duplicates, or tumours of one clone."""
        return self.study.related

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
        formats = ["png"] if plots else []
        write_result(
            self.study, Path(folder), force=force, smoothed_tsv=smoothed_tsv, formats=formats
        )

    def __repr__(self) -> str:
        return f"<Result: {len(self.breakpoints):,} breakpoints in {listing(self.groups)}>"


def read_result(folder: str | PathLike[str]) -> Result:
    """Open a folder that `cghseg run` or `Result.write` wrote.

    Raises:
        InputError: If it is not a whole result, or comes from a newer format version.
    """
    return Result(open_result(Path(folder).expanduser()))
