"""New samples against a stored reference."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import cghseg
from benchmarks import real
from tests.builders import breakpoint_rows, cohort_of, contents, frame_of, levels_of, noise

NAMES = [f"patient{j}" for j in range(16)]
QUIRKS = noise(1000, 1, 1, 0.1).repeat(3, axis=0)


@pytest.fixture(scope="module")
def tumours():
    values = QUIRKS + noise(3000, 16, 2)
    values[400:460, :10] += 0.5
    values[1500, :4] -= 5
    return cohort_of(values, 3, NAMES)


@pytest.fixture(scope="module")
def stored(tumours):
    return cghseg.reference(tumours)


def new(truth, seed=3, **options):
    return cohort_of(truth + QUIRKS + noise(*truth.shape, seed), 3, **options)


@pytest.mark.parametrize("kind", ["tumours", "normals"])
def test_a_reference_removes_the_noise_that_arrays_share(stored, kind):
    truth = np.zeros((3000, 1))
    truth[1200:1260] = 0.12
    if kind == "normals":
        stored = cghseg.reference(normals=new(np.zeros((3000, 12)), 4))
    taught, alone = (cghseg.segment(new(truth), reference=own) for own in (stored, None))
    assert breakpoint_rows(taught) == pytest.approx([1200, 1260], abs=5)
    assert np.std(levels_of(taught) - truth) < np.std(levels_of(alone) - truth) / 2


def test_known_breakpoints_and_single_probes_are_found_in_one_sample(stored):
    truth = np.zeros((3000, 1))
    truth[400:460], truth[1500], truth[2500] = 0.15, -3, -3
    found = breakpoint_rows(cghseg.segment(new(truth), reference=stored))
    assert found == [400, 460, 1500, 1501]


def test_a_samples_rows_depend_only_on_itself_and_the_reference(stored, tmp_path):
    truth = np.zeros((3000, 4))
    truth[700:900, 0], truth[2200:2600, 1:] = -0.3, 0.4
    frame = new(truth).to_frame()
    frame.loc[100:400, "s0"] = np.nan
    stored.write(tmp_path / "stored")
    own = cghseg.Cohort.from_frame(frame[["probe", "chrom", "pos", "s0"]].dropna())
    alone = cghseg.segment(own, reference=stored)
    together = cghseg.segment(cghseg.Cohort.from_frame(frame), reference=tmp_path / "stored")
    pd.testing.assert_frame_equal(
        alone.segments, together.segments.query("sample == 's0'"), check_exact=True
    )
    assert alone.run["reference_sha256"] == together.run["reference_sha256"] == stored.checksum


def test_the_folder_holds_no_name_and_no_private_event(tumours):
    values = tumours.values.copy()
    values[2200:2400, 15] += 1
    cghseg.reference(replace(tumours, values=values)).write("stored")
    assert not any(b"patient" in text for text in contents("stored").values())
    numbers = cghseg.read_reference("stored").probes.iloc[:, 3:]
    assert (numbers[2200:2400].mean() - numbers[2400:2600].mean()).abs().max() < 0.4
    assert (numbers.filter(like="freq")[2190:2410] == 0).all(axis=None)
    assert numbers["gain_freq"][430] == numbers["rise_freq"][400] == 10 / 16


def test_the_commands_build_describe_and_use_a_reference(command, tumours):
    tumours.to_frame().to_csv("old.tsv", sep="\t", index=False)
    new(np.zeros((3000, 2))).to_frame().to_csv("new.tsv", sep="\t", index=False)
    command("reference", "old.tsv", "-o", "stored")
    assert "a reference from 16 tumours and 0 normals" in command("check", "stored").out
    command("reference", "--normals", "new.tsv", "-o", "few", status=2)
    command("run", "new.tsv", "--reference", "stored", "--no-plots", "-o", "single")
    command("prepare", "new.tsv", "--reference", "stored", "-o", "prepared")
    for chrom in "123":
        command("run", "prepared", "--chrom", chrom, "--no-plots", "-o", chrom)
    command("merge", *"123", "--no-plots", "-o", "merged")
    assert contents("merged") == contents("single")


@pytest.mark.parametrize("prefix", ["", "chr"])
def test_a_prepared_folder_verifies_its_reference(command, stored, prefix):
    stored.write("stored")
    frame = new(np.zeros((3000, 2))).to_frame()
    frame.assign(chrom=prefix + frame["chrom"]).to_csv("new.tsv", sep="\t", index=False)
    command("prepare", "new.tsv", "--reference", "stored", "-o", "prepared")
    command("run", "prepared", "--chrom", "1", "--no-plots", "-o", "sound")
    table = pd.read_parquet(path := "prepared/reference.parquet")
    table.assign(offset=table["offset"] + 0.5).to_parquet(path)
    said = command("run", "prepared", "--chrom", "1", "--no-plots", "-o", "damaged", status=2).err
    assert "checksum does not match" in said and "cghseg prepare" in said


def test_constant_samples_make_no_reference():
    with pytest.raises(cghseg.InputError, match="do not vary"):
        cghseg.reference(cohort_of(np.zeros((300, 6))))


def test_a_damaged_or_newer_reference_is_refused(stored):
    stored.write("stored")
    record = json.loads((path := Path("stored/reference.json")).read_text())
    for change, message in ({"n_tumours": 3}, "damaged"), ({"format_version": 99}, "Upgrade"):
        path.write_text(json.dumps(record | change))
        with pytest.raises(cghseg.InputError, match=message):
            cghseg.read_reference("stored")


@pytest.mark.parametrize(
    ("prefix", "reason"), [("p", "names are the reference's"), ("q", "another platform")]
)
def test_another_build_or_platform_is_refused(stored, prefix, reason):
    frame = frame_of(noise(3000, 1), 3).assign(probe=[f"{prefix}{i}" for i in range(3000)])
    with pytest.raises(cghseg.InputError, match=reason):
        cghseg.segment(
            cghseg.Cohort.from_frame(frame.assign(pos=frame["pos"] + 7)), reference=stored
        )


def test_unlike_noise_and_a_small_reference_are_warned_of(tumours):
    shared = noise(3000, 1, 1)
    stored = cghseg.reference(cohort_of(shared + noise(3000, 10, 2), 3))
    with pytest.warns(cghseg.CghsegWarning, match="does not follow the pattern"):
        cghseg.segment(cohort_of(noise(3000, 1, 5, 0.14), 3), reference=stored)
    with pytest.warns(cghseg.CghsegWarning, match="far outside the reference's usual range"):
        cghseg.segment(cohort_of(3 * (shared + noise(3000, 1, 5)), 3), reference=stored)
    with pytest.warns(cghseg.CghsegWarning, match="only 4 samples"):
        cghseg.reference(tumours.select(NAMES[:4]))


def test_tumours_that_are_given_as_normals_are_warned_of(data):
    tumours = real.cohort("cohorts/melanoma_tumours")
    renamed = replace(tumours, samples=tumours.samples.assign(sample=NAMES[:13]))
    with pytest.warns(cghseg.CghsegWarning, match="large gains or losses, as tumours do"):
        cghseg.segment(tumours, normals=renamed, chroms=["9"])


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::cghseg.CghsegWarning")
def test_real_tumours_recover_the_cohorts_advantage(bladder):
    melanomas = real.against_the_others(real.cohort("cohorts/melanoma_tumours"))
    assert (
        np.mean([own for fit in melanomas for own in real.unexplained_shares(fit.smoothed)]) <= 0.33
    )
    held_out = bladder.samples["sample"][::3].tolist()
    result = cghseg.segment(
        bladder.select(held_out), reference=cghseg.reference(bladder.select(exclude=held_out))
    )
    assert real.call_agreement(cghseg.segment(bladder).select(held_out), [result]) >= 0.87
    [clone] = np.flatnonzero(bladder.probes["probe"] == "CTB-65D18")
    deepest = [bladder.samples["sample"][np.nanargmin(bladder.values[clone])]]
    stored = cghseg.reference(bladder.select(exclude=deepest))
    assert levels_of(cghseg.segment(bladder.select(deepest), reference=stored))[clone, 0] < -0.9


def test_alterations_say_how_common_a_change_is_in_the_reference(stored):
    truth = np.zeros((3000, 1))
    truth[400:460], truth[2200:2400] = 0.5, -0.5
    found = cghseg.segment(new(truth), reference=stored).alterations
    assert found["reference_freq"].tolist() == pytest.approx([10 / 16, 0], abs=0.02)
