"""Figures of a result. Each function draws on the axes given, or on new ones, and returns them."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.axes import Axes

from cghseg.cohort import as_list
from cghseg.figures import chromosomes, cohorts, genomes, regions
from cghseg.figures import clusters as trees
from cghseg.figures import events as grids
from cghseg.figures import groups as contrasts
from cghseg.figures import ploidy as lattices
from cghseg.figures import significance as peaks
from cghseg.result import Result

__all__ = [
    "burden",
    "chromosome",
    "cluster_order",
    "clusters",
    "differences",
    "events",
    "frequency",
    "heatmap",
    "ploidy",
    "profiles",
    "region",
    "sample",
    "significance",
    "statistic",
]


def frequency(
    result: Result, groups: Sequence[str] | None = None, axes: Sequence[Axes] | None = None
) -> list[Axes]:
    """How often each position is gained (up) and lost (down), with one panel for each group."""
    return cohorts.frequency(result.segmented, groups, axes)


def heatmap(result: Result, groups: Sequence[str] | None = None, ax: Axes | None = None) -> Axes:
    """Every sample's levels, by group and then from the least altered to the most."""
    return cohorts.heatmap(result.segmented, groups, ax)


def clusters(
    result: Result,
    tracks: Sequence[str] = (),
    groups: Sequence[str] | None = None,
    axes: Sequence[Axes] | None = None,
) -> list[Axes]:
    """The heatmap in order of likeness, by Ward's method on the autosomes.

    It takes one axes for the dendrogram, one for each of the `tracks`, which are columns of the
    sample sheet and by default the groups, and one for the heatmap.
    """
    return trees.clusters(result.segmented, as_list(tracks), groups, axes)


def cluster_order(result: Result, groups: Sequence[str] | None = None) -> pd.DataFrame:
    """The sample sheet in the order of that figure, from the top."""
    return trees.cluster_order(result.segmented, groups)


def significance(
    result: Result, groups: Sequence[str] | None = None, axes: Sequence[Axes] | None = None
) -> list[Axes]:
    """The q-values of focal peaks and of arms, gains up and losses down, with a panel per group."""
    return peaks.significance(result.segmented, [result.arms, result.recurrent], groups, axes)


def events(result: Result, groups: Sequence[str] | None = None, ax: Axes | None = None) -> Axes:
    """A grid of the leading arms and focal peaks by the samples, under their groups."""
    return grids.events(result.findings, groups, ax)


def differences(
    result: Result, groups: Sequence[str] | None = None, axes: Sequence[Axes] | None = None
) -> list[Axes]:
    """Each group's frequencies with the regions that differ marked, and a last panel of q."""
    return contrasts.differences(result.segmented, result.findings["comparison"], groups, axes)


def burden(
    result: Result, groups: Sequence[str] | None = None, axes: Sequence[Axes] | None = None
) -> list[Axes]:
    """How altered each sample is, by group, in five panels."""
    return contrasts.burden(result.segmented, result.burden, groups, axes)


def profiles(result: Result, group: str | None = None, ax: Axes | None = None) -> Axes:
    """A group's smoothed profiles, superposed."""
    return genomes.profiles(result.segmented, group, ax)


def sample(result: Result, name: str, ax: Axes | None = None) -> Axes:
    """One sample's probes and segments, coloured by call."""
    return genomes.sample(result.segmented, name, ax)


def ploidy(result: Result, name: str, axes: Sequence[Axes] | None = None) -> list[Axes]:
    """A tumour's levels against whole copies, beside the likelihood over purity and ploidy."""
    return lattices.ploidy(result.segmented, result.ploidy, name, axes)


def chromosome(
    result: Result,
    chrom: str,
    group: str | None = None,
    axes: Sequence[Axes] | None = None,
    page: int | None = None,
) -> list[Axes]:
    """Each sample's probes and steps, with dashed boundaries. Samples are shared among the axes.

    A `page`, counted from 1, holds up to 30 samples. Without it, all are drawn.
    """
    return chromosomes.chromosome(result.segmented, chrom, group, axes, page)


def statistic(result: Result, chrom: str, group: str | None = None, ax: Axes | None = None) -> Axes:
    """The statistic against the number of breakpoints, with the slope heuristic's two lines."""
    return chromosomes.statistic(result.segmented, chrom, group, ax)


def region(
    result: Result,
    where: str,
    groups: Sequence[str] | None = None,
    axes: Sequence[Axes] | None = None,
) -> list[Axes]:
    """Frequencies and a heatmap of a region: "chr9:15-30Mb", "9", "11q13" or "CDKN2A".

    It takes one axes for each group, one for the heatmap, and one each for the bands and the
    genes if the result has them.
    """
    return regions.region(result.segmented, where, groups, axes)
