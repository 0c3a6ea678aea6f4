"""The paper's figures of simulated data. Each function returns its axes."""

from collections.abc import Iterable

import pandas as pd
from matplotlib.axes import Axes

from cghseg.core.search.dynmkw import two_lines
from cghseg.figures import style, theme
from cghseg.figures.chromosomes import draw_statistic
from experiments.signal import BASELINE, BREAKPOINTS, observe
from experiments.trials import KNOWN, UNKNOWN, as_published

EXAMPLE_SNR = 16


def signal() -> list[Axes]:
    axes = list(
        style.new_figure(None, 3.8).subplots(5, sharex=True, sharey=True, squeeze=False).flat
    )
    for j, (ax, values) in enumerate(zip(axes, observe(EXAMPLE_SNR, False, 0).T)):
        ax.plot(values, ".", ms=2.5, mew=0, color=style.PROBE)
        ax.plot(BASELINE[:, j], color=theme.call_colour(1), lw=1, drawstyle="steps-mid")
        ax.set(ylabel=f"Coord. {j + 1}", xlim=(0, len(values)))
    axes[0].set_title(f"The signal, in noise at {EXAMPLE_SNR} dB")
    axes[-1].set_xlabel("Row")
    return axes


def slope() -> Axes:
    ax, fit = (
        style.new_figure(None, 2.8, style.WIDTH / 2).subplots(),
        as_published(observe(EXAMPLE_SNR, False, 0)),
    )
    worse = len(BREAKPOINTS) + 2
    for (counts, line), label in zip(
        two_lines(fit.statistics, worse), [f"Lines for {worse}", None]
    ):
        ax.plot(counts, line, "--", color=style.PROBE, lw=0.9, label=label)
    draw_statistic(ax, fit.statistics, len(fit.breakpoints))
    return ax


def known_count(summary: pd.DataFrame) -> list[Axes]:
    return _panels(summary, KNOWN, ["precision"])


def unknown_count(summary: pd.DataFrame) -> list[Axes]:
    return _panels(summary, UNKNOWN, ["precision", "recall"])


def _panels(summary: pd.DataFrame, methods: Iterable[str], measures: list[str]) -> list[Axes]:
    figure = style.new_figure(None, 0.5 + 2.2 * len(measures))
    grid = figure.subplots(len(measures), 2, sharex=True, sharey=True, squeeze=False)
    for axes, measure in zip(grid, measures):
        for ax, outliers in zip(axes, (False, True)):
            for method, colour, marker in zip(methods, theme.PALETTE, "os^"):
                rows = summary[(summary["method"] == method) & (summary["outliers"] == outliers)]
                curve = rows["snr"], rows[measure], rows[f"{measure}_margin"]
                ax.errorbar(
                    *curve, color=colour, marker=marker, ms=2.5, lw=0.8, capsize=2, label=method
                )
        axes[0].set(ylabel=measure.title(), ylim=(0, 1.03))
    for top, bottom, title in zip(grid[0], grid[-1], ("No outliers", "5% outliers")):
        top.set_title(title)
        bottom.set(xlabel="Signal-to-noise ratio (dB)", xticks=range(-8, 17, 4))
    grid[0, 0].legend(loc="lower right", title="Bars are 95% intervals")
    return list(grid.flat)
