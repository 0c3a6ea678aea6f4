"""The columns of the tables that segmentation makes, and their order of rows."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

Columns = dict[str, Any]

LOCUS, PROBE = ("chrom", "start", "end"), ("probe", "chrom", "pos")
# A column's name decides its type. Any other holds fractions.
TEXT = {"group", "sample", "sample_a", "sample_b", "carriers", "chrom", "arm", "probe", "call"}
TEXT |= {"kind", "scale", "flag", "reason", "relation", "allelic_state"}
WHOLE = re.compile(r"n_\w+|start_(low|high)|(peak_)?(start|end)|(left_|right_)?pos")
OF_ALLELES = "n_het", "maf", "allelic_state"
SCHEMAS = {
    "segments": (
        *("group", "sample", *LOCUS, "n_probes", "log2", "call", "n_observed", "log2_se"),
        *("start_low", "start_high", "call_confidence", "baseline", "log2_observed", *OF_ALLELES),
    ),
    "breakpoints": ("group", "chrom", "left_pos", "right_pos", "n_carriers", "carriers"),
    "regions": ("group", *LOCUS, "n_probes", "gain_freq", "loss_freq"),
    "statistics": ("group", "chrom", "start", "n_breakpoints", "statistic"),
    "flagged": (*PROBE, "offset"),
    "probe_quality": (
        *(*PROBE, "offset", "noise", "weight"),
        *("reference_gain_freq", "reference_loss_freq"),
    ),
    "overview": ("sample", "level", "error", "probes"),
    "normal_events": ("sample", *LOCUS, "call"),
}
# Columns that were released after `arm`, `band` and `genes`, and so must follow them
COUNTS = "n_probes", "n_focal_carriers", "n_all_carriers", "n_measured"
LATE = {
    "segments": ("log2_observed", *OF_ALLELES),
    "recurrent": (*COUNTS, "label", "known_genes"),
    "comparison_pairs": (
        *("p_gain", "q_gain", "p_loss", "q_loss", "p_beyond_burden", "q_beyond_burden"),
        *("gain_freq_a", "gain_freq_b", "loss_freq_a", "loss_freq_b"),
    ),
}
# Tables that come with a run, and are kept beside those
ANNOTATION = "cytobands", "genes", "known_genes", "mask", "chromosomes"


def stack(name: str, parts: Iterable[Columns]) -> pd.DataFrame:
    """One table from its parts, in which a single string stands for a whole column.

    A column that the parts lack is left out.
    """
    columns: Columns = {column: [] for column in SCHEMAS[name]}
    for part in parts:
        count = max(len(cells) for cells in part.values() if not isinstance(cells, str))
        for column, cells in part.items():
            columns[column].append([cells] * count if isinstance(cells, str) else cells)
    is_empty = not any(columns.values())
    columns = {column: cells for column, cells in columns.items() if cells or is_empty}
    for column in columns:
        kind = _type_of(column)
        cells = [np.asarray(some, object if kind is str else kind) for some in columns[column]]
        columns[column] = pd.Series(np.concatenate(cells) if cells else [], dtype=kind)
    return pd.DataFrame(columns)


def in_order(table: pd.DataFrame, **orders: Sequence[str]) -> pd.DataFrame:
    """Sort by group, sample and chromosome in the orders given, keeping positions as they are."""
    columns = [name for name in ("chrom", "sample", "group") if name in table and name in orders]
    keys = [pd.Index(orders[column]).get_indexer(table[column]) for column in columns]
    return table.iloc[np.lexsort(keys)].reset_index(drop=True)


def typed(rows: Iterable[Any], columns: Sequence[str]) -> pd.DataFrame:
    """A table of tuples or dicts, whose columns have their types even if it is empty."""
    return pd.DataFrame(rows, columns=columns).astype({name: _type_of(name) for name in columns})


def _type_of(column: str) -> type:
    return str if column in TEXT else int if WHOLE.fullmatch(column) else float


def late_column_last(name: str, table: pd.DataFrame) -> pd.DataFrame:
    late = [column for column in LATE.get(name, ()) if column in table]
    return table[[*table.columns.drop(late), *late]]
