"""What a cohort teaches about its platform, as a stored reference keeps it."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from cghseg.core.arrays import Floats
from cghseg.data.probes import Probes

LOCUS = ["probe", "chrom", "pos"]


@dataclass(frozen=True, eq=False)
class Platform:
    """It holds no sample's name or profile. docs/reference.md describes the columns and
    the keys.
    """

    table: pd.DataFrame  # one row for each probe
    summary: dict[str, Any]  # the numbers of samples, the build, and the usual noise
    checksum: str  # of the whole reference, even if the table has only some chromosomes

    @classmethod
    def of(cls, table: pd.DataFrame, summary: dict[str, Any]) -> "Platform":
        digest = hashlib.sha256(json.dumps(summary, sort_keys=True).encode())
        digest.update(json.dumps(table[["probe", "chrom"]].to_dict("list")).encode())
        for name in table.columns[2:]:
            digest.update(name.encode() + table[name].to_numpy().astype("<f8").tobytes())
        return cls(table, summary, digest.hexdigest())

    @cached_property
    def probes(self) -> Probes:
        return Probes(self.table[LOCUS])

    @property
    def n_samples(self) -> int:
        return self.summary["n_tumours"] + self.summary["n_normals"]

    def column(self, name: str, rows: slice = slice(None)) -> Floats:
        return self.table[name].to_numpy()[rows]

    @property
    def depths(self) -> Floats | None:
        """The normals' median log2 depth, if the reference was built from their read counts."""
        return self.column("depth") if "depth" in self.table else None

    @cached_property
    def factors(self) -> Floats:
        """k x n: the patterns of noise that the samples share."""
        return self.table.filter(regex="^factor_").to_numpy(np.float32).T

    @cached_property
    def patterns(self) -> Floats:
        """The slow and the fast parts of the factors and of the offsets, each with a loading."""
        from cghseg.core.noise.patterns import in_bands  # The readers need not wait for numba.

        both = np.vstack([self.factors, self.column("offset").astype(np.float32)])
        width = self.summary["wave_width"]
        return np.hstack([in_bands(both[:, span], width) for span in self.probes.spans.values()])

    def on(self, chroms: Sequence[str]) -> "Platform":
        rows = self.probes.rows_on(chroms)
        if len(rows) == len(self.table):
            return self
        return replace(self, table=self.table.iloc[rows].reset_index(drop=True))
