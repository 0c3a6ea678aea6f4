"""The segmentation methods. Each segments some samples along one chromosome or arm."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.core.noise.probes import ProbeQuality
from cghseg.core.refine.alternating_fit import Observed
from cghseg.core.refine.calibration import FittedModel
from cghseg.core.refine.joint import at_joint_breakpoints, joint_scores
from cghseg.core.refine.refined import Source, refined_fit
from cghseg.core.refine.segment_levels import SegmentLevels
from cghseg.core.search.dynmkw import Fit, fit_count, most_breakpoints, published_fit
from cghseg.core.search.penalty import penalised_breakpoints
from cghseg.core.search.scores import whitened_ranks
from cghseg.core.search.screen import EXACT_UP_TO
from cghseg.core.search.significance import degeneracy
from cghseg.data.groups import numbers
from cghseg.errors import InputError, listing, warn
from cghseg.options import SENSITIVITIES, THRESHOLDS, Settings
from cghseg.parameters import Parameters

MIN_SIZE = 2
NO_BREAKPOINTS = Fit(np.empty(0, np.int64), np.empty(0))


class Search(NamedTuple):
    """How a method fared. These are the fields of `FitStatus` that it knows."""

    status: str = "ok"
    search: str | None = None
    reason: str | None = None
    pvalue: float | None = None


NO_DATA = Search("no_data", reason="every value is missing")
TOO_SHORT = Search("too_short", reason=f"too few probes for two segments of {MIN_SIZE}")


@dataclass(frozen=True)
class Problem:
    """What a method is given. The tumours are the first rows, and any others are normals."""

    observed: Observed
    positions: Ints
    fitted: FittedModel
    settings: Settings
    params: Parameters
    source: Source  # of what other samples know about the probes
    sensitivities: Floats  # of each tumour
    left_out: Flags  # the bins of reads that no sample can be measured in

    @property
    def values(self) -> Floats:
        return self.observed.values[: len(self.fitted.priors.neutral)]

    @property
    def is_exact(self) -> bool:
        return bool(self.settings.exact) or len(self.observed.boundaries) <= EXACT_UP_TO

    @property
    def ok(self) -> Search:
        return Search(search="exact" if self.is_exact else "screened")


@dataclass(frozen=True)
class Outcome:
    segments: SegmentLevels
    status: Search
    statistics: Floats = field(default_factory=lambda: np.empty(0))
    probes: ProbeQuality | None = None  # if the method estimates it


def _refined(problem: Problem) -> Outcome:
    observed, fitted, sensitivity = problem.observed, problem.fitted, problem.sensitivities
    segments, probes = refined_fit(observed, fitted, problem.source, problem.params, sensitivity)
    return Outcome(segments, Search(search="screened"), probes=probes)


def _joint(problem: Problem) -> Outcome:
    scores, penalties = joint_scores(problem.values, problem.fitted.noise, problem.params)
    if problem.settings.n_breakpoints is not None:
        return _with_count(problem, scores)
    if np.ptp(problem.sensitivities):
        raise InputError(
            "Under --method joint, a group's samples share their breakpoints, and so need one "
            "--sensitivity. Give them the same number, or use --method refined."
        )
    boundaries, penalties = problem.observed.boundaries, penalties / problem.sensitivities[0]
    shared = penalised_breakpoints(scores, boundaries, penalties, MIN_SIZE, problem.is_exact)
    return _shared_by_all(problem, problem.ok, Fit(shared, np.empty(0)))


def _paper(problem: Problem) -> Outcome:
    scores, settings = whitened_ranks(problem.values.T), problem.settings
    if reason := degeneracy(problem.values.T, scores):
        return _shared_by_all(problem, Search("degenerate", reason=reason))
    if settings.n_breakpoints is not None:
        return _with_count(problem, scores)
    most, boundaries = settings.max_breakpoints, problem.observed.boundaries
    fit = published_fit(scores, boundaries, most, settings.alpha, MIN_SIZE, problem.is_exact)
    return _shared_by_all(problem, problem.ok._replace(pvalue=fit.pvalue), fit)


def _with_count(problem: Problem, scores: Floats) -> Outcome:
    """Place the number of breakpoints that was asked for, or as many as fit."""
    boundaries, status = problem.observed.boundaries, problem.ok
    count = problem.settings.n_breakpoints or 0
    if count > (most := most_breakpoints(boundaries, MIN_SIZE)):
        count, status = most, status._replace(status="fewer", reason=f"only {most} breakpoints fit")
    fit = fit_count(scores, boundaries, count, MIN_SIZE, problem.is_exact)
    return _shared_by_all(problem, status, fit)


def _shared_by_all(problem: Problem, status: Search, fit: Fit = NO_BREAKPOINTS) -> Outcome:
    values, boundaries, noise = problem.values, problem.observed.boundaries, problem.fitted.noise
    breakpoints = at_joint_breakpoints(fit.breakpoints, values, boundaries, noise, problem.params)
    return Outcome(SegmentLevels.of_means(breakpoints, values), status, fit.statistics)


@dataclass(frozen=True)
class Method:
    segment: Callable[[Problem], Outcome]
    # Every sample has every breakpoint. Such a method fits each group alone, and takes a count.
    is_joint: bool = False
    # Nothing is added to the published method: the search is exact and the thresholds are fixed.
    is_as_published: bool = False


METHODS = {
    "refined": Method(_refined),
    "joint": Method(_joint, is_joint=True),
    "paper": Method(_paper, is_joint=True, is_as_published=True),
}
OTHER_NAMES = {"dynmkw": "paper"}


def method_of(settings: Settings) -> Method:
    """The method of a run. Segments from a file count as each sample's own, as refined's are."""
    return METHODS.get(settings.method or "", METHODS["refined"])


def with_method_defaults(settings: Settings) -> Settings:
    """Choose the method, check that the options suit it, and fill in those that depend on it."""
    has_count = settings.n_breakpoints is not None
    name = settings.method or ("joint" if has_count else "refined")
    name = OTHER_NAMES.get(str(name).lower(), name)
    if (method := METHODS.get(name)) is None:
        raise InputError(f"--method must be one of {listing(METHODS | OTHER_NAMES)}; got {name!r}.")
    if has_count and not method.is_joint:
        raise InputError(
            f"The {name} method finds its own number of breakpoints. Use --sensitivity, or give "
            "--breakpoints with --method joint or paper."
        )
    if settings.joint_by and settings.within_groups:
        raise InputError("--joint-by chooses the samples to fit together. Drop --within-groups.")
    if settings.sensitivity != 1 and (method.is_as_published or has_count):
        raise InputError("--sensitivity cannot go with --breakpoints or --method paper.")
    ignored = [] if method.is_joint else ["exact"]
    if has_count or not method.is_as_published:
        ignored += ["alpha", "max_breakpoints"]
    for option in Settings.of_command("run"):
        if option.name in ignored and getattr(settings, option.name) != option.default:
            flag = option.metadata["flag"].replace("/", " or ")
            how = f"The {name} method{' with --breakpoints' if has_count else ''}"
            warn(f"{how} does not use {flag}, so that option changes nothing. Leave it out.")
    return replace(
        settings,
        method=name,
        exact=method.is_as_published if settings.exact is None else bool(settings.exact),
        thresholds=settings.thresholds or (THRESHOLDS if method.is_as_published else None),
        within_groups=settings.within_groups or (method.is_joint and not settings.joint_by),
    )


def sensitivities(sheet: pd.DataFrame, settings: Settings) -> Floats:
    """Each sample's. An empty cell of the sheet's column leaves it at 1."""
    if not isinstance(settings.sensitivity, str):
        return np.full(len(sheet), settings.sensitivity)
    return np.nan_to_num(numbers(sheet, settings.sensitivity, "a number", SENSITIVITIES), nan=1)


def run_method(problem: Problem) -> Outcome:
    """Segment one chromosome or arm, unless it has no values or no room for a breakpoint."""
    values, boundaries = problem.values, problem.observed.boundaries
    method = method_of(problem.settings)
    if np.isnan(values).all():
        outcome = _shared_by_all(problem, NO_DATA)
    elif not most_breakpoints(boundaries[:10], MIN_SIZE):
        outcome = _shared_by_all(problem, TOO_SHORT)
    else:
        outcome = method.segment(problem)
    segments = outcome.segments
    if not method.is_as_published:
        params = problem.params.breakpoints
        segments = segments.without_long_gaps(values, boundaries, problem.left_out, params)
    return replace(outcome, segments=segments.take(np.flatnonzero(segments.support)))
