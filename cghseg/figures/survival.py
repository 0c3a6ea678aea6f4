"""Kaplan-Meier curves of the carriers of an event and of the other patients."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from cghseg.analysis.findings import Findings
from cghseg.core.arrays import Floats
from cghseg.data.survival import times_to_event
from cghseg.errors import InputError, listing
from cghseg.figures import style, theme

ONE_COLUMN = 3.5  # inches
DRAWN = 4  # events, those with the lowest p-values


def leading_events(findings: Findings) -> list[str]:
    """The events whose curves every result with survival gets."""
    table = findings.stored.get("associations")
    if table is None:
        return []
    rows = table[table["p_log_rank"].notna()].sort_values("p", kind="stable")
    return rows["event"].tolist()[:DRAWN]


@theme.styled
def survival(findings: Findings, event: str, ax: Axes | None = None) -> Axes:
    table, record = findings["associations"], findings.segmented.run.associations
    rows = table[table["p_log_rank"].notna()].set_index("event")
    if record is None or event not in rows.index:
        raise InputError(
            f"No event named {event!r} was tested for survival. Give --survival to `cghseg "
            f"associate`, and choose from {listing(rows.index) or 'its events'}."
        )
    sheet, row = findings.segmented.sheet, rows.loc[event]
    samples = findings.counted_in_cohort(record.patient)
    outcome = times_to_event(sheet.iloc[samples], *record.survival)
    states = next(carried for carried in findings.carried if carried.name == event).states[samples]
    ax = ax or style.new_figure(findings.segmented, 3.6, ONE_COLUMN).subplots()
    last = float(np.nanmax(outcome.time))
    ticks = [at for at in MaxNLocator(5).tick_values(0, last) if 0 <= at <= last]
    colour = theme.call_colour(-1 if "loss" in event else 1)
    write = partial(style.write, ax)
    write("At risk", (0, 0), (-16, -38), "axes fraction", ha="right")
    curves = {"Carriers": (1, colour, -48), "Others": (0, "#444444", -58)}
    for name, (state, colour, below) in curves.items():
        patients = (states == state) & np.isfinite(outcome.time)
        time, died = outcome.time[patients], outcome.died[patients]
        times, alive = kaplan_meier(time, died)
        ax.step(times, alive, where="post", color=colour, lw=1.1, label=name)
        censored = time[died == 0]
        heights = alive[times.searchsorted(censored, "right") - 1]
        ax.plot(censored, heights, "|", ms=3, mew=0.5, color=colour)
        write(name, (0, 0), (-16, below), "axes fraction", ha="right", color=colour)
        for at in ticks:
            units = "data", "axes fraction"
            write(str((time >= at).sum()), (at, 0), (0, below), units, ha="center", color=colour)
    adjusted = "Adjusted HR" if record.adjust else "HR"
    test = "Log-rank" if row.test == "log_rank" else "Likelihood-ratio"
    summary = [
        f"{adjusted} {row.effect:.2f} (95% CI {row.effect_low:.2f}–{row.effect_high:.2f})",
        f"{test} p = {row.p:.2g}; q = {row.q:.2g}",
    ]
    if row.test != "log_rank":
        summary.append(f"Log-rank p = {row.p_log_rank:.2g}")
    # Above the axes, where no curve can run through it.
    write("\n".join(summary), (0, 1), (0, 4), "axes fraction", va="bottom")
    ax.set_title(style.literal(row.label), pad=theme.points(9) * (len(summary) + 1))
    keys = [*ax.get_legend_handles_labels()[0], style.key("Censored", "#444444", "|")]
    ax.legend(handles=keys, loc="best")
    ax.set(ylabel="Survival", ylim=(0, 1.02))
    unit = " or ".join(outcome.columns)
    ax.set(xlabel=style.literal(unit), xlim=(0, None), xticks=ticks)
    return ax


def kaplan_meier(time: Floats, died: Floats) -> tuple[Floats, Floats]:
    """The times from 0, and the share that survives each."""
    times, which = np.unique(time, return_inverse=True)
    at_risk = np.bincount(which)[::-1].cumsum()[::-1]
    return np.r_[0, times], np.r_[1, (1 - np.bincount(which, died) / at_risk).cumprod()]
