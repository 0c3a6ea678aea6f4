"""A segmented cohort with its findings, each worked out when it is first asked for."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from cghseg.analysis.comparison import compare_regions
from cghseg.analysis.patients import one_per_patient
from cghseg.analysis.quality import sample_quality
from cghseg.analysis.recurrence import recurrent_peaks
from cghseg.core.arrays import Ints
from cghseg.data.bands import genes_near, with_bands
from cghseg.data.groups import UNASSIGNED, find_groups
from cghseg.data.segmented import Segmented
from cghseg.errors import InputError, listing


class Study(Segmented):
    """Findings are kept among the tables, so those of an opened folder stay as they were."""

    @classmethod
    def of(cls, segmented: Segmented) -> "Study":
        return cls(segmented.ratios, segmented.run, segmented.tables)

    @property
    def quality(self) -> pd.DataFrame:
        return self._kept("quality", lambda: sample_quality(self))

    @property
    def recurrent(self) -> pd.DataFrame:
        return self._kept("recurrent", self._find_peaks)

    @property
    def comparable(self) -> list[str]:
        return [name for name in self.groups if name != UNASSIGNED]

    def complete(self) -> None:
        """Work out every table that has not been asked for yet."""
        _ = self.quality, self.recurrent
        if len(self.comparable) > 1:
            self._kept("comparison", self.compare)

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
        members = one_per_patient(self.ratios, members, patient or self.settings.patient)
        if sex_chromosomes is None:
            sex_chromosomes = self.settings.sex_chromosomes
        stretches = self.steps.tested(self.genome, sex_chromosomes)
        neutral = np.array([self.run["neutral_levels"][name] for name in self.samples])
        return self._named(
            compare_regions(self.ratios, self.steps, stretches, members, neutral, self.settings)
        )

    def _find_peaks(self) -> pd.DataFrame:
        members: dict[str, Ints] = {}
        for group, samples in self.members.items():
            members |= one_per_patient(self.ratios, {group: samples}, self.settings.patient)
        stretches = self.steps.tested(self.genome, self.settings.sex_chromosomes)
        peaks = recurrent_peaks(self.steps, stretches, members, self.samples, self.settings)
        peaks = self._named(peaks)
        if "genes" in self.tables:
            genes = genes_near(peaks, self.tables["genes"], self.probes)
            peaks["genes"] = pd.Series(genes, dtype=str)
        return peaks

    def _named(self, table: pd.DataFrame) -> pd.DataFrame:
        return with_bands(table, self.tables["cytobands"]) if "cytobands" in self.tables else table

    def _kept(self, name: str, work_out: Callable[[], pd.DataFrame]) -> pd.DataFrame:
        if name not in self.tables:
            self.tables[name] = work_out()
        return self.tables[name]
