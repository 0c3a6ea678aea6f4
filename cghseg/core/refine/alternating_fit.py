"""One chromosome's fit, in which the breakpoints and the noise are estimated alternately."""

from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.core.noise import model, outliers
from cghseg.core.noise.alleles import Mirrored
from cghseg.core.noise.medians import running_median
from cghseg.core.noise.model import Weighted
from cghseg.core.noise.shared import SharedNoise
from cghseg.core.noise.waves import Waves
from cghseg.core.refine.priors import Priors
from cghseg.core.refine.sample_search import BREAKPOINT, SampleSearch, SharedBreakpoints
from cghseg.core.refine.segment_levels import Breakpoints, SegmentLevels
from cghseg.core.refine.shared_breakpoints import carrier_odds, likely_positions, weigh_positions
from cghseg.core.refine.step_evidence import SAMPLE
from cghseg.parameters import Parameters


class Known(NamedTuple):
    """What other samples say of some probes: a cohort, a patient's samples, or a reference."""

    noise: Floats  # L x n: the probes' offsets and the shared noise
    weights: Floats  # L x n
    shared: SharedBreakpoints
    # n x 2: the residual, in SDs, from which a loss and a gain of that probe alone is an event
    single_probe_limits: Floats


class Observed(NamedTuple):
    """Some samples on one chromosome, or part of one."""

    values: Floats  # L x n
    weights: Floats | None  # L x n, if the files give any
    boundaries: Ints  # 0, n, and the rows between at which a segment may start
    alleles: Mirrored | None = None  # of the tumours


