"""The samples of one patient, stacked on a common axis."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from cghseg.data.groups import find_groups
from cghseg.data.segmented import Segmented
from cghseg.errors import InputError, counted
from cghseg.figures import style, theme
from cghseg.figures.axis import Track
from cghseg.figures.cohorts import draw_levels, heatmap_height
from cghseg.figures.genomes import draw_profile
from cghseg.figures.style import Panels

MOST_PANELS = 10  # A larger set is drawn as a heatmap.


@theme.styled
def related(segmented: Segmented, name: str, axes: Panels = None) -> list[Axes]:
    if not segmented.sets:
        raise InputError("This result has no sets of related samples. Run with --joint-by.")
    [name], track = find_groups([name], list(segmented.sets)), Track.of(segmented)
    samples = segmented.sets[name]
    panels = len(samples) if len(samples) <= MOST_PANELS else 1
    height = 0.7 + (1.0 * panels if panels > 1 else heatmap_height(len(samples)))
    axes = style.panels(segmented, axes, [1] * panels, height)
    corrected = ", corrected for GC content" if segmented.run.gc_source else ""
    axes[0].set_title(f"{style.literal(name)}: {counted(len(samples), 'sample')}{corrected}")
    if panels == 1:
        draw_levels(axes[0], track, samples)
    else:
        lines, shortest = [track.line(j) for j in samples], track.bounds[-1] / 300
        long = np.concatenate([[0], *(line.levels_longer_than(shortest) for line in lines)])
        limits = style.look().limits or (np.nanmin(long) - 0.5, np.nanmax(long) + 0.5)
        keys = dict[object, Artist]()
        for ax, j in zip(axes, samples):
            keys |= {key.get_label(): key for key in draw_profile(ax, track, j, limits)}
            ax.set(ylabel=f"{style.literal(segmented.samples[j], 14)}\n{style.RATIO}", ylim=limits)
        style.legend(axes[0], list(keys.values()))
    for ax in axes:
        track.label(ax, names=ax is axes[-1])
    return axes
