"""Running the chosen method on some samples' values along one chromosome or arm."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from cghseg.core.arrays import Floats, Ints
from cghseg.core.noise.model import NoiseModel
from cghseg.core.noise.probes import ProbeQuality
from cghseg.core.refine.alternating_fit import Observed
from cghseg.core.refine.calibration import Learnt
from cghseg.core.refine.joint import joint_breakpoints, joint_scores, shared_cuts
from cghseg.core.refine.refined import refined_fit
from cghseg.core.refine.segment_levels import Cuts, Segments
from cghseg.core.search.dynmkw import dynmkw, fit_count, most_breakpoints
from cghseg.core.search.scores import whitened_ranks
from cghseg.core.search.screen import EXACT_UP_TO
from cghseg.core.search.significance import degeneracy
from cghseg.data.settings import Settings

MIN_SIZE = 2
NO_DATA = {"status": "no_data", "reason": "every value is missing"}
TOO_SHORT = {"status": "too_short", "reason": f"too few probes for two segments of {MIN_SIZE}"}


@dataclass(frozen=True)
class Outcome:
    cuts: Cuts
    segments: Segments
    errors: Floats  # of the segments' levels
    status: dict[str, Any]  # for run.json
    statistics: Floats
    probes: ProbeQuality | None  # if the method learns it


@dataclass(frozen=True)
class Search:
    """Breakpoints that every sample shares."""

    status: dict[str, Any]
    places: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    statistics: Floats = field(default_factory=lambda: np.empty(0))


def run_method(
    observed: Observed, positions: Ints, settings: Settings, learnt: Learnt, neutral: Floats
) -> Outcome:
    """Segment the first rows, one for each `neutral` level. Any others are normals."""
    values, edges, probes = observed.values[: len(neutral)], observed.edges, None
    search = _without_room(values, edges)
    if search is None and settings.method == "refined":
        search = Search({"status": "ok", "search": "screened"})
        cuts, segments, probes = refined_fit(observed, learnt, neutral, settings.sensitivity)
    else:
        search = search or _search(values, positions, edges, settings, learnt.noise)
        cuts = shared_cuts(search.places, values, edges, learnt.noise)
        segments = Segments.of_means(cuts, values)
    if settings.method != "paper":
        segments = segments.without_long_gaps(values, edges)
    segments = segments.take(np.flatnonzero(segments.support))
    # Shared noise is removed within segments, and stays in the mean of one that samples share.
    errors = learnt.noise.raw.level_errors(segments.sample, segments.support)
    return Outcome(cuts, segments, errors, search.status, search.statistics, probes)


def _without_room(values: Floats, edges: Ints) -> Search | None:
    """The reason, if no breakpoint can be looked for."""
    if np.isnan(values).all():
        return Search(NO_DATA)
    return None if most_breakpoints(edges[:10], MIN_SIZE) else Search(TOO_SHORT)


def _search(
    values: Floats, positions: Ints, edges: Ints, settings: Settings, noise: NoiseModel
) -> Search:
    exact = settings.exact or len(edges) <= EXACT_UP_TO
    status: dict[str, Any] = {"status": "ok", "search": "exact" if exact else "screened"}
    paper, count = settings.method == "paper", settings.n_breakpoints
    if count is None and not paper:
        return Search(status, joint_breakpoints(values, edges, noise, settings.sensitivity, exact))
    if count is None:
        most, alpha = settings.max_breakpoints, settings.alpha
        fit = dynmkw(values.T, max_breakpoints=most, alpha=alpha, positions=positions, exact=exact)
        if fit.reason:
            return Search({"status": "degenerate", "reason": fit.reason})
        return Search(status | {"pvalue": fit.pvalue}, fit.breakpoints, fit.statistics)

    scores = whitened_ranks(values.T) if paper else joint_scores(values, noise)
    if paper and (reason := degeneracy(values.T, scores)):
        return Search({"status": "degenerate", "reason": reason})
    if most_breakpoints(edges[: MIN_SIZE * count + 10], MIN_SIZE) < count:
        count = min(count, most_breakpoints(edges, MIN_SIZE))
    if count != settings.n_breakpoints:
        status |= {"status": "fewer", "reason": f"only {count} breakpoints fit"}
    fit = fit_count(scores, edges, count, MIN_SIZE, exact)
    return Search(status, fit.breakpoints, fit.statistics)
