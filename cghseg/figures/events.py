"""A grid of events or genes by the samples that carry them, as in an oncoprint."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.patches import Patch

from cghseg.analysis.broad_and_focal import KINDS
from cghseg.analysis.events import Carried, carried_findings
from cghseg.analysis.findings import Findings
from cghseg.analysis.peak_names import leading_arms, leading_peaks
from cghseg.core.arrays import Floats, Ints
from cghseg.data.groups import EVERYONE
from cghseg.data.loci import find_locus
from cghseg.errors import InputError, counted
from cghseg.figures import style, theme
from cghseg.figures.cohorts import add_call_legend
from cghseg.options.declaration import Names

MOST_PEAKS, MOST_ARMS = 18, 14
LABELS = 2.5  # inches, beside the grid
NAME = 0.068  # inches, of a sample's name on its side
NEUTRAL = "#ECECEC"


class Row(NamedTuple):
    label: str
    calls: Floats  # for each sample, from -2 to 2; NaN if it has no data there


@theme.styled
def events(
    findings: Findings, groups: Names = None, ax: Axes | None = None, genes: Sequence[str] = ()
) -> Axes:
    """The rows are these `genes` in their order, or else the leading events by their frequency."""
    segmented = findings.segmented
    groups = style.some_groups(segmented, groups)
    rows = _gene_rows(findings, genes) if genes else _leading_rows(findings, groups)
    together = np.sort(np.concatenate([style.shown(segmented, group) for group in groups]))
    count, narrow = len(together), style.is_narrow(ax)
    width = style.figure_width() / theme.magnification() - LABELS + 0.5 * narrow
    width = style.inches(ax) if ax else width
    is_named = count * NAME <= width
    ax = ax or style.new_figure(segmented, 1.0 + 0.6 * is_named + 0.14 * len(rows)).subplots()
    if not rows:
        ax.text(0.5, 0.5, "No arm or focal peak recurs beyond chance.", ha="center", va="center")
        ax.set_axis_off()
        return ax
    [tested] = findings.counted({"": together}).values()
    calls = np.array([row.calls for row in rows])
    measured = np.isfinite(calls[:, tested]).sum(axis=1)
    carriers = (np.abs(calls[:, tested]) > 0).sum(axis=1)
    shares = carriers / np.maximum(measured, 1)
    ranked = np.arange(len(rows)) if genes else np.argsort(-shares, kind="stable")
    calls, names = calls[ranked], [style.literal(rows[k].label, 40) for k in ranked]
    counts = [f"{carriers[k]} of {measured[k]} ({shares[k]:.0%})" for k in ranked]
    order, sizes = style.arranged(segmented, groups, partial(_carriers_first, calls, bool(genes)))
    colours = [theme.call_colour(code) if code else NEUTRAL for code in range(-2, 3)]
    cells = ListedColormap(colours).with_extremes(bad="white")
    scale, extent = Normalize(-2.5, 2.5), (0, count, len(names), 0)
    ax.imshow(calls[:, order], cells, scale, aspect="auto", interpolation="none", extent=extent)
    keys: list[Artist] = [Patch(color=NEUTRAL, label="No event" if not genes else "Neutral")]
    if np.isnan(calls[:, order]).any():
        keys.append(Patch(facecolor="white", edgecolor=style.RULE, lw=0.4, label="No data"))
    if len(uncounted := np.flatnonzero(~np.isin(order, tested))):
        x, y = uncounted + 0.5, np.full(len(uncounted), len(names) + 0.25)
        keys += ax.plot(x, y, "x", ms=2.5, mew=0.5, c=theme.ink(), label="Not counted")
        ax.set(xlim=(0, count), ylim=(len(names) + 0.5, 0))
    ax.hlines(np.arange(len(names) + 1), 0, count, "white", lw=1.2)
    if is_named:
        ax.vlines(np.arange(count + 1), 0, len(names), "white", lw=0.5)
    labels = [style.literal(segmented.samples[j], 14) for j in order] if is_named else []
    size, middles = 5 if count * 0.1 > width else 6, np.arange(len(names)) + 0.5
    ax.set_xticks(np.arange(len(labels)) + 0.5, labels, rotation=90, size=theme.points(size))
    small = theme.points(5 if narrow else 6)
    ax.set_yticks(middles, names, size=small, style="italic" if genes else "normal")
    right = ax.secondary_yaxis("right")
    right.set_ticks(middles, counts, size=small)
    for part in ax, right:
        part.tick_params(length=0)
        part.spines[:].set_visible(False)
    _name_groups(ax, sizes, len(names), width)
    add_call_legend(ax, keys, lift=14)
    return ax


def _carriers_first(calls: Floats, by_strength: bool, samples: Ints) -> Ints:
    """The order of samples that gives the rows their staircase."""
    calls = np.nan_to_num(calls[::-1, samples])
    if by_strength:
        return np.lexsort(-(np.abs(calls) + (calls > 0) / 2))
    return np.lexsort(np.r_[-np.abs(calls), calls == 0])


def _name_groups(ax: Axes, sizes: dict[str, int], rows: int, width: float) -> None:
    ends = np.cumsum(list(sizes.values()))
    ax.vlines(ends[:-1], 0, rows, theme.ink(), lw=0.8)
    for (group, size), end in zip(sizes.items(), ends):
        room = int(width * size / ends[-1] / style.LETTER)
        name = f"{group} ({size})" if len(f"{group} ({size})") <= room else group
        if group == EVERYONE:
            name = f"All {counted(size, 'sample')}"
        if room >= min(len(name), 3):
            style.write(ax, style.literal(name, room), (end - size / 2, 0), (0, 3), ha="center")


def _gene_rows(findings: Findings, names: Sequence[str]) -> list[Row]:
    segmented, genes = findings.segmented, findings.genes
    calls, rows = np.append(segmented.segments.call, np.nan), []
    for name in names:
        gene = find_locus(segmented, name).gene
        if not len(matches := np.flatnonzero(genes.genes["gene"] == gene)):
            raise InputError(f"{name!r} is no gene of this result. Give a symbol, such as CDKN2A.")
        rows.append(Row(str(gene), calls[genes.segment[:, matches[0]]]))
    return rows


def _with_strength(findings: Findings, event: Carried) -> Row:
    """A carrier of a focal gain or loss is shown as amplified or deleted where it is."""
    calls, segments = KINDS[event.kind] * event.states, findings.recurrence.tested.segments
    if event.summit is not None:
        at_summit = segments.at(np.array([event.summit]), segments.call)[:, 0]
        calls = np.where(at_summit * calls > np.abs(calls), at_summit, calls)
    return Row(event.label, calls)


def _leading_rows(findings: Findings, groups: list[str]) -> list[Row]:
    """The arms and focal peaks of the whole cohort, and then any others that recur in one of the
    groups.
    """
    arms = [leading_arms(findings["arms"].query("group in @groups"))]
    peaks = [leading_peaks(findings["recurrent"].query("group in @groups"))]
    if len(groups) == len(findings.segmented.groups) > 1:
        arms.insert(0, leading_arms(findings["cohort_arms"]))
        peaks.insert(0, leading_peaks(findings["cohort_recurrent"]))
    all_arms, all_peaks = pd.concat(arms, ignore_index=True), pd.concat(peaks, ignore_index=True)
    carried = carried_findings(findings.recurrence, all_arms, all_peaks, findings.segmented.genome)
    arm_rows = [row for row in carried if row.scale == "arm"]
    chosen = arm_rows[:MOST_ARMS] + carried[len(arm_rows) :][:MOST_PEAKS]
    return [_with_strength(findings, event) for event in chosen]
