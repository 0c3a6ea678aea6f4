"""A cohort with its segments, before anything is concluded from them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from cghseg.core.arrays import Flags, Ints
from cghseg.data.genome import autosomes
from cghseg.data.probes import Probes
from cghseg.data.ratios import Ratios
from cghseg.data.settings import Settings
from cghseg.data.steps import Steps
from cghseg.errors import listing

MASK_SLACK = 50  # probes
SHORTFALLS = {
    "degenerate": "one segment, as the paper's statistic is degenerate (no sample varies, or "
    "there are as many samples as probes). --method joint or refined has no such limit",
    "no_data": "no segments, as every value is missing",
    "fewer": "fewer breakpoints than asked for, as no more fit",
}


@dataclass(frozen=True, eq=False, repr=False)
class Segmented:
    ratios: Ratios
    run: dict[str, Any]  # what run.json holds
    tables: dict[str, pd.DataFrame]  # by the name of their file

    @property
    def probes(self) -> Probes:
        return self.ratios.probes

    @property
    def samples(self) -> list[str]:
        return self.ratios.samples

    @property
    def genome(self) -> list[str]:
        """Every chromosome of the input, segmented or not."""
        return self.run["genome"]

    @cached_property
    def settings(self) -> Settings:
        return Settings.from_record(self.run["parameters"])

    @cached_property
    def groups(self) -> dict[str, list[str]]:
        """The samples of each group that was segmented."""
        done = {entry["group"] for entry in self.run["status"]}
        return {name: samples for name, samples in self.run["groups"].items() if name in done}

    @cached_property
    def members(self) -> dict[str, Ints]:
        """Each group's rows of the values and of the steps."""
        return {group: self.ratios.rows_of(samples) for group, samples in self.groups.items()}

    @cached_property
    def steps(self) -> Steps:
        return Steps.of(self.ratios, self.tables["segments"], self.tables["regions"])

    def tested(self, sex_chromosomes: bool = False) -> pd.DataFrame:
        """The stretches that a test looks at."""
        stretches = self.steps.stretches[~self._masked_stretches]
        if sex_chromosomes:
            return stretches
        return stretches[stretches["chrom"].isin(autosomes(self.genome))]

    @cached_property
    def masked(self) -> Flags:
        """Whether each probe lies in the mask."""
        depth = np.zeros(len(self.probes) + 1, np.int32)
        if (mask := self.tables.get("mask")) is not None:
            first, end = self.probes.rows_within(mask[mask["chrom"].isin(self.probes.chroms)])
            np.add.at(depth, first, 1)
            np.add.at(depth, end, -1)
        return depth.cumsum()[:-1] > 0

    @cached_property
    def _masked_stretches(self) -> Flags:
        """A variant's segment may end a little beyond its mask, so mostly masked ones go whole."""
        edges = self.steps.edges
        depth, before = np.zeros(len(edges), np.int32), np.r_[0, self.masked.cumsum()]
        if before[-1]:
            segments = self.probes.rows_within(self.tables["segments"])
            first, end = np.c_[segments, [edges[:-1], edges[1:]]]
            mostly = 2 * (before[end] - before[first]) >= end - first
            # A long segment says nothing of the stretches outside the mask that it holds.
            mostly &= (end - first) - (before[end] - before[first]) <= MASK_SLACK
            np.add.at(depth, edges.searchsorted(first[mostly]), 1)
            np.add.at(depth, edges.searchsorted(end[mostly]), -1)
        return depth.cumsum()[:-1] > 0

    @cached_property
    def _rows_by_sample(self) -> dict[str, Ints]:
        return self.tables["segments"].groupby("sample").indices

    def segments_of(self, sample: int) -> pd.DataFrame:
        return self.tables["segments"].iloc[self._rows_by_sample.get(self.samples[sample], [])]

    def shortfalls(self) -> Iterator[str]:
        """One sentence for each group and each way in which its chromosomes fell short."""
        chroms = defaultdict(list)
        for entry in self.run["status"]:
            if entry["status"] in SHORTFALLS:
                chroms[entry["group"], entry["status"]].append(entry["chrom"])
        for (group, kind), names in chroms.items():
            yield f"Group {group!r}, chromosome {listing(names, 24)}: {SHORTFALLS[kind]}."
