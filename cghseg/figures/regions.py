"""A close view of any region, with its bands and genes."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from cghseg.core.arrays import Floats
from cghseg.data.genes import known_roles
from cghseg.data.genome import find_chromosomes
from cghseg.data.groups import EVERYONE
from cghseg.data.loci import find_locus
from cghseg.data.segmented import Segmented
from cghseg.errors import InputError
from cghseg.figures import cohorts, style, theme
from cghseg.figures.axis import Limits, Track, position_label
from cghseg.figures.style import Panels
from cghseg.options.declaration import Names

STAINS = {"gneg": "white", "gpos25": "#DDDDDD", "gpos50": "#BBBBBB", "acen": "#E8B4A0"}
GENE_ROWS = 5
GENE_NAME: Any = {"style": "italic", "ha": "center", "va": "bottom"}
MOST_GENES = 60  # In a view with more, only the known ones are named.


@theme.styled
def region(
    segmented: Segmented, where: str, groups: Names = None, axes: Panels = None
) -> list[Axes]:
    locus = find_locus(segmented, where)
    [chrom] = find_chromosomes([locus.chrom], segmented.intervals.chroms)
    span = segmented.intervals.spans[chrom]
    start, end = locus.limits or (0, segmented.intervals.ends[span.stop - 1] + 1)
    limits = start / 1e6, end / 1e6
    track = replace(Track.of(segmented, chrom), limits=limits)
    if limits[0] > track.right[span.stop - 1] or limits[1] < track.x[span.start]:
        raise InputError(
            f"No probe lies near {where!r}. This chromosome's are from {track.x[span.start]:g} to "
            f"{track.x[span.stop - 1]:g} Mb; write Mb or kb after numbers that are not bases."
        )
    extras = [name for name in ("cytobands", "genes") if name in segmented.tables]
    panels = style.panel_groups(segmented, groups, axes, others=len(extras) + 1)
    groups = style.some_groups(segmented, groups)
    heights = [0.6] * len(panels) + [cohorts.heatmap_height(cohorts.count_shown(segmented, groups))]
    heights += [{"cytobands": 0.16, "genes": 0.8}[name] for name in extras]
    height = min(sum(heights) + 0.1 * len(heights) + 0.7, 60)
    axes = style.panels(segmented, axes, heights, height, sharex=True)
    for ax, group in zip(axes, panels):
        cohorts.draw_frequency(ax, track, group)
        ax.set_yticks([-100, 0, 100], ["100", "0", "100"])
        ax.set_ylabel(f"{'Samples' if group == EVERYONE else style.literal(group, 12)} (%)")
    cohorts.add_call_legend(axes[0], track.centromere_keys)
    ranks = _carriers_first(segmented, chrom, (start, end), locus.centre)
    cohorts.draw_heatmap(axes[len(panels)], track, groups, ranks, axes)
    for ax, name in zip(axes[len(panels) + 1 :], extras):
        table = segmented.tables[name].query("chrom == @chrom")
        table = table.assign(start=table["start"] / 1e6, end=table["end"] / 1e6)
        table = table[(table["end"] > limits[0]) & (table["start"] < limits[1])]
        table = table.assign(start=table["start"].clip(*limits), end=table["end"].clip(*limits))
        if name == "cytobands":
            _draw_bands(ax, table, limits)
        else:
            _draw_genes(ax, table, limits, locus.gene, known_roles(segmented.tables))
        ax.set_yticks([])
        label = "Bands" if name == "cytobands" else "Genes"
        ax.set_ylabel(label, rotation=0, ha="right", va="center")
    for ax in axes:
        track.mark_centromeres(ax)
        ax.set_xlim(limits)
    axes[-1].set_xlabel(position_label(track.name_of(chrom)))
    return axes


def _carriers_first(
    segmented: Segmented, chrom: str, limits: Limits, centre: float | None
) -> Floats:
    """Ranks by the level at a gene's `centre`, or else where the region is most altered.

    The commoner of gain and loss there comes first, from its strongest carrier.
    """
    start, end = (centre, centre) if centre else limits
    where = pd.DataFrame({"chrom": [chrom], "start": start, "end": end})
    [first], [stop] = segmented.intervals.rows_covering(where)
    first, segments = min(first, segmented.intervals.spans[chrom].stop - 1), segmented.segments
    rows = np.unique(np.linspace(first, max(stop - 1, first), 500).astype(int))
    amplitudes = np.nan_to_num(segments.at(rows, segments.amplitude * (segments.call != 0)))
    at = rows[[np.abs(amplitudes).sum(axis=0).argmax()]]
    levels = np.nan_to_num(segments.at(at, segments.amplitude)[:, 0])
    return -levels if amplitudes[:, rows == at].sum() > 0 else levels


def _draw_bands(ax: Axes, bands: pd.DataFrame, limits: Limits) -> None:
    letter = 0.07 * (limits[1] - limits[0]) / style.inches(ax)
    for band in bands.itertuples():
        colour = STAINS.get(band.stain, "#999999")
        ax.axvspan(band.start, band.end, facecolor=colour, edgecolor=theme.ink(), lw=0.4)
        if band.end - band.start > letter * len(band.band):
            middle = (band.start + band.end) / 2
            name = style.literal(band.band)
            ax.text(middle, 0.45, name, size=theme.points(6), ha="center", va="center")
    ax.set_ylim(0, 1)


def _draw_genes(
    ax: Axes, genes: pd.DataFrame, limits: Limits, wanted: str | None, known: Collection[str]
) -> None:
    """Genes as named bars: the wanted one first, and then the known cancer genes, in bold.

    Those with no room share the lowest line. In a wide view, so do all the others.
    """
    genes = genes.groupby("gene").agg({"start": "min", "end": "max"}).sort_values("start")
    is_leading = genes.index.isin([wanted, *known])
    is_crowded = len(genes) > MOST_GENES and is_leading.any()
    order = np.lexsort([~is_leading, genes.index != wanted])
    genes = genes.assign(is_leading=is_leading).iloc[order]
    width, taken = limits[1] - limits[0], [list[tuple[float, float]]() for _ in range(GENE_ROWS)]
    rows = []
    for gene in genes.itertuples():
        half = 0.036 * (len(gene.Index) + 1) * width / style.inches(ax)
        middle = min(max((gene.start + gene.end) / 2, limits[0] + half), limits[1] - half)
        low, high = min(middle - half, gene.start), max(middle + half, gene.end)
        room = (i for i, row in enumerate(taken) if all(b <= low or high <= a for a, b in row))
        row = GENE_ROWS if is_crowded and not gene.is_leading else next(room, GENE_ROWS)
        rows.append(row)
        if row < GENE_ROWS:
            taken[row].append((low, high))
            name, weight = style.literal(gene.Index), "bold" if gene.is_leading else "normal"
            ax.text(middle, row - 0.12, name, weight=weight, size=theme.points(5.5), **GENE_NAME)
    rows = [min(row, sum(map(bool, taken))) for row in rows]
    ends = genes["end"].clip(lower=genes["start"] + width / 600)
    ax.hlines(rows, genes["start"], ends, theme.ink(), lw=1.5)
    ax.set_ylim(max(rows, default=0) + 0.4, -1)
    ax.spines["left"].set_visible(False)
