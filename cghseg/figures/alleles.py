"""One sample's B-allele frequencies along the genome."""

import numpy as np
from matplotlib.axes import Axes

from cghseg.core.arrays import Floats
from cghseg.data.segmented import Segmented
from cghseg.figures import style, theme
from cghseg.figures.axis import Track, draw_probes, thinned


def draw_frequencies(ax: Axes, segmented: Segmented, j: int, baf: Floats, track: Track) -> None:
    """The heterozygous markers, and each segment's minor and major fraction."""
    seen = np.flatnonzero(np.isfinite(baf))
    shown = seen[thinned(baf[seen], 30_000)]
    draw_probes(ax, track.x[shown], baf[shown].clip(0, 1))
    segments, rows = segmented.segments, segmented.segments.of_sample(j)
    left, right = track.x[segments.first[rows]], track.x[segments.end[rows] - 1]
    maf = segments.maf[rows]
    kinds = {"Balanced": (maf == 0.5, theme.ink()), "Imbalanced": (maf < 0.5, "#7B3294")}
    for label, (is_drawn, colour) in kinds.items():
        levels = np.r_[maf[is_drawn], 1 - maf[is_drawn]]
        starts, ends = np.tile(left[is_drawn], 2), np.tile(right[is_drawn], 2)
        ax.hlines(levels, starts, ends, colour, lw=1.5, label=label, zorder=3)
    ax.set(ylabel="B-allele frequency", ylim=(-0.03, 1.03), yticks=[0, 0.5, 1])
    style.legend(ax, [style.key("Marker", style.PROBE, "."), *ax.get_legend_handles_labels()[0]])
    track.label(ax)
