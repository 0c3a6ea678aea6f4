import numpy as np
import pytest

from cghseg.analysis.arms import at_least
from cghseg.analysis.broad_and_focal import Events, opening
from cghseg.analysis.null_distribution import NullDistribution
from cghseg.analysis.peel_off import UNIT, peel, shifted_scores


def random_events(rng, samples, n):
    """Events of one to three pieces, which leave gaps between them."""
    rows, event = [], -1
    for j in range(samples):
        at = rng.integers(20)
        while at < n - 60:
            event += 1
            for length in rng.integers(1, 15, rng.integers(1, 4)):
                rows.append((j, event, at, at + length, rng.integers(1, 9) / 4))
                at += length
            at += rng.integers(1, 90)
    *whole, weight = np.transpose(rows)
    return Events(*(column.astype(np.int64) for column in whole), weight.copy())


def by_brute_force(events, shifts, n):
    cover = np.zeros((events.event.max() + 1, n))
    for j, event, first, end, weight in zip(*events):
        cover[event, (np.arange(first, end) + shifts[j]) % n] = weight
    scores = []
    while (totals := cover.sum(axis=0) * ((cover > 0).sum(axis=0) > 1)).max():
        top = np.lexsort([-np.arange(n), (cover > 0).sum(axis=0), totals])[-1]
        scores.append(totals[top] * UNIT)
        cover[cover[:, top] > 0] = 0
    return scores


@pytest.mark.parametrize("samples", [1, 2, 30])
def test_peeling_is_that_of_brute_force_for_the_data_and_for_any_shift(samples):
    rng = np.random.default_rng(samples)
    events, shifts = random_events(rng, samples, 900), rng.integers(900, size=(5, samples))
    assert peel(events, 900).score.tolist() == by_brute_force(events, np.zeros(samples, int), 900)
    expected = [
        score for row in shifts for score in by_brute_force(events, row, 900) if score >= 2 * UNIT
    ]
    # A peak that straddles the circle's end may win a tie from either side.
    assert shifted_scores(events, shifts, 900, 2 * UNIT).tolist() == pytest.approx(
        expected, rel=0.2
    )


def test_the_broad_level_is_the_opening_on_a_circle():
    rng = np.random.default_rng(0)
    heights, sizes = rng.integers(0, 4, (50, 30)) * 1.0, rng.integers(1, 6, 30)
    probes = heights.repeat(sizes, axis=1)
    lowest = np.min([np.roll(probes, -k, axis=1) for k in range(9)], axis=0)
    expected = np.max([np.roll(lowest, k, axis=1) for k in range(9)], axis=0)
    opened = opening(heights.ravel(), np.tile(sizes, 50), np.arange(51) * 30, 9.0)
    np.testing.assert_array_equal(opened.reshape(50, 30).repeat(sizes, axis=1), expected)


def test_the_chance_of_so_many_carriers_is_the_sum_over_all_outcomes():
    rates = np.random.default_rng(0).random((6, 7))
    outcomes = np.indices([2] * 6).reshape(6, -1, 1)
    chances = np.where(outcomes, rates[:, None], 1 - rates[:, None]).prod(axis=0)
    expected = (chances * (outcomes.sum(axis=0) >= np.arange(7))).sum(axis=0)
    np.testing.assert_allclose([at_least(k, rates[:, k]) for k in range(7)], expected)


def test_the_tail_past_the_counted_shifts_is_near_that_of_many_more_shifts():
    rng = np.random.default_rng(0)
    first = np.sort(rng.choice(200, (60, 4)), axis=1) * 100 + np.arange(4) * 24
    sample, first = np.arange(60).repeat(4), first.ravel()
    events = Events(sample, np.arange(240), first, first + 20, rng.uniform(0.3, 1.5, 240))
    chance = NullDistribution.of(events, np.arange(20_101.0), "focal")
    scores, shifts = chance.counted(4 * UNIT, [0], 40_000)
    levels = scores[[-400, -40]]
    ratios = chance.expected(levels, [1]) / (np.array([400, 40]) / shifts)
    assert (np.abs(np.log(ratios)) < np.log(2.5)).all()
