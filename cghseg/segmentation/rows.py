"""From cuts and segments to the rows of a result's tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.core.refine.segments import Cuts, Segments
from cghseg.data.calls import CALLS
from cghseg.data.names import name_list
from cghseg.data.tables import Columns
from cghseg.segmentation.calling import Calls
from cghseg.segmentation.methods import Outcome


@dataclass(frozen=True)
class Called:
    """An outcome, and all else that is said of each of its segments."""

    outcome: Outcome
    observed: Ints
    levels: Floats
    baselines: Floats
    calls: Calls


def rows_of(
    called: Called, members: Ints, samples: Sequence[str], positions: Ints
) -> dict[str, Columns]:
    """Each table's columns, but for `group` and `chrom`, for the `members` among the samples."""
    outcome, names = called.outcome, np.array(samples, object)
    own = np.flatnonzero(np.isin(outcome.segments.sample, members))
    segments, codes = outcome.segments.take(own), called.calls.code[own]
    cuts = Cuts(*(column[np.isin(outcome.cuts.sample, members)] for column in outcome.cuts))
    places = np.unique(cuts.edge)
    return {
        "segments": {
            "sample": names[segments.sample],
            "start": positions[segments.first],
            "end": positions[segments.end - 1],
            "n_probes": segments.end - segments.first,
            "log2": called.levels[own],
            "call": np.array(CALLS, object)[codes + 2],
            "n_observed": called.observed[own],
            "log2_se": outcome.errors[own],
            "start_low": positions[segments.low],
            "start_high": positions[segments.high],
            "call_confidence": called.calls.confidence[own],
            "baseline": called.baselines[own],
        },
        "breakpoints": _breakpoints(cuts, segments, places, positions, names),
        "regions": _regions(segments, codes, places, positions),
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


def _regions(segments: Segments, calls: Ints, places: Ints, positions: Ints) -> Columns:
    firsts, ends = np.r_[0, places], np.r_[places, len(positions)]
    first, end = ends.searchsorted(segments.first, "right"), firsts.searchsorted(segments.end)
    # A sample counts once in a region, even if a run of missing values parts its segment there.
    goes_on = np.diff(segments.sample, prepend=-1) == 0
    first = np.where(goes_on, np.maximum(first, np.roll(end, 1)), first)

    def count(chosen: Flags | slice) -> Floats:
        opens, closes = (np.bincount(at[chosen], minlength=len(firsts) + 1) for at in (first, end))
        return (opens - closes).cumsum()[:-1].astype(float)

    measured = count(slice(None))
    measured[measured == 0] = np.nan
    return {
        "start": positions[firsts],
        "end": positions[ends - 1],
        "n_probes": ends - firsts,
        "gain_freq": count(calls > 0) / measured,
        "loss_freq": count(calls < 0) / measured,
    }
