"""The samples of one patient, stacked on a common axis."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from cghseg.data.groups import find_groups
from cghseg.data.segmented import Segmented
from cghseg.errors import InputError, counted
from cghseg.figures import style
from cghseg.figures.axis import Track
from cghseg.figures.cohorts import draw_levels, heatmap_height
from cghseg.figures.genomes import draw_profile

MOST_PANELS = 10  # A larger set, such as single cells, is drawn as a heatmap.


@style.styled
def related(segmented: Segmented, name: str, axes: Sequence[Axes] | None = None) -> list[Axes]:
    if not segmented.sets:
        raise InputError("This result has no sets of related samples. Run with --joint-by.")
    [name], track = find_groups([name], list(segmented.sets)), Track.of(segmented)
    samples = segmented.sets[name]
    panels = len(samples) if len(samples) <= MOST_PANELS else 1
    if axes is None:
        height = 0.7 + (1.0 * panels if panels > 1 else heatmap_height(len(samples)))
        axes = list(style.new_figure(segmented, height).subplots(panels, squeeze=False)[:, 0])
    axes = style.checked(axes, panels)
    if panels == 1:
        draw_levels(axes[0], segmented, samples, track, (0, track.bounds[-1]))
    else:
        lines = [track.line(segmented, j) for j in samples]
        long = np.concatenate(
            [[0], *(own.levels[own.right - own.left > track.bounds[-1] / 300] for own in lines)]
        )
        limits = style.look().limits or (np.nanmin(long) - 0.5, np.nanmax(long) + 0.5)
        for ax, j in zip(axes, samples):
            keys = draw_profile(ax, segmented, j, track, limits)
            ax.set(ylabel=f"{style.literal(segmented.samples[j], 14)}\n{style.RATIO}", ylim=limits)
        style.legend(axes[0], keys)
    for ax in axes:
        track.label(ax, names=ax is axes[-1])
    axes[0].set_title(f"{style.literal(name)}: {counted(len(samples), 'sample')}")
    return list(axes)
