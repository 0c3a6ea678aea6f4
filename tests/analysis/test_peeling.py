import numpy as np
import pytest

from cghseg.analysis.arms import at_least
from cghseg.analysis.events import Events, _opening
from cghseg.analysis.peeling import UNIT, peel, shifted_scores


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
    np.testing.assert_array_equal(
        _opening(heights, np.r_[0, sizes.cumsum()], 9.0).repeat(sizes, axis=1), expected
    )


def test_the_chance_of_so_many_carriers_is_the_sum_over_all_outcomes():
    rates = np.random.default_rng(0).random((6, 7))
    outcomes = np.indices([2] * 6).reshape(6, -1, 1)
    chances = np.where(outcomes, rates[:, None], 1 - rates[:, None]).prod(axis=0)
    expected = (chances * (outcomes.sum(axis=0) >= np.arange(7))).sum(axis=0)
    np.testing.assert_allclose(at_least(np.arange(7), rates), expected)
