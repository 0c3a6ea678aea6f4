from itertools import islice

import numpy as np
import pytest

from cghseg.analysis.arms import at_least
from cghseg.analysis.broad_and_focal import Events, opening
from cghseg.analysis.null_distribution import Coverage
from cghseg.analysis.peel_off import peel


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


def by_brute_force(events, n):
    cover = np.zeros((events.event.max() + 1, n))
    for _, event, first, end, weight in zip(*events):
        cover[event, first:end] = weight
    peaks = []
    while (totals := cover.sum(axis=0) * ((cover > 0).sum(axis=0) > 1)).max():
        taken = cover[:, totals.argmax()] > 0
        peaks.append((totals.max(), totals.argmax(), taken[events.event].tolist()))
        cover[taken] = 0
    return peaks


@pytest.mark.parametrize("samples", [1, 2, 30])
def test_peeling_is_that_of_brute_force(samples):
    events = random_events(np.random.default_rng(samples), samples, 900)
    peaks = peel(events, np.ones(len(events.event), bool))
    ours = [(score, summit, taken.tolist()) for score, summit, taken in peaks]
    assert ours == by_brute_force(events, 900)


def test_the_broad_level_is_the_opening_with_a_shorter_stretch_at_either_end():
    rng = np.random.default_rng(0)
    heights, sizes = rng.integers(0, 4, (50, 30)) * 1.0, rng.integers(1, 6, 30)
    probes, n = heights.repeat(sizes, axis=1), sizes.sum()
    expected = np.zeros(probes.shape)
    from_ends = [pair for k in range(4, 9) for pair in ((0, k), (n - k, n))]
    for first, end in [*from_ends, *((k, k + 9) for k in range(n - 8))]:
        expected[:, first:end] = expected[:, first:end].clip(probes[:, first:end].min(1)[:, None])
    opened = opening(heights.ravel(), np.tile(sizes, 50), np.arange(51) * 30, 9.0, 3.5 / n)
    np.testing.assert_array_equal(opened.reshape(50, 30).repeat(sizes, axis=1), expected)


def test_the_chance_of_so_many_carriers_is_the_sum_over_all_outcomes():
    rates = np.random.default_rng(0).random((6, 7))
    outcomes = np.indices([2] * 6).reshape(6, -1, 1)
    chances = np.where(outcomes, rates[:, None], 1 - rates[:, None]).prod(axis=0)
    expected = (chances * (outcomes.sum(axis=0) >= np.arange(7))).sum(axis=0)
    np.testing.assert_allclose([at_least(k, rates[:, k]) for k in range(7)], expected)


def test_the_expected_number_of_peaks_is_near_that_of_random_placements():
    rng, n, length = np.random.default_rng(0), 2000, 20
    weights = rng.uniform(0.3, 1.5, 60)
    share = np.full(60, length / n)
    null = Coverage(np.arange(60), weights, weights, share, 1 / share)
    scores = []
    for first in rng.integers(n, size=(4000, 60)):
        events = Events(np.arange(60), np.arange(60), first, first + length, weights)
        scores += [peak.score for peak in islice(peel(events, weights > 0), 3)]
    for carriers in 4, 5, 6:
        covering = np.arange(60) < carriers
        counted = np.sum(np.array(scores) >= weights[covering].sum()) / 4000
        assert abs(np.log(null.expected_peaks(covering) / counted)) < np.log(2)


def test_peaks_of_two_events_are_no_commoner_than_their_null_says():
    rng, n, length, every = np.random.default_rng(0), 240_000, 500, np.arange(12)
    weights, share = rng.uniform(0.3, 4.5, 12), np.full(12, length / n)
    null, expected = Coverage(every, weights, weights, share, 1 / share), []
    for first in rng.integers(n, size=(3000, 12)):
        peaks = peel(Events(every, every, first, first + length, weights), weights > 0)
        expected += [null.expected_peaks(peak.pieces) for peak in peaks]
    for level in 0.02, 0.05, 0.1:
        assert level / 4 < np.sum(np.array(expected) <= level) / 3000 <= level
