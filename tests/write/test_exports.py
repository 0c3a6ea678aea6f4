import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import cghseg
from tests.builders import cohort_of, frame_of, noise

pytestmark = pytest.mark.filterwarnings("ignore::cghseg.CghsegWarning")
HEADER = ["ID", "chrom", "loc.start", "loc.end", "num.mark", "seg.mean"]


@pytest.fixture(scope="module")
def awkward():
    """One-probe segments, repeated positions, and samples with no data in a stretch."""
    values = noise(221, 8)
    values[40, :3] -= 2
    values[120:160, 2:5] += 0.8
    values[100:200, 6] = values[20:60, 7] = np.nan
    frame = frame_of(values).assign(
        chrom=["chr1"] * 100 + ["chrX"] * 100 + ["chrM"] * 20 + ["chr2"]
    )
    frame.loc[100:199, "pos"] = 1 + np.arange(100) // 2 * 100_000
    result = cghseg.segment(cghseg.Cohort.from_frame(frame))
    assert len(result.segments.query("chrom == 'chr1' and start == end")) == 3
    return result


def table(path, **options):
    text = Path(path).read_text()
    assert "\n\n" not in text and '"' not in text and "NA" not in text and "e+" not in text
    return pd.read_csv(path, sep="\t", dtype={"chrom": str}, **options)


def assert_same(rows, segments):
    """Zero-based rows of sample, start, end and level are these segments."""
    expected = segments.assign(start=segments["start"] - 1, log2=segments.eval("log2 - baseline"))
    expected = expected[["sample", "start", "end", "log2"]]
    ours, theirs = (sorted(map(tuple, frame.to_numpy())) for frame in (rows, expected))
    assert [row[:3] for row in ours] == [row[:3] for row in theirs]
    assert [row[3] for row in ours] == pytest.approx([row[3] for row in theirs], abs=1e-5)


def test_igv(awkward):
    [path] = cghseg.export(awkward, "igv", "out")
    assert path.read_text().startswith("#type=COPY_NUMBER\nID\t")
    assert_same(table(path, skiprows=1).iloc[:, [0, 2, 3, -1]], awkward.segments)


def test_cbioportal(awkward, command):
    awkward.write("result")
    said = command("export", "result", "--to", "cbioportal", "--genome-build", "hg38", "-o", "out")
    assert "no chromosome 'chrM'" in said.err
    meta = dict(line.split(": ") for line in Path("out/meta_cna_seg.txt").read_text().splitlines())
    assert (meta["datatype"], meta["reference_genome_id"]) == ("SEG", "hg38")
    rows = table(f"out/{meta['data_filename']}")
    assert list(rows) == HEADER and set(rows["chrom"]) == {"1", "2", "X"}
    assert (rows["loc.start"] < rows["loc.end"]).all()
    assert_same(rows.iloc[:, [0, 2, 3, 5]], awkward.segments.query("chrom != 'chrM'"))


def test_gistic_covers_every_marker_once_in_every_sample(awkward):
    seg, markers = cghseg.export(awkward, "gistic", "out")
    rows, markers = table(seg), table(markers, names=["name", "chrom", "pos"])
    assert set(rows["chrom"]) == {"1", "2", "23"} and markers["name"].is_unique
    assert rows["ID"].nunique() == 8 and len(markers) == 151
    places = list(zip(markers["chrom"], markers["pos"]))
    for _, own in rows.groupby("ID"):
        covered = []
        for _, chrom, start, end, count, _ in own.to_numpy():
            covered += (span := range(places.index((chrom, start)), places.index((chrom, end)) + 1))
            assert len(span) == count
        assert covered == list(range(151))


@pytest.mark.parametrize("to", ["igv", "cbioportal", "gistic"])
@pytest.mark.slow
def test_cnvkit_imports_each_seg_file(awkward, program, to):
    path = cghseg.export(awkward, to, "out")[0]
    subprocess.run([program("cnvkit.py", "cnvkit"), "import-seg", path, "-d", "cns"], check=True)
    for sample, ours in table(path, comment="#").groupby("ID"):
        theirs = table(f"cns/{sample}.cns")
        assert theirs["end"].tolist() == ours["loc.end"].tolist()
        np.testing.assert_allclose(theirs["log2"], ours["seg.mean"], atol=1e-5)


