"""How far beyond chance each peak and each arm is, along the genome."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import Patch

from cghseg.analysis import peak_names
from cghseg.analysis.findings import Findings
from cghseg.analysis.peak_names import SIGNIFICANT, is_unflagged, with_short_names
from cghseg.core.arrays import Floats
from cghseg.data.calls import GAINS, LOSSES
from cghseg.data.genome import find_chromosomes
from cghseg.data.groups import EVERYONE
from cghseg.data.loci import find_locus
from cghseg.errors import counted, warn
from cghseg.figures import style, theme
from cghseg.figures.axis import Track
from cghseg.figures.labels import Label, place_labels
from cghseg.figures.style import Panels
from cghseg.options.declaration import Names

SIDES = {1: GAINS, -1: LOSSES}
TOP = 0.78  # the share of each half of a panel that the scale takes; the rest is for names
TICKS = 2, 5, 10, 20, 50, 100, 300  # of -log10 q
MOST_PEAKS, MOST_ARMS = 14, 6  # that are named on each side
SIZE = 6  # points, of a name
MARGINS = 0.6, 0.62  # inches: what the labels of the axes take from a panel's width and height


class Name(NamedTuple):
    text: str
    x: float  # on the track
    q: float
    is_gene: bool = False


@theme.styled
def significance(
    findings: Findings, groups: Names, axes: Panels = None, whole: bool = False, labels: Names = ()
) -> list[Axes]:
    """Draw the arms and the peaks: a panel for each group, or one for the `whole` cohort.

    `labels` are the genes, bands or arms to name, in place of the leading peaks.
    """
    segmented, prefix = findings.segmented, "cohort_" if whole else ""
    tables = findings[f"{prefix}arms"], findings[f"{prefix}recurrent"]
    groups = [EVERYONE] if whole else style.panel_groups(segmented, groups, axes)
    track = Track.of(segmented)
    axes = style.panels(segmented, axes, [1] * len(groups), min(0.9 + 2.3 * len(groups), 60))
    least = min(table["q"].to_numpy().min(initial=1e-3) for table in tables)
    top = next((tick for tick in TICKS if 10.0**-tick <= least), TICKS[-1])
    unused = dict.fromkeys(labels or ())
    keys = [
        style.key("Focal peak", "#444444", "o", "-"),
        Patch(color="#444444", alpha=0.3, lw=0, label="Arm"),
        style.key(f"q = {SIGNIFICANT:g}", "#444444", line="--"),
        *track.centromere_keys,
    ]
    if not all(is_unflagged(table).all() for table in tables):
        keys.insert(1, style.key("Flagged", style.RULE, "o"))
    for ax, group in zip(axes, groups):
        _draw_scale(ax, track, top)
        everyone = f"All {counted(len(segmented.samples), 'sample')}"
        ax.set_title(everyone if whole else style.group_title(segmented, group))
        ax.set_xlabel(ax.get_xlabel() if ax is axes[-1] else "")
        if ax is axes[0]:
            style.legend(ax, keys)
        arms, peaks = (table if whole else table[table["group"] == group] for table in tables)
        if "scale" in peaks:
            peaks = peaks[peaks["scale"] == "focal"]
        for sign, kinds in SIDES.items():
            side = [table[table["kind"].isin(kinds)] for table in (arms[arms["q"] < 0.5], peaks)]
            _draw_side(ax, track, sign, top, *side)
            names = _chosen_names(track, labels, *side) if labels else _leading_names(track, *side)
            for text in _write_names(ax, track, sign, names, side, top):
                unused.pop(text, None)
    for text in unused:
        warn(
            f"The label {text!r} is not drawn, because no peak or arm lies there, or there is no "
            "room for it. Check recurrent.tsv, or give fewer labels or a greater --height."
        )
    return axes


def _heights(q: Floats | pd.Series | float, top: float) -> Floats:
    """The scale is that of log(1 - log10 q), so that one strong peak does not flatten the rest."""
    return TOP * np.log1p(-np.log10(np.clip(np.asarray(q, float), 10.0**-top, 1))) / np.log1p(top)


def _draw_scale(ax: Axes, track: Track, top: float) -> None:
    limits = _heights(SIGNIFICANT, top) * np.array([-1, 1])
    ax.hlines(limits, 0, track.bounds[-1], "#444444", lw=0.4, ls="--")
    ax.axhline(0, color=theme.ink(), lw=0.5)
    ticks = np.array([tick for tick in TICKS if tick <= top])[::-2][::-1]
    heights = _heights(10.0**-ticks, top)
    ax.set_yticks([*-heights, 0, *heights], [str(tick) for tick in (*ticks, 0, *ticks)])
    ax.spines["left"].set_bounds(-TOP, TOP)
    ax.set(ylabel="Losses        −log₁₀ q        Gains", ylim=(-1, 1))
    track.label(ax)


def _draw_side(
    ax: Axes, track: Track, sign: int, top: float, arms: pd.DataFrame, peaks: pd.DataFrame
) -> None:
    for is_ok, colour in (False, style.RULE), (True, theme.call_colour(sign)):
        bars, points = (table[is_unflagged(table) == is_ok] for table in (arms, peaks))
        (left, right), heights = track.ends(bars), sign * _heights(bars["q"], top)
        corners = np.dstack([np.c_[left, left, right, right], np.outer(heights, [0, 1, 1, 0])])
        ax.add_collection(PolyCollection(list(corners), color=colour, alpha=0.3, lw=0))
        middles, heights = track.middles(points), sign * _heights(points["q"], top)
        if is_ok:  # The stems of hundreds of inherited variants would hide the rest.
            ax.vlines(middles, 0, heights, colour, lw=0.8, zorder=3)
        ax.plot(middles, heights, "o", ms=2.5, mew=0, color=colour, zorder=3)


def _leading_names(track: Track, arms: pd.DataFrame, peaks: pd.DataFrame) -> list[Name]:
    """A locus that is both gained and amplified is named once, at the stronger of the two."""
    peaks = peak_names.leading_peaks(peaks, by_strength=False).sort_values("q", kind="stable")
    names: list[Name] = []
    for row, x in zip(peaks.itertuples(), track.middles(peaks)):
        (text, is_gene), near = peak_names.target_name(row), track.bounds[-1] / 1500
        is_named = any(name.text == text or abs(name.x - x) < near for name in names)
        if len(names) < MOST_PEAKS and not is_named:
            names.append(Name(text, x, row.q, is_gene))
    arms = with_short_names(peak_names.leading_arms(arms)[:MOST_ARMS], track.segmented.genome)
    for row, x in zip(arms.itertuples(), track.middles(arms)):
        names.append(Name(peak_names.arm_name(row), x, row.q))
    return names


def _chosen_names(
    track: Track, labels: Sequence[str], arms: pd.DataFrame, peaks: pd.DataFrame
) -> list[Name]:
    """Each label goes to the arm of that name, or else to the strongest peak that it meets."""
    segmented = track.segmented
    names, short = [], with_short_names(arms, segmented.genome)["arm"]
    for text in labels:
        locus = find_locus(segmented, text)
        [chrom] = find_chromosomes([locus.chrom], segmented.intervals.chroms)
        met = arms[short.str.casefold() == text.casefold().removeprefix("chr")]
        if met.empty:
            met = peaks[peaks["chrom"] == chrom]
            if locus.gene and "genes" in met:
                met = met.loc[[locus.gene in peak_names.names_in(genes) for genes in met["genes"]]]
            elif locus.limits:
                met = met[(met["end"] > locus.limits[0]) & (met["start"] <= locus.limits[1])]
        if len(best := met.nsmallest(1, "q")):
            names.append(Name(text, track.middles(best)[0], best["q"].iloc[0], bool(locus.gene)))
    return names


def _write_names(
    ax: Axes, track: Track, sign: int, names: list[Name], drawn: list[pd.DataFrame], top: float
) -> list[str]:
    """Write the names that have room, and return them."""
    width, height = style.panel_points(ax, MARGINS)
    across, up = width / track.bounds[-1], height / np.ptp(ax.get_ylim())  # points for each unit
    skyline = np.zeros(int(width) + 1)
    for table in drawn:
        for left, right, reach in zip(*track.ends(table), _heights(table["q"], top) * up):
            under = skyline[int(left * across) : int(right * across) + 1]
            np.maximum(under, reach, out=under)
    texts = [style.literal(name.text, 24) for name in names]
    labels = [
        Label(name.x * across, float(_heights(name.q, top)) * up, style.text_width(text, SIZE))
        for name, text in zip(names, texts)
    ]
    written, lines = [], []
    for name, text, label, at in zip(names, texts, labels, place_labels(labels, skyline, 7.5, up)):
        if at is None:
            continue
        x, y = (at.left + label.width / 2) / across, sign * at.bottom / up
        slant, side = "italic" if name.is_gene else "normal", "bottom" if sign > 0 else "top"
        ax.text(x, y, text, size=theme.points(SIZE), style=slant, ha="center", va=side)
        lines.append([(name.x, sign * at.foot / up), (name.x, sign * at.bottom / up)])
        written.append(name.text)
    ax.add_collection(LineCollection(lines, colors="#333333", lw=0.35))
    return written
