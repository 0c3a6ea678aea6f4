"""One chromosome's fit, which improves in rounds."""

import numpy as np

from cghseg.core.arrays import Bounds, Floats, Ints
from cghseg.core.noise.shared import SharedNoise
from cghseg.core.noise.waves import Waves
from cghseg.core.refine.gaps import no_places
from cghseg.core.refine.places import SHARES, pool
from cghseg.core.refine.priors import Priors
from cghseg.core.refine.profiles import CUT, CutTable, Demand, Samples, fit_profiles
from cghseg.core.refine.segments import Cuts

SUSPECT = 0.05  # the odds of a step at a place, from which no noise is measured across it


class Fit:
    """The cuts of L x n tamed values, and the shared places and the noise that they imply."""

    def __init__(self, tamed: Floats, edges: Ints) -> None:
        self.tamed = self.cleaned = tamed
        self.edges = edges
        self.cuts: CutTable = np.empty(0, CUT)
        self.places = no_places(len(tamed))
        self.place_counts: Floats = np.zeros(len(SHARES))

    def clean(self, shared: SharedNoise) -> None:
        """Residuals are from the values' own means, so the noise cannot drift between rounds."""
        self.cleaned = shared.remove(self.tamed, self.bounds())

    def search(
        self, waves: Waves, priors: Priors, demand: Demand, leeway: Floats | float = 0.0
    ) -> None:
        """Fit each sample, given the places. Then, if asked, find the places, given the fits."""
        rates = priors.local_rates(self.cuts, len(self.edges))
        samples = Samples.of(waves, self.tamed.shape[1], priors.size, rates, leeway)
        profiles = fit_profiles(self.cleaned, self.edges, samples, self.places, self.cuts, demand)
        self.cuts = profiles.cuts
        if demand.pools:
            self.places, self.place_counts = pool(self.cleaned, samples, profiles, priors.places)

    def bounds(self) -> Bounds:
        return Bounds(self.cuts["sample"].copy(), self.cuts["edge"].copy())

    def suspected_bounds(self) -> Bounds:
        """The cuts, and the places at which a sample may have a step too faint to find."""
        sample, place = np.nonzero(self.places.odds > SUSPECT)
        sample, edge = np.c_[self.bounds(), [sample, self.places.edge[place]]]
        return Bounds(*np.divmod(np.unique(sample << 32 | edge), 1 << 32))

    def cuts_with_intervals(self) -> Cuts:
        """A cut at a shared place is no surer than the place itself."""
        sample, edge, low, high = (
            self.cuts[name].copy() for name in ("sample", "edge", "low", "high")
        )
        keys, wanted = 2 * self.places.edge + self.places.rises, 2 * edge + (self.cuts["step"] > 0)
        drawn = np.isin(wanted, keys) & (self.cuts["shared"] > 0.5)
        place = keys.searchsorted(wanted[drawn])
        low[drawn] = np.minimum(low[drawn], self.places.low[place])
        high[drawn] = np.maximum(high[drawn], self.places.high[place])
        return Cuts(sample, edge, low, high)
