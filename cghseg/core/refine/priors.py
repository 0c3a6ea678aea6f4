"""The prior rate and size of breakpoints, which are estimated from the whole genome."""

from dataclasses import dataclass

import numpy as np

from cghseg.core.arrays import Floats
from cghseg.core.refine.sample_search import BreakpointTable
from cghseg.core.refine.shared_breakpoints import CARRIER_FRACTIONS
from cghseg.parameters import BreakpointParameters


@dataclass(frozen=True)
class Priors:
    neutral: Floats  # L: each sample's commonest level
    size: Floats  # L: the scale of each sample's steps
    rate: Floats  # L: the rate of each sample's private breakpoints, per boundary
    shared: Floats  # the rate of shared breakpoints, for each of the CARRIER_FRACTIONS
    scatter: Floats  # L: the SD of a step between two long segments of one copy number

    @classmethod
    def learn(
        cls,
        found: BreakpointTable,
        shared: Floats,
        neutral: Floats,
        sd: Floats,
        scatter: Floats,
        boundaries: int,
        params: BreakpointParameters,
    ) -> "Priors":
        """From the breakpoints and the counts of shared ones found at so many boundaries."""
        found = found[found["odds"] > 0]
        samples, sample, weight = len(sd), found["sample"], params.step_prior
        counts = np.bincount(sample, minlength=samples)
        logs = np.bincount(sample, np.log(np.abs(found["step"]) / sd[sample] + 1e-3), samples)
        typical = (logs.sum() + weight * np.log(params.typical_step)) / (len(found) + weight)
        size = sd * np.exp((logs + weight * typical) / (counts + weight))

        own = np.bincount(sample, 1 - found["shared"], samples)
        expected = max(own.mean(), params.min_expected * min(params.small_cohort / samples, 1) ** 2)
        rate = (own + params.rate_prior) / (1 + params.rate_prior / expected) / boundaries
        # A fraction that stands for under two carriers would only mimic private breakpoints.
        possible = CARRIER_FRACTIONS * samples >= 1.5
        shared = np.maximum(shared - 0.5, 0) + params.shared_prior / len(CARRIER_FRACTIONS)
        shared = np.maximum(shared * possible / boundaries, 1e-300)
        return cls(neutral, params.step_scale * size, rate, shared, scatter)

    def local_rates(
        self, found: BreakpointTable, boundaries: int, params: BreakpointParameters
    ) -> Floats:
        """Each sample's rate on a chromosome, given its breakpoints there: one may be shattered.

        Two breakpoints are not counted, so that an event does not vouch for itself.
        """
        found, weight = found[found["odds"] > 0], params.chromosome_prior
        own = np.bincount(found["sample"], 1 - found["shared"], len(self.rate))
        return (np.maximum(own - 2, 0) + weight) / (boundaries + weight / self.rate)


def level_scatter(found: BreakpointTable, sd: Floats, params: BreakpointParameters) -> Floats:
    """Each sample's scatter of levels, as a fraction of its typical step.

    That is the geometric mean of its steps, weighted by their log odds. Steps that are only waves
    have low odds, and so count for little.
    """
    samples, guess = len(sd), np.minimum(params.scatter_step, params.scatter_step_sds * sd)
    weights = found["odds"].clip(0, params.certain_log_odds)
    logs = np.bincount(found["sample"], weights * np.log(np.abs(found["step"]) + 1e-4), samples)
    total = np.bincount(found["sample"], weights, samples) + params.scatter_prior
    typical = np.exp((logs + params.scatter_prior * np.log(guess)) / total)
    return np.minimum(params.scatter_per_step * typical, params.max_step_scatter)
