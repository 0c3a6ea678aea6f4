"""One sample can be corrected without moving the others."""

import numpy as np
import pandas as pd
import pytest

import cghseg
from tests.builders import cohort_of, noise, read_tsv


def of_others(table, name):
    return table[table["sample"] != name].reset_index(drop=True)


@pytest.mark.parametrize("joint_by", [None, "patient"])
def test_one_samples_sensitivity(joint_by):
    values = noise(900, 6)
    values[100:300, :3] += 0.4
    values[500:520, 1] += 0.12
    cohort = cohort_of(values, 3, patient=list("aaabbb"), tuned=["", "4", "", "", "", ""])
    usual, tuned = (
        cghseg.segment(cohort, sensitivity=value, joint_by=joint_by).segments
        for value in (1, "tuned")
    )
    pd.testing.assert_frame_equal(of_others(usual, "s1"), of_others(tuned, "s1"))
    assert (tuned["sample"] == "s1").sum() > (usual["sample"] == "s1").sum()


def test_a_column_of_sensitivities_goes_through_a_prepared_folder(cohort, inputs, command):
    cohort.samples.assign(tuned="3").to_csv("samples.tsv", sep="\t", index=False)
    command("prepare", *inputs, "--sensitivity", "tuned", "-o", "prepared")
    command("run", "prepared", "-o", "column", "--no-plots")
    command("run", *inputs, "--sensitivity", "3", "-o", "number", "--no-plots")
    assert read_tsv("column/segments.tsv").equals(read_tsv("number/segments.tsv"))
    said = command("run", *inputs, "--sensitivity", "stage", "-o", "wrong", status=2)
    assert "Write a number, from 0.1 to 4" in said.err
    with pytest.raises(cghseg.InputError, match=r"need one --sensitivity"):
        cghseg.segment(cohort_of(noise(99, 2), x=["1", "2"]), method="joint", sensitivity="x")


def test_one_samples_ploidy(result, command):
    result.write("out")
    command("ploidy", "out")
    before = read_tsv("out/ploidy.tsv")
    doubted = before.dropna().iloc[0]
    command("ploidy", "out", "--runner-up", name := doubted["sample"])
    after = read_tsv("out/ploidy.tsv")
    assert of_others(after, name).equals(of_others(before, name))
    chosen = after.set_index("sample").loc[name]
    assert (chosen.ploidy, chosen.runner_up_ploidy) == (doubted.runner_up_ploidy, doubted.ploidy)

    pd.DataFrame({"sample": [name], "cells": [0.97]}).to_csv("known.csv", index=False)
    command("ploidy", "out", "--samples", "known.csv", "--purity", "cells")
    after = read_tsv("out/ploidy.tsv")
    assert of_others(after, name).equals(of_others(before, name))
    assert np.isclose(after.set_index("sample").loc[name, "purity"], 0.97)
