"""What the other samples say of a breakpoint, and of a single probe."""

from itertools import product

import numpy as np
import pytest

from cghseg.core.refine.other_samples import from_counts
from cghseg.core.refine.shared_breakpoints import CARRIER_FRACTIONS, Evidence, carrier_odds
from cghseg.core.refine.single_probes import recurrent_limits, single_probe_events
from cghseg.parameters.breakpoints import BreakpointParameters

PARAMS, RATES = BreakpointParameters(), np.full(len(CARRIER_FRACTIONS), 1e-3)


def evidence_of(ratios):
    ratios = np.array(ratios, np.float32)
    return Evidence(ratios, np.arange(ratios.size, dtype=np.int32).reshape(ratios.shape))


@pytest.mark.parametrize("seed", range(8))
def test_a_samples_odds_are_the_sum_over_every_set_of_other_carriers(seed):
    ratios = np.r_[2000, 500, np.random.default_rng(seed).lognormal(0, 2, 4)]
    [odds], _ = carrier_odds(evidence_of([ratios]), RATES)
    for j in range(len(ratios)):
        carries, lacks = 0.0, 1.0
        for fraction, rate in zip(CARRIER_FRACTIONS, RATES / 2):
            for others in product([False, True], repeat=len(ratios) - 1):
                weight = np.where(others, fraction * np.delete(ratios, j), 1 - fraction).prod()
                carries += rate * weight * fraction
                lacks += rate * weight * (1 - fraction)
        assert odds[j] == pytest.approx(2 * carries / lacks, rel=1e-4)


def test_one_weak_carrier_makes_no_shared_breakpoint():
    odds, counts = carrier_odds(evidence_of([[100, 0.5, 0.5, 0.5]]), RATES)
    assert not odds.any() and not counts.any()


def test_a_step_supports_only_the_stronger_of_two_positions():
    ratios = np.array([[300, 300, 300, 1], [1000, 1000, 1000, 1]], np.float32)
    same_steps = Evidence(ratios, np.tile(np.arange(4, dtype=np.int32), (2, 1)))
    assert carrier_odds(same_steps, RATES)[0].any(axis=1).tolist() == [False, True]
    assert carrier_odds(evidence_of(ratios), RATES)[0].all()


def test_a_references_odds_follow_its_share_of_carriers():
    carriers = np.zeros((2000, 2), int)
    carriers[100, 0], carriers[200, 1], carriers[300, 1] = 5, 20, 38
    shared = from_counts(carriers, 40, 2000, PARAMS)
    assert shared.boundary.tolist() == [100, 200, 300] and shared.rises.tolist() == [0, 1, 1]
    odds = shared.odds[0] / 2  # They are doubled because the direction is known.
    assert odds / (1 + odds) == pytest.approx([5 / 40, 20 / 40, 38 / 40], abs=0.05)


@pytest.mark.parametrize(("carriers", "is_event"), [(1, False), (2, False), (5, True)])
def test_one_extreme_probe_is_an_event_only_if_it_recurs(carriers, is_event):
    scores, amplitudes = np.random.default_rng(0).normal(size=(30, 200)), np.zeros((30, 200))
    scores[:carriers, 77] = -20
    limits = recurrent_limits(scores, amplitudes, PARAMS)
    sample, probe = single_probe_events(scores, limits, np.ones(201, bool))
    assert list(zip(sample, probe)) == ([(j, 77) for j in range(carriers)] if is_event else [])


def test_a_probe_that_is_noisy_in_every_sample_has_no_event():
    scores = np.random.default_rng(0).normal(size=(30, 200))
    scores[:, 77] *= 15
    assert np.isinf(recurrent_limits(scores, np.zeros((30, 200)), PARAMS)).all()
