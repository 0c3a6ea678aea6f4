"""A segmented cohort with its findings, each worked out when it is first asked for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from cghseg.analysis import sample_warnings
from cghseg.analysis.arms import arm_events
from cghseg.analysis.batches import wave_loadings, window_steps
from cghseg.analysis.burden import compare_burden, sample_burden
from cghseg.analysis.comparison import compare_regions
from cghseg.analysis.events import Carried, carried_findings, events_table
from cghseg.analysis.genes import GeneSegments
from cghseg.analysis.patients import one_per_patient
from cghseg.analysis.peak_flags import Doubts, recurring_in_normals
from cghseg.analysis.quality import fragmented, sample_quality
from cghseg.analysis.recurrence import Recurrence
from cghseg.analysis.related import related_samples
from cghseg.analysis.tested_genome import Tested
from cghseg.core.arrays import Floats, Ints
from cghseg.core.parallel import choose_jobs, threads
from cghseg.data.bands import bands_in, genes_near, with_bands
from cghseg.data.groups import EVERYONE, UNASSIGNED, find_groups
from cghseg.data.names import name_list
from cghseg.data.sample_measures import noise_levels
from cghseg.data.segmented import Segmented
from cghseg.data.tables import late_column_last
from cghseg.errors import InputError, listing, warn


@dataclass(frozen=True, eq=False, repr=False)
class Study(Segmented):
    """Findings are kept among the tables, so those of an opened folder stay as they were."""

    jobs: int | None = None  # the threads that the work on it may take

    @classmethod
    def of(cls, segmented: Segmented, jobs: int | None = None) -> "Study":
        return cls(segmented.ratios, segmented.run, segmented.tables, jobs)

    @property
    def quality(self) -> pd.DataFrame:
        return self._kept(
            "quality", lambda: sample_quality(self, self.autosomal, self._noise, self._loadings)
        )

    @property
    def recurrent(self) -> pd.DataFrame:
        return self._kept("recurrent", lambda: self._find_peaks(self.members))

    @property
    def arms(self) -> pd.DataFrame:
        return self._kept("arms", lambda: self._find_arms(self.members))

    @property
    def cohort_recurrent(self) -> pd.DataFrame:
        """Of all groups together."""
        if len(self.groups) == 1:
            return self.recurrent
        return self._kept("cohort_recurrent", lambda: self._find_peaks(self._everyone))

    @property
    def cohort_arms(self) -> pd.DataFrame:
        if len(self.groups) == 1:
            return self.arms
        return self._kept("cohort_arms", lambda: self._find_arms(self._everyone))

    @property
    def events(self) -> pd.DataFrame:
        def table() -> pd.DataFrame:
            group = {name: group for group, names in self.groups.items() for name in names}
            pairs = (self.cohort_arms, self.arms), (self.cohort_recurrent, self.recurrent)
            both = (pd.concat(pair[: len(self.groups)], ignore_index=True) for pair in pairs)
            return events_table(self.carried(*both), self.samples, [group[s] for s in self.samples])

        return self._kept("events", table)

    @property
    def burden(self) -> pd.DataFrame:
        def table() -> pd.DataFrame:
            members = {name: self.members[name] for name in self.comparable or self.groups}
            noise = np.c_[self._sd, self._loadings]
            return compare_burden(self.sample_burden, self._usable(members), noise)

        return self._kept("burden", table)

    @property
    def related(self) -> pd.DataFrame:
        return self._kept("related", lambda: related_samples(self, self._noise))

    @property
    def comparison(self) -> pd.DataFrame:
        return self._kept("comparison", self.compare)

    @cached_property
    def gene_segments(self) -> GeneSegments:
        return GeneSegments.of(self)

    @cached_property
    def sample_burden(self) -> pd.DataFrame:
        return sample_burden(self.autosomal)

    @cached_property
    def autosomal(self) -> Tested:
        return Tested.of(self, sex_chromosomes=False)

    @property
    def comparable(self) -> list[str]:
        return [name for name in self.groups if name != UNASSIGNED]

    def estimated(self, name: str) -> pd.DataFrame:
        if name not in self.tables:
            raise InputError(
                "This result has no estimates of ploidy. Add them with `cghseg ploidy`."
            )
        return self.tables[name]

    def usable_samples(self, groups: list[str]) -> Ints:
        """Those of the groups that are counted when they are taken together."""
        samples = np.sort(np.concatenate([self.members[group] for group in groups]))
        return self._usable({EVERYONE: samples})[EVERYONE]

    def carried(self, arms: pd.DataFrame, peaks: pd.DataFrame) -> list[Carried]:
        return carried_findings(self._recurrence, arms, peaks)

    def complete(self) -> None:
        """Work out every table that has not been asked for yet, and warn of what they show."""
        is_new = "recurrent" not in self.tables or "related" not in self.tables
        _ = self.quality, self.events, self.burden, self.related
        if len(self.comparable) > 1:
            _ = self.comparison
        for message in self.cautions() if is_new else []:
            warn(message)

    def cautions(self) -> list[str]:
        return [
            *sample_warnings.of_relatives(self, self.related),
            *sample_warnings.of_inversions(self.quality),
            *sample_warnings.of_baselines(self.quality),
            *sample_warnings.of_fragments(self.quality),
            *sample_warnings.of_corrections(self),
            *self._batch_cautions({name: self.members[name] for name in self.comparable}),
        ]

    def compare(
        self,
        groups: Sequence[str] | None = None,
        *,
        patient: str | None = None,
        sex_chromosomes: bool | None = None,
    ) -> pd.DataFrame:
        names = find_groups(groups, list(self.groups)) if groups else self.comparable
        if len(names) < 2:
            raise InputError(
                f"Comparing takes two groups or more, and there is only {listing(self.groups)}. "
                "Run with --samples and --group-by."
            )
        members = {name: self.members[name] for name in names}
        for message in self._batch_cautions(members):
            warn(message)
        tested = self._tested if sex_chromosomes is None else Tested.of(self, sex_chromosomes)
        with threads(1):
            table = compare_regions(self, tested, self._usable(members, patient), self._loadings)
        return _named(table, self)

    def annotated(self, tables: dict[str, pd.DataFrame], build: str | None) -> "Study":
        """A copy whose findings are named by these bands and genes, and whose arms follow them."""
        if not tables:
            return self
        run = self.run | {"genome_build": build or self.run.get("genome_build")}
        study = Study(self.ratios, run, self.tables | tables, self.jobs)
        for name in {"recurrent", "cohort_recurrent", "comparison"} & set(self.tables):
            study.tables[name] = _named(self.tables[name], study)
        for name in ("arms", "cohort_arms") if bands_in(self.tables) is None else ():
            study.tables.pop(name, None)
        return study

    @cached_property
    def _tested(self) -> Tested:
        return Tested.of(self, True) if self.settings.sex_chromosomes else self.autosomal

    @cached_property
    def _recurrence(self) -> Recurrence:
        return Recurrence(self._tested, self.samples)

    @cached_property
    def _doubts(self) -> Doubts:
        tested, probes = self._tested, self.tables.get("probe_quality")
        normals = self.tables.get("normal_events"), len(self.run.get("normals", []))
        return Doubts(
            tested=tested,
            weights=None if probes is None else probes["weight"].fillna(0).to_numpy()[tested.rows],
            values=self.ratios.values,
            sd=self._sd,
            loadings=self._loadings[:, 0] if self._loadings.size else np.zeros(len(self.samples)),
            in_normals=recurring_in_normals(tested, *normals),
        )

    @cached_property
    def _sd(self) -> Floats:
        return noise_levels(self.ratios)

    @cached_property
    def _noise(self) -> Floats:
        return window_steps(self.ratios)

    @cached_property
    def _loadings(self) -> Floats:
        with threads(1):
            return wave_loadings(self._noise)

    @property
    def _everyone(self) -> dict[str, Ints]:
        return {EVERYONE: np.sort(np.concatenate(list(self.members.values())))}

    def _usable(self, members: dict[str, Ints], patient: str | None = None) -> dict[str, Ints]:
        """The samples that count in a test: one for each patient, and none that is fragmented."""
        faulty = fragmented(self)
        members = {name: own[~faulty[own]] for name, own in members.items()}
        return one_per_patient(self.ratios, members, patient or self.settings.patient)

    def _each_usable(self, members: dict[str, Ints]) -> dict[str, Ints]:
        return {name: self._usable({name: own})[name] for name, own in members.items()}

    def _batch_cautions(self, members: dict[str, Ints]) -> list[str]:
        return list(sample_warnings.of_batches(self._sd, self._loadings, members))

    def _find_peaks(self, members: dict[str, Ints]) -> pd.DataFrame:
        members, seed = self._each_usable(members), self.settings.seed
        with threads(choose_jobs(self.jobs, 10 * len(self.steps.row))) as each:
            return _named(self._recurrence.peaks(members, self._doubts, seed, each), self)

    def _find_arms(self, members: dict[str, Ints]) -> pd.DataFrame:
        return arm_events(self._tested, self._each_usable(members), self.samples, self._doubts)

    def _kept(self, name: str, work_out: Callable[[], pd.DataFrame]) -> pd.DataFrame:
        if name not in self.tables:
            with threads(1):  # so that no sum's rounding depends on the machine's cores
                self.tables[name] = work_out()
        return self.tables[name]


def _named(table: pd.DataFrame, study: Segmented) -> pd.DataFrame:
    """With the study's arms and bands, and if it is a table of peaks, its genes."""
    if (bands := bands_in(study.tables)) is not None:
        table = with_bands(table, bands)
    if "peak_start" not in table:
        return table
    if "genes" in study.tables:
        genes = genes_near(table, study.tables["genes"], study.probes)
        table = table.assign(genes=pd.Series([name_list(own) for own in genes], dtype=str))
    return late_column_last("recurrent", table)
