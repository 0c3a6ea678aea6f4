"""A grid of the leading events by the samples that carry them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap

from cghseg.analysis.broad_and_focal import KINDS
from cghseg.analysis.events import Carried, carried_findings
from cghseg.analysis.findings import Findings
from cghseg.analysis.peak_names import leading_arms, leading_peaks
from cghseg.figures import style
from cghseg.figures.cohorts import add_call_legend

MOST_PEAKS, MOST_ARMS = 18, 14
LABELS = 2.1  # inches, beside the grid
NAME = 0.068  # inches, of a sample's name on its side
COLOURS = ListedColormap([style.DEEP_LOSS, style.LOSS, "#ECECEC", style.GAIN, style.AMPLIFICATION])


@style.styled
def events(findings: Findings, groups: Sequence[str] | None = None, ax: Axes | None = None) -> Axes:
    segmented = findings.segmented
    groups = style.some_groups(segmented, groups)
    rows, members = (
        _leading_events(findings, groups),
        [style.shown(segmented, group) for group in groups],
    )
    count, narrow = sum(map(len, members)), style.is_narrow(ax)
    width = (style.inches(ax) if ax else style.look().width or style.WIDTH) - LABELS + 0.5 * narrow
    is_named = count * NAME <= width
    ax = ax or style.new_figure(segmented, 0.9 + 0.6 * is_named + 0.14 * len(rows)).subplots()
    if not rows:
        ax.text(0.5, 0.5, "No arm or focal peak recurs beyond chance.", ha="center", va="center")
        ax.set_axis_off()
        return ax
    together = np.sort(np.concatenate([segmented.members[group] for group in groups]))
    [tested] = findings.counted({"": together}).values()
    shares = np.array([np.nanmean(row.states[tested]) for row in rows])
    commonest = np.argsort(-shares, kind="stable")
    calls = np.nan_to_num([KINDS[rows[k].kind] * rows[k].states for k in commonest])
    names, percentages = (
        [rows[k].label for k in commonest],
        [f"{share:.0%}" for share in shares[commonest]],
    )
    order = np.concatenate([own[np.lexsort(calls[::-1, own] == 0)] for own in members])
    extent = 0, count, len(names), 0
    ax.imshow(
        calls[:, order],
        COLOURS,
        aspect="auto",
        interpolation="none",
        vmin=-2.5,
        vmax=2.5,
        extent=extent,
    )
    ax.hlines(np.arange(len(names) + 1), 0, count, "white", lw=1.2)
    if is_named:
        ax.vlines(np.arange(count + 1), 0, len(names), "white", lw=0.5)
    labels = [style.literal(segmented.samples[j], 14) for j in order] if is_named else []
    ax.set_xticks(
        np.arange(len(labels)) + 0.5, labels, rotation=90, size=5 if count * 0.1 > width else 6
    )
    ax.set_yticks(
        np.arange(len(names)) + 0.5,
        [style.literal(name, 40) for name in names],
        size=5 if narrow else 6,
    )
    right = ax.secondary_yaxis("right")
    right.set_ticks(np.arange(len(names)) + 0.5, percentages, size=6)
    for part in ax, right:
        part.tick_params(length=0)
        part.spines[:].set_visible(False)
    _name_groups(ax, groups, [len(own) for own in members], len(names), width)
    add_call_legend(ax, lift=14)
    return ax


def _name_groups(ax: Axes, groups: list[str], sizes: list[int], rows: int, width: float) -> None:
    ends = np.cumsum(sizes)
    ax.vlines(ends[:-1], 0, rows, "black", lw=0.8)
    for group, end, size in zip(groups, ends, sizes):
        room = int(width * size / ends[-1] / style.LETTER)
        name = f"{group} ({size})" if len(f"{group} ({size})") <= room else group
        if room >= min(len(name), 3):
            ax.annotate(
                style.literal(name, room),
                (end - size / 2, 0),
                (0, 3),
                textcoords="offset points",
                ha="center",
            )


def _leading_events(findings: Findings, groups: list[str]) -> list[Carried]:
    """Those of the whole cohort, and then any others that recur in one of the groups."""
    arms, peaks = (
        own[own["group"].isin(groups)] for own in (findings["arms"], findings["recurrent"])
    )
    parts = [(leading_arms(arms), leading_peaks(peaks))]
    if len(groups) == len(findings.segmented.groups) > 1:
        parts.insert(
            0, (leading_arms(findings["cohort_arms"]), leading_peaks(findings["cohort_recurrent"]))
        )
    found = carried_findings(
        findings.recurrence, *(pd.concat(own, ignore_index=True) for own in zip(*parts))
    )
    arm_rows = [row for row in found if row.scale == "arm"]
    return arm_rows[:MOST_ARMS] + found[len(arm_rows) :][:MOST_PEAKS]
