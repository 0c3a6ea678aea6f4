"""From cuts and levels to the rows of a result's tables."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from cghseg.analysis.calls import CALLS, call_codes
from cghseg.core.arrays import Floats, Ints
from cghseg.io.tsv import name_list
from cghseg.methods import Outcome

Columns = dict[str, Any]

_PLACE = {"group": str, "chrom": str}
_SPAN = {"start": int, "end": int, "n_probes": int}
SCHEMAS: dict[str, dict[str, type]] = {
    "segments": {"group": str, "sample": str, "chrom": str, **_SPAN}
    | {"log2": float, "call": str, "n_observed": int},
    "breakpoints": _PLACE | {"left_pos": int, "right_pos": int, "n_carriers": int, "carriers": str},
    "regions": _PLACE | _SPAN | {"gain_freq": float, "loss_freq": float},
    "statistics": _PLACE | {"start": int, "n_breakpoints": int, "statistic": float},
    "flagged": {"probe": str, "chrom": str, "pos": int, "offset": float},
}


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


def stack(name: str, parts: Iterable[Columns]) -> pd.DataFrame:
    """One table from its parts, in which a single string stands for a whole column."""
    columns: Columns = {column: [] for column in SCHEMAS[name]}
    for part in parts:
        count = max(len(cells) for cells in part.values() if not isinstance(cells, str))
        for column, cells in part.items():
            columns[column].append([cells] * count if isinstance(cells, str) else cells)
    for column, kind in SCHEMAS[name].items():
        cells = [np.asarray(some, object if kind is str else kind) for some in columns[column]]
        columns[column] = pd.Series(np.concatenate(cells) if cells else [], dtype=kind)
    return pd.DataFrame(columns)


def in_order(table: pd.DataFrame, **orders: Sequence[str]) -> pd.DataFrame:
    """Sort by group, sample and chromosome in the orders given, keeping positions as they are."""
    keys = [
        pd.Index(orders[c]).get_indexer(table[c])
        for c in ("chrom", "sample", "group")
        if c in table
    ]
    return table.iloc[np.lexsort(keys)].reset_index(drop=True)
