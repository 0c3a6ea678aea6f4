"""Files whose values do not mean what they seem to, and options that a file cannot honour."""

import warnings

import pytest

import cghseg
from tests.builders import cohort_of, noise


@pytest.fixture
def folder(data):
    return data / "faults" / "second"


def read(path, **options):
    with warnings.catch_warnings(action="ignore"):
        return cghseg.read_cohort(path, **options)


def step_on_20(cohort):
    """In the first sample, from before 30 Mb to after it; and the level before."""
    frame = cohort.to_frame()
    own = frame[frame["chrom"].astype(str).str.removeprefix("chr") == "20"]
    before, after = own.iloc[:, 3].groupby(own["pos"] > 30e6).median()
    return after - before, before


@pytest.mark.parametrize(
    ("name", "sample"),
    [
        ("geo_channels.soft", "GSM1"),
        ("geo_cyanine.soft", "GSM1"),
        ("qdnaseq_LGG1.bed", "LGG1"),
        ("qdnaseq_linear.igv", "LGG1"),
        ("gcnv_denoised.tsv", "N1"),
    ],
)
def test_the_gain_is_read_as_a_gain_from_zero(folder, name, sample):
    cohort = read(folder / name)
    step, before = step_on_20(cohort)
    assert cohort.samples["sample"][0] == sample
    assert 0.3 < step < 0.8 and abs(before) < 0.1


def test_copies_that_scatter_below_zero_are_a_deep_loss(folder):
    segments = cghseg.segment(read(folder / "gcnv_denoised.tsv")).segments
    assert segments["call"][segments["call"] != "neutral"].tolist() == ["gain", "deep_loss"]


def test_a_bed_file_starts_at_zero(folder):
    assert (read(folder / "qdnaseq_LGG1.bed").probes["pos"] % 1000 == 1).all()


@pytest.mark.parametrize(
    ("name", "reason"), [("geo_rna.soft", "RNA"), ("geo_intensities.soft", "not ratios")]
)
def test_what_is_not_copy_number_is_refused(folder, name, reason):
    with pytest.raises(cghseg.InputError, match=reason):
        read(folder / name)


def test_the_unit_reaches_the_manifest(folder):
    cohort = read(
        folder / "kb_values.tsv", positions=folder / "kb_manifest.tsv", position_unit="kb"
    )
    assert step_on_20(cohort)[0] > 0.3


FILES = (
    "acgh_sproc.txt",
    "affymetrix_cytoscan.txt",
    "agilent_fe_44k_hg18.txt",
    "cghcall_wilting_matrix.tsv",
    "cnvkit_p2-20_1.cnr",
    "gflseg_bladder_chr21-22.txt",
    "igv_hind_hg16.cn",
    "../faults/second/gcnv_denoised.tsv",
    "../faults/second/geo_channels.soft",
    "../faults/second/qdnaseq_LGG1.bed",
    "../faults/second/qdnaseq_linear.igv",
)
OPTIONS = {
    "chrom_column": "absent",
    "position_column": "absent",
    "probe_column": "absent",
    "sample_column": "absent",
    "value_columns": ["absent"],
    "ignore_columns": ["absent"],
    "worksheet": "absent",
    "scale": "log10",
    "position_unit": "kb",
    "tumour_dye": "green",
}


@pytest.mark.parametrize("name", FILES)
def test_no_option_is_ignored_by_any_format(data, name):
    path, ignored = data / "formats" / name, []
    usual = read(path).to_frame()
    for option, value in OPTIONS.items():
        try:
            if read(path, **{option: value}).to_frame().equals(usual):
                ignored.append(option)
        except cghseg.InputError:
            continue
    said_by_the_file = {"acgh": ["position_unit"], "agil": ["scale"]}.get(name[:4], [])
    assert ignored == said_by_the_file


def test_the_wrong_annotation_is_refused(data, bladder):
    with pytest.raises(cghseg.InputError, match="--cytobands"):
        cghseg.segment(bladder, genes=data / "formats" / "ucsc_hg18_cytoBand.txt")
    with pytest.raises(cghseg.InputError, match="mm10_cytoBand"):
        cghseg.segment(bladder, cytobands=data / "annotation" / "mm10_cytoBand.txt")


@pytest.mark.parametrize("middle", [1, 2, 900])
def test_ratios_copies_and_intensities_are_not_taken_for_log2(middle):
    with pytest.raises(cghseg.InputError, match="--scale"):
        cohort_of(middle * 2 ** noise(300, 2))


def test_log_ratios_that_are_off_centre_are_read():
    assert cohort_of(0.4 + noise(300, 2, sd=0.2)).values.mean() == pytest.approx(0.4, abs=0.03)
