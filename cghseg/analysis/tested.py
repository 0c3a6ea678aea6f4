"""The part of the genome that the tests look at, with its probes laid round one circle."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.data.bands import arm_boundaries, bands_in
from cghseg.data.genome import short_name
from cghseg.data.segmented import Segmented

FEWEST_PROBES = 5  # of an arm; the short arms of acrocentric chromosomes have a stray few


class Arms(NamedTuple):
    name: list[str]
    chrom: list[str]
    first: Ints  # on the circle
    end: Ints
    start_position: Ints
    end_position: Ints


@dataclass(frozen=True, eq=False)
class Tested:
    stretches: pd.DataFrame  # R rows of the steps' stretches
    heights: Floats  # L x R: the levels over their baselines, or NaN
    calls: Ints  # L x R
    probes: pd.DataFrame  # `chrom` and `pos` of those in the stretches
    boundaries: dict[str, int]  # between arms

    @classmethod
    def of(cls, study: Segmented, sex_chromosomes: bool) -> "Tested":
        steps, stretches = study.steps, study.tested(sex_chromosomes)
        kept = np.isin(np.arange(len(steps.stretches)), stretches.index)
        bands = bands_in(study.tables)
        return cls(
            stretches=stretches,
            heights=steps.levels[:, kept] - steps.baselines[:, kept],
            calls=steps.calls[:, kept],
            probes=study.probes.table.loc[kept.repeat(np.diff(steps.edges)), ["chrom", "pos"]],
            boundaries={} if bands is None else arm_boundaries(bands),
        )

    @cached_property
    def edges(self) -> Ints:
        """R + 1: where each stretch starts on the circle."""
        return np.r_[0, self.stretches["n_probes"].cumsum()].astype(np.int64)

    @property
    def n_probes(self) -> int:
        return int(self.edges[-1])

    @cached_property
    def chrom_numbers(self) -> Ints:
        return pd.factorize(self.stretches["chrom"])[0]

    @cached_property
    def arms(self) -> Arms:
        """Whole chromosomes stand in for arms where no centromere is known."""
        positions, found = self.probes["pos"].to_numpy(), []
        starts = np.flatnonzero(np.diff(self.chrom_numbers, prepend=-1))
        bounds = np.r_[self.edges[starts], self.n_probes]
        for chrom, first, end in zip(self.stretches["chrom"].iloc[starts], bounds, bounds[1:]):
            parts = {"": (first, end)}
            if chrom in self.boundaries:
                middle = first + positions[first:end].searchsorted(self.boundaries[chrom])
                parts = {"p": (first, middle), "q": (middle, end)}
            for letter, (a, b) in parts.items():
                if b - a >= FEWEST_PROBES:
                    found.append((short_name(chrom) + letter, chrom, a, b))
        first, end = (np.array([arm[k] for arm in found], np.int64) for k in (2, 3))
        names, chroms = ([arm[k] for arm in found] for k in (0, 1))
        return Arms(names, chroms, first, end, positions[first], positions[end - 1])

    def shares(self, marked: Flags, first: Floats | Ints, end: Floats | Ints) -> Floats:
        """For each row of marks on the stretches, the marked share of each arc of the circle."""
        laps, at = np.divmod(np.r_[first, end], self.n_probes)
        stretch = self.edges.searchsorted(at, side="right") - 1
        before = np.zeros((len(marked), len(self.edges)))
        np.cumsum(marked * np.diff(self.edges), axis=1, out=before[:, 1:])
        sums = laps * before[:, -1:] + before[:, stretch]
        sums += marked[:, stretch] * (at - self.edges[stretch])
        return (sums[:, len(first) :] - sums[:, : len(first)]) / (end - first)
