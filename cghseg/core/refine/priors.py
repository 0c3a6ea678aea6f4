"""The prior rate and size of breakpoints, which are estimated from the whole genome."""

from dataclasses import dataclass

import numpy as np

from cghseg.core.arrays import Floats
from cghseg.core.refine.sample_search import BreakpointTable
from cghseg.core.refine.shared_breakpoints import CARRIER_FRACTIONS
from cghseg.parameters import BreakpointParameters


@dataclass(frozen=True)
class Priors:
    size: Floats  # L: the scale of each sample's steps
    rate: Floats  # L: of each sample's own breakpoints, per boundary
    shared: Floats  # per boundary, for each share of carriers

    @classmethod
    def learn(
        cls,
        breakpoints: BreakpointTable,
        shared: Floats,
        sd: Floats,
        boundaries: int,
        params: BreakpointParameters,
    ) -> "Priors":
        """From the breakpoints and the counts of shared ones found at so many boundaries."""
        breakpoints = breakpoints[breakpoints["odds"] > 0]
        samples, sample = len(sd), breakpoints["sample"]
        counts = np.bincount(sample, minlength=samples)
        logs = np.bincount(sample, np.log(np.abs(breakpoints["step"]) / sd[sample] + 1e-3), samples)
        typical = (logs.sum() + params.step_prior * np.log(params.typical_step)) / (
            len(breakpoints) + params.step_prior
        )
        size = sd * np.exp((logs + params.step_prior * typical) / (counts + params.step_prior))

        own = np.bincount(sample, 1 - breakpoints["shared"], samples)
        expected = max(own.mean(), params.min_expected * min(params.small_cohort / samples, 1) ** 2)
        rate = (own + params.rate_prior) / (1 + params.rate_prior / expected) / boundaries
        # A share that stands for under two carriers would only mimic the samples' own breakpoints.
        possible = CARRIER_FRACTIONS * samples >= 1.5
        shared = (
            np.maximum(shared - 0.5, 0) + params.shared_prior / len(CARRIER_FRACTIONS)
        ) * possible
        return cls(params.step_scale * size, rate, np.maximum(shared / boundaries, 1e-300))

    def crowding(self, params: BreakpointParameters) -> Floats:
        """From 0 to 1. Where breakpoints crowd, many are missed, and would pass for waves."""
        return np.interp(self.rate, (params.crowded_rate, 2 * params.crowded_rate), (0, 1))

    def tail_share(self, params: BreakpointParameters) -> Floats:
        """From 1 to 0: how much of each sample's heavy tails is noise, and not missed events."""
        return np.interp(self.rate, (params.packed_rate, params.fully_packed_rate), (1, 0))

    def local_rates(
        self, breakpoints: BreakpointTable, boundaries: int, params: BreakpointParameters
    ) -> Floats:
        """Each sample's rate on a chromosome, given its breakpoints there: one may be shattered.

        Two breakpoints are not counted, so that an event does not vouch for itself.
        """
        breakpoints = breakpoints[breakpoints["odds"] > 0]
        own = np.bincount(breakpoints["sample"], 1 - breakpoints["shared"], len(self.rate))
        return (np.maximum(own - 2, 0) + params.chromosome_prior) / (
            boundaries + params.chromosome_prior / self.rate
        )
