"""Running each analysis on a segmented cohort, with the inputs that it names."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from cghseg.analysis.alterations import alterations
from cghseg.analysis.arms import arm_events
from cghseg.analysis.batches import ArrayNoise
from cghseg.analysis.burden import compare_burden, sample_burden
from cghseg.analysis.comparison import (
    common_regions,
    compare_pairs,
    compare_regions,
    group_warnings,
    region_means,
)
from cghseg.analysis.events import Carried, carried_findings, events_table
from cghseg.analysis.genes import GeneSegments
from cghseg.analysis.joint_regions import joint_regions
from cghseg.analysis.outcome import Analysis
from cghseg.analysis.patients import one_per_patient
from cghseg.analysis.peak_flags import PeakFlags, recurring_in_normals
from cghseg.analysis.peak_names import with_labels
from cghseg.analysis.quality import is_fragmented, moved_level_warnings, sample_quality
from cghseg.analysis.recurrence import Recurrence
from cghseg.analysis.related import related_samples
from cghseg.analysis.review import EVERY_SAMPLE, review
from cghseg.core.arrays import Flags, Ints
from cghseg.core.parallel import choose_jobs, threads
from cghseg.data.bands import bands_in, genes_near, with_bands
from cghseg.data.genes import known_roles
from cghseg.data.groups import EVERYONE, find_groups, is_identifier, labels, numbers
from cghseg.data.names import name_list
from cghseg.data.segmented import Segmented
from cghseg.data.tables import in_order, late_column_last
from cghseg.errors import InputError, listing
from cghseg.parameters import Parameters
from cghseg.segmentation.methods import method_of

ALWAYS = "quality", "recurrent", "arms", "events", "burden", "related", "review", "alterations"
WITH_GROUPS = "cohort_recurrent", "cohort_arms"
ON_REQUEST = {
    "ploidy": "ploidy",
    "copies": "ploidy",
    "associations": "associate",
}  # with the commands


@dataclass(frozen=True, eq=False, repr=False)
class Findings:
    """The analyses of one cohort. Each is run when it is first asked for, and nothing changes."""

    segmented: Segmented
    # Tables that were made earlier, such as those of an opened folder, which stay as they were
    stored: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    jobs: int | None = None  # the threads that the work may take
    params: Parameters = field(default_factory=Parameters)

    def __getitem__(self, name: str) -> pd.DataFrame:
        """The table of an analysis, by the name of its file."""
        if name in self.stored:
            return self.stored[name]
        if name in ON_REQUEST:
            what = "associations" if name == "associations" else "estimates of ploidy"
            raise InputError(
                f"This result has no {what}. Add them with `cghseg {ON_REQUEST[name]}`."
            )
        if name in WITH_GROUPS and len(self.segmented.groups) == 1:
            return self[name.removeprefix("cohort_")]
        with threads(1):  # so that no sum's rounding depends on the machine's cores
            return getattr(self, f"_{name}").table

    @property
    def names(self) -> list[str]:
        """The tables that the cohort has."""
        names = [*ALWAYS, *self.stored]
        if len(self.segmented.groups) > 1:
            names += WITH_GROUPS
        compared = 0 if self._groups_are_identifiers else len(self.segmented.comparable)
        if compared > 1:
            names.append("comparison")
        if compared > 2:
            names.append("comparison_pairs")
        if self.segmented.sets:
            names.append("joint_regions")
        return list(dict.fromkeys(names))

    @property
    def has_recurrence(self) -> bool:
        """Nothing can be said to recur in one sample or one patient, or where nothing was
        tested.
        """
        are_several = len(self.counted_in_cohort()) > 1 and not self.segmented.is_one_set
        return are_several and self.recurrence.tested.size > 0

    @property
    def warnings(self) -> list[str]:
        with threads(1):
            analyses = self._related, self._quality, self._review, self._burden
        messages = [message for analysis in analyses for message in analysis.warnings]
        if self._groups_are_identifiers:
            return [*messages, self._identifier_message]
        compared = {name: self.segmented.members[name] for name in self.segmented.comparable}
        return messages + (group_warnings(compared) if len(compared) > 1 else [])

    @cached_property
    def genes(self) -> GeneSegments:
        data = self.segmented
        return GeneSegments.of(data.segments, data.intervals, data.tables.get("genes"))

    @cached_property
    def recurrence(self) -> Recurrence:
        data = self.segmented
        tested = data.tested(True) if data.settings.sex_chromosomes else data.autosomal
        return Recurrence(tested, data.samples, self.params.recurrence)

    def compare(
        self,
        groups: Sequence[str] | None = None,
        patient: str | None = None,
        sex_chromosomes: bool | None = None,
        pairs: bool = False,
    ) -> Analysis:
        """Test the groups all together, or else each of their `pairs`."""
        data = self.segmented
        if groups and len(groups) == 1 and groups[0] in data.sheet and groups[0] not in data.groups:
            raise InputError(
                f"{groups[0]!r} is a column of the sheet, and no group. To compare its groups, "
                "give the result to `analyse` with that column as --group-by."
            )
        names = find_groups(groups, list(data.groups)) if groups else data.comparable
        if len(names) < 2:
            raise InputError(
                f"Comparing takes two groups or more, and there is only {listing(data.groups)}. "
                "Run with --samples and --group-by."
            )
        if is_identifier(len(names), sum(len(data.members[name]) for name in names)):
            raise InputError(self._identifier_message)
        tested = self.recurrence.tested if sex_chromosomes is None else data.tested(sex_chromosomes)
        with threads(1):
            members = self.counted({name: data.members[name] for name in names}, patient)
            regions = common_regions(tested, data.boundaries)
            means = region_means(tested, regions, data.ratios, data.masked, data.shifts)
            given = tested, regions, means, members, self._noise
            if pairs:
                table, warnings = compare_pairs(*given, self.params.samples)
            else:
                table, warnings = compare_regions(*given, data.settings.seed, self.params.samples)
        return Analysis(_named(table, data), warnings)

    def batch_differences(self, groups: Sequence[str]) -> list[str]:
        members = self.counted({name: self.segmented.members[name] for name in groups})
        return self._noise.batch_differences(members, self.params.samples)

    def counted(self, members: dict[str, Ints], patient: str | None = None) -> dict[str, Ints]:
        """The samples that count in a test: one for each patient, and none that is fragmented."""
        members = {name: own[~self._is_fragmented[own]] for name, own in members.items()}
        column = patient or self.segmented.settings.patient
        return one_per_patient(self.segmented.sheet, self._noise.sd, members, column)

    def counted_in_cohort(self, patient: str | None = None) -> Ints:
        """The same, of all the samples together."""
        return self.counted({EVERYONE: np.arange(len(self.segmented.samples))}, patient)[EVERYONE]

    def annotated(self, tables: dict[str, pd.DataFrame], build: str | None) -> "Findings":
        """A copy whose peaks are named by these bands and genes, and whose arms follow them."""
        old, stored = self.segmented, dict(self.stored)
        run = replace(old.run, build=build or old.run.build)
        new = replace(old, run=run, tables={**old.tables, **tables})
        for name in {"recurrent", "cohort_recurrent", "comparison", "comparison_pairs"} & set(
            stored
        ):
            stored[name] = _named(stored[name], new)
        for name in ("arms", "cohort_arms") if bands_in(old.tables) is None else ():
            stored.pop(name, None)
        return replace(self, segmented=new, stored=stored) if tables else self

    @cached_property
    def _quality(self) -> Analysis:
        data, params = self.segmented, self.params.samples
        misfits = self._review.table[self._review.table["reason"] != EVERY_SAMPLE]
        samples = data.sheet[["sample"]].assign(
            group=self._group_of_each,
            n_segments=np.diff(data.segments.bounds),
            neutral_level=[data.run.neutral_levels[name] for name in data.samples],
            sex=[data.run.sexes.get(name, "unknown") for name in data.samples],
            is_fragmented=self._is_fragmented,
            is_off_fit=data.sheet["sample"].isin(misfits["sample"]),
            baseline=numbers(data.sheet, data.settings.baseline, "a log2 ratio", (-5, 5)),
        )
        table, warnings = sample_quality(samples, data.autosomal, data.ratios, self._noise, params)
        if "log2_observed" in (segments := data.tables["segments"].iloc[data.segments.row]):
            shifts = data.shifts[data.segments.sample]
            warnings = [*warnings, *moved_level_warnings(segments, shifts, params)]
        return Analysis(in_order(table, group=list(data.groups), sample=data.samples), warnings)

    @cached_property
    def _review(self) -> Analysis:
        data, probes = self.segmented, self.segmented.tables.get("probe_quality")
        # A joint method is not meant to follow each sample's own changes.
        ratios = None if method_of(data.settings).is_joint or probes is None else data.ratios
        offsets = np.empty(0) if probes is None else probes["offset"].fillna(0).to_numpy()
        segments = replace(
            data.segments, level=data.segments.level + data.shifts[data.segments.sample]
        )
        has_normals = bool(data.run.normals or data.run.reference_sha256)
        return review(segments, ratios, offsets, self._noise.sd, has_normals, self.params.samples)

    @cached_property
    def _recurrent(self) -> Analysis:
        return self._peaks(self.segmented.members)

    @cached_property
    def _cohort_recurrent(self) -> Analysis:
        return self._peaks({EVERYONE: np.arange(len(self.segmented.samples))})

    @cached_property
    def _arms(self) -> Analysis:
        return self._arm_events(self.segmented.members)

    @cached_property
    def _cohort_arms(self) -> Analysis:
        return self._arm_events({EVERYONE: np.arange(len(self.segmented.samples))})

    @cached_property
    def _events(self) -> Analysis:
        return events_table(self.carried, self.segmented.samples, self._group_of_each)

    @cached_property
    def carried(self) -> list[Carried]:
        """The significant arms and peaks, with the samples that carry each."""
        prefixes = ("cohort_", "")[: len(self.segmented.groups)]
        arms, peaks = (
            pd.concat([self[prefix + name] for prefix in prefixes], ignore_index=True)
            for name in ("arms", "recurrent")
        )
        return carried_findings(self.recurrence, arms, peaks, self.segmented.genome)

    @cached_property
    def _burden(self) -> Analysis:
        data = self.segmented
        members = self.counted(
            {name: data.members[name] for name in data.comparable or data.groups}
        )
        return compare_burden(
            sample_burden(data.autosomal), members, self._noise, self.params.samples
        )

    @cached_property
    def _related(self) -> Analysis:
        data, differences = self.segmented, self._noise.differences
        column = data.settings.joint_by if data.is_one_set else data.settings.patient
        patients = dict(zip(data.samples, labels(data.sheet, column or "sample")))
        return related_samples(
            patients,
            data.tables["segments"],
            data.intervals,
            data.masked,
            differences,
            self.params.samples,
        )

    @cached_property
    def _joint_regions(self) -> Analysis:
        data = self.segmented
        if not data.sets:
            raise InputError("This result has no sets of related samples. Run with --joint-by.")
        ratios = data.need_probes("--joint-by")
        return joint_regions(
            data.sets, data.segments, ratios, data.shifts, self._noise.sd, self.params
        )

    @cached_property
    def _comparison(self) -> Analysis:
        return self.compare()

    @cached_property
    def _comparison_pairs(self) -> Analysis:
        return self.compare(**vars(self.segmented.run.comparison), pairs=True)

    @property
    def _groups_are_identifiers(self) -> bool:
        return is_identifier(len(self.segmented.comparable), len(self.segmented.samples))

    @property
    def _identifier_message(self) -> str:
        return (
            f"The column {self.segmented.settings.group_by!r} has another value for nearly every "
            "sample, so its groups are not compared. Group by another, or test it as a number "
            "with `cghseg associate`."
        )

    @cached_property
    def _alterations(self) -> Analysis:
        return alterations(self.segmented, self.stored.get("copies"))

    @cached_property
    def _noise(self) -> ArrayNoise:
        with threads(1):
            return ArrayNoise.of(self.segmented.ratios, len(self.segmented.samples), self.params)

    @cached_property
    def _is_fragmented(self) -> Flags:
        counts = np.diff(self.segmented.segments.bounds)
        return is_fragmented(counts, self.params.samples) & (self.segmented.ratios is None)

    @cached_property
    def _flags(self) -> PeakFlags:
        data, tested, params = self.segmented, self.recurrence.tested, self.params.flags
        probes, normals = data.tables.get("probe_quality"), len(data.run.normals)
        weights = None if probes is None else probes["weight"].fillna(0).to_numpy()[tested.rows]
        in_normals = recurring_in_normals(tested, data.tables.get("normal_events"), normals, params)
        common = self._review.table[self._review.table["reason"] == EVERY_SAMPLE]
        return PeakFlags(tested, weights, data.ratios, self._noise, in_normals, common, params)

    @property
    def _group_of_each(self) -> list[str]:
        group = {name: group for group, names in self.segmented.groups.items() for name in names}
        return [group[name] for name in self.segmented.samples]

    def _counted_apart(self, members: dict[str, Ints]) -> dict[str, Ints]:
        return {name: self.counted({name: own})[name] for name, own in members.items()}

    def _peaks(self, members: dict[str, Ints]) -> Analysis:
        data, members = self.segmented, self._counted_apart(members)
        with threads(choose_jobs(self.jobs, 10 * len(data.segments.row))) as each:
            return Analysis(
                _named(self.recurrence.peaks(members, self._flags, data.settings.seed, each), data)
            )

    def _arm_events(self, members: dict[str, Ints]) -> Analysis:
        members, found = self._counted_apart(members), self.recurrence
        return arm_events(found.tested, members, found.names, self._flags, found.params)


def _named(table: pd.DataFrame, segmented: Segmented) -> pd.DataFrame:
    """Add the arms and bands to a table, and to a table of peaks also the genes."""
    if (bands := bands_in(segmented.tables)) is not None:
        table = with_bands(table, bands)
    if "peak_start" not in table:
        return table
    if "genes" in segmented.tables:
        genes = genes_near(table, segmented.tables["genes"], segmented.intervals)
        table = table.assign(genes=pd.Series([name_list(own) for own in genes], dtype=str))
    roles = known_roles(segmented.tables)
    return late_column_last("recurrent", with_labels(table, roles, segmented.genome))