class AlternatingFit:
    """The breakpoints of L x n values, and the shared breakpoints and the noise that they imply.

    The rows after the first `tumours` are normals. They get no breakpoints, so all of theirs is
    noise.
    """

    def __init__(self, observed: Observed, sd: Floats, tumours: int, params: Parameters) -> None:
        self.params = params
        values = np.ascontiguousarray(observed.values, np.float32)
        self.given, self.tumours = observed.weights, tumours
        self.allowed: Flags = np.zeros(values.shape[1] + 1, bool)
        self.allowed[observed.boundaries] = True
        self.medians = running_median(values)  # of the cleaned values
        weights = model.first_weights(values - self.medians, sd, self.given, tumours, params.noise)
        self.raw = Weighted(values, weights)
        self.cleaned = self.winsorised = self.raw
        self.levels: Floats = values  # as of the last residuals
        self.breakpoints = np.empty(0, BREAKPOINT)
        self.shared = SharedBreakpoints.none(tumours)
        self.allele_sd = np.ones(tumours)
        self.alleles = Weighted(*np.empty((2, 0, 0), np.float32))
        if alleles := observed.alleles:
            self.allele_sd = np.nan_to_num(alleles.sd, nan=1.0)
            mirrored = alleles.winsorised(params.alleles.outlier_limit)
            scores = mirrored / model.per_sample(self.allele_sd)
            self.alleles = Weighted(scores.astype(np.float32), alleles.counts.astype(np.float32))
        self.support: Floats = np.zeros(len(self.allowed))  # see `SampleSearch.run`
        self.samples = np.empty(tumours, SAMPLE)  # as of the last search
        for name, value in (vars(params.breakpoints) | vars(params.alleles)).items():
            self.samples[name] = value
        self.first_pass: np.ndarray | None = None  # the breakpoints of the first search

    def update_levels(self, sd: Floats) -> Floats:
        """The segments' means of the values as read, so that no level can drift between passes."""
        data = Weighted(self.raw.values, self.cleaned.weights)
        limits = self.params.breakpoints.huber_limit * sd
        self.levels = SegmentLevels.between(self.intervals(), data, limits).at_probes()
        return self.levels

    def scores(self, sd: Floats) -> Floats:
        """The clipped residuals from those means, in SDs."""
        levels = self.update_levels(sd)
        return model.clipped_scores(self.raw, levels, sd, self.params.noise.outlier_limit)

    def known_from_residuals(self, shared: SharedNoise, raw_sd: Floats, sd: Floats) -> Known:
        """What the samples' residuals from their current segments say of each other's noise.

        Residuals are taken within segments, so removing that noise cannot move a long one's level.
        """
        params = self.params.noise
        noise = model.shared_part(self.scores(raw_sd), self.raw.weights, shared, raw_sd, params)
        scores = (self.raw.values - noise - self.levels) / model.per_sample(sd)
        weights = model.weigh(scores, self.given, params)
        return Known(noise, weights, self.shared, np.full((noise.shape[1], 2), np.inf))

    def use(self, known: Known, sd: Floats, inverse_df: Floats) -> None:
        """Clean, weigh and winsorise the values for the next search."""
        self.cleaned = Weighted(self.raw.values - known.noise, known.weights)
        self.shared, self.medians = known.shared, running_median(self.cleaned.values)
        self.winsorise(sd, inverse_df)

    def winsorise(self, sd: Floats, inverse_df: Floats) -> None:
        """Beside a breakpoint the running median lags, so a value between the levels is kept."""
        values, weights = self.cleaned
        params = self.params.noise
        winsorised = outliers.winsorise(self.cleaned, self.medians, sd, inverse_df, params)
        self.winsorised = Weighted(winsorised, weights)
        sample, boundary = self.breakpoints["sample"], self.breakpoints["boundary"]
        levels = np.sort(self.levels[sample, [boundary - 1, boundary]], axis=0)
        for cells in (sample, boundary - 1), (sample, boundary):
            both = np.array([winsorised[cells], values[cells].clip(*levels)])
            winsorised[cells] = np.choose(np.abs(both - values[cells]).argmin(axis=0), both)

    def search(
        self, waves: Waves, priors: Priors, threshold: float = 0.0, sensitivity: Floats | int = 1
    ) -> None:
        """Fit each sample, given the shared breakpoints."""
        waves, params = waves.first(self.tumours), self.params.breakpoints
        widths = 2 ** np.arange((len(self.allowed) - 1).bit_length())
        variances = waves.contrast_variance(widths)
        samples = self.samples
        samples["white"], samples["long_run"] = waves.white, waves.long_run
        samples["variance"], samples["neighbours"] = waves.white + waves.wave, variances[:, 0]
        samples["reach"] = np.ceil(params.near_flank * waves.theta / (1 - waves.theta**2))
        samples["scatter"], samples["step_scale"] = priors.scatter**2, priors.size
        samples["neutral"] = priors.neutral
        samples["rate"] = priors.local_rates(self.breakpoints, int(self.allowed.sum()), params)
        samples["threshold"], samples["sensitivity"] = threshold, sensitivity
        samples["allele_size"] = self.params.alleles.step_size / self.allele_sd
        variances /= samples["sensitivity"][:, None]
        given = self._tumours, self.alleles, self.allowed, samples, variances, self.shared
        self.breakpoints, self.support = SampleSearch(*given).run()
        if self.first_pass is None:
            self.first_pass = self.breakpoints

    def pool(self, rates: Floats, positions: Ints | None = None) -> Floats:
        """Find the shared breakpoints after a search, and count those of each carrier fraction.

        They are sought at the `positions`, or else where several samples may step.
        """
        if self.tumours == 1:
            return np.zeros(len(rates))
        if positions is None:
            positions = likely_positions(self.support, self.params.breakpoints)
        samples = self.samples.copy()
        samples["scatter"] = 0  # The scatter of levels does not make samples step at one position.
        evidence = weigh_positions(self._tumours, samples, self.breakpoints, positions)
        odds, counts = carrier_odds(evidence, rates)
        self.shared = SharedBreakpoints.of(positions, odds)
        return counts

    @property
    def _tumours(self) -> Weighted:
        return Weighted(*(part[: self.tumours] for part in self.winsorised))

    def intervals(self) -> Breakpoints:
        return Breakpoints(*(self.breakpoints[name].copy() for name in Breakpoints._fields))

    def stretches(self) -> Ints:
        """L x n numbers of the stretches within which noise is measured.

        They end at the breakpoints of the latest pass, at shared ones that may hide a faint step,
        and always at those of the first pass. So an event that a later pass misses cannot raise
        the estimate of the noise, and thereby hide others.
        """
        starts = np.zeros(self.raw.values.shape, np.int32)
        for breakpoints in self.breakpoints, self.first_pass:
            if breakpoints is not None:
                starts[breakpoints["sample"], breakpoints["boundary"]] = 1
        sample, column = np.nonzero(self.shared.odds > self.params.breakpoints.suspect_odds)
        starts[sample, self.shared.boundary[column]] = 1
        return starts.cumsum(axis=1, dtype=np.int32)
