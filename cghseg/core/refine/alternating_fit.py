"""One chromosome's fit, in which the breakpoints and the noise are estimated alternately."""

from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.core.noise import outliers
from cghseg.core.noise.alleles import Mirrored
from cghseg.core.noise.model import Weighted, per_sample, shared_part, weigh
from cghseg.core.noise.shared import SharedNoise
from cghseg.core.noise.waves import Waves
from cghseg.core.refine import shared_breakpoints
from cghseg.core.refine.priors import Priors
from cghseg.core.refine.sample_search import (
    BREAKPOINT,
    BreakpointTable,
    SharedBreakpoints,
    search_samples,
)
from cghseg.core.refine.segment_levels import Breakpoints, SegmentLevels
from cghseg.core.refine.step_evidence import SAMPLE
from cghseg.parameters import Parameters


class Known(NamedTuple):
    """What a stored reference knows of some probes, in place of what a cohort would show."""

    noise: Floats  # L x n: the shared noise
    odds: Floats  # n x 2: of a fall and of a rise before each probe
    single: Flags  # n x 2: whether an event of that probe alone recurs


class Observed(NamedTuple):
    """Some samples on one chromosome, or part of one."""

    values: Floats  # L x n
    weights: Floats | None  # L x n, if the files give any
    boundaries: Ints  # 0, n, and the rows between at which a segment may start
    known: Known | None = None
    alleles: Mirrored | None = None  # of the tumours


