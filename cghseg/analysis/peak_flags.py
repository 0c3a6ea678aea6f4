"""Reasons why something that recurs may be no change that the tumours acquired."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cghseg.analysis.broad_and_focal import Events
from cghseg.analysis.tested_genome import Tested
from cghseg.core.arrays import Floats, Ints
from cghseg.core.search.scores import centred_ranks
from cghseg.data.calls import GAINS
from cghseg.data.segment_table import depth

OK = "ok"
CLIP = 3.0
MEANINGS = {
    "in_normals": "recurs in the normals too",
    "poor_probes": "rests on poor probes",
    "likely_germline": "looks inherited",
    "possible_wave": "may be a wave of the arrays",
}
SHORT = 3_000_000  # bases; inherited variants and bad probes seldom make longer events
NORMAL_SHARE = 0.05  # of the normals, and at least two, make a recurrence
POOR_WEIGHT = 0.6  # of a typical probe's
NOISIER = 1.3  # the variance at such probes in the samples with no event, over their usual one
SLACK = 2  # probes; ends so close are the same
DENSE = 300_000  # bases between probes. Sparser ones cannot show that carriers' ends differ.
WAVE_CORRELATION = 0.4  # between the samples' levels and their loadings, by rank
WAVE_HEIGHT = 4.0  # of the carriers' loadings; higher only as the correlation is higher


@dataclass(frozen=True, eq=False)
class Doubts:
    tested: Tested
    weights: Floats | None  # of the probes on the circle
    values: Floats  # L x n, as read
    sd: Floats  # L: the probe-to-probe noise
    loadings: Floats  # L: of the main shared wave; all 0 if there is none
    in_normals: np.ndarray  # for each probe on the circle

    def of_peak(self, rows: slice, code: int, events: Events, opposite: Events) -> str:
        """The first reason that applies. `opposite` are all focal events of the other sign."""
        probes = self.tested.probes
        width = probes.ends[rows.stop - 1] - probes.positions[rows.start]
        lengths = probes.ends[events.end - 1] - probes.positions[events.first]
        is_short = np.median(lengths) < SHORT
        if self.in_normals[rows].mean() > (0 if width < SHORT else 0.5):
            return "in_normals"
        if self._rests_on_poor_probes(events):
            return "poor_probes"
        if is_short and self._looks_inherited(events, opposite):
            return "likely_germline"
        return self.of_stretch(rows, code, events.sample)

    def of_stretch(self, rows: slice, code: int, carriers: Ints) -> str:
        """A wave is shallow, and deepest in the samples that have most of the others."""
        if not self.loadings.any() or len(carriers) < 2:
            return OK
        ends = self.tested.bases[[rows.start]], self.tested.bases[[rows.stop]]
        heights = np.sign(code) * self.tested.means(self.tested.steps.height, *ends)[:, 0]
        sizes = np.abs(self.loadings)
        shallow = np.abs(heights) < WAVE_HEIGHT * sizes.max()
        ranks = centred_ranks(np.array([heights[shallow], self.loadings[shallow]]))
        correlation = abs(ranks[0] @ ranks[1]) / (np.linalg.norm(ranks, axis=1).prod() + 1e-12)
        follows = correlation > max(WAVE_CORRELATION, 2 / max(shallow.sum(), 1) ** 0.5)
        limits = WAVE_HEIGHT * sizes * correlation / WAVE_CORRELATION
        is_low = np.median(heights[carriers] - limits[carriers]) <= 0
        return "possible_wave" if follows and is_low else OK

    def _rests_on_poor_probes(self, events: Events) -> bool:
        """Among dense probes, one is never enough. On a BAC array it may be all that a gene has."""
        if self.weights is None:
            return False
        first, end = (int(np.median(ends)) for ends in (events.first, events.end))
        if not self._is_dense(first, end):
            return False
        if end - first <= 1:
            return True
        if self.weights[first:end].mean() >= POOR_WEIGHT:
            return False
        # Good probes are noisy too where no copy is left, so the other samples must bear it out.
        others = np.setdiff1d(np.arange(len(self.sd)), events.sample)
        steps = np.diff(self.values[np.ix_(others, self.tested.rows[first:end])])
        squares = np.minimum((steps / self.sd[others, None]) ** 2 / 2, CLIP**2)
        squares = squares[np.isfinite(squares)]
        return len(squares) > 0 and squares.mean() > NOISIER

    def _looks_inherited(self, events: Events, opposite: Events) -> bool:
        """Whether most carriers have the same ends: where probes could show otherwise, or where
        other tumours have the opposite change with them.
        """
        markers = self.tested.markers
        first, end = (int(np.median(ends)) for ends in (events.first, events.end))
        is_dense = self._is_dense(first, end)
        slack = max(SLACK * is_dense, (markers[end] - markers[first]) / 20)

        def alike(own: Events) -> int:
            gaps = np.abs([markers[own.first] - markers[first], markers[own.end] - markers[end]])
            return int((gaps <= slack).all(axis=0).sum())

        count = len(events.first)
        is_mirrored = alike(opposite) >= max(2 if count > 4 else 1, count / 10)
        return alike(events) >= max(2, count / 2) and (is_dense or is_mirrored)

    def _is_dense(self, first: int, end: int) -> bool:
        """Whether probes lie close together, on the whole and at both ends of a stretch."""
        markers, bases = self.tested.markers, self.tested.bases
        around = markers[[first, end]] + SLACK * np.array([[-1], [1]])
        spacing = np.diff(np.interp(around, markers, bases), axis=0).max() / (2 * SLACK)
        return bool(max(spacing, bases[-1] / markers[-1]) < DENSE)


def recurring_in_normals(tested: Tested, events: pd.DataFrame | None, normals: int) -> np.ndarray:
    """For each probe on the circle, whether it lies in an event that the normals repeat."""
    found = np.zeros(tested.n_probes, bool)
    if events is None or not normals:
        return found
    events = events[events["chrom"].isin(tested.probes.chroms)]
    least = max(min(2, normals), NORMAL_SHARE * normals)
    for _, own in events.groupby(events["call"].isin(GAINS)):
        first, end = tested.probes.rows_within(own)
        before = np.r_[0, (depth(first, end, len(found)) >= least).cumsum()]
        # A short event that holds such a probe counts whole, as a peak's outer bounds would.
        repeated = (before[end] > before[first]) & (own["end"] - own["start"] < SHORT).to_numpy()
        found |= (np.diff(before) > 0) | (depth(first[repeated], end[repeated], len(found)) > 0)
    return found
