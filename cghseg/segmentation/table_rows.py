"""From cuts and segments to the rows of a result's tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from cghseg.core.arrays import Floats, Ints
from cghseg.core.refine.segment_levels import Cuts, Segments
from cghseg.data.names import name_list
from cghseg.data.tables import Columns
from cghseg.segmentation.methods import Outcome


@dataclass(frozen=True)
class Measured:
    """An outcome, and what else is said of each of its segments before it is called."""

    outcome: Outcome
    levels: Floats
    means: Floats  # of the values as read
    observed: Ints


def rows_of(
    measured: Measured, members: Ints, samples: Sequence[str], positions: Ints
) -> dict[str, Columns]:
    """Each table's columns, but for `group` and `chrom`, for the `members` among the samples."""
    outcome, names = measured.outcome, np.array(samples, object)
    own = np.flatnonzero(np.isin(outcome.segments.sample, members))
    segments = outcome.segments.take(own)
    cuts = Cuts(*(column[np.isin(outcome.cuts.sample, members)] for column in outcome.cuts))
    places = np.unique(cuts.edge)
    firsts, ends = np.r_[0, places], np.r_[places, len(positions)]
    return {
        "segments": {
            "sample": names[segments.sample],
            "start": positions[segments.first],
            "end": positions[segments.end - 1],
            "n_probes": segments.end - segments.first,
            "log2": measured.levels[own],
            "n_observed": measured.observed[own],
            "log2_se": outcome.errors[own],
            "start_low": positions[segments.low],
            "start_high": positions[segments.high],
            "log2_observed": measured.means[own],
        },
        "breakpoints": _breakpoints(cuts, segments, places, positions, names),
        "regions": {
            "start": positions[firsts],
            "end": positions[ends - 1],
            "n_probes": ends - firsts,
        },
        "statistics": {
            "start": np.full(len(outcome.statistics), positions[0]),
            "n_breakpoints": np.arange(len(outcome.statistics)),
            "statistic": outcome.statistics,
        },
    }


def _breakpoints(
    cuts: Cuts, segments: Segments, places: Ints, positions: Ints, names: np.ndarray
) -> Columns:
    has_data = np.isin(cuts.sample, segments.sample)
    order = np.argsort(cuts.edge[has_data], kind="stable")
    carriers = names[cuts.sample[has_data][order]].tolist()
    bounds = np.r_[cuts.edge[has_data][order].searchsorted(places), len(order)].tolist()
    return {
        "left_pos": positions[places - 1],
        "right_pos": positions[places],
        "n_carriers": np.diff(bounds),
        "carriers": [name_list(carriers[a:b]) for a, b in pairwise(bounds)],
    }
