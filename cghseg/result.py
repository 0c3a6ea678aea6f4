"""The one output type."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from cghseg.cohort import Cohort
from cghseg.core.arrays import Floats, Ints
from cghseg.errors import listing
from cghseg.genome import autosomes

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Steps:
    """Every sample's levels on the stretches between the breakpoints of all samples together."""

    edges: Ints  # R + 1 rows of the cohort; each chromosome starts at one
    levels: Floats  # L x R; NaN where a sample has no segment

    def at(self, rows: slice) -> Ints:
        """The stretch that holds each of these probes."""
        return self.edges.searchsorted(np.arange(rows.start, rows.stop), side="right") - 1


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A segmented cohort. Make one with `segment`, `read_result` or `merge`.

    Attributes:
        cohort: The probes and samples that were segmented, as read.
        run: What run.json holds: parameters, inputs, and the status of each group and chromosome.
    """

    cohort: Cohort
    run: dict[str, Any]
    _tables: dict[str, pd.DataFrame]

    @property
    def segments(self) -> pd.DataFrame:
        """One row for each segment of each sample."""
        return self._tables["segments"]

    @property
    def breakpoints(self) -> pd.DataFrame:
        """One row for each breakpoint of each group, with its carriers."""
        return self._tables["breakpoints"]

    @property
    def regions(self) -> pd.DataFrame:
        """One row for each stretch between a group's breakpoints."""
        return self._tables["regions"]

    @property
    def flagged(self) -> pd.DataFrame:
        """The probes that are off in most samples."""
        return self._tables["flagged"]

    @cached_property
    def smoothed(self) -> pd.DataFrame:
        """Each sample's level at each probe."""
        levels = self._steps.levels.repeat(np.diff(self._steps.edges), axis=1)
        return Cohort(self.cohort.probes, levels.T, self.cohort.samples).to_frame()

    @property
    def quality(self) -> pd.DataFrame:
        """One row for each sample: its noise, missing share and altered fraction."""
        return self._analysis("quality", "quality", "sample_quality")

    @property
    def recurrent(self) -> pd.DataFrame:
        """Each group's peaks of recurrent gain and loss."""
        return self._analysis("recurrent", "recurrence", "recurrent_peaks")

    @cached_property
    def groups(self) -> dict[str, list[str]]:
        """The samples of each group that was segmented."""
        done = {entry["group"] for entry in self.run["status"]}
        return {name: samples for name, samples in self.run["groups"].items() if name in done}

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
        from cghseg.io.results import write_result

        write_result(self, folder, force, smoothed_tsv, ["png"] * plots)

    def __repr__(self) -> str:
        return f"<Result: {len(self.breakpoints):,} breakpoints in {listing(self.groups)}>"

    def _analysis(self, table: str, module: str, function: str) -> pd.DataFrame:
        """A table that is worked out when first asked for, unless it was read from a folder."""
        if table not in self._tables:
            work_out = getattr(import_module(f"cghseg.analysis.{module}"), function)
            self._tables[table] = work_out(self)
        return self._tables[table]

    @cached_property
    def _members(self) -> dict[str, Ints]:
        """Each group's rows of `_steps.levels`."""
        names = pd.Index(self.cohort._names)
        return {group: names.get_indexer(samples) for group, samples in self.groups.items()}

    def _rows(self, table: pd.DataFrame) -> tuple[Ints, Ints]:
        """The first probe of each of a table's intervals, and the one after its last."""
        first, end = np.zeros((2, len(table)), np.int64)
        starts, ends = table["start"].to_numpy(), table["end"].to_numpy()
        for chrom, rows in table.groupby("chrom").indices.items():
            span = self.cohort._spans[chrom]
            positions = self.cohort._positions[span]
            first[rows] = span.start + positions.searchsorted(starts[rows])
            end[rows] = span.start + positions.searchsorted(ends[rows], side="right")
        return first, end

    @cached_property
    def _steps(self) -> Steps:
        edges = np.unique(np.concatenate(self._rows(self.regions)))
        levels = np.full((len(self.cohort.samples), len(edges) - 1), np.nan)
        samples = pd.Index(self.cohort._names).get_indexer(self.segments["sample"])
        first, end = (edges.searchsorted(rows).tolist() for rows in self._rows(self.segments))
        for j, a, b, level in zip(samples.tolist(), first, end, self.segments["log2"].tolist()):
            levels[j, a:b] = level
        return Steps(edges, levels)

    def _stretches(self, sex_chromosomes: bool = True) -> pd.DataFrame:
        """`chrom start end n_probes` of the stretches of `_steps`, indexed by their number."""
        edges, positions = self._steps.edges, self.cohort._positions
        table = pd.DataFrame({
            "chrom": self.cohort.probes["chrom"].iloc[edges[:-1]].reset_index(drop=True),
            "start": positions[edges[:-1]],
            "end": positions[edges[1:] - 1],
            "n_probes": np.diff(edges),
        })  # fmt: skip
        return (
            table if sex_chromosomes else table[table["chrom"].isin(autosomes(self.run["genome"]))]
        )


def status_warnings(status: list[dict[str, Any]]) -> Iterator[str]:
    """One sentence for each group and each way in which its chromosomes fell short."""
    wording = {
        "degenerate": "one segment, as the paper's statistic is degenerate (no sample varies, or "
        "there are as many samples as probes). --method joint or refined has no such limit",
        "no_data": "no segments, as every value is missing",
        "fewer": "fewer breakpoints than asked for, as no more fit",
    }
    chroms = defaultdict(list)
    for entry in status:
        if entry["status"] in wording:
            chroms[entry["group"], entry["status"]].append(entry["chrom"])
    for (group, kind), names in chroms.items():
        yield f"Group {group!r}, chromosome {listing(names, 24)}: {wording[kind]}."
