import gzip
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import pandas as pd
import pytest

import cghseg
from cghseg.data.builds import chromosomes_of
from cghseg.datasets.geo import series_url
from tests.builders import cohort_of, noise, on_chromosome_1, read_text
from tests.read.test_geo import VALUES, family

BANDS = "".join(
    f"chr{name}\t0\t{own.short_arm}\tp11\tacen\nchr{name}\t{own.short_arm}\t{own.length}\tq11\tacen\n"
    for name, own in chromosomes_of("hg19").items()
)
GENES = "".join(
    f"{gene}\tNM_1\tchr1\t+\t{start}\t{end}\t0\t0\t1\t0,\t9,\n"
    for gene, start, end in (
        ("FAR", 11_400_000, 11_500_000),
        ("NEAR", 12_900_000, 13_000_000),
        ("NEAR", 12_950_000, 13_100_000),
    )
)


@pytest.fixture
def mirror(monkeypatch):
    """UCSC's and GEO's folders, as far as they are needed, on loopback."""
    files = {
        "hg19/database/cytoBand.txt.gz": BANDS,
        "hg19/database/refFlat.txt.gz": GENES,
        "series/GSE1nnn/GSE1234/soft/GSE1234_family.soft.gz": family("log2 (test/reference)"),
    }
    for name, text in files.items():
        (path := Path("mirror", name)).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(gzip.compress(text.encode()))
    with HTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=Path("mirror").resolve())
    ) as http:
        threading.Thread(target=http.serve_forever, args=[0.01], daemon=True).start()
        for name in "CGHSEG_UCSC_URL", "CGHSEG_GEO_URL":
            monkeypatch.setenv(name, f"http://127.0.0.1:{http.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield
        http.shutdown()


def test_a_fetched_genome_names_the_peaks_with_the_nearest_gene_first(command, mirror):
    command("fetch", "GRCh37", "-o", "genome")
    command("fetch", "hg19", "--from", "mirror/hg19/database", "-o", "copied")
    assert (
        Path("copied/genes.bed").read_text()
        == Path("genome/genes.bed").read_text()
        == "chr1\t11400000\t11500000\tFAR\nchr1\t12900000\t13100000\tNEAR\n"
    )
    values = noise(490, 10)
    values[22:29, :5] += 0.7
    result = cghseg.segment(on_chromosome_1(values), genome="genome")
    assert result.recurrent[["arm", "band", "genes"]].to_numpy().tolist() == [
        ["p", "p11", "NEAR,FAR"]
    ]
    Path("mine.bed").write_text("1\t12000000\t12000100\tMINE\n")
    assert cghseg.segment(on_chromosome_1(values), genome="genome", genes="mine.bed").recurrent[
        "genes"
    ].tolist() == ["MINE"]


def test_a_series_is_fetched_and_read(command, mirror):
    command("fetch", "gse1234", "-o", "geo")
    assert cghseg.read_cohort("geo/GSE1234_family.soft.gz").values.tolist() == VALUES


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["GSE5"], "answered 404"),
        (["hg38"], "--from FILE"),
        (["hg38", "--from", "mirror/hg19/database/cytoBand.txt.gz"], "lengths of hg38"),
        (["GSE1234", "--from", "mirror/hg19/database/cytoBand.txt.gz"], "not the whole"),
        (["hg99"], "'hg17', 'hg18'"),
    ],
)
def test_a_failed_fetch_leaves_nothing(command, mirror, arguments, message):
    assert message in command("fetch", *arguments, "-o", "out", status=2).err
    assert [path.name for path in Path().iterdir()] == ["mirror"]


def test_geos_folders_are_named_by_thousands():
    for accession, folder in ("GSE17907", "GSE17nnn"), ("GSE15", "GSEnnn"):
        assert (
            series_url(accession)
            == f"https://ftp.ncbi.nlm.nih.gov/geo/series/{folder}/{accession}/soft/{accession}_family.soft.gz"
        )


def test_a_build_gives_arms_and_is_never_assumed_or_contradicted():
    cohort = on_chromosome_1(noise(496, 3))
    assert "arm" not in cghseg.segment(cohort).segments
    result = cghseg.segment(cohort, genome="GRCh38", by_arm=True)
    assert result.segments.groupby("arm")["end"].max().to_dict() == {"p": 123e6, "q": 248e6}
    assert set(result.arms["arm"]) == {"1p", "1q"} and result.run["genome_build"] == "hg38"
    with pytest.raises(cghseg.InputError, match=r"not on hg18.*They fit 'hg19', 'hg38', 'hs1'\."):
        cghseg.segment(cohort, genome="hg18")


def test_a_build_that_the_file_states_is_used():
    cohort = read_text(
        "#%genome-version=hg19\nProbeSetName\tChromosome\tPosition\tLog2Ratio\na\t1\t5\t-0.1\n"
    )
    assert cghseg.segment(cohort).segments["arm"].tolist() == ["p"]
    with pytest.raises(cghseg.InputError, match="is on hg19, as it says itself"):
        cghseg.segment(cohort, genome="hg38")


@pytest.mark.parametrize("build", ["hg17", "hg18", "hg19", "hg38", "mm10"])
def test_lengths_and_centromeres_are_ucscs(data, build):
    bands = pd.read_csv(
        data / "annotation" / f"{build}_cytoBand.txt",
        sep="\t",
        names=["chrom", "start", "end", "band", "stain"],
    )
    for name, own in chromosomes_of(build).items():
        long_arm = bands[(bands["chrom"] == f"chr{name}") & bands["band"].str.startswith("q")]
        assert own == (long_arm["end"].max(), long_arm["start"].min())


def test_any_species_works_from_its_chromosome_sizes_and_is_told_what_it_lacks():
    Path("fish.fa.fai").write_text("1\t60000\t3\t60\t61\n2\t200000\t61010\t60\t61\n")
    cohort = cohort_of(noise(100, 2), 2)
    with pytest.warns(cghseg.CghsegWarning, match="bands"):
        assert cghseg.segment(cohort, genome="fish.fa.fai").arms["arm"].nunique() == 2
    with pytest.raises(cghseg.InputError, match="past its end"):
        cghseg.segment(cohort_of(noise(200, 2), 2), genome="fish.fa.fai")
