"""A segmented cohort with its findings, each worked out when it is first asked for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from cghseg.analysis import cautions
from cghseg.analysis.arms import arm_events
from cghseg.analysis.batches import wave_doses, window_steps
from cghseg.analysis.burden import compare_burden, sample_burden
from cghseg.analysis.comparison import compare_regions
from cghseg.analysis.patients import one_per_patient
from cghseg.analysis.quality import sample_quality
from cghseg.analysis.recurrence import recurrent_peaks
from cghseg.analysis.related import related_samples
from cghseg.analysis.tested import Tested
from cghseg.core.arrays import Floats, Ints
from cghseg.core.parallel import choose_jobs, threads
from cghseg.data.bands import bands_in, genes_near, with_bands
from cghseg.data.groups import UNASSIGNED, find_groups
from cghseg.data.names import name_list
from cghseg.data.segmented import Segmented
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
            "quality", lambda: sample_quality(self, self._autosomal, self._noise, self._doses)
        )

    @property
    def recurrent(self) -> pd.DataFrame:
        return self._kept("recurrent", self._find_peaks)

    @property
    def arms(self) -> pd.DataFrame:
        return self._kept("arms", lambda: arm_events(self._tested, self._independent, self.samples))

    @property
    def burden(self) -> pd.DataFrame:
        members = {name: self.members[name] for name in self.comparable or self.groups}
        members = one_per_patient(self.ratios, members, self.settings.patient)
        return self._kept("burden", lambda: compare_burden(self.sample_burden, members))

    @property
    def related(self) -> pd.DataFrame:
        return self._kept("related", lambda: related_samples(self, self._noise))

    @property
    def comparison(self) -> pd.DataFrame:
        return self._kept("comparison", self.compare)

    @cached_property
    def sample_burden(self) -> pd.DataFrame:
        return sample_burden(self._autosomal)

    @property
    def comparable(self) -> list[str]:
        return [name for name in self.groups if name != UNASSIGNED]

    def complete(self) -> None:
        """Work out every table that has not been asked for yet, and warn of what they show."""
        is_new = "recurrent" not in self.tables or "related" not in self.tables
        _ = self.quality, self.recurrent, self.arms, self.burden, self.related
        if len(self.comparable) > 1:
            _ = self.comparison
        for message in self.cautions() if is_new else []:
            warn(message)

    def cautions(self) -> list[str]:
        return [
            *cautions.of_relatives(self, self.related),
            *cautions.of_inversions(self.quality),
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
        members = one_per_patient(self.ratios, members, patient or self.settings.patient)
        tested = self._tested if sex_chromosomes is None else Tested.of(self, sex_chromosomes)
        with threads(1):
            return _named(compare_regions(self, tested, members, self._doses), self)

    def annotated(self, tables: dict[str, pd.DataFrame], build: str | None) -> "Study":
        """A copy whose findings are named by these bands and genes, and whose arms follow them."""
        if not tables:
            return self
        run = self.run | {"genome_build": build or self.run.get("genome_build")}
        study = Study(self.ratios, run, self.tables | tables, self.jobs)
        for name in {"recurrent", "comparison"} & set(self.tables):
            study.tables[name] = _named(self.tables[name], study)
        if bands_in(self.tables) is None:
            study.tables.pop("arms", None)
        return study

    @cached_property
    def _autosomal(self) -> Tested:
        return Tested.of(self, sex_chromosomes=False)

    @cached_property
    def _tested(self) -> Tested:
        return Tested.of(self, True) if self.settings.sex_chromosomes else self._autosomal

    @cached_property
    def _noise(self) -> Floats:
        return window_steps(self.ratios)

    @cached_property
    def _doses(self) -> Floats:
        with threads(1):
            return wave_doses(self._noise)

    @cached_property
    def _independent(self) -> dict[str, Ints]:
        """Each group's samples, but one for each patient."""
        members: dict[str, Ints] = {}
        for group, samples in self.members.items():
            members |= one_per_patient(self.ratios, {group: samples}, self.settings.patient)
        return members

    def _batch_cautions(self, members: dict[str, Ints]) -> list[str]:
        noise = self.quality.set_index("sample")["noise"][self.samples].to_numpy()
        return list(cautions.of_batches(noise, self._doses, members))

    def _find_peaks(self) -> pd.DataFrame:
        tested, seed = self._tested, self.settings.seed
        with threads(choose_jobs(self.jobs, tested.heights.size // 4)) as each:
            peaks = recurrent_peaks(tested, self._independent, self.samples, seed, each)
        return _named(peaks, self)

    def _kept(self, name: str, work_out: Callable[[], pd.DataFrame]) -> pd.DataFrame:
        if name not in self.tables:
            with threads(1):  # so that no sum's rounding depends on the machine's cores
                self.tables[name] = work_out()
        return self.tables[name]


def _named(table: pd.DataFrame, study: Segmented) -> pd.DataFrame:
    """With the study's arms and bands, and if it is a table of peaks, its genes."""
    if (bands := bands_in(study.tables)) is not None:
        table = with_bands(table, bands)
    if "genes" not in study.tables or "peak_start" not in table:
        return table
    genes = genes_near(table, study.tables["genes"], study.probes)
    return table.assign(genes=pd.Series([name_list(own) for own in genes], dtype=str))
