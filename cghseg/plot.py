"""Figures of a result. Each function draws on the axes given, or on new ones, and returns them."""

from collections.abc import Sequence
from contextlib import AbstractContextManager

import pandas as pd
from matplotlib.axes import Axes

from cghseg.core.context import setting
from cghseg.figures import chromosomes, cohorts, correction, genomes, regions, sets, style
from cghseg.figures import clusters as trees
from cghseg.figures import events as grids
from cghseg.figures import groups as contrasts
from cghseg.figures import ploidy as lattices
from cghseg.figures import significance as peaks
from cghseg.figures import survival as curves
from cghseg.figures.style import Panels
from cghseg.options.commands import PlotOptions
from cghseg.options.declaration import Names, as_list, documented
from cghseg.result import Result

__all__ = [
    "burden",
    "chromosome",
    "cluster_order",
    "clusters",
    "differences",
    "events",
    "frequency",
    "gc_correction",
    "heatmap",
    "ploidy",
    "profiles",
    "region",
    "related",
    "sample",
    "significance",
    "statistic",
    "survival",
]


def _showing(show: Names, order: str | None) -> AbstractContextManager[None]:
    return setting(style.LOOK, PlotOptions(show=as_list(show), order=order))


def frequency(result: Result, groups: Names = None, axes: Panels = None) -> list[Axes]:
    """How often each position is gained (up) and lost (down), with one panel for each group.

    Parameters
    ----------
    result : Result
        A segmented cohort.
    groups : list of str, optional
        The groups to show, in this order. By default, all are shown.
    axes : list of Axes, optional
        The axes to draw on, one for each panel. By default, a new figure is made.

    Returns
    -------
    list of Axes

    Examples
    --------
    >>> axes = cghseg.plot.frequency(result)
    """
    return cohorts.frequency(result.segmented, groups, axes)


@documented(PlotOptions)
def heatmap(
    result: Result,
    groups: Names = None,
    ax: Axes | None = None,
    *,
    show: Names = None,
    order: str | None = None,
) -> Axes:
    """Every sample's levels, by group and then from the least altered to the most.

    Parameters
    ----------
    result : Result
        A segmented cohort.
    groups : list of str, optional
        The groups to show, in this order. By default, all are shown.
    ax : Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    Axes

    Examples
    --------
    >>> ax = cghseg.plot.heatmap(result)
    """
    with _showing(show, order):
        return cohorts.heatmap(result.segmented, groups, ax)


def clusters(
    result: Result, tracks: Sequence[str] = (), groups: Names = None, axes: Panels = None
) -> list[Axes]:
    """The heatmap in order of likeness, by Ward's method on the autosomes.

    It takes one axes for the dendrogram, one for each of the `tracks`, which are columns of the
    sample sheet and by default the groups, and one for the heatmap.

    Parameters
    ----------
    result : Result
        A segmented cohort.
    tracks : list of str, optional
        Columns of the sample sheet to show beside the heatmap. The default is the groups.
    groups : list of str, optional
        The groups to show, in this order. By default, all are shown.
    axes : list of Axes, optional
        The axes to draw on, one for each panel. By default, a new figure is made.

    Returns
    -------
    list of Axes

    Examples
    --------
    >>> axes = cghseg.plot.clusters(result)
    """
    return trees.clusters(result.segmented, as_list(tracks), groups, axes)


def cluster_order(result: Result, groups: Names = None) -> pd.DataFrame:
    """The sample sheet in the order of that figure, from the top.

    Parameters
    ----------
    result : Result
        A segmented cohort.
    groups : list of str, optional
        The groups to show, in this order. By default, all are shown.

    Returns
    -------
    DataFrame

    Examples
    --------
    >>> order = cghseg.plot.cluster_order(result)
    """
    return trees.cluster_order(result.segmented, groups)


def significance(
    result: Result, groups: Names = None, axes: Panels = None, *, labels: Sequence[str] = ()
) -> list[Axes]:
    """The q-values of focal peaks and of arms, gains up and losses down, with a panel per group.

    Parameters
    ----------
    result : Result
        A segmented cohort.
    groups : list of str, optional
        The groups to show, in this order. By default, all are shown.
    axes : list of Axes, optional
        The axes to draw on, one for each panel. By default, a new figure is made.
    labels : list of str, optional
        The genes, bands or arms to name, in place of the leading peaks. Each is written at the
        strongest peak that it meets.

    Returns
    -------
    list of Axes

    Examples
    --------
    >>> axes = cghseg.plot.significance(result)
    """
    return peaks.significance(result.findings, groups, axes, labels=as_list(labels))


