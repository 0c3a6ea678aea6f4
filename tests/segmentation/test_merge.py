from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import cghseg
from cghseg.analysis.findings import Findings
from cghseg.cohort import as_cohort
from cghseg.write.prepared import open_prepared
from tests.builders import contents

OTHER_METHODS = "refined --within-groups", "joint", "paper"


@pytest.mark.parametrize(
    "method", ["refined", *(pytest.param(own, marks=pytest.mark.slow) for own in OTHER_METHODS)]
)
def test_parts_of_a_prepared_input_merge_into_the_same_bytes(command, inputs, method):
    Path("mask.bed").write_text("2\t0\t30000000\n")
    how = "--method", *method.split(), "--mask", "mask.bed"
    command("run", *inputs, *how, "--no-plots", "-o", "single")
    command("prepare", *inputs, "-o", "prepared")
    parts = {"a": ["--chrom", 4, "--chrom", 1], "b": ["--chrom", 3]}
    parts |= {group: ["--chrom", 2, "--group", group] for group in ("T2+", "Ta", "T1")}
    for name, part in parts.items():
        lean = "--no-plots" if name == "b" else "--segments-only"  # The two kinds can be mixed.
        command("run", "prepared", *part, *how, lean, "-o", name)
    command("merge", *parts, "--no-plots", "-o", "merged")
    assert contents("merged") == contents("single")


def test_segments_only_writes_few_files_and_computes_no_finding(command, inputs, monkeypatch):
    Path("mask.bed").write_text("2\t0\t30000000\n")
    Path("known.tsv").write_text("gene\trole\nMYCN\toncogene\n")
    given = *inputs, "--genome", "hg19", "--mask", "mask.bed", "--known-genes", "known.tsv"
    command("run", *given, "--no-plots", "-o", "full")
    with monkeypatch.context() as patch:
        patch.delattr(Findings, "__getitem__")
        command("run", *given, "--segments-only", "-o", "lean")
    lean, full = contents("lean"), contents("full")
    assert len(lean) <= 20 < len(full)
    for name in "segments", "breakpoints", "regions", "smoothed":
        assert lean[f"{name}.tsv"] == full[f"{name}.tsv"]
    cghseg.read_result("lean").write("completed")
    assert contents("completed") == full
    cghseg.read_result("full").write("again", segments_only=True)
    assert contents("again") == lean


def test_jobs_keep_the_method_that_was_prepared_and_fit_no_noise(command, inputs, monkeypatch):
    command("run", *inputs, "--method", "paper", "--no-plots", "-o", "single")
    command("prepare", *inputs, "--method", "dynmkw", "-o", "prepared")
    with monkeypatch.context() as patch:
        patch.delattr("cghseg.segmentation.cohorts.fit_model")
        command("run", "prepared", "--no-plots", "-o", "out")
    assert contents("out") == contents("single")
    command("run", "prepared", "--method", "refined", "--no-plots", "-o", "other")
    command("run", *inputs, "--no-plots", "-o", "default")
    assert contents("other") == contents("default")


def test_a_chromosomes_job_loads_that_chromosome_alone(command, inputs, cohort, tmp_path):
    command("prepare", *inputs, "-o", "prepared")
    part = as_cohort(open_prepared(tmp_path / "prepared", ["chr2"]).ratios)
    expected = cohort.to_frame().query("chrom == '2'").reset_index(drop=True)
    pd.testing.assert_frame_equal(part.to_frame(), expected)


def test_merge_refuses_what_does_not_belong_and_names_what_is_absent(cohort):
    one, two = (cghseg.segment(cohort, chroms=[chrom]) for chrom in "12")
    for other, message in (
        (one, "overlap: both hold group 'all', chromosome '1'"),
        (cghseg.segment(cohort, chroms=["2"], sensitivity=2), r"parameters \(sensitivity\)"),
        (cghseg.segment(replace(cohort, values=-cohort.values), chroms=["2"]), "different inputs"),
    ):
        with pytest.raises(cghseg.InputError, match=message):
            cghseg.merge([one, other])
    with pytest.warns(cghseg.CghsegWarning, match="Absent.*chromosome '3', '4'"):
        assert cghseg.merge([two, one]).regions["chrom"].unique().tolist() == ["1", "2"]


def test_what_prepare_was_given_holds_for_every_run(command, inputs):
    Path("mask.bed").write_text("2\t0\t30000000\n")
    given = "--within-groups", "--mask", "mask.bed"
    command("run", *inputs, *given, "--no-plots", "-o", "single")
    command("prepare", *inputs, *given, "-o", "prepared")
    command("run", "prepared", "--no-plots", "-o", "out")
    assert contents("out") == contents("single")


def test_parts_merge_although_their_processors_round_differently(cohort):
    nudged = replace(cohort, values=np.nextafter(cohort.values, np.inf))
    parts = cghseg.segment(cohort, chroms=["1", "2"]), cghseg.segment(nudged, chroms=["3", "4"])
    pd.testing.assert_frame_equal(cghseg.merge(parts).segments, cghseg.segment(cohort).segments)
