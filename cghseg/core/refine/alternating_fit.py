"""One chromosome's fit, which improves in rounds: the cuts, then the noise, then the cuts again."""

from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.core.noise import outliers
from cghseg.core.noise.model import Weighted, per_sample, shared_part, weigh
from cghseg.core.noise.shared import SharedNoise
from cghseg.core.noise.waves import Waves
from cghseg.core.refine import shared_breakpoints
from cghseg.core.refine.priors import Priors
from cghseg.core.refine.sample_search import CUT, CutTable, Places, fit_profiles
from cghseg.core.refine.segment_levels import Cuts, Segments
from cghseg.core.refine.step_evidence import SAMPLE

LOCAL = 10  # probes; what the genome's noise counts for, against that of a step's own flanks
SCATTER = 0.013  # in log2; the SD of a step between two stretches of one state
REACH = 1.6  # of the near flanks, in lengths of the wave
SUSPECT = 0.15  # the odds of a step at a place, from which no noise is measured across it


class Observed(NamedTuple):
    """Some samples on one chromosome, or part of one."""

    values: Floats  # L x n
    weights: Floats | None  # L x n, if the files give any
    edges: Ints  # 0, n, and the rows between at which a segment may start


class Fit:
    """The cuts of L x n values, and the shared places and the noise that they imply.

    The rows after the first `tumours` are normals. They get no cuts, so all of theirs is noise.
    """

    def __init__(self, observed: Observed, sd: Floats, tumours: int) -> None:
        values = np.ascontiguousarray(observed.values, np.float32)
        self.given, self.tumours = observed.weights, tumours
        self.allowed: Flags = np.zeros(values.shape[1] + 1, bool)
        self.allowed[observed.edges] = True
        self.raw = Weighted.first_guess(values, sd, self.given)
        self.cleaned = self.winsorised = self.raw
        self.levels: Floats = values  # as of the last residuals
        self.cuts: CutTable = np.empty(0, CUT)
        self.places = Places.none(tumours)
        self.place_counts: Floats = np.zeros(len(shared_breakpoints.SHARES))

    def scores(self, sd: Floats) -> Floats:
        """Residuals from the values' own means, so that no level can drift between rounds."""
        data = Weighted(self.raw.values, self.cleaned.weights)
        self.levels = Segments.between(self.intervals(), data, sd).at_probes()
        return self.raw.scores(self.levels, sd)

    def clean(self, shared: SharedNoise, raw_sd: Floats) -> None:
        """Remove the probes' offsets and the shared noise."""
        noise = shared_part(self.scores(raw_sd), self.raw.weights, shared, raw_sd)
        self.cleaned = self.cleaned._replace(values=self.raw.values - noise)

    def weigh(self, sd: Floats) -> None:
        """Weigh each probe by what is left of the other samples' residuals."""
        scores = (self.cleaned.values - self.levels) / per_sample(sd)
        self.cleaned = self.cleaned._replace(weights=weigh(scores, self.given))

    def winsorise(self, sd: Floats, heaviness: Floats) -> None:
        """Beside a cut the running median lags, so there a value between the levels stands."""
        values, weights = self.cleaned
        self.winsorised = Weighted(outliers.winsorise(values, weights, sd, heaviness), weights)
        sample, edge = self.cuts["sample"], self.cuts["edge"]
        levels = np.sort(self.levels[sample, [edge - 1, edge]], axis=0)
        for cells in (sample, edge - 1), (sample, edge):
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
        bar: Floats | float = 0.0,
        sensitivity: float = 1.0,
    ) -> None:
        """Fit each sample, given the places. Then, if asked, find the places, given the fits."""
        data, waves = (
            Weighted(*(part[: self.tumours] for part in self.winsorised)),
            waves.first(self.tumours),
        )
        samples = np.empty(self.tumours, SAMPLE)
        samples["white"], samples["long_run"] = waves.white, waves.long_run
        samples["variance"] = waves.white + waves.wave
        samples["reach"] = np.ceil(REACH * waves.theta / (1 - waves.theta**2))
        samples["local"], samples["scatter"] = LOCAL, SCATTER**2
        samples["bursts"], samples["size"] = waves.tails * priors.burst_share, priors.size
        samples["rate"] = priors.local_rates(self.cuts, int(self.allowed.sum()))
        samples["bar"], samples["sensitivity"] = bar, sensitivity
        widths = 2 ** np.arange(data.values.shape[1].bit_length())
        variances = waves.contrast_variance(widths) / sensitivity
        profiles = fit_profiles(data, self.allowed, samples, variances, self.places)
        self.cuts = profiles.cuts
        if pools:
            self.places, self.place_counts = shared_breakpoints.pool(
                data, samples, profiles, priors.places
            )

    def intervals(self) -> Cuts:
        return Cuts(*(self.cuts[name].copy() for name in Cuts._fields))

    def stretches(self) -> Ints:
        """L x n numbers of the stretches between cuts and places that may hide a faint step."""
        starts = np.zeros(self.raw.values.shape, np.int32)
        starts[self.cuts["sample"], self.cuts["edge"]] = 1
        sample, place = np.nonzero(self.places.odds > SUSPECT)
        starts[sample, self.places.edge[place]] = 1
        return starts.cumsum(axis=1, dtype=np.int32)
