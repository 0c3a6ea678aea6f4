"""The prior rate and size of breakpoints, which are estimated from the whole genome."""

from dataclasses import dataclass

import numpy as np

from cghseg.core.arrays import LEAST_SD, Floats
from cghseg.core.refine.sample_search import BreakpointTable
from cghseg.core.refine.shared_breakpoints import CARRIER_FRACTIONS
from cghseg.parameters.breakpoints import BreakpointParameters


@dataclass(frozen=True)
class Priors:
    neutral: Floats  # L: each sample's neutral level
    size: Floats  # L: the scale of each sample's steps
    rate: Floats  # L: the rate of each sample's private breakpoints, per boundary
    shared: Floats  # the rate of shared breakpoints, for each of the CARRIER_FRACTIONS
    scatter: Floats  # L: the SD of a step between two long segments of one copy number

    @classmethod
    def learn(
        cls,
        breakpoints: BreakpointTable,
        shared: Floats,
        neutral: Floats,
        sd: Floats,
        scatter: Floats,
        boundaries: int,
        params: BreakpointParameters,
    ) -> "Priors":
        """From the breakpoints and the counts of shared ones found at so many boundaries."""
        breakpoints = breakpoints[breakpoints["odds"] > 0]
        samples, sample, weight = len(sd), breakpoints["sample"], params.prior_breakpoints
        counts = np.bincount(sample, minlength=samples)
        steps = (np.abs(breakpoints["step"]) + LEAST_SD) / sd[sample]
        logs = np.bincount(sample, np.log(steps), samples)
        typical = (logs.sum() + weight * np.log(params.typical_step)) / (len(breakpoints) + weight)
        size = sd * np.exp((logs + weight * typical) / (counts + weight))

        private = np.bincount(sample, 1 - breakpoints["shared"], samples)
        least = params.min_expected * min(params.small_cohort / samples, 1) ** 2
        expected = max(private.mean(), least)
        rate = (private + weight) / (1 + weight / expected) / boundaries
        # A fraction that stands for one carrier or none would only mimic private breakpoints.
        possible = CARRIER_FRACTIONS * samples > 1
        shared = np.maximum(shared - 0.5, 0) + params.shared_prior / len(CARRIER_FRACTIONS)
        shared = np.maximum(shared * possible / boundaries, 1e-300)
        return cls(neutral, size, rate, shared, scatter)

    def local_rates(
        self, breakpoints: BreakpointTable, boundaries: int, params: BreakpointParameters
    ) -> Floats:
        """Each sample's rate on a chromosome, given its breakpoints there: one may be shattered.

        Two breakpoints are not counted, so that an event does not vouch for itself.
        """
        breakpoints, weight = breakpoints[breakpoints["odds"] > 0], params.prior_breakpoints
        private = np.bincount(breakpoints["sample"], 1 - breakpoints["shared"], len(self.rate))
        return (np.maximum(private - 2, 0) + weight) / (boundaries + weight / self.rate)


def step_scatter(breakpoints: BreakpointTable, sd: Floats, params: BreakpointParameters) -> Floats:
    """Each sample's scatter of levels, as a fraction of its typical step in the first pass.

    That is the geometric mean of its steps, weighted by their log odds, so that waves count for
    little. The prior guess weighs as much as one clear step.
    """
    sample, weights = breakpoints["sample"], breakpoints["odds"].clip(0, None)
    logs = np.bincount(sample, weights * np.log(np.abs(breakpoints["step"]) + LEAST_SD), len(sd))
    logs = logs + params.clear_log_odds * np.log(params.typical_step * sd)
    typical = np.exp(logs / (np.bincount(sample, weights, len(sd)) + params.clear_log_odds))
    return np.minimum(params.scatter_per_step * typical, params.step_scatter)
