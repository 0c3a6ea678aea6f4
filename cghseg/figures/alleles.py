"""One sample's B-allele frequencies along the genome."""

import numpy as np
from matplotlib.axes import Axes

from cghseg.core.arrays import Floats
from cghseg.data.segmented import Segmented
from cghseg.figures import style
from cghseg.figures.axis import Track, thinned


def draw_frequencies(ax: Axes, segmented: Segmented, j: int, baf: Floats, track: Track) -> None:
    """The heterozygous markers, and each segment's minor and major fraction."""
    seen = np.flatnonzero(np.isfinite(baf))
    shown = seen[thinned(baf[seen], 30_000)]
    size = 1.8 if len(shown) < 8000 else 0.8
    ax.plot(
        track.x[shown],
        baf[shown].clip(0, 1),
        ".",
        ms=size,
        mew=0,
        color=style.PROBE,
        rasterized=True,
    )
    segments = segmented.segments
    own = segments.of_sample(j)
    left, right, maf = (
        track.x[segments.first[own]],
        track.x[segments.end[own] - 1],
        segments.maf[own],
    )
    for is_drawn, colour, label in (
        (maf == 0.5, "black", "Balanced"),
        (maf < 0.5, "#7B3294", "Imbalanced"),
    ):
        levels = np.r_[maf[is_drawn], 1 - maf[is_drawn]]
        ax.hlines(
            levels,
            np.tile(left[is_drawn], 2),
            np.tile(right[is_drawn], 2),
            colour,
            lw=1.5,
            label=label,
            zorder=3,
        )
    ax.set(ylabel="B-allele frequency", ylim=(-0.03, 1.03), yticks=[0, 0.5, 1])
    style.legend(ax, ax.get_legend_handles_labels()[0])
    track.label(ax)
