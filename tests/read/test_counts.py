"""Read counts and depths, as the tools write them."""

import gzip
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import cghseg
from tests.builders import read_text

N, WIDTH = 300, 10_000
READS = np.random.default_rng(0).poisson(10 * np.repeat([1, 1, 2], N // 3))
BINS = pd.DataFrame(
    {"chrom": "1", "start": WIDTH * np.arange(N), "end": WIDTH * np.arange(1, N + 1)}
)
DEPTHS = READS * 100 / WIDTH  # near 0.1


def text(table, **options):
    return table.to_csv(sep="\t", index=False, **options)


FILES = {
    "T.tsv": text(BINS.assign(start=BINS["start"] + 1, reads=READS)),
    "depths.tsv": text(BINS.assign(start=BINS["start"] + 1, T=DEPTHS)),
    "T.wig": f"fixedStep chrom=1 start=1 step={WIDTH} span={WIDTH}\n"
    + "".join(f"{count}\n" for count in READS),
    "variable.wig": f'track type=wiggle_0 name="T"\nvariableStep chrom=1 span={WIDTH}\n'
    + text(pd.DataFrame({"start": BINS["start"] + 1, "reads": READS}), header=False),
    "T.regions.bed.gz": text(BINS.assign(depth=DEPTHS), header=False),
    "named/T.regions.bed.gz": text(BINS.assign(name=7, depth=DEPTHS), header=False),
    "T.targetcoverage.cnn": text(
        BINS.rename(columns={"chrom": "chromosome"}).assign(
            gene="-", depth=DEPTHS, log2=np.log2(DEPTHS.clip(2**-20))
        )
    ),
    "x.counts.tsv": "@HD\tVN:1.6\n@RG\tID:GATKCopyNumber\tSM:T\n"
    + text(
        BINS.assign(start=BINS["start"] + 1, n=READS), header=["CONTIG", "START", "END", "COUNT"]
    ),
}


@pytest.fixture(params=FILES)
def file(request):
    path, content = Path(request.param), FILES[request.param].encode()
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(gzip.compress(content) if path.suffix == ".gz" else content)
    return path


def test_every_format_gives_the_same_ratios(file):
    cohort = cghseg.read_cohort(file, scale="counts")
    assert cohort.samples["sample"].tolist() == ["T"]
    assert cohort.probes["pos"].tolist() == (BINS["start"] + 1).tolist()
    assert cohort.counts[:, 0] == pytest.approx(READS)
    assert cohort.values[:, 0] == pytest.approx(np.log2(READS / np.median(READS)), abs=0.003)


def test_without_the_option_the_message_names_it(file):
    with pytest.raises(cghseg.InputError, match="--scale counts"):
        cghseg.read_cohort(file)


@pytest.mark.parametrize("name", ["lgg150", "hmmcopy", "ichor", "hcc1143"])
def test_real_tables_give_their_samples_alone(data, name):
    samples = {
        "lgg150": "LGG150",
        "hmmcopy": "tumour normal",
        "ichor": "MBC_315 MBC_315_T2",
        "hcc1143": "HCC1143",
    }
    path = data / "counts" / f"{name}.tsv.gz"
    assert (
        cghseg.read_cohort(path, scale="counts").samples["sample"].tolist() == samples[name].split()
    )
    with pytest.raises(cghseg.InputError, match="--scale counts"):
        cghseg.read_cohort(path)


@pytest.mark.parametrize("mark", [",", ".", " "])
def test_marks_between_thousands_are_not_decimal_points(mark):
    counts = 100 * READS + 7
    table = BINS.assign(T=[f"{count:,}".replace(",", mark) for count in counts])
    assert read_text(text(table), scale="counts").counts[:, 0].tolist() == counts.tolist()


def test_counts_are_scaled_for_their_bins_widths():
    widths = np.tile([10_000, 20_000, 40_000], 20)
    table = pd.DataFrame(
        {"chrom": 1, "start": widths.cumsum() - widths + 1, "end": widths.cumsum()}
    )
    cohort = cghseg.read_cohort(table.assign(A=widths // 100, B=widths // 10), scale="counts")
    assert cohort.values == pytest.approx(0)


def test_a_column_that_is_dropped_and_could_be_a_sample_is_named():
    signed = np.random.default_rng(0).normal(0, 0.1, N)
    columns = {f"library {letter}": 100 + READS for letter in "abcdefghijklmnopqrstuvwxyz"}
    table = BINS.assign(bias=signed, **columns)
    notes = " ".join(cghseg.read_cohort(table).notes)
    assert all(repr(name) in notes for name in columns) and "--scale counts" in notes
    cohort = cghseg.read_cohort(table, scale="counts")
    assert cohort.samples["sample"].tolist() == list(columns) and "'bias'" in " ".join(cohort.notes)


def test_a_samples_targets_and_antitargets_are_joined_and_scaled_apart():
    for kind, offset, width, depth in ("target", 0, 200, 300.5), ("antitarget", 500, 9000, 0.25):
        table = pd.DataFrame({"chromosome": "chr1", "start": BINS["start"] + offset})
        table = table.assign(end=table["start"] + width, gene="-", depth=depth, log2=np.log2(depth))
        Path(f"T.{kind}coverage.cnn").write_text(text(table))
    cohort = cghseg.read_cohort(sorted(Path().glob("*.cnn")), scale="counts")
    assert cohort.values.shape == (2 * N, 1) and cohort.values == pytest.approx(0)
    with pytest.raises(cghseg.InputError, match="'T' occurs 2 times"):
        cghseg.read_cohort(["T.targetcoverage.cnn"] * 2, scale="counts")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("fixedStep chrom=1 start=1 step=10\n4\n\n5\nx\n", "line 5, column 'value'"),
        (
            "fixedStep chrom=1 start=1 step=10\n4\nfixedStep chrom=2 step=10\n5\n",
            "line 3: expected",
        ),
        ("fixedStep chrom=1 start=1 step=10\n4\ntrack name=B\n", "line 3: a second track"),
        ("chrom\tstart\tT\n1\t1\t4\n1\t1001\t-2\n", "line 3, column 'T': '-2' is no read count"),
    ],
)
def test_bad_counts_are_refused_at_their_line(content, message):
    with pytest.raises(cghseg.InputError, match=message):
        read_text(content, scale="counts")


def test_each_tumour_is_divided_by_the_normal_that_the_sheet_names():
    table = BINS.assign(T1=4 * READS, N2=READS[::-1], N1=READS, T2=READS[::-1] * 3)

    def read(*normals):
        sheet = pd.DataFrame({"sample": ["T1", "T2"], "normal": normals})
        return cghseg.read_cohort(table, sheet, scale="counts", matched_normal="normal")

    cohort = read("N1", "N2")
    assert cohort.samples["sample"].tolist() == ["T1", "T2"]
    assert cohort.values == pytest.approx(0, abs=1e-9)
    table = table.drop(columns="N2")
    with pytest.raises(cghseg.InputError, match="names the normals 'N3'"):
        read("N1", "N3")
    with pytest.warns(cghseg.CghsegWarning, match="'T2' will have no normal"):
        assert read("N1", "").values[:, 1].std() > 0.3
