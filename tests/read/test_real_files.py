"""Files that other tools wrote, against a plain reading of each by pandas."""

import gzip
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from cghseg import CghsegWarning, InputError, read_cohort, segment
from tests.builders import read_text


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


@pytest.mark.filterwarnings("ignore::cghseg.CghsegWarning")
@pytest.mark.parametrize(
    ("name", "how", "position", "unit", "values"),
    [
        ("formats/affymetrix_cytoscan.txt", {"comment": "#"}, "Position", 1, ["Log2Ratio"]),
        ("formats/affymetrix_oncoscan.tsv", {}, "Position", 1, ["Log2Ratio"]),
        ("formats/gatk_denoisedCR.tsv.gz", {"comment": "@"}, "START", 1, ["LOG2_COPY_RATIO"]),
        ("formats/illumina_six_rows.csv", {}, "Position", 1, ["0264862004_R06C08.Log.R.Ratio"]),
        ("formats/copynumber_logR.txt", {}, "pos", 1, ["S1", "S2"]),
        ("formats/glad_veltman.csv", {"sep": ","}, "PosBase", 1, ["LogRatio"]),
        (
            "formats/dnacopy_coriell.csv",
            {"sep": ","},
            "Position",
            1,
            ["Coriell.05296", "Coriell.13330"],
        ),
        ("formats/acgh_sproc.txt", {"encoding": "cp1252"}, "KB_POSITION", 1000, ["Log2Rat"]),
        ("faults/wisecondorx_bins.bed", {}, "start", 1, ["ratio"]),
        ("faults/ichor/P1.cna.seg", {}, "start", 1, ["P1.logR"]),
        ("faults/gatk/hg38_S1.denoisedCR.tsv", {"comment": "@"}, "START", 1, ["LOG2_COPY_RATIO"]),
        ("faults/long_preamble.txt", {"comment": "#"}, "Position", 1, ["Log2Ratio"]),
    ],
    ids=lambda value: value if isinstance(value, str) and "/" in value else "",
)
def test_a_labs_file_gives_its_ratios_and_nothing_else(data, name, how, position, unit, values):
    cohort, plain = read_cohort(data / name), pd.read_csv(data / name, **{"sep": "\t"} | how)
    plain, placed = plain[plain[position] > 0], (cohort.probes["pos"] > 0).to_numpy()
    assert_holds(
        replace(cohort, probes=cohort.probes[placed].assign(chrom=0), values=cohort.values[placed]),
        [0] * len(plain),
        plain[position] * unit,
        plain[values],
    )


def test_a_final_report_with_its_positions(data):
    report, places = (
        data / "formats" / f"illumina_{name}" for name in ("FinalReport.txt", "SNP_info.csv")
    )
    plain = pd.read_csv(report, skiprows=9).merge(
        pd.read_csv(places), left_on="SNP Name", right_on="Name"
    )
    assert_holds(
        read_cohort(report, positions=places), plain["Chr"], plain["Position"], plain["Log R Ratio"]
    )


def test_a_family_file_of_geo(data):
    path = data / "formats" / "geo_GSE8294_family.soft.gz"
    with pytest.raises(InputError, match="RNA"):
        read_cohort(path, scale="ratio")
    as_dna = re.sub(rb"(molecule_ch. = ).*", rb"\1genomic DNA", gzip.decompress(path.read_bytes()))
    cohort = read_text(
        as_dna.replace(b"type = RNA", b"type = genomic"), scale="ratio", reverse=False
    )
    assert cohort.values.shape == (65, 9) and cohort.samples["timepoint"][0] == "0"
    [row] = cohort.to_frame().query("probe == '12'").itertuples()
    assert (row.chrom, row.pos, row.GSM205805) == (
        "chr9",
        123681859,
        pytest.approx(np.log2(0.024954)),
    )


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("formats/gatk_modelFinal.seg.gz", "segment file"),
        ("formats/copynumberplots_segments.txt", "segment file"),
        ("formats/cnvkit_coverage.cnn", "coverage"),
        ("formats/nimblegen_one_channel.pair", "one channel"),
        ("formats/copynumber_BAF.txt", "allele frequencies"),
        ("formats/illumina_SNP_info.csv", "give it with --positions"),
        ("faults/qdnaseq_calls_1022.tsv", "holds calls"),
        ("faults/penncnv_no_positions.txt", "--positions FILE"),
    ],
)
def test_a_file_of_another_kind_is_named(data, name, message):
    with pytest.raises(InputError, match=message):
        read_cohort(data / name)


@pytest.mark.parametrize(
    ("files", "altered"),
    [
        ("homdel/*", [[name, "deep_loss", 20] for name in ("T1", "T2", "T3")]),
        ("missing_stretch.tsv", [["A", "amplification", 10]]),
        ("focal_two_probes.tsv", [["A", "amplification", 6], ["C", "amplification", 2]]),
        ("male_x.tsv", []),
    ],
)
def test_the_events_of_the_faults(data, files, altered):
    segments = segment(read_cohort(sorted((data / "faults").glob(files)))).segments
    assert (
        segments.query("call != 'neutral'")[["sample", "call", "n_probes"]].to_numpy().tolist()
        == altered
    )
