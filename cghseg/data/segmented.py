"""A cohort with its segments, before anything is concluded from them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.data.builds import sex_specific
from cghseg.data.genome import sex_chromosomes
from cghseg.data.probes import Probes
from cghseg.data.ratios import Ratios
from cghseg.data.segment_table import Steps, depth
from cghseg.errors import InputError, listing
from cghseg.options import Settings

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

    @property
    def last_positions(self) -> dict[str, int]:
        return dict.fromkeys(self.genome, 0) | self.probes.last_positions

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
        return Steps.of(self.ratios, self.tables["segments"])

    @cached_property
    def edges(self) -> Ints:
        """The rows that bound the stretches between the breakpoints of all samples together."""
        is_edge = np.zeros(len(self.probes) + 1, bool)
        for rows in (
            self.steps.first,
            self.steps.end,
            *self.probes.rows_within(self.tables["regions"]),
        ):
            is_edge[rows] = True
        return np.flatnonzero(is_edge)

    @cached_property
    def masked(self) -> Flags:
        """Whether each probe lies in the mask."""
        if (mask := self.tables.get("mask")) is None:
            return np.zeros(len(self.probes), bool)
        rows = self.probes.rows_within(mask[mask["chrom"].isin(self.probes.chroms)])
        return depth(*rows, len(self.probes)) > 0

    @cached_property
    def left_out(self) -> Flags:
        """A variant's segment may end a little beyond its mask, so mostly masked ones go whole."""
        if not self.masked.any():
            return self.masked
        first, end = np.r_[self.steps.first, self.edges[:-1]], np.r_[self.steps.end, self.edges[1:]]
        inside, outside = (
            np.diff(np.r_[0, (self.probes.markers * side).cumsum()][[first, end]], axis=0)[0]
            for side in (self.masked, ~self.masked)
        )
        # A long segment says nothing of the stretches outside the mask that it holds.
        mostly = (inside >= outside) & (outside <= MASK_SLACK)
        return depth(first[mostly], end[mostly], len(self.probes)) > 0

    @cached_property
    def shifts(self) -> Floats:
        """What --recentre took off each sample's levels."""
        neutral = [self.run["neutral_levels"][name] for name in self.samples]
        return np.array(neutral) * self.settings.recentre

    @cached_property
    def sex_specific_steps(self) -> Flags:
        """Whether each step lies on X or Y, and outside the pseudo-autosomal regions."""
        steps, found = self.steps, np.zeros(len(self.steps.row), bool)
        bounds = sex_specific(self.run.get("genome_build"), self.genome)
        middles = (self.probes.positions[steps.first] + self.probes.ends[steps.end - 1]) / 2
        for chrom in sex_chromosomes(self.genome).values():
            low, high = bounds.get(chrom, (0, np.inf))
            found |= self.steps_on(chrom) & (low <= middles) & (middles <= high)
        return found

    def steps_on(self, chrom: str) -> Flags:
        span = self.probes.spans.get(chrom, slice(0, 0))
        return (span.start <= self.steps.first) & (self.steps.first < span.stop)

    @cached_property
    def sex_offsets(self) -> Floats:
        """For each step, the level of X or Y that is normal there for its sample's sex; elsewhere
        0. It is NaN for a female's Y. Figures take it off, so that normal is 0 everywhere.
        """
        recorded, offsets = self.run.get("sex_normals", {}), np.zeros(len(self.steps.row))
        normals = np.array([recorded.get(name, [0, 0]) for name in self.samples], float)
        for key, chrom in sex_chromosomes(self.genome).items():
            own = self.steps_on(chrom) & self.sex_specific_steps
            offsets[own] = normals[self.steps.sample[own], "XY".index(key)]
        return offsets

    @cached_property
    def shown_levels(self) -> Floats:
        return self.steps.level - self.sex_offsets

    def shown_values(self, sample: int) -> Floats:
        """One sample's values, less its `sex_offsets`."""
        own, values = self.steps.of_sample(sample), self.ratios.values[sample].copy()
        for k in own.start + np.flatnonzero(self.sex_offsets[own]):
            values[self.steps.first[k] : self.steps.end[k]] -= self.sex_offsets[k]
        return values

    def segments_of(self, sample: int) -> pd.DataFrame:
        return self.tables["segments"].iloc[self.steps.row[self.steps.of_sample(sample)]]

    def need_probes(self, purpose: str) -> None:
        if not self.probes.are_real:
            raise InputError(
                f"{purpose} needs probes, and this result was made from segments. Give the probes "
                "to `cghseg run`."
            )

    def shortfalls(self) -> Iterator[str]:
        """One sentence for each group and each way in which its chromosomes fell short."""
        chroms = defaultdict(list)
        for entry in self.run["status"]:
            if entry["status"] in SHORTFALLS:
                chroms[entry["group"], entry["status"]].append(entry["chrom"])
        for (group, kind), names in chroms.items():
            yield f"Group {group!r}, chromosome {listing(names, 24)}: {SHORTFALLS[kind]}."
