"""MEDICC2's input: whole copies of each sample, on the same segments for all of a patient's."""

from collections.abc import Iterable
from itertools import product

import numpy as np
import pandas as pd

from cghseg.data.genome import HUMAN, chromosome_keys
from cghseg.data.names import slug
from cghseg.data.segmented import Segmented
from cghseg.errors import InputError, listing, warn

MOST_COPIES = 8  # MEDICC2 counts no higher.


def medicc2_files(
    segmented: Segmented, copies: pd.DataFrame, names: list[str]
) -> dict[str, Iterable[str]]:
    """A file for each set, or one for all the samples if there are no sets. `names` are theirs."""
    segments, intervals = segmented.segments, segmented.intervals
    key = ["sample", "chrom", "start"]
    aligned = segmented.tables["segments"].iloc[segments.row][key].merge(copies, "left", key)
    columns = {"cn_a": "major", "cn_b": "minor"} if "major" in copies else {"cn": "copies"}
    estimated = np.isin(segmented.samples, copies["sample"])
    if not estimated.all():
        lacking = listing(np.array(segmented.samples)[~estimated])
        warn(f"There are no whole copies for {lacking}, so MEDICC2's input leaves that out.")
    keys = chromosome_keys(segmented.genome)
    sets, files = segmented.sets or {"all": np.arange(len(names))}, dict[str, Iterable[str]]()
    for name, samples in sets.items():
        if not len(samples := samples[estimated[samples]]):
            continue
        boundaries = segments.boundaries(samples)
        first, end = boundaries[:-1], boundaries[1:]
        by_segment = aligned[list(columns.values())].to_numpy(float).T
        counts = np.array([segments.at(first, column, samples) for column in by_segment])
        chroms = intervals.table["chrom"].map(keys).to_numpy()[first]
        starts, ends = intervals.starts[first] - 1, intervals.ends[end - 1]
        # MEDICC2 takes no missing value, and neither Y nor any contig.
        usable = np.flatnonzero(np.isfinite(counts).all(axis=(0, 1)) & np.isin(chroms, HUMAN[:-1]))
        lines = ["\t".join(["sample_id", "chrom", "start", "end", *columns])]
        for (row, j), k in product(enumerate(samples), usable):
            whole = counts[:, row, k].clip(max=MOST_COPIES).astype(int)
            lines.append(
                "\t".join(map(str, [names[j], f"chr{chroms[k]}", starts[k], ends[k], *whole]))
            )
        files[f"medicc2_{slug(name, sets)}.tsv"] = lines
    if not files:
        raise InputError("No sample has whole copies, so there is nothing for MEDICC2.")
    return files
