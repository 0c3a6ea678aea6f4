"""What to expect of cuts before seeing a chromosome, as learnt from the rest of the genome."""

from dataclasses import dataclass

import numpy as np

from cghseg.core.arrays import Floats
from cghseg.core.refine.sample_search import CutTable
from cghseg.core.refine.shared_breakpoints import SHARES

# Each is the weight of a prior guess, as a number of cuts seen.
SIZE_GUESS = 3.0
RATE_GUESS = 8.0
LOCAL_GUESS = 5.0
PLACE_GUESS = 7.0
TYPICAL_STEP = 2.5  # noise SDs
SIZE_SCALE = 0.8  # the prior's scale, over the geometric mean of the steps
LEAST_CUTS = 0.35  # expected in any sample, however quiet the cohort
CROWDED = 0.004, 0.008  # cuts per edge, at which crowding sets in and is complete
PACKED = 0.006, 0.013  # likewise, for when the bursts that were measured are really events
SMALL_COHORT = 32  # samples; a larger one can show that it is quieter still


@dataclass(frozen=True)
class Priors:
    size: Floats  # L: the scale of each sample's steps
    rate: Floats  # L: of each sample's own cuts, per edge
    places: Floats  # per edge, for each share of carriers

    @classmethod
    def learn(cls, cuts: CutTable, places: Floats, sd: Floats, edges: int) -> "Priors":
        """From the cuts and the counts of places found at so many edges."""
        cuts = cuts[cuts["odds"] > 0]
        samples, sample = len(sd), cuts["sample"]
        counts = np.bincount(sample, minlength=samples)
        logs = np.bincount(sample, np.log(np.abs(cuts["step"]) / sd[sample] + 1e-3), samples)
        typical = (logs.sum() + SIZE_GUESS * np.log(TYPICAL_STEP)) / (len(cuts) + SIZE_GUESS)
        size = sd * np.exp((logs + SIZE_GUESS * typical) / (counts + SIZE_GUESS))

        own = np.bincount(sample, 1 - cuts["shared"], samples)
        expected = max(own.mean(), LEAST_CUTS * min(SMALL_COHORT / samples, 1) ** 2)
        rate = (own + RATE_GUESS) / (1 + RATE_GUESS / expected) / edges
        # A share that stands for under two carriers would only mimic the samples' own cuts.
        possible = SHARES * samples >= 1.5
        places = (np.maximum(places - 0.5, 0) + PLACE_GUESS / len(SHARES)) * possible
        return cls(SIZE_SCALE * size, rate, np.maximum(places / edges, 1e-300))

    @property
    def crowding(self) -> Floats:
        """From 0 to 1. Where cuts crowd, many are missed, and would pass for waves."""
        return np.interp(self.rate, CROWDED, (0, 1))

    @property
    def burst_share(self) -> Floats:
        """From 1 to 0: how much of each sample's heavy tails is noise, and not missed events."""
        return np.interp(self.rate, PACKED, (1, 0))

    def local_rates(self, cuts: CutTable, edges: int) -> Floats:
        """Each sample's rate on a chromosome, given its cuts there: one may be shattered.

        Two cuts are not counted, so that an event does not vouch for itself.
        """
        cuts = cuts[cuts["odds"] > 0]
        own = np.bincount(cuts["sample"], 1 - cuts["shared"], len(self.rate))
        return (np.maximum(own - 2, 0) + LOCAL_GUESS) / (edges + LOCAL_GUESS / self.rate)
