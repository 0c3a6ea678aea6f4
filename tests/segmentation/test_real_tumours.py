"""Other people's answers about real tumours."""

from dataclasses import replace

import pytest

import cghseg
from benchmarks import real, segmented
from tests.builders import calls_of

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("data")]


def test_breakpoints_agree_with_the_experts():
    assert sum(real.label_errors()) <= 120


def test_melanomas_agree_with_their_arrays_and_keep_cdkn2a_with_normals():
    tumours, normals = (real.cohort(f"cohorts/melanoma_{kind}") for kind in ("tumours", "normals"))
    assert real.unexplained(cghseg.segment(tumours).smoothed) <= 0.325
    peaks = cghseg.segment(tumours, normals=normals, genome="hg19").recurrent.query("flag == 'ok'")
    assert peaks["genes"].str.contains("CDKN2A").any()
    healthy = cghseg.segment(normals).recurrent
    assert len(healthy.query("q <= 0.05 and flag == 'ok'")) <= 3
    short = peaks.query("end - start < 2e6")
    assert segmented.meets(short.assign(type=0), healthy.assign(type=0), 0)[0] == 0


def test_colorectal_levels_stay_on_their_probes_and_no_probe_is_a_driver():
    result = cghseg.segment(real.cohort("dense/colorectal_180k"))
    assert real.share_off_its_probes(result) <= 0.01
    peaks = result.recurrent.query("flag == 'ok' and scale == 'focal'")
    assert (peaks.query("kind == 'amplification'")["n_probes"] > 1).all()
    [arm] = result.recurrent.query("chrom == '20' and kind == 'gain'").itertuples()
    assert (arm.scale, arm.flag) == ("broad", "ok") and arm.frequency > 0.75
    assert 26e6 < arm.start < 31e6 and arm.end > 62e6
    losses = peaks.query("kind == 'loss' and q < 1e-4")
    for chrom, start, end in ("18", 46.81e6, 46.87e6), ("20", 13.9e6, 16e6):  # SMAD4 and MACROD2
        assert len(losses.query(f"chrom == '{chrom}' and {start} < peak_start < {end}")) == 1


@pytest.mark.filterwarnings("ignore::cghseg.CghsegWarning")
def test_peaks_and_ploidies_agree_with_the_published_ones(data):
    result = cghseg.analyse(data / "segmented" / "blca.seg.gz", genome="hg19")
    found, precise, drivers = (a / b for a, b in segmented.peak_scores("blca", result))
    agrees, _, if_sure = (a / b for a, b in segmented.ploidy_scores("blca", result))
    assert min(found, precise) > 0.7 and drivers == 1
    assert agrees > 0.5 and if_sure > 0.75


def test_segments_on_another_build_are_refused_with_its_name(data):
    with pytest.raises(cghseg.InputError, match="hg18"):
        cghseg.analyse(data / "segmented" / "msk_bladder_hg19.seg.gz", genome="hg19")


@pytest.mark.parametrize("samples", [None, ["father"], ["offspring"]])
def test_the_trios_inherited_deletion_is_found_and_little_else(samples):
    trio = real.cohort("cohorts/trio")
    result = cghseg.segment(trio.select(samples))
    events = result.segments.query("chrom == '20' and call != 'neutral'")
    deletion = events.query("start == 10_440_279 and end == 10_511_908 and call == 'loss'")
    assert deletion["sample"].tolist() == (samples or ["father", "offspring"])
    assert len(events) - len(deletion) <= 3


def test_a_tumour_alone_keeps_its_obvious_changes():
    for own in real.bladder(), real.cohort("cohorts/melanoma_tumours"):
        assert real.missed(own, real.alone(own)).sum() <= 3
    together = cghseg.segment(real.bladder()).segments.query("sample == '1087-1'")
    alone = cghseg.segment(real.bladder().select(["1087-1"])).segments
    assert len(alone) >= 0.8 * len(together) and "amplification" in set(alone["call"])


def test_rounding_the_values_changes_few_calls():
    rounded = replace(real.bladder(), values=real.bladder().values.round(3))
    changed = calls_of(cghseg.segment(real.bladder())) != calls_of(cghseg.segment(rounded))
    assert changed.mean() < 0.002 and changed.mean(axis=0).max() < 0.04


def test_clear_steps_within_a_high_gain_are_kept():
    own = real.cohort("dense/colorectal_180k").select(["sample_50", "sample_164", "sample_192"])
    assert real.missed(own, real.alone(own)).sum() == 0