def test_bed(awkward):
    [path] = cghseg.export(awkward, "bed", "out")
    assert_same(table(path, header=None)[[3, 1, 2, 9]], awkward.segments)


def test_bedtools_finds_each_probe_in_one_segment_of_each_sample(awkward, program):
    [path] = cghseg.export(awkward, "bed", "out")
    probes = awkward.cohort.probes.sort_values(["chrom", "pos"])
    Path("probes.bed").write_text("".join(f"{c}\t{p - 1}\t{p}\n" for _, c, p in probes.to_numpy()))
    arguments = [program("bedtools"), "intersect", "-sorted", "-c", "-a", "probes.bed", "-b", path]
    counts = subprocess.check_output(arguments, text=True).split()[3::4]
    assert counts == awkward.smoothed.iloc[probes.index, 3:].count(axis=1).astype(str).tolist()
    assert counts.count("7") == 140


def test_names_that_a_format_cannot_hold_are_changed_aloud():
    result = cghseg.segment(cghseg.Cohort.from_frame(frame_of(noise(9, 2), names=["=a", "b c"])))
    with pytest.warns(cghseg.CghsegWarning, match="cannot hold '=a', 'b c'"):
        [path] = cghseg.export(result, "bed", "out")
    assert table(path, header=None)[3].tolist() == ["_a", "b_c"]


@pytest.mark.parametrize(
    ("run", "export", "message"),
    [
        ({}, {"genome_build": "hg17"}, "only hg19 or hg38, not 'hg17'. Lift"),
        ({"genome": "hg18"}, {}, "only hg19 or hg38, not 'hg18'"),
        ({"genome": "hg18"}, {"genome_build": "hg19"}, "is on hg18, not hg19"),
        ({}, {}, "chromosome '19', which has 59,128,983 bases.*'hg17', 'hg18'.*liftOver"),
        ({}, {"study": "My-Study"}, "--study my_study"),
    ],
)
def test_what_cbioportal_would_reject_is_refused(run, export, message):
    frame = frame_of(noise(20, 2)).assign(chrom="19", pos=3_100_000 * np.arange(1, 21))
    with pytest.raises(cghseg.InputError, match=message):
        cghseg.export(
            cghseg.segment(cghseg.Cohort.from_frame(frame), **run), "cbioportal", "out", **export
        )
    assert not Path("out").exists()


def test_the_gistic_command_keeps_the_shortest_event(awkward, command):
    awkward.write("result")
    assert " -js 1 " in command("export", "result", "--to", "gistic", "-o", "out").err


def test_medicc2_keeps_an_amplicon_with_few_markers_and_a_mans_x_has_no_event(data):
    stem = data / "faults" / "fourth" / "medicc2"
    alleles = {"baf": stem / "man.baf.tsv", "germline_baf": stem / "man.germline.tsv"}
    cohort = cghseg.read_cohort(stem / "man.tsv", stem / "two_patients.samples.tsv", **alleles)
    paths = cghseg.export(cghseg.ploidy(cghseg.segment(cohort, patient="patient")), "medicc2", "m")
    tables = {path.name: pd.read_csv(path, sep="\t") for path in paths}
    samples = {name: set(table["sample_id"]) for name, table in tables.items()}
    assert samples == {"medicc2_P1.tsv": {"B1", "B2"}, "medicc2_P2.tsv": {"B3"}}
    table = tables["medicc2_P1.tsv"]
    amplicon = table.query("sample_id == 'B1' and chrom == 'chr7' and start < 57e6 < end")
    assert amplicon["cn_a"].item() > 3
    assert set(table.query("chrom == 'chrX'")[["cn_a", "cn_b"]].to_numpy().ravel()) == {1}


def test_medicc2_keeps_a_flat_sample_and_one_with_no_patient():
    values = noise(600, 3)
    values[:200, 1:] += 0.55
    result = cghseg.segment(cohort_of(values, 6, patient=["P", "P", ""]), joint_by="patient")
    paths = cghseg.export(cghseg.ploidy(result), "medicc2", "m")
    tables = {path.name: pd.read_csv(path, sep="\t") for path in paths}
    assert list(tables) == ["medicc2_P.tsv", "medicc2_s2.tsv"]
    assert set(tables["medicc2_P.tsv"].query("sample_id == 's0'")["cn"]) == {2}
