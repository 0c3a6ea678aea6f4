"""A close view of any region, with its bands and genes."""

import re
from collections.abc import Sequence

import pandas as pd
from matplotlib.axes import Axes

from cghseg.analysis.study import Study
from cghseg.errors import InputError
from cghseg.figures import style
from cghseg.figures.axis import Track, centromere_of, mark_centromeres, position_label
from cghseg.figures.chromosomes import stretches_of
from cghseg.figures.cohorts import add_call_legend, draw_frequency, draw_heatmap, heatmap_height

MEGABASES = {"": 1e-6, "b": 1e-6, "bp": 1e-6, "k": 1e-3, "kb": 1e-3, "m": 1.0, "mb": 1.0}
STAINS = {"gneg": "white", "gpos25": "#DDDDDD", "gpos50": "#BBBBBB", "acen": "#E8B4A0"}
GENE_ROWS = 5


@style.styled
def region(
    study: Study,
    where: str,
    groups: Sequence[str] | None = None,
    axes: Sequence[Axes] | None = None,
) -> list[Axes]:
    """Frequencies and a heatmap of a region: "chr9:15-30Mb", "9:15,000,000-30,000,000" or "9".

    It takes one axes for each group, one for the heatmap, and one each for the bands and the
    genes if the result has them.
    """
    groups, track = style.some_groups(study, groups), Track.of(study, end_to_end=False)
    chrom, limits = _parse(where, study.probes.chroms)
    chrom, span, within = stretches_of(study, chrom)
    limits = limits or (0, track.x[span.stop - 1] + 1e-6)
    if limits[0] > track.x[span.stop - 1] or limits[1] < track.x[span.start]:
        raise InputError(
            f"No probe lies near {where!r}. This chromosome's are from {track.x[span.start]:g} to "
            f"{track.x[span.stop - 1]:g} Mb; write Mb or kb after numbers that are not bases."
        )
    extras = [name for name in ("cytobands", "genes") if name in study.tables]
    heights = [0.6] * len(groups) + [heatmap_height(study, groups)]
    heights += [{"cytobands": 0.16, "genes": 0.8}[name] for name in extras]
    if axes is None:
        figure = style.new_figure(study, min(sum(heights) + 0.1 * len(heights) + 0.7, 60))
        axes = list(figure.subplots(len(heights), sharex=True, height_ratios=heights))
    axes = style.checked(axes, len(heights))
    for ax, group in zip(axes, groups):
        draw_frequency(ax, study, group, track, limits, within)
        ax.set_yticks([-100, 0, 100], ["100", "0", "100"])
        ax.set_ylabel(f"{style.literal(group, 12)} (%)")
    add_call_legend(axes[0])
    draw_heatmap(axes[len(groups)], study, groups, track, limits, within)
    for ax, name in zip(axes[len(groups) + 1 :], extras):
        table = study.tables[name].query("chrom == @chrom")
        table = table.assign(start=table["start"] / 1e6, end=table["end"] / 1e6)
        table = table[(table["end"] > limits[0]) & (table["start"] < limits[1])]
        table = table.assign(start=table["start"].clip(*limits), end=table["end"].clip(*limits))
        (_draw_bands if name == "cytobands" else _draw_genes)(ax, table, limits)
        ax.set_yticks([])
        ax.set_ylabel(
            "Bands" if name == "cytobands" else "Genes", rotation=0, ha="right", va="center"
        )
    for ax in axes:
        mark_centromeres(ax, centromere_of(study, chrom))
        ax.set_xlim(limits)
    axes[-1].set_xlabel(position_label(chrom))
    return axes


def _parse(where: str, chroms: list[str]) -> tuple[str, tuple[float, float] | None]:
    if ":" not in where or where in chroms:
        return where, None
    chrom, _, numbers = where.rpartition(":")
    number = r"(\d+\.?\d*(?:e\d+)?)(bp?|kb?|mb?)?"
    if match := re.fullmatch(f"{number}[-–]{number}", re.sub(r"[,_\s]", "", numbers.lower())):
        start, start_unit, end, end_unit = match.groups("")
        limits = float(start) * MEGABASES[start_unit or end_unit], float(end) * MEGABASES[end_unit]
        if limits[0] < limits[1] < 1e6:
            return chrom, limits
    raise InputError(f"Cannot read the region {where!r}. Write it as chr9:15-30Mb, start first.")


def _draw_bands(ax: Axes, bands: pd.DataFrame, limits: tuple[float, float]) -> None:
    for band in bands.itertuples():
        colour = STAINS.get(band.stain, "#999999")
        ax.axvspan(band.start, band.end, facecolor=colour, edgecolor="black", lw=0.4)
        if band.end - band.start > 0.0105 * len(band.band) * (limits[1] - limits[0]):
            middle = (band.start + band.end) / 2
            ax.text(middle, 0.45, style.literal(band.band), size=6, ha="center", va="center")


def _draw_genes(ax: Axes, genes: pd.DataFrame, limits: tuple[float, float]) -> None:
    """Genes as named bars. Those for whose name there is no room share the lowest line."""
    genes = genes.groupby("gene").agg({"start": "min", "end": "max"}).sort_values("start")
    width, free = limits[1] - limits[0], [limits[0]] * GENE_ROWS
    rows = []
    for gene in genes.itertuples():
        half = 0.0058 * (len(gene.Index) + 1) * width
        middle = min(max((gene.start + gene.end) / 2, limits[0] + half), limits[1] - half)
        room = (i for i in range(GENE_ROWS) if free[i] <= min(middle - half, gene.start) + 1e-9)
        rows.append(row := next(room, GENE_ROWS))
        if row < GENE_ROWS:
            free[row] = max(middle + half, gene.end)
            name = style.literal(gene.Index)
            ax.text(middle, row - 0.12, name, size=5.5, style="italic", ha="center", va="bottom")
    ax.hlines(
        rows, genes["start"], genes["end"].clip(lower=genes["start"] + width / 600), "black", lw=1.5
    )
    ax.set_ylim(max(rows, default=0) + 0.4, -1)
    ax.spines["left"].set_visible(False)
