"""A grid of the leading events by the samples that carry them."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap

from cghseg.analysis.naming import arm_name, leading_arms, leading_peaks, peak_name
from cghseg.analysis.study import Study
from cghseg.core.arrays import Ints
from cghseg.figures import style
from cghseg.figures.cohorts import add_call_legend

MOST_PEAKS, MOST_ARMS, MOST_NAMES = 18, 14, 70
COLOURS = ListedColormap([style.DEEP_LOSS, style.LOSS, "#ECECEC", style.GAIN, style.AMPLIFICATION])
GRID_INCHES = 4.6  # the least width of the grid


@style.styled
def events(study: Study, groups: Sequence[str] | None = None, ax: Axes | None = None) -> Axes:
    groups = style.some_groups(study, groups)
    rows = _leading_events(study, groups)
    members = [study.members[group] for group in groups]
    count = sum(map(len, members))
    ax = (
        ax
        or style.new_figure(study, 0.9 + 0.6 * (count <= MOST_NAMES) + 0.14 * len(rows)).subplots()
    )
    if not rows:
        ax.text(0.5, 0.5, "No arm or focal peak recurs beyond chance.", ha="center", va="center")
        ax.set_axis_off()
        return ax
    calls = np.array(list(rows.values()))
    commonest = np.argsort(
        -np.count_nonzero(calls[:, np.concatenate(members)], axis=1), kind="stable"
    )
    calls, names = calls[commonest], [list(rows)[k] for k in commonest]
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
    if count <= MOST_NAMES:
        ax.vlines(np.arange(count + 1), 0, len(names), "white", lw=0.5)
    labels = [style.literal(study.samples[j], 14) for j in order] if count <= MOST_NAMES else []
    ax.set_xticks(np.arange(len(labels)) + 0.5, labels, rotation=90, size=4.5 if count > 45 else 6)
    ax.set_yticks(np.arange(len(names)) + 0.5, [style.literal(name, 34) for name in names], size=6)
    shares = ax.secondary_yaxis("right")
    shares.set_ticks(
        np.arange(len(names)) + 0.5,
        [f"{share:.0%}" for share in (calls[:, order] != 0).mean(axis=1)],
        size=6,
    )
    for part in ax, shares:
        part.tick_params(length=0)
        part.spines[:].set_visible(False)
    _name_groups(ax, groups, [len(own) for own in members], len(names))
    add_call_legend(ax, lift=14)
    return ax


def _name_groups(ax: Axes, groups: list[str], sizes: list[int], rows: int) -> None:
    ends = np.cumsum(sizes)
    ax.vlines(ends[:-1], 0, rows, "black", lw=0.8)
    for group, end, size in zip(groups, ends, sizes):
        room = int(GRID_INCHES * size / ends[-1] / style.LETTER)
        name = f"{group} ({size})" if len(f"{group} ({size})") <= room else group
        if room >= min(len(name), 3):
            ax.annotate(
                style.literal(name, room),
                (end - size / 2, 0),
                (0, 3),
                textcoords="offset points",
                ha="center",
            )


def _leading_events(study: Study, groups: list[str]) -> dict[str, Ints]:
    """Each event that recurs in some group, with every sample's call there."""
    steps, found = study.steps, {}
    edges = steps.edges
    arms = leading_arms(study.arms[study.arms["group"].isin(groups)]).drop_duplicates(
        ["arm", "kind"]
    )[:MOST_ARMS]
    for row, first, end in zip(arms.itertuples(), *study.probes.rows_within(arms)):
        sign, within = (
            1 if row.kind == "gain" else -1,
            slice(edges.searchsorted(first, "right") - 1, edges.searchsorted(end)),
        )
        overlaps = np.minimum(edges[1:][within], end) - np.maximum(edges[:-1][within], first)
        found[f"{arm_name(row)} {row.kind}"] = sign * (
            2 * ((sign * steps.calls[:, within] > 0) @ overlaps) > end - first
        )
    peaks = leading_peaks(study.recurrent[study.recurrent["group"].isin(groups)])
    summits = study.probes.rows_within(
        peaks.assign(start=peaks["peak_start"], end=peaks["peak_end"])
    )
    taken: list[tuple[int, str, int, int]] = []
    for row, first, end in zip(peaks.itertuples(), *summits):
        sign = 1 if row.kind in ("gain", "amplification") else -1
        repeats = any(
            (s, c) == (sign, row.chrom) and a <= row.end and row.start <= b for s, c, a, b in taken
        )
        if len(taken) < MOST_PEAKS and not repeats:
            taken.append((sign, row.chrom, row.start, row.end))
            calls = steps.calls[:, edges.searchsorted((first + end) // 2, "right") - 1]
            found[f"{peak_name(row, genes=1)} {'gain' if sign > 0 else 'loss'}"] = calls * (
                sign * calls > 0
            )
    return found
