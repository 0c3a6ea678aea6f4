"""One chromosome's fit, which improves in rounds."""

import numpy as np

from cghseg.core.arrays import Floats, Ints
from cghseg.core.jit import kernel
from cghseg.core.noise.shared import SharedNoise
from cghseg.core.noise.waves import Waves
from cghseg.core.refine.gaps import no_places
from cghseg.core.refine.places import SHARES, pool
from cghseg.core.refine.priors import Priors
from cghseg.core.refine.profiles import CUT, CutTable, Samples, fit_profiles
from cghseg.core.refine.segments import Cuts

LENIENCE = 5.0
POOL_TAILS = 1.0


class Fit:
    """The cuts of L x n tamed values, and the shared places and the noise that they imply."""

    def __init__(self, tamed: Floats, edges: Ints) -> None:
        self.tamed = self.cleaned = tamed
        self.edges = edges
        self.cuts: CutTable = np.empty(0, CUT)
        self.places = no_places(len(tamed))
        self.place_counts: Floats = np.zeros(len(SHARES))

    def residuals(self) -> Floats:
        """From the values' own means, so that the shared noise cannot drift from round to round."""
        return _residuals(self.tamed, self.cuts)

    def clean(self, shared: SharedNoise) -> None:
        self.cleaned = self.tamed - shared.predict(self.residuals())

    def search(self, waves: Waves, priors: Priors, pools: bool, bar: float, sensitivity: float = 1.0) -> None:
        """Fit each sample, given the places. If it `pools`, find the places, given the fits."""
        rates = priors.local_rates(self.cuts, len(self.edges))
        samples = Samples.of(waves, self.tamed.shape[1], priors.size, rates)
        profiles = fit_profiles(
            self.cleaned, self.edges, samples, self.places, self.cuts, bar, LENIENCE, sensitivity
        )
        self.cuts = profiles.cuts
        if pools:
            self.places, self.place_counts = pool(self.cleaned, samples._replace(tails=samples.tails * POOL_TAILS), profiles, priors.places)

    def cuts_with_intervals(self) -> Cuts:
        """A cut at a shared place is no surer than the place itself."""
        sample, edge, low, high = (self.cuts[name].copy() for name in Cuts._fields)
        keys, wanted = 2 * self.places.edge + self.places.rises, 2 * edge + (self.cuts["step"] > 0)
        drawn = np.isin(wanted, keys) & (self.cuts["shared"] > 0.5)
        place = keys.searchsorted(wanted[drawn])
        low[drawn] = np.minimum(low[drawn], self.places.low[place])
        high[drawn] = np.maximum(high[drawn], self.places.high[place])
        return Cuts(sample, edge, low, high)


@kernel
def _residuals(values: Floats, cuts: CutTable) -> Floats:
    residuals, k = np.empty(values.shape), 0
    for j in range(len(values)):
        first = 0
        while first < values.shape[1]:
            end, total, count = values.shape[1], 0.0, 0
            if k < len(cuts) and cuts[k].sample == j:
                end, k = cuts[k].edge, k + 1
            for i in range(first, end):
                seen = values[j, i] == values[j, i]
                total, count = total + (values[j, i] if seen else 0.0), count + seen
            level = total / count
            for i in range(first, end):
                residuals[j, i] = values[j, i] - level
            first = end
    return residuals
