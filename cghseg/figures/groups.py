"""The groups against each other: their burden, and the regions that differ."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, PercentFormatter

from cghseg.analysis.burden import MEASURES, sample_burden
from cghseg.analysis.peak_names import SIGNIFICANT
from cghseg.data.segmented import Segmented
from cghseg.figures import style, theme
from cghseg.figures.axis import COLUMNS, Track, pixels
from cghseg.figures.cohorts import add_call_legend, draw_frequency
from cghseg.figures.style import Panels
from cghseg.options.declaration import Names

MARK = "#009E73"
TESTS = {"q": ("Level", 0), "q_gain": ("Gains", 1), "q_loss": ("Losses", -1)}  # a name and a call
MOST_GROUPS = 10  # that are named under a panel


@theme.styled
def differences(
    segmented: Segmented, table: pd.DataFrame, groups: Names = None, axes: Panels = None
) -> list[Axes]:
    track = Track.of(segmented)
    groups, limits = style.some_groups(segmented, groups or segmented.comparable), track.limits
    height = min(1.5 + 1.2 * len(groups), 40)
    *panels, last = style.panels(segmented, axes, [1] * len(groups) + [0.75], height)
    heights = -np.log10(table[list(TESTS)].to_numpy().T.clip(1e-30))
    heights = np.nan_to_num(pixels(heights, *track.ends(table), limits))
    edges = np.linspace(*limits, COLUMNS + 1)
    differs = (heights >= -np.log10(SIGNIFICANT)).any(axis=0)
    runs = edges[np.flatnonzero(np.diff(differs, prepend=False, append=False))].reshape(-1, 2)
    stretches = [(start, end - start) for start, end in runs]
    for ax, group in zip(panels, groups):
        draw_frequency(ax, track, group)
        ax.broken_barh(stretches, (-100, 200), color=MARK, alpha=0.18, lw=0, zorder=0)
        ax.set(title=style.group_title(segmented, group), ylabel="Samples (%)")
        track.label(ax, names=False)
    for row, (_, code) in zip(heights, TESTS.values()):
        colour = theme.call_colour(code)
        last.plot(edges, np.r_[row, row[-1]], drawstyle="steps-post", color=colour, lw=0.6)
    last.axhline(-np.log10(SIGNIFICANT), color="#444444", lw=0.4, ls="--")
    level, gain, loss = (table[list(TESTS)] <= SIGNIFICANT).sum()
    between = "\n" if style.is_narrow(last) else " "
    counts = f"{level:,} differ in level,{between}{gain:,} in gains and {loss:,} in losses"
    last.set_title(f"Of {len(table):,} regions, {counts} (q ≤ {SIGNIFICANT:g})")
    last.set(ylabel="−log₁₀ q", ylim=(0, max(2, heights.max() * 1.05)))
    keys = [style.key(name, theme.call_colour(code), line="-") for name, code in TESTS.values()]
    keys.append(style.key(f"q = {SIGNIFICANT:g}", "#444444", line="--"))
    shading = Patch(color=MARK, alpha=0.18, lw=0, label="Any differs")
    style.legend(last, [*keys, shading], lift=10 * style.is_narrow(last))
    track.label(last)
    add_call_legend(panels[0], track.centromere_keys)
    return [*panels, last]


@theme.styled
def burden(
    segmented: Segmented, table: pd.DataFrame, groups: Names = None, axes: Panels = None
) -> list[Axes]:
    groups, rng = style.panel_groups(segmented, groups), np.random.default_rng(0)
    if axes is None:
        rows = 2 if style.is_narrow() else 1
        figure, columns = style.new_figure(segmented, 1 + 1.3 * rows), -(-len(MEASURES) // rows)
        axes = [figure.add_subplot(rows, columns, k + 1) for k in range(len(MEASURES))]
    tests, burdens = table.set_index("measure"), sample_burden(segmented.autosomal)
    names = [style.literal(group, 14) for group in groups] if len(groups) <= MOST_GROUPS else []
    for ax, (measure, title) in zip(style.checked(axes, len(MEASURES)), MEASURES.items()):
        for k, group in enumerate(groups):
            values = burdens[measure].iloc[segmented.members[group]].dropna()
            colour, size = theme.colours(len(groups))[k], 3 if len(values) < 100 else 1.5
            x = k + rng.uniform(-0.25, 0.25, len(values))
            ax.plot(x, values, "o", ms=size, mew=0, color=colour, alpha=0.7, clip_on=False)
            # The table counts one tumour of each patient, and the bar must agree with it.
            median = tests.loc[measure].get(f"median_{group}", values.median())
            ax.hlines(median, k - 0.38, k + 0.38, theme.ink(), lw=1.1, zorder=3)
        room = max(map(len, names), default=0) * len(groups) * style.LETTER
        ax.set_xticks(range(len(names)), names, rotation=90 * (room > style.inches(ax) * 0.75))
        is_share, p = "fraction" in measure, tests.at[measure, "p"]
        top = max(ax.get_ylim()[1], 0.05 if is_share else 1)
        ax.set(xlim=(-0.6, len(groups) - 0.4), ylim=(0, top))
        heading = title if np.isnan(p) else f"{title}\np = {p:.2g}"
        ax.set_title(heading, size=theme.points(6.5 if style.is_narrow(ax) else 8))
        ax.yaxis.set_major_locator(MaxNLocator(5, integer=not is_share, steps=[1, 2, 5, 10]))
        if is_share:
            ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    keys = [style.key("Sample", style.PROBE, "o"), style.key("Median", theme.ink(), line="-")]
    style.legend(axes[-1], keys, below=True)
    return list(axes)
