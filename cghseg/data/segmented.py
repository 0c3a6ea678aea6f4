"""A cohort with its segments, before anything is concluded from them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.data.bands import bands_in
from cghseg.data.genome import autosomes, contigs
from cghseg.data.groups import UNASSIGNED, sets_of
from cghseg.data.intervals import Intervals
from cghseg.data.ratios import Ratios, Source
from cghseg.data.run_record import RunRecord
from cghseg.data.sample_models import UNSETTLED, SampleModels
from cghseg.data.segment_table import SegmentTable, depth
from cghseg.data.sex_chromosomes import Normal, normal_for_sex
from cghseg.data.tested_genome import TestedGenome
from cghseg.errors import InputError, listing
from cghseg.options import Settings

MASK_SLACK = 50  # probes
INCOMPLETE = {
    "degenerate": "one segment, as the paper's statistic is degenerate (no sample varies, or "
    "there are as many samples as probes). --method joint or refined has no such limit",
    "no_data": "no segments, as every value is missing",
    "fewer": "fewer breakpoints than asked for, as no more fit",
}


@dataclass(frozen=True, eq=False, repr=False)
class Segmented:
    sheet: pd.DataFrame  # `sample`, then the sample sheet's other columns
    intervals: Intervals
    ratios: Ratios | None  # the probes and their values; None if the input was segments
    sources: tuple[Source, ...]
    run: RunRecord
    models: SampleModels
    tables: Mapping[str, pd.DataFrame]  # those of segmentation and annotation, by file name

    @classmethod
    def of_probes(
        cls, ratios: Ratios, run: RunRecord, models: SampleModels, tables: dict[str, pd.DataFrame]
    ) -> "Segmented":
        intervals = Intervals.at_probes(ratios.probes)
        return cls(ratios.sheet, intervals, ratios, ratios.sources, run, models, tables)

    def with_tables(self, **tables: pd.DataFrame) -> "Segmented":
        return replace(self, tables={**self.tables, **tables})

    def with_sheet(self, sheet: pd.DataFrame) -> "Segmented":
        return replace(self, sheet=sheet, ratios=self.ratios and replace(self.ratios, sheet=sheet))

    def of_samples(self, samples: Ints) -> "Segmented":
        """With these rows of the sheet alone, and with their probes, models and segments."""
        sheet, tables = self.sheet.iloc[samples].reset_index(drop=True), dict(self.tables)
        for name in "segments", "overview":
            is_kept = tables[name]["sample"].isin(sheet["sample"])
            tables[name] = tables[name][is_kept].reset_index(drop=True)
        ratios = self.ratios and self.ratios.subset(self.intervals.chroms, samples)
        models = self.models.take(samples)
        return replace(self, sheet=sheet, ratios=ratios, models=models, tables=tables)

    @cached_property
    def samples(self) -> list[str]:
        return self.sheet["sample"].tolist()

    @property
    def genome(self) -> list[str]:
        """Every chromosome of the input, segmented or not."""
        return self.run.genome

    @property
    def last_positions(self) -> dict[str, int]:
        spans, ends = self.intervals.spans, self.intervals.ends
        last = {chrom: int(ends[span.stop - 1]) for chrom, span in spans.items()}
        return {chrom: last.get(chrom, 0) for chrom in self.genome}

    @property
    def settings(self) -> Settings:
        return self.run.settings

    @cached_property
    def groups(self) -> dict[str, list[str]]:
        """The samples of each group that was segmented."""
        done = {entry.group for entry in self.run.status}
        return {name: samples for name, samples in self.run.groups.items() if name in done}

    @cached_property
    def members(self) -> dict[str, Ints]:
        """Each group's rows of the sheet."""
        index = pd.Index(self.samples)
        return {group: index.get_indexer(names) for group, names in self.groups.items()}

    @property
    def group_of_each(self) -> list[str]:
        group = {name: group for group, names in self.groups.items() for name in names}
        return [group[name] for name in self.samples]

    @cached_property
    def sets(self) -> dict[str, Ints]:
        """The rows of each set of related samples that was segmented jointly."""
        return sets_of(self.sheet, self.settings.joint_by)

    @property
    def is_one_set(self) -> bool:
        """Whether all the samples are of one patient, by --joint-by."""
        return any(len(rows) == len(self.samples) for rows in self.sets.values())

    @property
    def comparable(self) -> list[str]:
        """The groups, without the samples that have none."""
        return [name for name in self.groups if name != UNASSIGNED]

    @cached_property
    def segments(self) -> SegmentTable:
        return SegmentTable.of(self.samples, self.intervals, self.tables["segments"])

    @cached_property
    def autosomal(self) -> TestedGenome:
        return self.tested(sex_chromosomes=False)

    def tested(self, sex_chromosomes: bool) -> TestedGenome:
        """The part of the genome that the tests look at."""
        others = set(contigs(self.genome))
        chroms = set(self.genome if sex_chromosomes else autosomes(self.genome))
        chroms = chroms | others if self.settings.contigs else chroms - others
        wanted = np.array([chrom in chroms for chrom in self.intervals.chroms])
        kept = wanted[self.intervals.chrom_numbers] & ~self.left_out
        return TestedGenome.of(self.segments, self.intervals, kept, bands_in(self.tables))

    @cached_property
    def boundaries(self) -> Ints:
        """The rows that bound the regions between the breakpoints of all samples together."""
        regions = self.intervals.rows_within(self.tables["regions"])
        ends = np.concatenate([self.segments.first, self.segments.end, *regions])
        return np.flatnonzero(np.bincount(ends))

    @cached_property
    def masked(self) -> Flags:
        """Whether each interval lies in the mask."""
        if (mask := self.tables.get("mask")) is None:
            return np.zeros(len(self.intervals), bool)
        rows = self.intervals.rows_within(mask[mask["chrom"].isin(self.intervals.chroms)])
        return depth(*rows, len(self.intervals)) > 0

    @cached_property
    def left_out(self) -> Flags:
        """The mask, and any segment that is mostly masked, since a variant may end beyond it."""
        if not self.masked.any():
            return self.masked
        first = np.r_[self.segments.first, self.boundaries[:-1]]
        end = np.r_[self.segments.end, self.boundaries[1:]]
        inside, outside = (
            np.diff(np.r_[0, (self.intervals.markers * side).cumsum()][[first, end]], axis=0)[0]
            for side in (self.masked, ~self.masked)
        )
        # A long segment says nothing of the stretches outside the mask that it holds.
        mostly = (inside >= outside) & (outside <= MASK_SLACK)
        return depth(first[mostly], end[mostly], len(self.intervals)) > 0

    @cached_property
    def normal(self) -> Normal:
        """The copies and the level that are normal for each segment, given its sample's sex."""
        table = self.tables["segments"][["chrom", "start", "end", "log2"]].iloc[self.segments.row]
        return normal_for_sex(table, self.segments.sample, self.models, self.run)

    def segments_on(self, chrom: str) -> Flags:
        span = self.intervals.spans.get(chrom, slice(0, 0))
        return (span.start <= self.segments.first) & (self.segments.first < span.stop)

    @cached_property
    def sex_offsets(self) -> Floats:
        """How far each segment's baseline lies from its sample's; NaN for a female's Y.

        Figures take it off, so that X and Y are normal at the same level as the autosomes.
        Where the sex is not settled, they stay as they were measured.
        """
        if not self.settings.calls_use_sex:
            return np.zeros(len(self.segments.row))
        offsets = self.segments.baseline - self.models.baselines[self.segments.sample]
        offsets[self.models.sex_doubts[self.segments.sample] == UNSETTLED] = 0
        return np.where(self.normal.copies == 0, np.nan, offsets.round(9))

    @cached_property
    def shown_levels(self) -> Floats:
        return self.segments.level - self.sex_offsets

    def shown_values(self, sample: int) -> Floats:
        """One sample's values, less its `sex_offsets`. There are none without probes."""
        if self.ratios is None:
            return np.empty(0)
        rows, values = self.segments.of_sample(sample), self.ratios.values[sample].copy()
        for k in rows.start + np.flatnonzero(self.sex_offsets[rows]):
            values[self.segments.first[k] : self.segments.end[k]] -= self.sex_offsets[k]
        return values

    def need_probes(self, purpose: str) -> Ratios:
        if self.ratios is None:
            raise InputError(
                f"{purpose} needs probes, and this result was made from segments. Give the probes "
                "to `cghseg run`."
            )
        return self.ratios

    def incomplete_fits(self) -> Iterator[str]:
        """One sentence for each group and each way in which its chromosomes fell short."""
        chroms = defaultdict(list)
        measured = {(e.group, e.chrom) for e in self.run.status if e.status != "no_data"}
        # Reads are counted on every contig, and a note has said that those bins were left out.
        are_counts = self.ratios is not None and self.ratios.counts is not None
        wanted = set(autosomes(self.genome) if are_counts else self.genome)
        for entry in self.run.status:
            is_absent = entry.chrom in wanted and (entry.group, entry.chrom) not in measured
            if entry.status in INCOMPLETE and (entry.status != "no_data" or is_absent):
                chroms[entry.group, entry.status].append(entry.chrom)
        for (group, kind), names in chroms.items():
            yield f"Group {group!r}, chromosome {listing(names, 24)}: {INCOMPLETE[kind]}."
