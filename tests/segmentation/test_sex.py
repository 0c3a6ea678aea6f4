"""The evidence for a sample's sex, and what is called on X and Y without any."""

import numpy as np
import pandas as pd
import pytest

import cghseg
from benchmarks.related import with_alleles
from tests.builders import frame_of, noise, read_tsv


def sample_with(x):
    """Five autosomes and an X at this level."""
    frame = frame_of(noise(1200, 1), 6, ["T"]).assign(pos=np.tile(np.arange(3, 203) * 10**6, 6))
    frame.loc[1000:, "T"] += x
    return frame.replace({"chrom": {"6": "X"}})


def on_x(result):
    return result.segments[result.segments["chrom"] == "X"]


def test_a_column_called_sex_is_used_unasked():
    sheet = pd.DataFrame({"sample": ["T"], "Sex": ["F"]})
    with pytest.warns(cghseg.CghsegWarning, match="other sex"):
        result = cghseg.segment(cghseg.read_cohort(sample_with(-0.9), sheet))
    assert on_x(result)["call"].tolist() == ["loss"]
    with pytest.warns(cghseg.CghsegWarning, match="which is no sex.*not used"):
        cghseg.segment(cghseg.read_cohort(sample_with(0), sheet.assign(Sex="yes")))


@pytest.mark.parametrize("x", [-0.9, -0.4, 0.5])
def test_a_whole_x_is_not_called_where_nothing_settles_the_sex(x):
    with pytest.warns(cghseg.CghsegWarning, match="sex is unknown"):
        result = cghseg.segment(cghseg.read_cohort(sample_with(x)))
    assert result.quality["sex"].tolist() == ["unknown"]
    assert on_x(result)["call"].tolist() == ["neutral"]
    assert on_x(result)["call_confidence"].isna().all()
    assert result.segmented.shown_levels[-1] == pytest.approx(x, abs=0.03)


@pytest.mark.parametrize(("sex", "call"), [("female", "loss"), ("male", "neutral")])
def test_the_normals_heterozygosity_settles_it(sex, call):
    ratios, rng = sample_with(-0.9), np.random.default_rng(0)
    normal = rng.choice([0, 0.5, 1], 1200)
    one_allele = np.where(
        np.arange(1200) < 1000, normal, (normal + rng.normal(0, 0.01, 1200)).round()
    )
    normal = normal if sex == "female" else one_allele
    baf, germline = (ratios.assign(T=rng.binomial(80, side) / 80) for side in (one_allele, normal))
    result = cghseg.segment(cghseg.read_cohort(ratios, baf=baf, germline_baf=germline))
    assert (result.quality["sex"][0], on_x(result)["call"].tolist()) == (sex, [call])


def test_the_stomach_tumour_has_lost_an_x_and_heterozygosity(data):
    result = cghseg.segment(with_alleles("stomach_exome"), genome="hg19")
    assert result.quality["sex"].tolist() == ["female"]
    before = result.alterations.query("call == 'neutral' and loh == 1 and size > 1e7")
    result = cghseg.ploidy(result)
    long = result.alterations.query("size > 1e7 and minor == 0")
    assert set(zip(long["chrom"], long["call"], long["major"])) == {
        ("3", "neutral", 2), ("6", "neutral", 2), ("X", "loss", 1)
    }  # fmt: skip
    assert set(before["chrom"]) == {"3", "6"} and long["iscn"].iloc[0].endswith("x2 hmz")


def test_karyotypes_against_a_reference_of_women(data, command):
    folder = data / "faults" / "fourth" / "women_reference"
    command("reference", "--normals", folder / "women.tsv", "-o", "women")
    given = "--reference", "women", "--samples", folder / "sheet.tsv", "--constitutional"
    said = command("run", folder / "cases.tsv", *given, "-o", "out", "--no-plots")
    changes = read_tsv("out/alterations.tsv")[["sample", "chrom", "copies"]].to_numpy().tolist()
    assert changes == [
        ["XXY", "chrX", 2],
        ["X0", "chrX", 1],
        ["T21", "chr21", 3],
        ["XXX", "chrX", 3],
    ]
    assert "a change of a whole Y cannot be seen" in said.err
