"""Per-sample refinement of the joint breakpoints."""

import numpy as np

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.core.noise.model import NoiseModel
from cghseg.core.noise.outliers import CLIP
from cghseg.core.refine.cuts import Cuts
from cghseg.core.refine.joint import joint_breakpoints
from cghseg.core.refine.pooling import Prices, pool
from cghseg.core.refine.profile import search_profiles

LEVEL_CLIP = 4.0  # noise SDs; the most that one value can pull at its level
ROUNDS = 2  # More change almost nothing.
FIRST_COST = 8.0  # of a cut at a joint breakpoint, while the shared noise is still in


def refined_fit(
    values: Floats,
    edges: Ints,
    noise: NoiseModel,
    events: tuple[Ints, Flags],
    sensitivity: float = 1.0,
    exact: bool = False,
) -> tuple[Cuts, Floats]:
    """The cuts and the L x n levels, given the cohort's one-probe events and who may carry them."""
    cuts, cleaned = refine(values, edges, noise, sensitivity, exact)
    np.subtract(values, cleaned, out=cleaned)
    limits = LEVEL_CLIP * noise.outliers.sd
    levels = cuts.fit(cleaned, limits)
    probes, carried = events
    unexplained = np.abs(values[:, probes] - levels[:, probes]) > CLIP * noise.outliers.sd[:, None]
    carried = carried & unexplained
    if not carried.any():
        return cuts, levels
    sample, column = np.nonzero(carried)  # Their recurrence must not pass for shared noise.
    cleaned[sample, probes[column]] = values[sample, probes[column]]
    cuts = cuts.with_single_probes(probes, carried, values)
    return cuts, cuts.fit(cleaned, limits)


def refine(
    values: Floats, edges: Ints, noise: NoiseModel, sensitivity: float = 1.0, exact: bool = False
) -> tuple[Cuts, Floats]:
    """Each sample's cuts in L x n values, and the shared noise to subtract from the values."""
    joint = joint_breakpoints(values, edges, noise, sensitivity, exact)
    tamed = noise.outliers.tame(values, sensitivity)
    prices = Prices.of(len(values), values.shape[1], sensitivity)
    private, cheapest = prices.next_carrier[[0, -1]]
    at_joint = np.ones((len(values), len(joint)))

    def shared_noise(cuts: Cuts) -> Floats:
        residuals = cuts.fit(tamed)
        return noise.shared.predict(np.subtract(tamed, residuals, out=residuals))

    # Events are fitted before any noise is removed, so that a shared one is not taken for noise.
    costs = at_joint * FIRST_COST / sensitivity
    cuts = pool(search_profiles(tamed, noise.raw, edges, joint, costs, private), prices, False)
    for turn in range(ROUNDS):
        places, costs = cuts.places, prices.next_carrier[cuts.carried.sum(axis=0) - cuts.carried]
        if turn == 0:
            places, costs = np.r_[places, joint], np.c_[costs, at_joint * cheapest]
        found = search_profiles(
            tamed - shared_noise(cuts), noise.own, edges, places, costs, private
        )
        cuts = pool(found, prices)
    return cuts, shared_noise(cuts)