@documented(PlotOptions)
def events(
    result: Result,
    groups: Names = None,
    ax: Axes | None = None,
    *,
    genes: Sequence[str] = (),
    show: Names = None,
    order: str | None = None,
) -> Axes:
    """A grid of the leading arms and focal peaks by the samples, or an oncoprint of some genes.

    Parameters
    ----------
    result : Result
        A segmented cohort.
    groups : list of str, optional
        The groups to show, in this order. By default, all are shown.
    ax : Axes, optional
        The axes to draw on. By default, a new figure is made.
    genes : list of str, optional
        The genes whose calls make the rows, in this order. The result needs a genome build.

    Returns
    -------
    Axes

    Examples
    --------
    >>> ax = cghseg.plot.events(result)
    """
    with _showing(show, order):
        return grids.events(result.findings, groups, ax, as_list(genes))


def differences(result: Result, groups: Names = None, axes: Panels = None) -> list[Axes]:
    """Each group's frequencies with the regions that differ marked, and a last panel of q.

    Parameters
    ----------
    result : Result
        A segmented cohort.
    groups : list of str, optional
        The groups to show, in this order. By default, all are shown.
    axes : list of Axes, optional
        The axes to draw on, one for each panel. By default, a new figure is made.

    Returns
    -------
    list of Axes

    Examples
    --------
    >>> axes = cghseg.plot.differences(result)
    """
    return contrasts.differences(result.segmented, result.findings["comparison"], groups, axes)


def burden(result: Result, groups: Names = None, axes: Panels = None) -> list[Axes]:
    """How altered each sample is, by group, in five panels.

    Parameters
    ----------
    result : Result
        A segmented cohort.
    groups : list of str, optional
        The groups to show, in this order. By default, all are shown.
    axes : list of Axes, optional
        The axes to draw on, one for each panel. By default, a new figure is made.

    Returns
    -------
    list of Axes

    Examples
    --------
    >>> axes = cghseg.plot.burden(result)
    """
    return contrasts.burden(result.segmented, result.burden, groups, axes)


def profiles(result: Result, group: str | None = None, ax: Axes | None = None) -> Axes:
    """A group's smoothed profiles, superposed.

    Parameters
    ----------
    result : Result
        A segmented cohort.
    group : str, optional
        The group to show. It is needed if there are several.
    ax : Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    Axes

    Examples
    --------
    >>> ax = cghseg.plot.profiles(result, "T1")
    """
    return genomes.profiles(result.segmented, group, ax)


def sample(result: Result, name: str, ax: Axes | None = None) -> Axes:
    """One sample's probes and segments, coloured by call.

    A new figure has any B-allele frequencies in a second panel.

    Parameters
    ----------
    result : Result
        A segmented cohort.
    name : str
        The name of a sample.
    ax : Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    Axes

    Examples
    --------
    >>> ax = cghseg.plot.sample(result, "sim01")
    """
    return genomes.sample(result.segmented, name, ax)


def gc_correction(result: Result, name: str | None = None, axes: Panels = None) -> list[Axes]:
    """One sample's probes before and after the correction for GC content.

    Parameters
    ----------
    result : Result
        A cohort that was segmented with its GC content known.
    name : str, optional
        The name of a sample. By default, it is the one with the largest correction.
    axes : list of Axes, optional
        Two axes to draw on. By default, a new figure is made.

    Returns
    -------
    list of Axes

    Examples
    --------
    >>> gc = cohort.probes.assign(gc=0.4 + cohort.values.mean(axis=1) / 10)
    >>> corrected = cghseg.segment(cohort, gc=gc)
    >>> before, after = cghseg.plot.gc_correction(corrected, "sim01")
    """
    return correction.gc_correction(result.segmented, name, axes)


