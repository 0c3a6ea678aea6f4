"""A close view of any region, with its bands and genes."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.axes import Axes

from cghseg.data.genome import find_chromosomes
from cghseg.data.loci import find_locus
from cghseg.data.segmented import Segmented
from cghseg.errors import InputError
from cghseg.figures import style
from cghseg.figures.axis import Track, centromere_of, mark_centromeres, position_label
from cghseg.figures.cohorts import (
    add_call_legend,
    count_shown,
    draw_frequency,
    draw_heatmap,
    heatmap_height,
)

STAINS = {"gneg": "white", "gpos25": "#DDDDDD", "gpos50": "#BBBBBB", "acen": "#E8B4A0"}
GENE_ROWS = 5


@style.styled
def region(
    segmented: Segmented,
    where: str,
    groups: Sequence[str] | None = None,
    axes: Sequence[Axes] | None = None,
) -> list[Axes]:
    groups, track = style.some_groups(segmented, groups), Track.of(segmented, end_to_end=False)
    locus = find_locus(segmented, where)
    [chrom] = find_chromosomes([locus.chrom], segmented.intervals.chroms)
    span = segmented.intervals.spans[chrom]
    start, end = locus.limits or (0, segmented.intervals.ends[span.stop - 1] + 1)
    limits = start / 1e6, end / 1e6
    if limits[0] > track.right[span.stop - 1] or limits[1] < track.x[span.start]:
        raise InputError(
            f"No probe lies near {where!r}. This chromosome's are from {track.x[span.start]:g} to "
            f"{track.x[span.stop - 1]:g} Mb; write Mb or kb after numbers that are not bases."
        )
    extras = [name for name in ("cytobands", "genes") if name in segmented.tables]
    heights = [0.6] * len(groups) + [heatmap_height(count_shown(segmented, groups))]
    heights += [{"cytobands": 0.16, "genes": 0.8}[name] for name in extras]
    if axes is None:
        figure = style.new_figure(segmented, min(sum(heights) + 0.1 * len(heights) + 0.7, 60))
        axes = list(figure.subplots(len(heights), sharex=True, height_ratios=heights))
    axes = style.checked(axes, len(heights))
    for ax, group in zip(axes, groups):
        draw_frequency(ax, segmented, group, track, limits, span)
        ax.set_yticks([-100, 0, 100], ["100", "0", "100"])
        ax.set_ylabel(f"{style.literal(group, 12)} (%)")
    add_call_legend(axes[0])
    draw_heatmap(axes[len(groups)], segmented, groups, track, limits, span)
    for ax, name in zip(axes[len(groups) + 1 :], extras):
        table = segmented.tables[name].query("chrom == @chrom")
        table = table.assign(start=table["start"] / 1e6, end=table["end"] / 1e6)
        table = table[(table["end"] > limits[0]) & (table["start"] < limits[1])]
        table = table.assign(start=table["start"].clip(*limits), end=table["end"].clip(*limits))
        if name == "cytobands":
            _draw_bands(ax, table, limits)
        else:
            _draw_genes(ax, table, limits, locus.gene)
        ax.set_yticks([])
        ax.set_ylabel(
            "Bands" if name == "cytobands" else "Genes", rotation=0, ha="right", va="center"
        )
    for ax in axes:
        mark_centromeres(ax, centromere_of(segmented, chrom))
        ax.set_xlim(limits)
    axes[-1].set_xlabel(position_label(chrom))
    return axes


def _draw_bands(ax: Axes, bands: pd.DataFrame, limits: tuple[float, float]) -> None:
    letter = 0.07 * (limits[1] - limits[0]) / style.inches(ax)
    for band in bands.itertuples():
        colour = STAINS.get(band.stain, "#999999")
        ax.axvspan(band.start, band.end, facecolor=colour, edgecolor="black", lw=0.4)
        if band.end - band.start > letter * len(band.band):
            middle = (band.start + band.end) / 2
            ax.text(middle, 0.45, style.literal(band.band), size=6, ha="center", va="center")
    ax.set_ylim(0, 1)


def _draw_genes(
    ax: Axes, genes: pd.DataFrame, limits: tuple[float, float], wanted: str | None
) -> None:
    """Genes as named bars, the wanted one first. Those with no room share the lowest line."""
    genes = genes.groupby("gene").agg({"start": "min", "end": "max"}).sort_values("start")
    genes = genes.iloc[(genes.index != wanted).argsort(kind="stable")]
    width, taken = limits[1] - limits[0], [list[tuple[float, float]]() for _ in range(GENE_ROWS)]
    rows = []
    for gene in genes.itertuples():
        half = 0.036 * (len(gene.Index) + 1) * width / style.inches(ax)
        middle = min(max((gene.start + gene.end) / 2, limits[0] + half), limits[1] - half)
        low, high = min(middle - half, gene.start), max(middle + half, gene.end)
        room = (i for i, own in enumerate(taken) if all(b <= low or high <= a for a, b in own))
        rows.append(row := next(room, GENE_ROWS))
        if row < GENE_ROWS:
            taken[row].append((low, high))
            name, weight = style.literal(gene.Index), "bold" if gene.Index == wanted else "normal"
            ax.text(
                middle,
                row - 0.12,
                name,
                size=5.5,
                style="italic",
                weight=weight,
                ha="center",
                va="bottom",
            )
    ax.hlines(
        rows, genes["start"], genes["end"].clip(lower=genes["start"] + width / 600), "black", lw=1.5
    )
    ax.set_ylim(max(rows, default=0) + 0.4, -1)
    ax.spines["left"].set_visible(False)
