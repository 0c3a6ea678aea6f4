"""Figures of a result. Each function draws on the axes given, or on new ones, and returns them."""

from collections.abc import Sequence

from matplotlib.axes import Axes

from cghseg.figures import chromosomes, cohorts, genomes, regions
from cghseg.figures import events as grids
from cghseg.figures import groups as contrasts
from cghseg.figures import significance as peaks
from cghseg.result import Result

__all__ = [
    "burden",
    "chromosome",
    "differences",
    "events",
    "frequency",
    "heatmap",
    "profiles",
    "region",
    "sample",
    "significance",
    "statistic",
]


def frequency(
    result: Result, groups: Sequence[str] | None = None, axes: Sequence[Axes] | None = None
) -> list[Axes]:
    """How often each place is gained (up) and lost (down), with one panel for each group."""
    return cohorts.frequency(result.study, groups, axes)


def heatmap(result: Result, groups: Sequence[str] | None = None, ax: Axes | None = None) -> Axes:
    """Every sample's levels, by group and then from the least altered to the most."""
    return cohorts.heatmap(result.study, groups, ax)


def significance(
    result: Result, groups: Sequence[str] | None = None, axes: Sequence[Axes] | None = None
) -> list[Axes]:
    """The q-values of focal peaks and of arms, gains up and losses down, with a panel per group."""
    return peaks.significance(result.study, groups, axes)


def events(result: Result, groups: Sequence[str] | None = None, ax: Axes | None = None) -> Axes:
    """A grid of the leading arms and focal peaks by the samples, under their groups."""
    return grids.events(result.study, groups, ax)


def differences(
    result: Result, groups: Sequence[str] | None = None, axes: Sequence[Axes] | None = None
) -> list[Axes]:
    """Each group's frequencies with the regions that differ marked, and a last panel of q."""
    return contrasts.differences(result.study, groups, axes)


def burden(
    result: Result, groups: Sequence[str] | None = None, axes: Sequence[Axes] | None = None
) -> list[Axes]:
    """How altered each sample is, by group, in five panels."""
    return contrasts.burden(result.study, groups, axes)


def profiles(result: Result, group: str | None = None, ax: Axes | None = None) -> Axes:
    """A group's smoothed profiles, superposed."""
    return genomes.profiles(result.study, group, ax)


def sample(result: Result, name: str, ax: Axes | None = None) -> Axes:
    """One sample's probes and segments, coloured by call."""
    return genomes.sample(result.study, name, ax)


def chromosome(
    result: Result, chrom: str, group: str | None = None, axes: Sequence[Axes] | None = None
) -> list[Axes]:
    """Each sample's probes and steps, with dashed boundaries. Samples are shared among the axes."""
    return chromosomes.chromosome(result.study, chrom, group, axes)


def statistic(result: Result, chrom: str, group: str | None = None, ax: Axes | None = None) -> Axes:
    """The statistic against the number of breakpoints, with the slope heuristic's two lines."""
    return chromosomes.statistic(result.study, chrom, group, ax)


def region(
    result: Result,
    where: str,
    groups: Sequence[str] | None = None,
    axes: Sequence[Axes] | None = None,
) -> list[Axes]:
    """Frequencies and a heatmap of a region: "chr9:15-30Mb", "9:15,000,000-30,000,000" or "9".

    It takes one axes for each group, one for the heatmap, and one each for the bands and the
    genes if the result has them.
    """
    return regions.region(result.study, where, groups, axes)
