"""From cuts and levels to the rows of a result's tables."""

from collections.abc import Sequence

import numpy as np

from cghseg.core.arrays import Floats, Ints
from cghseg.data.calls import CALLS, call_codes
from cghseg.data.names import name_list
from cghseg.data.tables import Columns
from cghseg.segmentation.methods import Outcome


def rows_of(
    outcome: Outcome,
    values: Floats,
    positions: Ints,
    samples: Sequence[str],
    thresholds: Sequence[float],
) -> dict[str, Columns]:
    """Each table's columns for one group's L x n values, but for `group` and `chrom`."""
    names, places, n = np.array(samples, object), outcome.cuts.places, len(positions)
    firsts = np.r_[0, places]
    levels, lasts = outcome.levels[:, firsts], np.r_[places, n] - 1
    calls, has_data = call_codes(levels, thresholds), ~np.isnan(levels)

    sample, region = np.nonzero(np.c_[np.ones(len(names), bool), outcome.cuts.carried])
    first = firsts[region]
    end = np.r_[first[1:], 0]
    end[end == 0] = n
    observed = np.add.reduceat(~np.isnan(values).ravel(), sample * n + first, dtype=np.int32)
    segments = {
        "sample": names[sample],
        "start": positions[first],
        "end": positions[end - 1],
        "n_probes": end - first,
        "log2": levels[sample, region],
        "call": np.array(CALLS, object)[calls[sample, region] + 2],
        "n_observed": observed,
    }
    carried = outcome.cuts.carried & has_data.any(axis=1, keepdims=True)
    counted = np.where(has_data.any(axis=0), has_data.sum(axis=0), np.nan)
    return {
        "segments": {name: column[observed > 0] for name, column in segments.items()},
        "breakpoints": {
            "left_pos": positions[places - 1],
            "right_pos": positions[places],
            "n_carriers": carried.sum(axis=0),
            "carriers": [name_list(names[column]) for column in carried.T],
        },
        "regions": {
            "start": positions[firsts],
            "end": positions[lasts],
            "n_probes": lasts + 1 - firsts,
            "gain_freq": (calls > 0).sum(axis=0) / counted,
            "loss_freq": (calls < 0).sum(axis=0) / counted,
        },
        "statistics": {
            "start": np.full(len(outcome.statistics), positions[0]),
            "n_breakpoints": np.arange(len(outcome.statistics)),
            "statistic": outcome.statistics,
        },
    }
