"""The frequency plot of the first screen, laid out for SVG, with its leading events named."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from cghseg.analysis import peak_names
from cghseg.analysis.findings import Findings
from cghseg.core.arrays import Floats
from cghseg.data.calls import GAINS, LOSSES
from cghseg.figures.axis import COLUMNS, Track
from cghseg.figures.cohorts import KINDS, frequencies
from cghseg.figures.labels import Label, place_labels
from cghseg.figures.style import text_width
from cghseg.figures.theme import call_colour
from cghseg.report.cells import row_id

# The plot's pixels on a desktop and on a phone, with the number of peaks that are named on each
# side
WIDTHS = {900: 8, 310: 2}
HALF, HEADROOM = 78, 30  # pixels: from the axis to the top of the scale, and from there to the edge
FONT, LINE = 11.5, 13.0
BOLD = 1.1  # how much wider the names of events are
MOST_ARMS = 3  # that are named on each side


class Event(NamedTuple):
    text: str
    is_gene: bool
    x: float  # as a share of the genome
    target: str  # the id of its row


class Name(NamedTuple):
    event: Event
    middle: float
    baseline: float
    line: str  # as an SVG path


class Overview(NamedTuple):
    """In pixels, with the axis at a height of 0 and gains above it."""

    width: int
    top: int  # the percentage at the ends of the scale
    areas: list[tuple[str, str]]  # each a colour and an SVG path
    chroms: list[tuple[float, float, str]]  # each one's left edge, width, and name if it has room
    names: list[Name]
    half: int = HALF
    edge: int = HALF + HEADROOM


def overviews(findings: Findings) -> list[Overview]:
    segmented = findings.segmented
    track, everyone = Track.of(segmented), np.arange(len(segmented.samples))
    shares = frequencies(track, everyone)
    top = next(limit for limit in (25, 50, 75, 100) if limit >= np.abs(shares).max() - 1e-6)
    heights = shares * HALF / top
    paths = [(call_colour(code), _area(row)) for row, code in zip(heights, KINDS.values())]
    plots = []
    for width, most in WIDTHS.items():
        gains, losses = (_events(findings, track, side, most) for side in (GAINS, LOSSES))
        names = _names(gains, heights.max(axis=0), width, -1)
        names += _names(losses, -heights.min(axis=0), width, 1)
        plots.append(Overview(width, top, paths, list(_chromosomes(track, width)), names))
    return plots


def _area(heights: Floats) -> str:
    """Its horizontal unit is the plot's whole width."""
    heights = heights.round(1)
    starts = np.flatnonzero(np.diff(heights, prepend=0))
    return "M0 0" + "".join(f"H{x / COLUMNS:.4f}V{-heights[x] + 0:g}" for x in starts) + "H1V0Z"


def _chromosomes(track: Track, width: int) -> Iterator[tuple[float, float, str]]:
    edges, free = (track.bounds * width / track.bounds[-1]).round(1).tolist(), -np.inf
    for name, left, right in zip(track.names, edges, edges[1:]):
        middle, half = (left + right) / 2, text_width(name, FONT) / 2
        has_room = middle - half >= free
        free = middle + half + 1 if has_room else free
        if right - left >= 1:
            yield left, round(right - left, 1), name if has_room else ""


def _events(
    findings: Findings, track: Track, kinds: tuple[str, ...], most_peaks: int
) -> list[Event]:
    """Peaks and arms take turns, so that a weak peak cannot take the room of the leading arm."""
    if not findings.has_recurrence:
        return []
    peaks = peak_names.leading_peaks(findings["cohort_recurrent"])
    peaks = peaks[peaks["kind"].isin(kinds)][:most_peaks]
    arms = peak_names.leading_arms(findings["cohort_arms"]).query("kind in @kinds")[:MOST_ARMS]
    arms = peak_names.with_short_names(arms, findings.segmented.genome)
    peak_events = [
        Event(*peak_names.target_name(row), x, row_id("cohort_recurrent", row.Index))
        for row, x in zip(peaks.itertuples(), track.middles(peaks) / track.bounds[-1])
    ]
    arm_events = [
        Event(peak_names.arm_name(row), False, x, row_id("cohort_arms", row.Index))
        for row, x in zip(arms.itertuples(), track.middles(arms) / track.bounds[-1])
    ]
    return [event for pair in zip_longest(peak_events, arm_events) for event in pair if event]


def _names(events: list[Event], heights: Floats, width: int, down: int) -> list[Name]:
    """`down` is 1 below the axis, and -1 above it."""
    skyline = np.maximum.reduceat(heights, np.arange(width) * COLUMNS // width)
    labels, names = [], []
    for event in events:
        height = skyline[min(int(event.x * width), width - 1)]
        labels.append(Label(event.x * width, height, text_width(event.text, BOLD * FONT)))
    places = place_labels(labels, skyline, LINE, HALF + HEADROOM)
    for event, label, at in zip(events, labels, places):
        if at:
            line = f"M{label.x:.1f} {down * at.foot:.1f}V{down * at.bottom:.1f}"
            baseline = at.bottom + LINE - 3 if down > 0 else -at.bottom - 2
            names.append(Name(event, round(at.left + label.width / 2, 1), round(baseline, 1), line))
    return names
