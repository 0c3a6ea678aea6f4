"""From breakpoints and segments to the rows of a result's tables."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from cghseg.core.arrays import Floats, Ints
from cghseg.core.refine.segment_levels import Breakpoints, SegmentLevels
from cghseg.data.names import name_list
from cghseg.data.tables import Columns
from cghseg.segmentation.methods import Outcome


@dataclass(frozen=True)
class Measured:
    """An outcome, and what else is said of each of its segments before it is called."""

    samples: Ints  # of the cohort, for each of those that the outcome numbers
    outcome: Outcome
    levels: Floats
    errors: Floats
    means: Floats  # of the values as read
    observed: Ints
    alleles: Floats  # a column of `n_het` and one of `maf`; or none


def joined(parts: list[Measured]) -> Measured:
    """The outcomes of several pools as one, which numbers the samples as the cohort does."""
    outcomes = [(part.samples, part.outcome.breakpoints, part.outcome.segments) for part in parts]
    breakpoints = [own._replace(sample=samples[own.sample]) for samples, own, _ in outcomes]
    segments = [
        vars(replace(own, sample=samples[own.sample])).values() for samples, _, own in outcomes
    ]
    outcome = replace(
        parts[0].outcome,
        breakpoints=Breakpoints(*(np.concatenate(columns) for columns in zip(*breakpoints))),
        segments=SegmentLevels(*(np.concatenate(columns) for columns in zip(*segments))),
    )
    rest = zip(
        *((part.levels, part.errors, part.means, part.observed, part.alleles) for part in parts)
    )
    samples = np.arange(1 + max(part.samples.max() for part in parts))
    return Measured(samples, outcome, *(np.concatenate(columns) for columns in rest))


def rows_of(
    measured: Measured, members: Ints, samples: Sequence[str], positions: Ints
) -> dict[str, Columns]:
    """Each table's columns, but for `group` and `chrom`, for the `members` among the samples."""
    outcome, names = measured.outcome, np.array(samples, object)
    own = np.flatnonzero(np.isin(outcome.segments.sample, members))
    segments = outcome.segments.take(own)
    breakpoints = Breakpoints(
        *(column[np.isin(outcome.breakpoints.sample, members)] for column in outcome.breakpoints)
    )
    distinct = np.unique(breakpoints.boundary)
    firsts, ends = np.r_[0, distinct], np.r_[distinct, len(positions)]
    return {
        "segments": {
            "sample": names[segments.sample],
            "start": positions[segments.first],
            "end": positions[segments.end - 1],
            "n_probes": segments.end - segments.first,
            "log2": measured.levels[own],
            "n_observed": measured.observed[own],
            "log2_se": measured.errors[own],
            "start_low": positions[segments.low],
            "start_high": positions[segments.high],
            "log2_observed": measured.means[own],
            **_alleles(measured.alleles[own]),
        },
        "breakpoints": _breakpoints(breakpoints, segments, distinct, positions, names),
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


def _alleles(alleles: Floats) -> Columns:
    if not alleles.shape[1]:
        return {}
    n_het, maf = alleles.T
    state = np.select([maf < 0.5, maf == 0.5], ["imbalanced", "balanced"], "")
    return {"n_het": n_het, "maf": maf, "allelic_state": state}


def _breakpoints(
    breakpoints: Breakpoints,
    segments: SegmentLevels,
    distinct: Ints,
    positions: Ints,
    names: np.ndarray,
) -> Columns:
    has_data = np.isin(breakpoints.sample, segments.sample)
    order = np.lexsort([breakpoints.sample[has_data], breakpoints.boundary[has_data]])
    carriers = names[breakpoints.sample[has_data][order]].tolist()
    bounds = np.r_[
        breakpoints.boundary[has_data][order].searchsorted(distinct), len(order)
    ].tolist()
    return {
        "left_pos": positions[distinct - 1],
        "right_pos": positions[distinct],
        "n_carriers": np.diff(bounds),
        "carriers": [name_list(carriers[a:b]) for a, b in pairwise(bounds)],
    }
