"""A sample before and after the correction for GC content."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from cghseg.data.groups import chosen_samples
from cghseg.data.sample_measures import correction_sizes
from cghseg.data.segmented import Segmented
from cghseg.errors import InputError
from cghseg.figures import axis, style, theme
from cghseg.figures.axis import Track
from cghseg.figures.genomes import draw_profile
from cghseg.figures.style import Panels

POINTS = 1000  # of the line that shows the correction; more would hide the probes
CORRECTION = "#009E73"


@theme.styled
def gc_correction(segmented: Segmented, name: str | None = None, axes: Panels = None) -> list[Axes]:
    """The probes as read, under the correction; and the corrected ones, under their segments."""
    ratios, track = segmented.need_probes("The figure of the correction"), Track.of(segmented)
    if ratios.uncorrected is None or not segmented.run.gc_source:
        raise InputError("This result was not corrected for GC content. Run with --genome or --gc.")
    if name:
        [j] = chosen_samples(segmented.samples, [name], [])
    else:
        j = np.nan_to_num(correction_sizes(ratios)).argmax()
    corrections = ratios.uncorrected[j] - ratios.values[j]
    as_read = segmented.shown_values(int(j)) + corrections
    low, high = np.nanquantile(np.r_[0, as_read], [0.002, 0.998])
    limits = style.look().limits or (low - 0.2, high + 0.2)
    before, after = axes = style.panels(segmented, axes, [1, 1], 4.0)

    shown = axis.thinned(as_read, 30_000)
    axis.draw_probes(before, track.x[shown], as_read[shown])
    points = pd.DataFrame({"x": track.x, "y": corrections + segmented.models.baselines[j]})
    means = points.groupby(np.arange(len(points)) * POINTS // len(points)).mean()
    keys = before.plot(means["x"], means["y"], color=CORRECTION, lw=0.5, label="Correction")
    title = f"Sample {style.literal(segmented.samples[j], 24)}"
    before.set(title=title, ylabel=f"{style.RATIO} as read", ylim=limits)
    style.legend(before, [*keys, *draw_profile(after, track, int(j), limits)])
    after.set(ylabel=style.ratio_label(segmented), ylim=limits)
    track.label(before, names=False)
    track.label(after)
    return axes
