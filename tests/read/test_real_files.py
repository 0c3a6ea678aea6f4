"""Files that other tools wrote, against a plain reading of each by pandas."""

import numpy as np
import pandas as pd
import pytest

from cghseg import CghsegWarning, InputError, read_cohort, segment


def assert_holds(cohort, chrom, pos, values):
    """The cohort has these rows, in any order."""
    rows = [
        np.c_[pd.Series(c).astype(str).map(hash) % 10**9, p, np.nan_to_num(v, nan=99)]
        for c, p, v in (
            (cohort.probes["chrom"], cohort.probes["pos"], cohort.values),
            (chrom, pos, values),
        )
    ]
    ours, theirs = (table[np.lexsort(table.T[::-1])] for table in rows)
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-9)


def test_curie(data):
    path = data / "bladder" / "CGHdataset.csv"
    cohort, plain = read_cohort(path), pd.read_csv(path)
    ratios = plain.filter(like="_log2ratio")
    assert (cohort.samples["sample"] + "_log2ratio").tolist() == list(ratios)
    chrom = plain["Chromosome"].astype(str).replace({"23": "X", "24": "Y"})
    assert_holds(cohort, chrom, plain["Position"], ratios)


def test_cghcall(data):
    path = data / "formats" / "cghcall_wilting_matrix.tsv"
    cohort, plain = read_cohort(path), pd.read_csv(path, sep="\t").dropna(subset="START_POS")
    assert cohort.samples["sample"].tolist() == list(plain.columns[4:])
    assert_holds(cohort, plain["CHROMOSOME"], plain["START_POS"], plain.iloc[:, 4:])


def test_cnvkit_files_are_joined(data):
    paths = sorted((data / "formats").glob("*.cnr"))
    cohort, plain = read_cohort(paths), [pd.read_csv(path, sep="\t") for path in paths]
    assert cohort.samples["sample"].tolist() == ["cnvkit_p2-20_1", "cnvkit_p2-20_2"]
    values = np.transpose([table["log2"].where(table["log2"] > -15) for table in plain])
    assert_holds(cohort, plain[0]["chromosome"], plain[0]["start"] + 1, values)


def test_gflseg(data):
    path = data / "formats" / "gflseg_bladder_chr21-22.txt"
    plain = np.loadtxt(path)
    assert_holds(read_cohort(path), plain[:, 0].astype(int), plain[:, 1], plain[:, 3:])


@pytest.mark.parametrize("name", ["igv_1klines_unsorted.cn", "igv_hind_hg16.cn"])
def test_igv_is_zero_based_and_may_hold_copy_numbers(data, name):
    path = data / "formats" / name
    plain = pd.read_csv(path, sep="\t").query("PhysicalPosition > 0")
    values = (
        plain.iloc[:, 3:] if "unsorted" in name else np.log2(plain.iloc[:, 3:].clip(1 / 16) / 2)
    )
    assert_holds(read_cohort(path), plain["Chromosome"], plain["PhysicalPosition"] + 1, values)


def test_agilent(data):
    path = data / "formats" / "agilent_fe_44k_hg18.txt"
    with pytest.warns(CghsegWarning, match="--tumour-dye"):
        cohort = read_cohort(path)
    plain = pd.read_csv(path, sep="\t", skiprows=9).query("ControlType == 0")
    ratio = plain["LogRatio"].where(plain.filter(regex="IsSaturated|FeatNonUnif").sum(axis=1) == 0)
    medians = ratio.groupby(plain["SystematicName"]).median().filter(like=":") / np.log10(2)
    places = medians.index.str.extract(r"(.+):(\d+)")
    assert_holds(cohort, places[0], places[1].astype(int), medians)
    np.testing.assert_array_equal(read_cohort(path, tumour_dye="green").values, -cohort.values)


def test_a_segment_file_is_not_probe_data(data):
    with pytest.raises(InputError, match="segment file, not probe data"):
        read_cohort(data / "formats" / "igv_gbm.seg")


@pytest.mark.filterwarnings("ignore:Probes lie beyond")
@pytest.mark.parametrize("build", ["hg18", "hg38"])
def test_ucsc_cytobands(data, bladder, build):
    bands = data / "formats" / f"ucsc_{build}_cytoBand.txt"
    segments = segment(bladder, chroms=["9"], cytobands=bands, by_arm=True).segments
    assert set(segments["arm"]) == {"p", "q"}
    assert set(segments.query("start == end == 21958111")["band"]) == {"p21.3"}
