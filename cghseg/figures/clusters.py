"""Samples ordered by likeness: a heatmap beside a dendrogram and columns of the sheet."""

from collections.abc import Sequence

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.patches import Patch

from cghseg.core.arrays import Floats, Ints
from cghseg.data.groups import UNASSIGNED, split
from cghseg.data.segmented import Segmented
from cghseg.errors import InputError
from cghseg.figures import style, theme
from cghseg.figures.axis import Track
from cghseg.figures.cohorts import draw_levels, heatmap_height
from cghseg.figures.style import Panels
from cghseg.options.declaration import Names

BINS = 500  # of equal length, along the autosomes
MOST_AMPLITUDE = 1.0  # in log2; an amplification must not outweigh the rest of a genome
MOST_LABELS = 20  # of a track; more cannot be told apart by colour
FEWEST_NUMBERS = 8  # distinct ones make a scale
UNKNOWN = "#EEEEEE"


def tree_of(segmented: Segmented, groups: Names) -> tuple[Ints, Floats]:
    """By Ward's method on mean amplitudes in bins: the samples from the top, and the branches."""
    from scipy.cluster import hierarchy  # slow to import

    members = [style.shown(segmented, group) for group in style.some_groups(segmented, groups)]
    tested, samples = segmented.autosomal, np.sort(np.concatenate(members))
    if len(samples) < 2 or not tested.size:
        return samples, np.empty((0, 4, 2))
    boundaries = np.linspace(0, tested.bases[-1], BINS + 1)
    amplitudes = tested.segments.amplitude.clip(-MOST_AMPLITUDE, MOST_AMPLITUDE)
    profiles = tested.means(amplitudes, boundaries[:-1], boundaries[1:])[samples]
    links = hierarchy.linkage(profiles, "ward")
    leaves, count = hierarchy.leaves_list(links), len(samples)
    rows, heights = np.r_[leaves.argsort() + 0.5, links[:, 2]], np.r_[np.zeros(count), links[:, 2]]
    a, b = links[:, :2].astype(int).T
    for node, pair in enumerate(zip(a, b), count):
        rows[node] = rows[list(pair)].mean()
    joins = np.c_[heights[a], links[:, [2, 2]], heights[b]]
    return samples[leaves], np.dstack([joins, rows[np.c_[a, a, b, b]]])


def cluster_order(segmented: Segmented, groups: Names = None) -> pd.DataFrame:
    """The sheet's rows from the top of the figure down, numbered from 1."""
    sheet = segmented.sheet.iloc[tree_of(segmented, groups)[0]].reset_index(drop=True)
    sheet = sheet.drop(columns="order", errors="ignore")
    sheet.insert(0, "order", sheet.index + 1)
    return sheet


@theme.styled
def clusters(
    segmented: Segmented, tracks: Sequence[str] = (), groups: Names = None, axes: Panels = None
) -> list[Axes]:
    (order, branches), track = tree_of(segmented, groups), Track.of(segmented)
    columns = list(tracks) or [name for name in [segmented.settings.group_by] if name]
    colours = [_colours(segmented, column, k) for k, column in enumerate(columns)]
    if axes is None:
        keys = sum(len(patches) for _, patches in colours)
        figure = style.new_figure(segmented, 1.0 + heatmap_height(len(order)) + 0.06 * keys)
        figure.get_layout_engine().set(wspace=0, w_pad=0.01)  # type: ignore[union-attr, call-arg]
        widths = [0.1 * figure.get_figwidth(), *[0.1] * len(columns), 0.65 * figure.get_figwidth()]
        axes = list(figure.subplots(1, len(widths), width_ratios=widths))
    first, *sides, last = axes = style.checked(axes, len(columns) + 2)
    first.add_collection(LineCollection(list(branches), colors=theme.ink(), lw=0.5))
    first.set(xlim=(1.02 * branches[..., 0].max(initial=1e-9), 0), ylim=(len(order), 0))
    first.set_axis_off()
    for ax, column, (cells, _) in zip(sides, columns, colours):
        ax.imshow(cells[order, None], aspect="auto", interpolation="none")
        ax.set_xticks([0], [style.literal(column, 12)], rotation=90)
        ax.set_yticks([])
        ax.tick_params(length=0)
        ax.spines[:].set_visible(False)
    draw_levels(last, track, order)
    track.label(last)
    if handles := [key for _, patches in colours for key in patches]:
        style.legend(last, handles, below=True)
        first.set_ylim(last.get_ylim())
        for ax in sides:
            ax.set_ylim(*np.subtract(last.get_ylim(), 0.5))
    return axes


def _colours(segmented: Segmented, column: str, number: int) -> tuple[Floats, list[Patch]]:
    """Each sample's colour for a column of the sheet, and the keys to those."""
    labelled, _ = split(segmented.sheet, column)
    labelled.pop(UNASSIGNED, None)
    cells, name = np.tile(to_rgba(UNKNOWN), (len(segmented.samples), 1)), style.literal(column, 12)
    values = pd.to_numeric(pd.Series(list(labelled), dtype=object), errors="coerce").to_numpy(float)
    if len(values) >= FEWEST_NUMBERS and np.isfinite(values).all():
        scale = mpl.colormaps["viridis"]
        colours = list(scale((values - values.min()) / np.ptp(values)))
        keys = {f"{values[k]:g}": colours[k] for k in (values.argmin(), values.argmax())}
    elif len(labelled) > MOST_LABELS:
        raise InputError(
            f"The column {column!r} has {len(labelled)} labels; a track can show {MOST_LABELS}. "
            "Choose another column."
        )
    else:
        palette = theme.colours(len(labelled) + 3 * number)[3 * number :]
        colours = [to_rgba(colour) for colour in palette]
        keys = dict(zip(labelled, colours))
    for rows, colour in zip(labelled.values(), colours):
        cells[rows] = colour
    return cells, [Patch(color=keys[k], label=f"{name}: {style.literal(k, 14)}") for k in keys]