class Fit:
    """The breakpoints of L x n values, and the shared breakpoints and the noise that they imply.

    The rows after the first `tumours` are normals. They get no breakpoints, so all of theirs is
    noise.
    """

    def __init__(self, observed: Observed, sd: Floats, tumours: int, params: Parameters) -> None:
        self.params, self.known = params, observed.known
        values = np.ascontiguousarray(observed.values, np.float32)
        self.given, self.tumours = observed.weights, tumours
        self.allowed: Flags = np.zeros(values.shape[1] + 1, bool)
        self.allowed[observed.boundaries] = True
        self.raw = Weighted.first_guess(values, sd, self.given, tumours, params.noise)
        self.cleaned = self.winsorised = self.raw
        self.levels: Floats = values  # as of the last residuals
        self.breakpoints: BreakpointTable = np.empty(0, BREAKPOINT)
        self.shared = SharedBreakpoints.none(tumours)
        if observed.known:
            at, rises = np.nonzero(observed.known.odds * self.allowed[:-1, None])
            odds = np.tile(observed.known.odds[at, rises], (tumours, 1))
            self.shared = SharedBreakpoints(at.copy(), rises.copy(), odds)
        self.allele_sd = np.ones(tumours)
        self.alleles = Weighted(*np.empty((2, 0, 0), np.float32))
        if alleles := observed.alleles:
            self.allele_sd = np.nan_to_num(alleles.sd, nan=1.0)
            scores = alleles.winsorised(params.alleles.outlier_limit) / per_sample(self.allele_sd)
            self.alleles = Weighted(
                *(np.ascontiguousarray(own, np.float32) for own in (scores, alleles.counts))
            )
        self.first_pass: BreakpointTable | None = None
        self.shared_counts: Floats = np.zeros(len(shared_breakpoints.CARRIER_FRACTIONS))

    def scores(self, sd: Floats) -> Floats:
        """Residuals from the values' own means, so that no level can drift between passes."""
        data = Weighted(self.raw.values, self.cleaned.weights)
        limits = self.params.breakpoints.huber_limit * sd
        self.levels = SegmentLevels.between(self.intervals(), data, limits).at_probes()
        return self.raw.scores(self.levels, sd, self.params.noise.residual_limit)

    def clean(self, shared: SharedNoise, raw_sd: Floats) -> None:
        """Remove the probes' offsets and the shared noise."""
        scores = self.scores(raw_sd)
        if self.known:
            noise = self.known.noise
        else:
            noise = shared_part(scores, self.raw.weights, shared, raw_sd, self.params.noise)
        self.cleaned = self.cleaned._replace(values=self.raw.values - noise)

    def weigh(self, sd: Floats) -> None:
        """Weigh each probe by what is left of the other samples' residuals."""
        scores = (self.cleaned.values - self.levels) / per_sample(sd)
        self.cleaned = self.cleaned._replace(weights=weigh(scores, self.given, self.params.noise))

    def winsorise(self, sd: Floats, inverse_df: Floats) -> None:
        """Beside a breakpoint the running median lags, so a value between the levels is kept."""
        values, weights = self.cleaned
        self.winsorised = Weighted(
            outliers.winsorise(values, weights, sd, inverse_df, self.params.noise), weights
        )
        sample, boundary = self.breakpoints["sample"], self.breakpoints["boundary"]
        levels = np.sort(self.levels[sample, [boundary - 1, boundary]], axis=0)
        for cells in (sample, boundary - 1), (sample, boundary):
            both = np.array([self.winsorised.values[cells], values[cells].clip(*levels)])
            self.winsorised.values[cells] = np.choose(
                np.abs(both - values[cells]).argmin(axis=0), both
            )

    def search(
        self,
        waves: Waves,
        priors: Priors,
        *,
        pools: bool = False,
        threshold: float = 0.0,
        sensitivity: float = 1.0,
    ) -> None:
        """Fit each sample, given the shared breakpoints. If it `pools`, then find those afresh."""
        data = Weighted(*(part[: self.tumours] for part in self.winsorised))
        waves, params = waves.first(self.tumours), self.params.breakpoints
        widths = 2 ** np.arange(data.values.shape[1].bit_length())
        variances = waves.contrast_variance(widths)
        samples = np.empty(self.tumours, SAMPLE)
        samples["white"], samples["long_run"] = waves.white, waves.long_run
        samples["variance"], samples["neighbours"] = waves.white + waves.wave, variances[:, 0]
        samples["reach"] = np.ceil(params.near_flank * waves.theta / (1 - waves.theta**2))
        samples["local_prior"] = params.local_noise_prior
        samples["local_ratio"] = params.local_noise_ratio
        samples["scatter"], samples["size"] = priors.scatter**2, priors.size
        samples["neutral"], samples["level_scatter"] = priors.neutral, params.scatter_per_level
        samples["max_level_scatter"] = params.max_level_scatter
        samples["rate"] = priors.local_rates(self.breakpoints, int(self.allowed.sum()), params)
        samples["threshold"], samples["sensitivity"] = threshold, sensitivity
        alleles = self.params.alleles
        samples["allele_size"] = alleles.step_size / self.allele_sd
        samples["allele_scatter"] = (alleles.step_scatter / self.allele_sd) ** 2
        samples["imbalance_scatter"], samples["linkage"] = (
            alleles.scatter_per_imbalance,
            alleles.linkage,
        )
        samples["allele_prior"], samples["in_both"] = alleles.variance_prior, alleles.in_both
        variances /= sensitivity
        found = search_samples(
            data, self.alleles, self.allowed, samples, variances, self.shared, params
        )
        self.breakpoints = found.breakpoints
        if self.first_pass is None:
            self.first_pass = found.breakpoints
        if pools and self.tumours > 1:
            self.shared, self.shared_counts = shared_breakpoints.pool(
                data, samples, found, priors.shared, params
            )

    def intervals(self) -> Breakpoints:
        return Breakpoints(*(self.breakpoints[name].copy() for name in Breakpoints._fields))

    def stretches(self) -> Ints:
        """L x n numbers of the stretches within which noise is measured.

        They end at the breakpoints of the latest pass, at shared ones that may hide a faint step,
        and always at those of the first pass. So an event that a later pass misses cannot raise
        the estimate of the noise, and thereby hide others.
        """
        starts = np.zeros(self.raw.values.shape, np.int32)
        for found in self.breakpoints, self.first_pass:
            if found is not None:
                starts[found["sample"], found["boundary"]] = 1
        sample, column = np.nonzero(self.shared.odds > self.params.breakpoints.suspect_odds)
        starts[sample, self.shared.boundary[column]] = 1
        return starts.cumsum(axis=1, dtype=np.int32)
