import numpy as np
import pytest

import cghseg
from cghseg.analysis.recurrence import _chance_peaks, score_peaks
from tests.builders import cohort_of, noise


def test_a_planted_peak_has_its_carriers_and_bounds():
    values = noise(1000, 12)
    for j in range(6):
        values[120 - 3 * j : 130 + 4 * j, j] -= 0.7
        values[250 + 110 * j : 270 + 110 * j, 6 + j] -= 0.7
    [peak] = cghseg.segment(cohort_of(values, 10)).recurrent.itertuples()
    assert (peak.kind, peak.chrom, peak.frequency, peak.carriers) == (
        "loss",
        "2",
        0.5,
        "s0,s1,s2,s3,s4,s5",
    )
    assert (peak.start, peak.peak_start, peak.peak_end, peak.end) == (118e3, 121e3, 130e3, 134e3)
    assert peak.q < 0.01


def test_chance_is_that_of_shifting_probe_by_probe():
    rng = np.random.default_rng(0)
    altered, sizes = rng.random((6, 12)) < 0.3, rng.integers(1, 9, 12)
    probes, peaks = altered.repeat(sizes, axis=1), []
    for _ in range(3000):
        shifted = np.array([np.roll(row, rng.integers(len(row))) for row in probes])
        held = (shifted & np.roll(shifted, 1, axis=1)).sum(axis=0)
        peaks.append([((held < h) & (shifted.sum(axis=0) >= h)).sum() for h in range(2, 6)])
    found = _chance_peaks(altered, sizes, rng)[2:6]
    np.testing.assert_allclose(found, np.mean(peaks, axis=0), rtol=0.1, atol=0.03)


def scattered(rng, samples):
    altered = np.zeros((samples, 400), bool)
    for row in altered:
        for start in rng.integers(400, size=rng.poisson(4)):
            row[np.arange(start, start + rng.geometric(0.08)) % 400] = True
    return altered


@pytest.mark.parametrize("samples", [9, 32])
@pytest.mark.parametrize("planted", [0, 3])
@pytest.mark.slow
def test_the_false_discovery_rate_holds(samples, planted):
    rng, shares, found = np.random.default_rng(samples), [], 0
    for _ in range(300):
        altered, true = scattered(rng, samples), 20 + 40 * np.arange(planted)
        for place in true:
            altered[rng.random(samples) < 0.6, place - 2 : place + 3] = True
        peaks = score_peaks(altered, np.arange(400) // 40, np.ones(400, int), rng)
        real = [any(b[0] - 2 <= t <= b[3] + 2 for t in true) for b, _, q in peaks if q <= 0.05]
        shares.append(1 - np.mean(real or [1]))
        found += sum(real)
    assert np.mean(shares) <= 0.06
    assert found >= 0.5 * 300 * planted


def test_repeated_tumours_of_one_patient_are_no_recurrence():
    values = noise(600, 10)
    values[120:130, :4] += 0.7
    cohort = cohort_of(values, 6, patient=list("aaaabcdefg"))
    assert cghseg.segment(cohort).recurrent["n_carriers"].tolist() == [4]
    assert cghseg.segment(cohort, patient="patient").recurrent.empty


def test_the_bladder_cohorts_known_peaks(bladder):
    peaks = cghseg.segment(bladder).recurrent.query("q <= 0.05")
    for kind, chrom, pos in (
        ("amplification", "11", 69e6),
        ("amplification", "6", 21e6),
        ("deep_loss", "9", 22e6),
    ):
        own = peaks[(peaks["kind"] == kind) & (peaks["chrom"] == chrom)]
        assert ((own["start"] - 1e6 < pos) & (pos < own["end"] + 1e6)).any()
