"""Running each analysis on a segmented cohort, with the inputs that it names."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from cghseg.analysis.alterations import alterations
from cghseg.analysis.arms import arm_events
from cghseg.analysis.batches import ArrayNoise
from cghseg.analysis.burden import compare_burden, sample_burden
from cghseg.analysis.comparison import Comparison
from cghseg.analysis.events import Carried, carried_findings, events_table
from cghseg.analysis.genes import GeneSegments
from cghseg.analysis.joint_regions import joint_regions
from cghseg.analysis.peak_flags import PeakFlags, recurring_in_normals
from cghseg.analysis.peak_names import with_labels
from cghseg.analysis.quality import is_fragmented, sample_quality
from cghseg.analysis.recurrence import Recurrence
from cghseg.analysis.related import related_samples
from cghseg.analysis.review import EVERY_SAMPLE, review
from cghseg.analysis.steps import shared_breakpoints, shares_breakpoints
from cghseg.core.arrays import Flags, Ints
from cghseg.core.parallel import threads
from cghseg.data.bands import bands_in, genes_near, with_bands
from cghseg.data.genes import known_roles
from cghseg.data.groups import EVERYONE, find_groups, is_identifier, one_per_patient
from cghseg.data.names import name_list
from cghseg.data.run_record import ComparisonOptions
from cghseg.data.segmented import Segmented
from cghseg.data.tables import late_column_last
from cghseg.errors import InputError, listing
from cghseg.parameters import Parameters

ALWAYS = "quality", "recurrent", "arms", "events", "burden", "related", "review", "alterations"
WITH_GROUPS = "cohort_recurrent", "cohort_arms"
WHERE_THEY_APPLY = "comparison", "comparison_pairs", "joint_regions", "shared_breakpoints"
WITH_BANDS = "recurrent", "cohort_recurrent", "comparison", "comparison_pairs"
BY_SAMPLE = "quality", "review", "ploidy", "copies"  # Their rows hold for any choice of samples.
ON_REQUEST = {
    "ploidy": "This result has no estimates of ploidy. Add them with `cghseg ploidy`.",
    "copies": "This result has no estimates of ploidy. Add them with `cghseg ploidy`.",
    "associations": "This result has no associations. Add them with `cghseg associate`.",
}


@dataclass(frozen=True, eq=False, repr=False)
class Findings:
    """The analyses of one cohort. Each is run when it is first asked for, and nothing changes."""

    segmented: Segmented
    # Tables that were made earlier, such as those of an opened folder, which stay as they were
    stored: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    jobs: int | None = None  # the threads that the work may take
    params: Parameters = field(default_factory=Parameters)
    _computed: dict[str, pd.DataFrame] = field(default_factory=dict, init=False)

    def __getitem__(self, name: str) -> pd.DataFrame:
        """The table of an analysis, by the name of its file."""
        if name in self.stored:
            return self.stored[name]
        if name in ON_REQUEST:
            raise InputError(ON_REQUEST[name])
        if name in WITH_GROUPS and len(self.segmented.groups) == 1:
            return self[name.removeprefix("cohort_")]
        if name not in self._computed:
            with threads(1):  # so that no sum's rounding depends on the machine's cores
                self._computed[name] = self._analyses[name]()
        return self._computed[name]

    @property
    def _analyses(self) -> dict[str, Callable[[], pd.DataFrame]]:
        data, params = self.segmented, self.params
        return {
            "quality": lambda: sample_quality(data, self["review"], self.noise, params),
            "review": lambda: review(data, self.noise.sd, params.samples),
            "related": lambda: related_samples(data, self.noise.differences, params.samples),
            "recurrent": lambda: self._peaks(data.members),
            "cohort_recurrent": lambda: self._peaks(self._everyone),
            "arms": lambda: self._arm_events(data.members),
            "cohort_arms": lambda: self._arm_events(self._everyone),
            "events": lambda: events_table(self.carried, data.samples, data.group_of_each),
            "burden": self._burden,
            "comparison": lambda: self.compare(ComparisonOptions()),
            "comparison_pairs": lambda: self.compare(data.run.comparison, pairs=True),
            "joint_regions": lambda: joint_regions(data, data.sets, self.noise.sd, params),
            "shared_breakpoints": lambda: shared_breakpoints(data),
            "alterations": lambda: alterations(data, self.stored),
        }

    @property
    def names(self) -> list[str]:
        """The tables that the cohort has."""
        names = [*ALWAYS, *self.stored]
        if len(self.segmented.groups) > 1:
            names += WITH_GROUPS
        compared = 0 if self.groups_are_identifiers else len(self.segmented.comparable)
        if compared > 1:
            names.append("comparison")
        if compared > 2:
            names.append("comparison_pairs")
        if self.segmented.sets:
            names.append("joint_regions")
        if shares_breakpoints(self.segmented):
            names.append("shared_breakpoints")
        return list(dict.fromkeys(names))

    @property
    def has_recurrence(self) -> bool:
        """Nothing can recur in one sample or one patient, or where nothing was tested."""
        are_several = len(self.counted_in_cohort()) > 1 and not self.segmented.is_one_set
        return are_several and self.recurrence.tested.size > 0

    @cached_property
    def genes(self) -> GeneSegments:
        data = self.segmented
        return GeneSegments.of(data.segments, data.intervals, data.tables.get("genes"))

    @cached_property
    def recurrence(self) -> Recurrence:
        data = self.segmented
        tested = data.tested(True) if data.settings.sex_chromosomes else data.autosomal
        return Recurrence(tested, data.samples, self.params.recurrence)

    @cached_property
    def noise(self) -> ArrayNoise:
        data = self.segmented
        with threads(1):
            return ArrayNoise.of(data.ratios, len(data.samples), self.params.noise)

    @cached_property
    def carried(self) -> list[Carried]:
        """The significant arms and peaks, with the samples that carry each."""
        prefixes = ("cohort_", "")[: len(self.segmented.groups)]
        arms = pd.concat([self[f"{prefix}arms"] for prefix in prefixes], ignore_index=True)
        peaks = pd.concat([self[f"{prefix}recurrent"] for prefix in prefixes], ignore_index=True)
        return carried_findings(self.recurrence, arms, peaks, self.segmented.genome)

    def compared(self, asked: ComparisonOptions) -> dict[str, Ints]:
        """The samples that count in each of the groups that are to be compared."""
        data, groups = self.segmented, asked.groups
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
            raise InputError(self.identifier_message)
        return self.counted({name: data.members[name] for name in names}, asked.patient)

    def compare(self, asked: ComparisonOptions, pairs: bool = False) -> pd.DataFrame:
        """Test the groups all together, or else each of their `pairs`."""
        data, members, tested = self.segmented, self.compared(asked), self.recurrence.tested
        if asked.sex_chromosomes is not None:
            tested = data.tested(asked.sex_chromosomes)
        with threads(1):
            comparison = Comparison(data, tested, self.noise)
            test = comparison.of_pairs if pairs else comparison.of_groups
            table = _named(test(members, self.params.samples), data)
        return late_column_last("comparison_pairs", table) if pairs else table

    def counted(self, members: dict[str, Ints], patient: str | None = None) -> dict[str, Ints]:
        """The samples that count in a test: one for each patient, and none that is fragmented."""
        data = self.segmented
        fragmented = is_fragmented(data, self.params.samples)
        members = {name: samples[~fragmented[samples]] for name, samples in members.items()}
        return one_per_patient(data.sheet, self.noise.sd, members, patient or data.settings.patient)

    def counted_in_cohort(self, patient: str | None = None) -> Ints:
        """The same, of all the samples together."""
        return self.counted(self._everyone, patient)[EVERYONE]

    @cached_property
    def is_counted(self) -> Flags:
        return np.isin(np.arange(len(self.segmented.samples)), self.counted_in_cohort())

    @property
    def is_left_out(self) -> Flags:
        """The samples that the cohort's tests do not count; none if there are no such tests."""
        return ~self.is_counted & self.has_recurrence

    @property
    def unit(self) -> str:
        """What a test counts."""
        return "patient" if self.segmented.settings.patient else "sample"

    def annotated(self, tables: dict[str, pd.DataFrame], build: str | None) -> "Findings":
        """A copy whose peaks are named by these bands and genes, and whose arms follow them."""
        old, stored = self.segmented, dict(self.stored)
        run = replace(old.run, build=build or old.run.build)
        new = replace(old, run=run, tables={**old.tables, **tables})
        for name in stored.keys() & WITH_BANDS:
            stored[name] = _named(stored[name], new)
        for name in ("arms", "cohort_arms") if bands_in(old.tables) is None else ():
            stored.pop(name, None)
        return replace(self, segmented=new, stored=stored) if tables else self

    @property
    def groups_are_identifiers(self) -> bool:
        return is_identifier(len(self.segmented.comparable), len(self.segmented.samples))

    @property
    def identifier_message(self) -> str:
        return (
            f"The column {self.segmented.settings.group_by!r} has another value for nearly every "
            "sample, so its groups are not compared. Group by another, or test it as a number "
            "with `cghseg associate`."
        )

    @property
    def _everyone(self) -> dict[str, Ints]:
        return {EVERYONE: np.arange(len(self.segmented.samples))}

    @cached_property
    def _flags(self) -> PeakFlags:
        data, tested, params = self.segmented, self.recurrence.tested, self.params.flags
        probes, normals = data.tables.get("probe_quality"), len(data.run.normals)
        weights = None if probes is None else probes["weight"].fillna(0).to_numpy()[tested.rows]
        in_normals = recurring_in_normals(tested, data.tables.get("normal_events"), normals, params)
        rows = self["review"][self["review"]["reason"] == EVERY_SAMPLE]
        common = set(zip(rows["chrom"], rows["start"], rows["end"]))
        return PeakFlags(tested, weights, data.ratios, self.noise, in_normals, common, params)

    def _burden(self) -> pd.DataFrame:
        data = self.segmented
        groups = {name: data.members[name] for name in data.comparable or data.groups}
        burden = sample_burden(data.autosomal)
        return compare_burden(burden, self.counted(groups), self.noise, self.params.samples)

    def _counted_apart(self, members: dict[str, Ints]) -> dict[str, Ints]:
        return {name: self.counted({name: samples})[name] for name, samples in members.items()}

    def _peaks(self, members: dict[str, Ints]) -> pd.DataFrame:
        peaks = self.recurrence.peaks(self._counted_apart(members), self._flags)
        return _named(peaks, self.segmented)

    def _arm_events(self, members: dict[str, Ints]) -> pd.DataFrame:
        return arm_events(self.recurrence, self._counted_apart(members), self._flags)


def _named(table: pd.DataFrame, segmented: Segmented) -> pd.DataFrame:
    """Add the arms and bands to a table, and to a table of peaks also the genes."""
    if (bands := bands_in(segmented.tables)) is not None:
        table = with_bands(table, bands)
    if "peak_start" not in table:
        return table
    if "genes" in segmented.tables:
        genes = genes_near(table, segmented.tables["genes"], segmented.intervals)
        table = table.assign(genes=pd.Series([name_list(names) for names in genes], dtype=str))
    roles = known_roles(segmented.tables)
    return late_column_last("recurrent", with_labels(table, roles, segmented.genome))
