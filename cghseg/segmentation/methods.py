"""Running the chosen method on one group's values along one chromosome or arm."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from cghseg.core.arrays import Flags, Floats, Ints, allowed_edges
from cghseg.core.noise.model import NoiseModel
from cghseg.core.refine.cuts import Cuts
from cghseg.core.refine.joint import joint_breakpoints, joint_scores
from cghseg.core.refine.refined import refined_fit
from cghseg.core.search.dynmkw import dynmkw, fit_count, most_breakpoints
from cghseg.core.search.scores import whitened_ranks
from cghseg.core.search.screen import EXACT_UP_TO
from cghseg.core.search.significance import degeneracy
from cghseg.data.settings import Settings

MIN_SIZE = 2


@dataclass
class Outcome:
    cuts: Cuts
    levels: Floats  # L x n
    status: dict[str, Any]  # for run.json
    statistics: Floats = field(default_factory=lambda: np.empty(0))


def run_method(
    values: Floats,
    positions: Ints,
    settings: Settings,
    noise: NoiseModel | None,
    events: tuple[Ints, Flags],
) -> Outcome:
    """Segment L x n values. `noise` is None for the paper's method."""
    edges = allowed_edges(len(positions), positions)
    exact = settings.exact or len(edges) <= EXACT_UP_TO
    status: dict[str, Any] = {"status": "ok", "search": "exact" if exact else "screened"}
    count, places = settings.n_breakpoints, edges[:0]
    statistics: Floats = np.empty(0)
    room = most_breakpoints(edges[: MIN_SIZE * (count or 0) + 10], MIN_SIZE)
    if count and room < count:
        count = min(count, most_breakpoints(edges, MIN_SIZE))

    if np.isnan(values).all():
        status = {"status": "no_data", "reason": "every value is missing"}
    elif not room:
        status = {"status": "too_short", "reason": f"too few probes for two segments of {MIN_SIZE}"}
    elif noise is None and count is None:
        most, alpha = settings.max_breakpoints, settings.alpha
        fit = dynmkw(values.T, max_breakpoints=most, alpha=alpha, positions=positions, exact=exact)
        places, statistics = fit.breakpoints, fit.statistics
        status |= {"pvalue": fit.pvalue}
        if fit.reason:
            status, statistics = {"status": "degenerate", "reason": fit.reason}, statistics[:0]
    elif count is not None:
        scores = whitened_ranks(values.T) if noise is None else joint_scores(values, noise)
        if noise is None and (reason := degeneracy(values.T, scores)):
            status = {"status": "degenerate", "reason": reason}
        else:
            fit = fit_count(scores, edges, count, MIN_SIZE, exact)
            places, statistics = fit.breakpoints, fit.statistics
            if count != settings.n_breakpoints:
                status |= {"status": "fewer", "reason": f"only {count} breakpoints fit"}
    elif noise is not None and settings.method == "joint":
        places = joint_breakpoints(values, edges, noise, settings.sensitivity, exact)
    elif noise is not None:
        return Outcome(
            *refined_fit(values, edges, noise, events, settings.sensitivity, exact), status
        )
    cuts = Cuts.shared(places, len(values))
    return Outcome(cuts, cuts.fit(values), status, statistics)