def ploidy(result: Result, name: str, axes: Panels = None) -> list[Axes]:
    """A tumour's levels against whole copies, beside the likelihood over purity and ploidy.

    Parameters
    ----------
    result : Result
        A segmented cohort.
    name : str
        The name of a sample.
    axes : list of Axes, optional
        The axes to draw on, one for each panel. By default, a new figure is made.

    Returns
    -------
    list of Axes

    Examples
    --------
    >>> axes = cghseg.plot.ploidy(cghseg.ploidy(result), "sim01")
    """
    return lattices.ploidy(result.segmented, result.ploidy, name, axes)


def chromosome(
    result: Result,
    chrom: str,
    group: str | None = None,
    axes: Panels = None,
    page: int | None = None,
) -> list[Axes]:
    """Each sample's probes and steps, with dashed boundaries. Samples are shared among the axes.

    Parameters
    ----------
    result : Result
        A segmented cohort.
    chrom : str
        The name of a chromosome.
    group : str, optional
        The group to show. It is needed if there are several.
    axes : list of Axes, optional
        The axes to draw on, one for each panel. By default, a new figure is made.
    page : int, optional
        Draw only this page of up to 30 samples, counted from 1.

    Returns
    -------
    list of Axes

    Examples
    --------
    >>> axes = cghseg.plot.chromosome(result, "2", "T1")
    """
    return chromosomes.chromosome(result.segmented, chrom, group, axes, page)


def statistic(result: Result, chrom: str, group: str | None = None, ax: Axes | None = None) -> Axes:
    """The statistic against the number of breakpoints, with the slope heuristic's two lines.

    Parameters
    ----------
    result : Result
        A segmented cohort.
    chrom : str
        The name of a chromosome.
    group : str, optional
        The group to show. It is needed if there are several.
    ax : Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    Axes

    Examples
    --------
    >>> ax = cghseg.plot.statistic(cghseg.segment(cohort, method="paper"), "2")
    """
    return chromosomes.statistic(result.segmented, chrom, group, ax)


@documented(PlotOptions)
def region(
    result: Result,
    where: str,
    groups: Names = None,
    axes: Panels = None,
    *,
    show: Names = None,
    order: str | None = None,
) -> list[Axes]:
    """Frequencies and a heatmap of a region: "chr9:15-30Mb", "9", "11q13" or "CDKN2A".

    It takes one axes for each group, one for the heatmap, and one each for the bands and the genes
    if the result has them.

    Parameters
    ----------
    result : Result
        A segmented cohort.
    where : str
        A range, a chromosome, a band or a gene.
    groups : list of str, optional
        The groups to show, in this order. By default, all are shown.
    axes : list of Axes, optional
        The axes to draw on, one for each panel. By default, a new figure is made.

    Returns
    -------
    list of Axes

    Examples
    --------
    >>> axes = cghseg.plot.region(result, "2:10-60Mb")
    """
    with _showing(show, order):
        return regions.region(result.segmented, where, groups, axes)


def related(result: Result, name: str, axes: Panels = None) -> list[Axes]:
    """The samples of one set of `joint_by`, stacked. More than ten are drawn as a heatmap.

    Parameters
    ----------
    result : Result
        A cohort that was segmented with `joint_by`.
    name : str
        The name of a set, such as a patient.
    axes : list of Axes, optional
        The axes to draw on, one for each panel. By default, a new figure is made.

    Returns
    -------
    list of Axes

    Examples
    --------
    >>> axes = cghseg.plot.related(cghseg.segment(cohort, joint_by="stage"), "T1")
    """
    return sets.related(result.segmented, name, axes)


def survival(result: Result, event: str, ax: Axes | None = None) -> Axes:
    """Kaplan-Meier curves of an event's carriers and of the others, with the numbers at risk.

    Parameters
    ----------
    result : Result
        One from `cghseg.associate`, with `survival`.
    event : str
        A column of `result.events`.
    ax : Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    Axes

    Examples
    --------
    >>> sheet = cohort.samples.assign(days=range(1, 13), died=[1, 1, 0] * 4)
    >>> tested = cghseg.associate(result, samples=sheet, survival=("days", "died"))
    >>> ax = cghseg.plot.survival(tested, tested.events.columns[2])
    """
    return curves.survival(result.findings, event, ax)
